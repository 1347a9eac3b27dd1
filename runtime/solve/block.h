/* The factors of a small dense block on the diagonal of a sparse matrix. Safe inside tasks. */
#ifndef VF_SOLVE_BLOCK_H
#define VF_SOLVE_BLOCK_H

#include "runtime/linalg/sparse.h"

typedef struct vf_block {
  int size;
  const int *unknowns; /* rising; borrowed */
  double *factors, *scales;
  int *pivots;
} vf_block;

/* Fills in the factors of a block that has its unknowns. Returns 0 if it is singular to rounding.
 */
int vf_block_factorise(vf_block *block, const vf_sparse *matrix);

/* Replaces `count` packed columns by their solutions. */
void vf_block_solve(const vf_block *block, int is_complex, long count, double *columns);

void vf_block_free(vf_block *block);

#endif
