/* The approximate LU factorisation of a square hierarchical matrix. */
#ifndef VF_BEM_HMATRIX_LU_H
#define VF_BEM_HMATRIX_LU_H

#include "runtime/bem/hmatrix/hmatrix.h"

/* An object, which holds its matrix. Every process has the whole of it. */
typedef struct vf_hierarchical_lu vf_hierarchical_lu;

/* Blocks are truncated to `tolerance`. Only the diagonal blocks of at most `most_size` unknowns are
 * taken, which gives block Jacobi if that is less than the whole. Returns NULL if a pivot is zero.
 */
vf_hierarchical_lu *vf_hierarchical_lu_new(const vf_hmatrix *matrix, double tolerance,
                                           long most_size);

/* x = (LU)^-1 b, on arrays as for vf_hmatrix_multiply. */
void vf_hierarchical_lu_solve(const vf_hierarchical_lu *lu, const vf_array *b, vf_array *x);

#endif
