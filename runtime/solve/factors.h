/* Factorisations of a square matrix. Each function returns NULL if it meets a zero pivot. */
#ifndef VF_SOLVE_FACTORS_H
#define VF_SOLVE_FACTORS_H

#include "runtime/solve/rows.h"

/* The start of every factorisation. */
typedef struct vf_factors {
  vf_object object;
  /* Replaces b by the solution. */
  void (*solve)(const struct vf_factors *self, vf_array *b);
  int omits_fixed;       /* it solves for the other unknowns only: see vf_rows_lift */
  double smallest_pivot; /* relative to the entries: near rounding, the matrix may be singular */
  double entries;
} vf_factors;

/* The variable at `analysis` keeps what serves any matrix with the same pattern. */

/* `sign` is from vf_rows_definite_sign. Returns NULL too if the matrix is not definite. */
vf_factors *vf_cholesky(const vf_sparse *matrix, const vf_rows *rows, int sign,
                        vf_object **analysis);

vf_factors *vf_sparse_lu(const vf_sparse *matrix, vf_object **analysis);

/* Treats the matrix as full. */
vf_factors *vf_full_lu(const vf_sparse *matrix, const vf_rows *rows);

#endif
