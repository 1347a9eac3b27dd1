/* An integrand, pulled back to the reference cell at run time: for elements, shapes and
 * geometry that the compiler does not know. */
#ifndef VF_ASSEMBLE_PULLED_H
#define VF_ASSEMBLE_PULLED_H

#include "runtime/assemble/assemble.h"
#include "runtime/assemble/term.h"

/* What can be taken of an element on the reference cell: component r; its derivative along axis a,
 * at 3 r + a; the curl in the plane of axes a < r, at a + r - 1; the divergence. */
enum { VF_TAKE_VALUE = 0, VF_TAKE_SLOPE = 3, VF_TAKE_CURL = 12, VF_TAKE_DIV = 15, VF_TAKE_COUNT };

/* One element of the test or the trial spaces, and what the integrand takes of it. */
typedef struct vf_pulled_part {
  vf_component where;
  unsigned takes; /* a bit for each; in rising order they are the part's operands */
  int operand_count;
} vf_pulled_part;

/* A derivative of a component in space; or a curl or a divergence, which holds that. */
typedef struct vf_quantity {
  int part, component;
  int axis; /* -1 for the value */
  int is_combined;
} vf_quantity;

typedef struct vf_pulled_product {
  vf_quantity sides[2]; /* test, trial */
  const vf_product *given;
  int block;
} vf_pulled_product;

typedef struct vf_pulled_block {
  int parts[2];
  int imaginary, symmetric;
  int mirror; /* the earlier block whose transpose it is, or -1; then it has no rows */
  int first_row, row_count;
  /* [test operand][trial operand]: the row of their coefficient within the block, or -1. */
  short rows[VF_TAKE_COUNT][VF_TAKE_COUNT];
} vf_pulled_block;

/* An object. It borrows the spaces and the term. */
typedef struct vf_pulled {
  vf_object object;
  int dim, space_dim;
  int part_counts[2], product_count, block_count, row_count;
  vf_pulled_part *parts[2];
  vf_pulled_product *products;
  vf_pulled_block *blocks;
} vf_pulled;

/* NULL unless the integral is over whole cells or facets that carry its test and trial functions,
 * and takes only what has a pull-back there. */
vf_pulled *vf_pulled_new(vf_integral integral, vf_space_list test, vf_space_list trial);

/* The bits of what a quantity is made of. */
unsigned vf_quantity_takes(const vf_pulled *pulled, int side, vf_quantity quantity);

static inline vf_mapping vf_part_mapping(const vf_pulled_part *part) {
  return part->where.part ? part->where.part->element->mapping : VF_MAP_IDENTITY;
}

/* The place of one of a part's bits among its operands. */
static inline int vf_part_operand(const vf_pulled_part *part, int take) {
  return __builtin_popcount(part->takes & ((1U << take) - 1));
}

#endif
