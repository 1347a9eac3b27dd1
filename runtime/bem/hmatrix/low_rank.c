/* Recompression, by two QR factorisations with pivoted columns. It comes within a rank or two of
 * the singular value decomposition, in a fraction of its time. */
#include "runtime/bem/hmatrix/low_rank.h"

#include "runtime/core/memory.h"

#include <string.h>

/* The part of the tolerance that the first factorisation may use, where cancellation between the
 * columns is not yet seen. */
#define FIRST_SHARE 0.02

vf_low_rank vf_low_rank_new(int is_complex, long rows, long columns, long rank) {
  return (vf_low_rank){
      {vf_columns_new(is_complex, rows, rank), vf_columns_new(is_complex, columns, rank)}};
}

/* Modified Gram-Schmidt, until what is left of `a` is within the tolerance. `a` is overwritten. The
 * result's first factor is orthonormal. */
static vf_low_rank orthogonalise(const vf_columns *a, double tolerance) {
  long most = a->count < a->rows ? a->count : a->rows, rank = 0, left = a->count;
  long parts = 1 + a->is_complex;
  vf_low_rank result = vf_low_rank_new(a->is_complex, a->rows, a->count, most);
  const vf_columns *basis = &result.factors[0], *weights = &result.factors[1];
  double *norms = vf_scratch(a->count, sizeof *norms),
         *overlaps = vf_scratch(a->count, sizeof(double[2]));
  long *origins = vf_scratch(a->count, sizeof *origins);
  double rest = 0;
  for (long j = 0; j < left; j++) {
    origins[j] = j;
    rest += norms[j] = vf_column_squared_norm(a, j);
  }
  for (double allowed = tolerance * tolerance * rest; rank < most && rest > allowed; rank++) {
    long best = 0;
    for (long j = 1; j < left; j++)
      best = norms[j] > norms[best] ? j : best;
    vf_columns direction = vf_columns_range(basis, rank, 1),
               others = vf_columns_range(a, 0, --left);
    memcpy(direction.values, vf_column(a, best), a->stride * sizeof(double));
    memmove(vf_column(a, best), vf_column(a, left), a->stride * sizeof(double));
    vf_column_scale(&direction, 0, 1 / sqrt(norms[best]));
    vf_columns_set(weights, origins[best], rank, sqrt(norms[best]));
    origins[best] = origins[left];

    memset(overlaps, 0, left * parts * sizeof(double));
    vf_columns_project(&others, 1, direction.values, overlaps);
    rest = 0;
    for (long j = 0; j < left; j++) {
      vf_complex overlap = conj(vf_scalar_get(a->is_complex, overlaps, j));
      vf_columns_set(weights, origins[j], rank, overlap);
      rest += norms[j] = vf_column_subtract(a, j, overlap, direction.values);
    }
  }
  result.factors[0].count = result.factors[1].count = rank;
  return result;
}

static vf_columns product(const vf_columns *a, const vf_columns *b) {
  vf_columns result = vf_columns_new(a->is_complex, a->rows, b->count);
  for (long j = 0; j < b->count; j++)
    vf_columns_combine(a, 1, vf_column(b, j), 1 + a->is_complex, vf_column(&result, j));
  return result;
}

/* With V = Q W', U V' = (U W) Q'; and with U W = P Z', that is P (Q Z)'. */
vf_low_rank vf_low_rank_truncate(const vf_low_rank *matrix, double tolerance) {
  const vf_columns *u = &matrix->factors[0], *v = &matrix->factors[1];
  for (long k = 0; k < u->count; k++) {
    double norm = sqrt(vf_column_squared_norm(u, k));
    vf_column_scale(u, k, norm > 0 ? 1 / norm : 0);
    vf_column_scale(v, k, norm);
  }
  vf_low_rank right = orthogonalise(v, FIRST_SHARE * tolerance);
  vf_columns folded = product(u, &right.factors[1]);
  vf_low_rank result = orthogonalise(&folded, tolerance);
  result.factors[1] = product(&right.factors[0], &result.factors[1]);
  return result;
}
