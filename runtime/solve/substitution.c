/* Forward and back substitution with multifrontal factors. */
#include "runtime/solve/multifrontal.h"

#include "runtime/core/memory.h"
#include "runtime/linalg/scalar.h"

/* Columns are taken GROUP at a time, which keeps several sums in flight. A sum runs in LANES lanes
 * on every processor, so that all give the same bits. */
enum { GROUP = 4, LANES = 4 };

/* Column j of a packed trapezoid of n rows, as if it started at row 0. */
VF_INLINE const double *column_of(const double *packed, long n, long j, int is_complex) {
  return packed + (is_complex ? 2 : 1) * (j * n - j * (j + 1) / 2);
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

VF_INLINE void forward_group(const vf_piece *piece, long first, int count, double *restrict local,
                             int is_complex) {
  const double *columns[GROUP];
  vf_complex values[GROUP];
#pragma GCC unroll 4
  for (int c = 0; c < count; c++) {
    vf_complex rest = vf_scalar_get(is_complex, local, first + c);
    for (int p = 0; p < c; p++)
      rest -=
          vf_scalar_times(is_complex, values[p], vf_scalar_get(is_complex, columns[p], first + c));
    columns[c] = column_of(piece->lower, piece->size, first + c, is_complex);
    values[c] = creal(vf_scalar_get(is_complex, columns[c], first + c)) * rest;
    vf_scalar_set(is_complex, local, first + c, values[c]);
  }
  for (long i = first + count; i < piece->size; i++) {
    vf_complex rest = vf_scalar_get(is_complex, local, i);
#pragma GCC unroll 4
    for (int c = 0; c < count; c++)
      rest -= vf_scalar_times(is_complex, values[c], vf_scalar_get(is_complex, columns[c], i));
    vf_scalar_set(is_complex, local, i, rest);
  }
}

VF_INLINE void forward(const vf_piece *piece, double *y, double *local, int is_complex) {
  long j = 0;
  gather(is_complex, y, piece->rows, 0, piece->size, local);
  for (; j + GROUP <= piece->pivots; j += GROUP)
    forward_group(piece, j, GROUP, local, is_complex);
  for (; j < piece->pivots; j++)
    forward_group(piece, j, 1, local, is_complex);
  scatter(is_complex, local, piece->rows, piece->size, y);
}

/* Entry i of a row of U, which in Cholesky is the conjugate of a column of L. */
VF_INLINE vf_complex upper_entry(const vf_piece *piece, const double *row, long i, int is_complex) {
  vf_complex entry = vf_scalar_get(is_complex, row, i);
  return is_complex && piece->upper == piece->lower ? conj(entry) : entry;
}

typedef double lanes __attribute__((vector_size(LANES * sizeof(double)), aligned(sizeof(double))));

/* Sums the rows' products with `local` from item i on, in whole lanes; returns where it stopped. */
VF_INLINE long sum_in_lanes(const double *const *rows, int count, const double *local, long i,
                            long end, vf_complex *sums) {
  lanes partial[GROUP] = {{0}};
  for (; i + LANES <= end; i += LANES)
#pragma GCC unroll 4
    for (int r = 0; r < count; r++)
      partial[r] += *(const lanes *)(rows[r] + i) * *(const lanes *)(local + i);
#pragma GCC unroll 4
  for (int r = 0; r < count; r++)
    sums[r] = (partial[r][0] + partial[r][2]) + (partial[r][1] + partial[r][3]);
  return i;
}

VF_INLINE void backward_group(const vf_piece *piece, long first, int count, double *local,
                              int is_complex) {
  const double *rows[GROUP];
  vf_complex sums[GROUP] = {0};
  long i = first + count;
  for (int r = 0; r < count; r++)
    rows[r] = column_of(piece->upper, piece->size, first + r, is_complex);
  if (!is_complex)
    i = sum_in_lanes(rows, count, local, i, piece->size, sums);
  for (; i < piece->size; i++)
#pragma GCC unroll 4
    for (int r = 0; r < count; r++)
      sums[r] += vf_scalar_times(is_complex, upper_entry(piece, rows[r], i, is_complex),
                                 vf_scalar_get(is_complex, local, i));
#pragma GCC unroll 4
  for (int r = count - 1; r >= 0; r--) {
    vf_complex value = vf_scalar_times(is_complex, vf_scalar_get(is_complex, rows[r], first + r),
                                       vf_scalar_get(is_complex, local, first + r) - sums[r]);
    vf_scalar_set(is_complex, local, first + r, value);
    for (int p = 0; p < r; p++)
      sums[p] +=
          vf_scalar_times(is_complex, upper_entry(piece, rows[p], first + r, is_complex), value);
  }
}

VF_INLINE void backward(const vf_piece *piece, const double *y, double *x, double *local,
                        int is_complex) {
  long j = piece->pivots;
  gather(is_complex, y, piece->rows, 0, piece->pivots, local);
  gather(is_complex, x, piece->columns, piece->pivots, piece->size, local);
  for (; j >= GROUP; j -= GROUP)
    backward_group(piece, j - GROUP, GROUP, local, is_complex);
  for (; j > 0; j--)
    backward_group(piece, j - 1, 1, local, is_complex);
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
