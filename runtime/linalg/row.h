/* One row of a sparse matrix times a vector: the inner loop of products and of smoothers. */
#ifndef VF_LINALG_ROW_H
#define VF_LINALG_ROW_H

#include "runtime/linalg/scalar.h"
#include "runtime/linalg/sparse.h"

VF_INLINE vf_complex vf_entry_product(const vf_sparse *matrix, int k, const double *x,
                                      int complex_matrix, int complex_vector) {
  vf_complex item = vf_scalar_get(complex_vector, x, matrix->pattern->index[k]);
  return complex_matrix ? vf_scalar_times(1, vf_scalar_get(1, matrix->values, k), item)
                        : matrix->values[k] * item;
}

/* Four entries join the sum at once, so that a long row does not wait on each addition. */
VF_INLINE vf_complex vf_row_product(const vf_sparse *matrix, long row, const double *x,
                                    int complex_matrix, int complex_vector) {
  int k = matrix->pattern->start[row], end = matrix->pattern->start[row + 1];
  vf_complex sum = 0;
  for (; end - k >= 4; k += 4)
    sum += (vf_entry_product(matrix, k, x, complex_matrix, complex_vector) +
            vf_entry_product(matrix, k + 1, x, complex_matrix, complex_vector)) +
           (vf_entry_product(matrix, k + 2, x, complex_matrix, complex_vector) +
            vf_entry_product(matrix, k + 3, x, complex_matrix, complex_vector));
  for (; k < end; k++)
    sum += vf_entry_product(matrix, k, x, complex_matrix, complex_vector);
  return sum;
}

#endif
