/* The script's `matrix`: a sparse matrix that can be edited, with its solver. */
#ifndef VF_SCRIPT_MATRICES_H
#define VF_SCRIPT_MATRICES_H

#include "runtime/script/value.h"

typedef struct vf_matrix vf_matrix;
typedef struct vf_sparse vf_sparse;

/* Takes over `sparse`, which the caller must not change afterwards. */
vf_matrix *vf_matrix_from_sparse(vf_sparse *sparse);

/* The present entries. Borrowed, and for reading. */
const vf_sparse *vf_matrix_sparse(vf_matrix *matrix);

/* set(A, solver = ..., eps = ..., ...). Options that are not a solver's are left to the caller. */
void vf_matrix_set(vf_matrix *matrix, const vf_values *options);

/* x = A^-1 b. Iterative solvers start from x. The factorisation is kept until A changes. */
void vf_matrix_solve(vf_matrix *matrix, const vf_array *b, vf_array *x);

#endif
