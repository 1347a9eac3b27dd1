/* What the solvers need to know of each row of a square matrix.
 *
 * A row is fixed if its diagonal entry alone decides its unknown: on() makes such rows, with any
 * tgv that is huge or negative. Solvers take them out, so that they cost no time, spoil no test of
 * convergence and hide no symmetry. */
#ifndef VF_SOLVE_ROWS_H
#define VF_SOLVE_ROWS_H

#include "runtime/linalg/sparse.h"

typedef struct vf_rows {
  vf_object object;
  int *diagonal;   /* the place of the diagonal entry, or -1 */
  double *largest; /* the magnitude of the largest entry */
  char *is_fixed;
  int fixed_count, *fixed;
} vf_rows;

/* Fails if an entry is infinite or not a number. */
vf_rows *vf_rows_new(const vf_sparse *matrix);

/* Gives x the fixed unknowns and zero elsewhere, and returns b - A x with zero in the fixed rows:
 * the right side for the other unknowns. */
vf_array *vf_rows_lift(const vf_rows *rows, const vf_sparse *matrix, const vf_array *b,
                       vf_array *x);

/* Solves the fixed rows again, now that the other unknowns are known. Scripts multiply the tiny
 * change by tgv to get a reaction. */
void vf_rows_settle(const vf_rows *rows, const vf_sparse *matrix, const vf_array *b, vf_array *x);

void vf_rows_clear_fixed(const vf_rows *rows, vf_array *x);

/* 1 or -1 if, apart from the fixed unknowns, the matrix is Hermitian with a diagonal of that sign,
 * and so may be definite; else 0. */
int vf_rows_definite_sign(const vf_rows *rows, const vf_sparse *matrix);

/* Scales for the rows, under which a good pivot is large in its column whatever the units of the
 * unknowns. The cleanup stack owns them. */
const double *vf_rows_balance(const vf_rows *rows, const vf_sparse *matrix);

#endif
