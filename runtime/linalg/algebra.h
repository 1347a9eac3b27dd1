/* New sparse matrices from old ones. */
#ifndef VF_LINALG_ALGEBRA_H
#define VF_LINALG_ALGEBRA_H

#include "runtime/linalg/sparse.h"

vf_sparse *vf_sparse_transpose(const vf_sparse *matrix, int conjugate);

/* a A + b B, large enough for both. It is complex if A or B is. */
vf_sparse *vf_sparse_sum(vf_complex a, const vf_sparse *first, vf_complex b,
                         const vf_sparse *second);

vf_sparse *vf_sparse_scaled(const vf_sparse *matrix, vf_complex scale);

/* A has as many columns as B has rows. */
vf_sparse *vf_sparse_product(const vf_sparse *first, const vf_sparse *second);

/* The square matrix with these real or complex numbers on its diagonal. */
vf_sparse *vf_sparse_diagonal(const vf_array *diagonal);

/* The entries that fit in the new size and whose modulus is above `threshold`. */
vf_sparse *vf_sparse_trimmed(const vf_sparse *matrix, long rows, long columns, double threshold);

/* b - A x, for packed arrays of one kind. */
vf_array *vf_sparse_residual(const vf_sparse *matrix, const vf_array *b, const vf_array *x);

/* A packed table. */
vf_array *vf_sparse_to_dense(const vf_sparse *matrix);

#endif
