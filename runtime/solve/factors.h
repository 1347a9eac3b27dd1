/* Factorisations of a square matrix. Each function returns NULL if it meets a zero pivot. */
#ifndef VF_SOLVE_FACTORS_H
#define VF_SOLVE_FACTORS_H

#include "runtime/solve/tree.h"

/* The start of every factorisation. */
typedef struct vf_factors {
  vf_object object;
  /* Replaces b by the solution. */
  void (*solve)(const struct vf_factors *self, vf_array *b);
  int omits_fixed; /* it solves for the other unknowns only: see vf_rows_lift */
  int is_safe;     /* stable and far from singular, so that a solution needs no check */
  double entries;
} vf_factors;

/* Cholesky if `sign`, from vf_rows_definite_sign, is not 0; it returns NULL too if the matrix is
 * not definite. Else LU. The variable at `tree` keeps the plan for the next matrix of this pattern.
 */
vf_factors *vf_multifrontal_factors(const vf_sparse *matrix, const vf_rows *rows, int sign,
                                    vf_tree **tree);

/* Slower, but it pivots freely and keeps the fixed rows. `kept` holds its analysis likewise. */
vf_factors *vf_sparse_lu(const vf_sparse *matrix, vf_object **kept);

/* Treats the matrix as full. */
vf_factors *vf_full_lu(const vf_sparse *matrix, const vf_rows *rows);

#endif
