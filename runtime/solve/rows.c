/* Finding the fixed rows of a matrix, taking them out of a system, and testing for symmetry. */
#include "runtime/solve/rows.h"

#include "runtime/core/error.h"
#include "runtime/core/memory.h"
#include "runtime/linalg/scalar.h"
#include "runtime/linalg/vector.h"

#include <stdbool.h>

/* Beside its diagonal, the rest of a fixed row is below rounding. */
static const double NEGLIGIBLE = 1e-17;

/* Assembly may round the two halves of a symmetric matrix differently. */
static const double ASYMMETRY = 1e-14;

static void destroy_rows(void *object) {
  vf_rows *self = object;
  vf_free(self->diagonal);
  vf_free(self->largest);
  vf_free(self->is_fixed);
  vf_free(self->fixed);
}

static void describe_row(vf_rows *self, const vf_sparse *matrix, int i) {
  const vf_pattern *pattern = matrix->pattern;
  double diagonal = 0, others = 0, largest = 0;
  self->diagonal[i] = -1;
  for (int k = pattern->start[i]; k < pattern->start[i + 1]; k++) {
    double size = vf_scalar_magnitude(matrix->is_complex, matrix->values, k);
    largest = size > largest ? size : largest;
    if (pattern->index[k] == i) {
      self->diagonal[i] = k;
      diagonal = size;
    } else {
      others += size;
    }
  }
  if (!isfinite(diagonal + others))
    vf_fail("the system cannot be solved: row %d of its matrix holds %s", i,
            isnan(diagonal + others) ? "a value that is not a number" : "an infinite value");
  self->largest[i] = largest;
  self->is_fixed[i] = (char)(others < NEGLIGIBLE * diagonal);
  if (self->is_fixed[i])
    self->fixed[self->fixed_count++] = i;
}

vf_rows *vf_rows_new(const vf_sparse *matrix) {
  size_t n = (size_t)matrix->pattern->rows;
  vf_rows *self = vf_object_new(sizeof *self, destroy_rows);
  self->diagonal = vf_allocate(n, sizeof *self->diagonal);
  self->largest = vf_allocate(n, sizeof *self->largest);
  self->is_fixed = vf_allocate(n, sizeof *self->is_fixed);
  self->fixed = vf_allocate(n, sizeof *self->fixed);
  for (int i = 0; i < matrix->pattern->rows; i++)
    describe_row(self, matrix, i);
  return self;
}

void vf_rows_clear_fixed(const vf_rows *rows, vf_array *x) {
  for (int f = 0; f < rows->fixed_count; f++)
    vf_scalar_set(x->item == VF_ITEM_COMPLEX, x->data, rows->fixed[f], 0);
}

static vf_complex over_diagonal(const vf_rows *rows, const vf_sparse *matrix, int i,
                                vf_complex value) {
  vf_complex diagonal = vf_scalar_get(matrix->is_complex, matrix->values, rows->diagonal[i]);
  return cimag(diagonal) == 0 ? value / creal(diagonal) : value / diagonal;
}

vf_array *vf_rows_lift(const vf_rows *rows, const vf_sparse *matrix, const vf_array *b,
                       vf_array *x) {
  int is_complex = matrix->is_complex;
  bool all_zero = true;
  vf_vector_clear(x);
  for (int f = 0; f < rows->fixed_count; f++) {
    int i = rows->fixed[f];
    vf_complex value = over_diagonal(rows, matrix, i, vf_scalar_get(is_complex, b->data, i));
    vf_scalar_set(is_complex, x->data, i, value);
    all_zero = all_zero && value == 0;
  }
  vf_array *rest = vf_vector_like(b);
  if (!all_zero)
    vf_sparse_multiply(matrix, x, rest);
  vf_vector_combine(1, b, -1, rest);
  vf_rows_clear_fixed(rows, rest);
  return rest;
}

void vf_rows_settle(const vf_rows *rows, const vf_sparse *matrix, const vf_array *b, vf_array *x) {
  const vf_pattern *pattern = matrix->pattern;
  int is_complex = matrix->is_complex;
  for (int f = 0; f < rows->fixed_count; f++) {
    int i = rows->fixed[f];
    vf_complex rest = vf_scalar_get(is_complex, b->data, i);
    for (int k = pattern->start[i]; k < pattern->start[i + 1]; k++)
      if (k != rows->diagonal[i])
        rest -= vf_scalar_times(is_complex, vf_scalar_get(is_complex, matrix->values, k),
                                vf_scalar_get(is_complex, x->data, pattern->index[k]));
    vf_scalar_set(is_complex, x->data, i, over_diagonal(rows, matrix, i, rest));
  }
}

