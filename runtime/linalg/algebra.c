/* Transposes, sums and products of sparse matrices. */
#include "runtime/linalg/algebra.h"

#include "runtime/core/memory.h"
#include "runtime/linalg/builder.h"
#include "runtime/linalg/vector.h"

#include <string.h>

vf_sparse *vf_sparse_transpose(const vf_sparse *matrix, int conjugate) {
  long mark = vf_mark(), count = vf_sparse_count(matrix);
  const vf_pattern *from = matrix->pattern;
  vf_pattern *to = vf_pattern_new(from->columns, from->rows, count);
  vf_sparse *result = vf_sparse_new(to, matrix->is_complex);
  int *next = vf_scratch_zeroed((size_t)to->rows + 1, sizeof *next);
  for (long k = 0; k < count; k++)
    next[from->index[k] + 1]++;
  for (int j = 0; j < to->rows; j++)
    next[j + 1] += next[j];
  memcpy(to->start, next, (size_t)to->rows * sizeof *next);
  for (int i = 0; i < from->rows; i++)
    for (int k = from->start[i]; k < from->start[i + 1]; k++) {
      int place = next[from->index[k]]++;
      vf_complex value = vf_scalar_get(matrix->is_complex, matrix->values, k);
      to->index[place] = i;
      vf_scalar_set(matrix->is_complex, result->values, place, conjugate ? conj(value) : value);
    }
  return vf_unwind_keeping(mark, result);
}

static int larger(int a, int b) { return a > b ? a : b; }

vf_sparse *vf_sparse_sum(vf_complex a, const vf_sparse *first, vf_complex b,
                         const vf_sparse *second) {
  const vf_sparse_block blocks[] = {{first, 0, 0, a}, {second, 0, 0, b}};
  return vf_sparse_from_blocks(larger(first->pattern->rows, second->pattern->rows),
                               larger(first->pattern->columns, second->pattern->columns),
                               first->is_complex || second->is_complex, 2, blocks);
}

vf_sparse *vf_sparse_scaled(const vf_sparse *matrix, vf_complex scale) {
  return vf_sparse_from_blocks(matrix->pattern->rows, matrix->pattern->columns, matrix->is_complex,
                               1, &(vf_sparse_block){matrix, 0, 0, scale});
}

vf_sparse *vf_sparse_product(const vf_sparse *first, const vf_sparse *second) {
  long mark = vf_mark();
  const vf_pattern *pattern = first->pattern;
  vf_builder builder = vf_builder_start(pattern->rows, second->pattern->columns,
                                        first->is_complex || second->is_complex,
                                        vf_sparse_count(first) + vf_sparse_count(second));
  for (int i = 0; i < pattern->rows; i++) {
    for (int k = pattern->start[i]; k < pattern->start[i + 1]; k++)
      vf_builder_add_row(&builder, second, pattern->index[k], 0,
                         vf_scalar_get(first->is_complex, first->values, k));
    vf_builder_end_row(&builder);
  }
  return vf_unwind_keeping(mark, builder.matrix);
}

vf_sparse *vf_sparse_diagonal(const vf_array *diagonal) {
  long mark = vf_mark();
  int is_complex = diagonal->item == VF_ITEM_COMPLEX;
  const double *values = vf_array_packed(diagonal, vf_scalar_item(is_complex))->data;
  vf_builder builder = vf_builder_start(diagonal->n, diagonal->n, is_complex, diagonal->n);
  for (int i = 0; i < diagonal->n; i++) {
    vf_builder_add(&builder, i, vf_scalar_get(is_complex, values, i));
    vf_builder_end_row(&builder);
  }
  return vf_unwind_keeping(mark, builder.matrix);
}

vf_sparse *vf_sparse_trimmed(const vf_sparse *matrix, long rows, long columns, double threshold) {
  long mark = vf_mark();
  const vf_pattern *pattern = matrix->pattern;
  vf_builder builder = vf_builder_start(rows, columns, matrix->is_complex, 0);
  for (int i = 0; i < rows; i++) {
    if (i < pattern->rows)
      for (int k = pattern->start[i]; k < pattern->start[i + 1]; k++) {
        vf_complex value = vf_scalar_get(matrix->is_complex, matrix->values, k);
        if (pattern->index[k] < columns && !(cabs(value) <= threshold))
          vf_builder_add(&builder, pattern->index[k], value);
      }
    vf_builder_end_row(&builder);
  }
  return vf_unwind_keeping(mark, builder.matrix);
}

vf_array *vf_sparse_residual(const vf_sparse *matrix, const vf_array *b, const vf_array *x) {
  vf_array *residual = vf_vector_like(b);
  vf_sparse_multiply(matrix, x, residual);
  vf_vector_combine(1, b, -1, residual);
  return residual;
}

vf_array *vf_sparse_to_dense(const vf_sparse *matrix) {
  const vf_pattern *pattern = matrix->pattern;
  vf_array *table =
      vf_array_new_table(vf_scalar_item(matrix->is_complex), pattern->rows, pattern->columns);
  for (int i = 0; i < pattern->rows; i++)
    for (int k = pattern->start[i]; k < pattern->start[i + 1]; k++)
      vf_scalar_set(matrix->is_complex, table->data, i + table->n * pattern->index[k],
                    vf_scalar_get(matrix->is_complex, matrix->values, k));
  return table;
}
