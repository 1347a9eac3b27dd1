/* Forward and back substitution with multifrontal factors. */
#include "runtime/solve/multifrontal.h"

#include "runtime/core/memory.h"
#include "runtime/solve/front.h"

/* Sums run in this many lanes on every processor, so that all give the same bits. */
enum { LANES = 8 };

VF_INLINE double real_dot(long n, const double *restrict x, const double *restrict y) {
  double lanes[LANES] = {0}, sum = 0;
  long i = n;
  for (; i >= LANES; i -= LANES)
    for (int lane = 0; lane < LANES; lane++)
      lanes[lane] += x[i - LANES + lane] * y[i - LANES + lane];
  sum = ((lanes[0] + lanes[4]) + (lanes[2] + lanes[6])) +
        ((lanes[1] + lanes[5]) + (lanes[3] + lanes[7]));
  while (i-- > 0)
    sum += x[i] * y[i];
  return sum;
}

VF_INLINE vf_complex complex_dot(long n, const double *x, const double *y, int conjugate) {
  double straight[2] = {0, 0}, crossed[2] = {0, 0}, sign = conjugate ? -1 : 1;
  for (long i = 0; i < 2 * n; i += 2)
    for (int part = 0; part < 2; part++) {
      straight[part] += x[i] * y[i + part];
      crossed[part] += x[i + 1] * y[i + part];
    }
  return vf_scalar_make(straight[0] - sign * crossed[1], straight[1] + sign * crossed[0]);
}

VF_INLINE void gather(int is_complex, const double *from, const int *index, long first, long end,
                      double *to) {
  for (long i = first; i < end; i++)
    vf_scalar_set(is_complex, to, i, vf_scalar_get(is_complex, from, index[i]));
}

VF_INLINE void scatter(int is_complex, const double *from, const int *index, long end, double *to) {
  for (long i = 0; i < end; i++)
    vf_scalar_set(is_complex, to, index[i], vf_scalar_get(is_complex, from, i));
}

VF_INLINE void forward(const vf_piece *piece, double *y, double *local, int is_complex) {
  long width = is_complex ? 2 : 1, n = piece->size;
  const double *column = piece->lower;
  gather(is_complex, y, piece->rows, 0, n, local);
  for (long j = 0; j < piece->pivots; column += width * (n - j++)) {
    vf_complex value = *column * vf_scalar_get(is_complex, local, j);
    vf_scalar_set(is_complex, local, j, value);
    vf_subtract_multiple(is_complex, n - j - 1, value, column + width, local + width * (j + 1));
  }
  scatter(is_complex, local, piece->rows, n, y);
}

VF_INLINE void backward(const vf_piece *piece, const double *y, double *x, double *local,
                        int is_complex) {
  long width = is_complex ? 2 : 1, n = piece->size;
  gather(is_complex, y, piece->rows, 0, piece->pivots, local);
  gather(is_complex, x, piece->columns, piece->pivots, n, local);
  for (long j = piece->pivots - 1; j >= 0; j--) {
    const double *row = piece->upper + width * (j * n - j * (j - 1) / 2);
    const double *known = local + width * (j + 1);
    vf_complex sum = is_complex
                         ? complex_dot(n - j - 1, row + width, known, piece->upper == piece->lower)
                         : real_dot(n - j - 1, row + width, known);
    vf_scalar_set(is_complex, local, j,
                  vf_scalar_times(is_complex, vf_scalar_get(is_complex, row, 0),
                                  vf_scalar_get(is_complex, local, j) - sum));
  }
  scatter(is_complex, local, piece->columns, piece->pivots, x);
}

VF_INLINE void solve_as(const vf_multifrontal *self, double *b, int is_complex) {
  const vf_tree *tree = self->tree;
  size_t item = vf_scalar_size(is_complex);
  double *y = vf_scratch((size_t)tree->size, item), *x = vf_scratch((size_t)tree->size, item);
  double *local = vf_scratch((size_t)self->largest_front, item);
  for (long r = 0; r < tree->size; r++)
    vf_scalar_set(is_complex, y, r,
                  self->scales[r] * vf_scalar_get(is_complex, b, tree->original[r]));
  for (int s = 0; s < tree->node_count; s++)
    forward(&self->pieces[s], y, local, is_complex);
  for (int s = tree->node_count - 1; s >= 0; s--)
    backward(&self->pieces[s], y, x, local, is_complex);
  scatter(is_complex, x, tree->original, tree->size, b);
}

VF_VECTORISED static void solve(const vf_multifrontal *self, double *b) {
  if (self->is_complex)
    solve_as(self, b, 1);
  else
    solve_as(self, b, 0);
}

void vf_multifrontal_solve(const vf_factors *factors, vf_array *b) {
  long mark = vf_mark();
  solve((const vf_multifrontal *)factors, b->data);
  vf_unwind(mark);
}
