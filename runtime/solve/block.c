/* Dense blocks of a sparse matrix, by LAPACK's LU on scaled rows. */
#include "runtime/solve/block.h"

#include "runtime/core/memory.h"
#include "runtime/linalg/blas.h"
#include "runtime/linalg/scalar.h"

#include <stdbool.h>

/* Of a pivot, against the largest entries of its row and of its column. */
static const double SINGULAR = 1e-13;

static void gather_row(const vf_block *block, const vf_sparse *matrix, long r) {
  const vf_pattern *pattern = matrix->pattern;
  int is_complex = matrix->is_complex, row = block->unknowns[r];
  long n = block->size, c = 0;
  double largest = 0;
  for (int k = pattern->start[row]; k < pattern->start[row + 1] && c < n;)
    if (pattern->index[k] < block->unknowns[c]) {
      k++;
    } else if (pattern->index[k] == block->unknowns[c++]) {
      double size = vf_scalar_magnitude(is_complex, matrix->values, k);
      largest = size > largest ? size : largest;
      vf_scalar_set(is_complex, block->factors, r + (c - 1) * n,
                    vf_scalar_get(is_complex, matrix->values, k));
    }
  block->scales[r] = largest > 0 ? 1 / largest : 1;
}

static void scale_rows(const vf_block *block, int is_complex, long count, double *columns) {
  for (long j = 0, k = 0; j < count; j++)
    for (long i = 0; i < block->size; i++, k++)
      vf_scalar_set(is_complex, columns, k,
                    block->scales[i] * vf_scalar_get(is_complex, columns, k));
}

int vf_block_factorise(vf_block *block, const vf_sparse *matrix) {
  long mark = vf_mark(), n = block->size;
  int is_complex = matrix->is_complex;
  block->factors = vf_allocate_zeroed((size_t)(n * n), vf_scalar_size(is_complex));
  block->scales = vf_allocate((size_t)n, sizeof *block->scales);
  block->pivots = vf_allocate((size_t)n, sizeof *block->pivots);
  for (long r = 0; r < n; r++)
    gather_row(block, matrix, r);
  scale_rows(block, is_complex, n, block->factors);
  double *largest = vf_scratch_zeroed((size_t)n, sizeof *largest);
  for (long j = 0; j < n; j++)
    for (long i = 0; i < n; i++) {
      double size = vf_scalar_magnitude(is_complex, block->factors, i + j * n);
      largest[j] = size > largest[j] ? size : largest[j];
    }
  bool is_regular = vf_dense_lu(is_complex, n, block->factors, n, block->pivots);
  for (long j = 0; j < n; j++)
    is_regular = is_regular &&
                 vf_scalar_magnitude(is_complex, block->factors, j + j * n) > SINGULAR * largest[j];
  vf_unwind(mark);
  return is_regular;
}

void vf_block_solve(const vf_block *block, int is_complex, long count, double *columns) {
  scale_rows(block, is_complex, count, columns);
  vf_dense_lu_solve(is_complex, 'N', block->size, block->factors, block->size, block->pivots, count,
                    columns, block->size);
}

void vf_block_free(vf_block *block) {
  vf_free(block->factors);
  vf_free(block->scales);
  vf_free(block->pivots);
}
