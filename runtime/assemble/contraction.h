/* The ways from the rows of a pulled-back block to its entries. */
#ifndef VF_ASSEMBLE_CONTRACTION_H
#define VF_ASSEMBLE_CONTRACTION_H

#include "runtime/assemble/forced.h"
#include "runtime/assemble/pulled_rows.h"

/* One block on one class of cells. */
typedef struct vf_contraction {
  const vf_pulled_block *block;
  vf_forced way;                               /* gemm, btdb or classical */
  long height, width, test_count, trial_count; /* shape functions, and operands */
  long point_count;                            /* of the rows */
  long entry_count;
  const double *test, *trial; /* [operand][point][shape], unless the way is gemm */
  const double *products;     /* for gemm: [row][point][entry] */
} vf_contraction;

/* With `pre_integrated` the rows are taken at one point, and the way is gemm. The cleanup stack
 * holds the tables. */
vf_contraction vf_contraction_new(const vf_pulled *pulled, const vf_pulled_block *block,
                                  const vf_piece *cells, const vf_rule *rule, int pre_integrated);

/* Floating-point operations for each cell, and the doubles of work space that it needs. */
double vf_contraction_operations(const vf_contraction *self);
long vf_contraction_room(const vf_contraction *self);

/* Writes the entries of `count` lanes from `first` on, `stride` apart. `rows` are the block's. */
void vf_contract(const vf_contraction *self, vf_lanes *rows, int first, int count, double *room,
                 double *entries, long stride);

#endif