/* Writes the square root of each diagonal entry, or 0 in a fixed row. */
static int diagonal_sign(const vf_rows *rows, const vf_sparse *matrix, double *roots) {
  int sign = 0;
  for (int i = 0; i < matrix->pattern->rows; i++) {
    if (rows->is_fixed[i])
      continue;
    int place = rows->diagonal[i];
    vf_complex value = place < 0 ? 0 : vf_scalar_get(matrix->is_complex, matrix->values, place);
    sign = sign ? sign : creal(value) < 0 ? -1 : 1;
    if (!(ASYMMETRY * sign * creal(value) > fabs(cimag(value))))
      return 0;
    roots[i] = sqrt(sign * creal(value));
  }
  return sign ? sign : 1;
}

/* Rows are visited in order, so `next[j]` only moves forward along the upper part of row j. */
static bool is_hermitian(const vf_rows *rows, const vf_sparse *matrix, const double *roots) {
  const int *start = matrix->pattern->start, *index = matrix->pattern->index;
  int n = matrix->pattern->rows, is_complex = matrix->is_complex;
  int *next = vf_scratch((size_t)n, sizeof *next);
  long unmatched = 0;
  for (int i = 0; i < n; i++) {
    if (rows->is_fixed[i])
      continue;
    next[i] = rows->diagonal[i] + 1;
    for (int k = next[i]; k < start[i + 1]; k++)
      unmatched += !rows->is_fixed[index[k]];
    for (int k = start[i]; k < rows->diagonal[i]; k++) {
      int j = index[k];
      if (rows->is_fixed[j])
        continue;
      while (next[j] < start[j + 1] && index[next[j]] < i)
        next[j]++;
      if (next[j] == start[j + 1] || index[next[j]] != i)
        return false;
      vf_complex gap = vf_scalar_get(is_complex, matrix->values, k) -
                       conj(vf_scalar_get(is_complex, matrix->values, next[j]));
      if (fabs(creal(gap)) + fabs(cimag(gap)) > ASYMMETRY * roots[i] * roots[j])
        return false;
      unmatched--;
    }
  }
  return unmatched == 0;
}

int vf_rows_definite_sign(const vf_rows *rows, const vf_sparse *matrix) {
  long mark = vf_mark();
  double *roots = vf_scratch_zeroed((size_t)matrix->pattern->rows, sizeof *roots);
  int sign = diagonal_sign(rows, matrix, roots);
  if (sign && !is_hermitian(rows, matrix, roots))
    sign = 0;
  vf_unwind(mark);
  return sign;
}

/* A row's strength is its diagonal over its largest entry. Rows of like strength are peers. */
static const double PEERS = 1e3;

/* The largest entry of row i in the columns whose strength is within bounds, times their weights.
 */
static double largest_among(const vf_sparse *matrix, int i, const double *strength, double low,
                            double high, const double *weights) {
  double largest = 0;
  for (int k = matrix->pattern->start[i]; k < matrix->pattern->start[i + 1]; k++) {
    int j = matrix->pattern->index[k];
    double size =
        vf_scalar_magnitude(matrix->is_complex, matrix->values, k) * (weights ? weights[j] : 1);
    largest = strength[j] >= low && strength[j] <= high && size > largest ? size : largest;
  }
  return largest;
}

/* If the columns had the scales too, the entries among peers would be at most about 1. A row with
 * much stronger neighbours, such as a constraint, is measured against those as well. */
const double *vf_rows_balance(const vf_rows *rows, const vf_sparse *matrix) {
  size_t n = (size_t)matrix->pattern->rows;
  double *strength = vf_scratch_zeroed(n, sizeof *strength),
         *among_peers = vf_scratch(n, sizeof *among_peers);
  double *scales = vf_scratch(n, sizeof *scales);
  for (size_t i = 0; i < n; i++)
    if (rows->is_fixed[i])
      strength[i] = -1;
    else if (rows->diagonal[i] >= 0 && rows->largest[i] > 0)
      strength[i] = vf_scalar_magnitude(matrix->is_complex, matrix->values, rows->diagonal[i]) /
                    rows->largest[i];
  for (int i = 0; i < (int)n; i++) {
    double size = strength[i] == 1 ? rows->largest[i]
                                   : largest_among(matrix, i, strength, strength[i] / PEERS,
                                                   strength[i] * PEERS, NULL);
    among_peers[i] = size > 0 ? 1 / sqrt(size) : 0;
  }
  for (int i = 0; i < (int)n; i++) {
    double size = among_peers[i] > 0 ? 1 / among_peers[i] : 0;
    if (strength[i] * PEERS < 1)
      size = fmax(size, largest_among(matrix, i, strength, strength[i] * PEERS, 1, among_peers));
    scales[i] = size > 0 ? 1 / size : rows->largest[i] > 0 ? 1 / sqrt(rows->largest[i]) : 1;
  }
  return scales;
}
