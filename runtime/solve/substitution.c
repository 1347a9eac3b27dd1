/* Forward and back substitution with multifrontal factors. */
#include "runtime/solve/multifrontal.h"

#include "runtime/core/memory.h"
#include "runtime/core/threads.h"
#include "runtime/linalg/scalar.h"

/* Columns are taken GROUP at a time, which keeps several sums in flight. A sum runs in LANES lanes
 * on every processor, so that all give the same bits. */
enum { GROUP = 4, LANES = 4 };

enum { MOST_SHARES = 8, SUBTREES_PER_SHARE = 8, SMALLEST_SHARE = 250000 /* entries */ };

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
  for (; i + LANES <= end; i += LANES) {
#pragma GCC unroll 4
    for (int r = 0; r < count; r++)
      partial[r] += *(const lanes *)(rows[r] + i) * *(const lanes *)(local + i);
  }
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
  for (; i < piece->size; i++) {
#pragma GCC unroll 4
    for (int r = 0; r < count; r++)
      sums[r] += vf_scalar_times(is_complex, upper_entry(piece, rows[r], i, is_complex),
                                 vf_scalar_get(is_complex, local, i));
  }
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

void vf_multifrontal_plan_solves(vf_multifrontal *self) {
  const vf_node *nodes = self->tree->nodes;
  int count = self->tree->node_count;
  double *before = vf_scratch_zeroed((size_t)count + 1, sizeof *before), load[MOST_SHARES] = {0};
  for (int s = 0; s < count; s++) {
    const vf_piece *piece = &self->pieces[s];
    before[s + 1] = before[s] + (piece->pivots + GROUP) * (piece->size - piece->pivots / 2.0);
    self->largest_front = piece->size > self->largest_front ? piece->size : self->largest_front;
  }
  self->share_count =
      (int)fmax(1, fmin(before[count] / SMALLEST_SHARE, fmin(vf_thread_count(), MOST_SHARES)));
  double grain = self->share_count > 1 ? before[count] / self->share_count / SUBTREES_PER_SHARE : 0;
  for (int s = count - 1; s >= 0; s--) {
    double weight = before[s + 1] - before[nodes[s].subtree_start];
    int *share = &self->pieces[s].share;
    *share = nodes[s].parent < 0 ? -1 : self->pieces[nodes[s].parent].share;
    if (*share >= 0 || weight > grain)
      continue;
    *share = 0;
    for (int other = 1; other < self->share_count; other++)
      *share = load[other] < load[*share] ? other : *share;
    load[*share] += weight;
  }
}

/* Each share sums into a vector of its own, since all of them reach the unknowns at the top. */
typedef struct substitution {
  const vf_multifrontal *factors;
  const double *b;
  double *y[MOST_SHARES], *x;
} substitution;

VF_INLINE void forward_share_as(const substitution *self, int share, int is_complex) {
  const vf_multifrontal *factors = self->factors;
  const vf_tree *tree = factors->tree;
  double *y = self->y[share < 0 ? 0 : share];
  double *local = vf_scratch((size_t)factors->largest_front, vf_scalar_size(is_complex));
  for (int s = 0; s < tree->node_count; s++) {
    if (factors->pieces[s].share != share)
      continue;
    for (long r = tree->nodes[s].first, end = r + tree->nodes[s].own; r < end; r++)
      vf_scalar_add(is_complex, y, r,
                    factors->scales[r] * vf_scalar_get(is_complex, self->b, tree->original[r]));
    forward(&factors->pieces[s], y, local, is_complex);
  }
}

VF_INLINE void backward_share_as(const substitution *self, int share, int is_complex) {
  const vf_multifrontal *factors = self->factors;
  double *local = vf_scratch((size_t)factors->largest_front, vf_scalar_size(is_complex));
  for (int s = factors->tree->node_count - 1; s >= 0; s--)
    if (factors->pieces[s].share == share)
      backward(&factors->pieces[s], self->y[0], self->x, local, is_complex);
}

VF_VECTORISED static void forward_share(void *context, int share, int thread) {
  const substitution *self = context;
  (void)thread;
  if (self->factors->is_complex)
    forward_share_as(self, share, 1);
  else
    forward_share_as(self, share, 0);
}

VF_VECTORISED static void backward_share(void *context, int share, int thread) {
  const substitution *self = context;
  (void)thread;
  if (self->factors->is_complex)
    backward_share_as(self, share, 1);
  else
    backward_share_as(self, share, 0);
}

void vf_multifrontal_solve(const vf_factors *factors, vf_array *b) {
  const vf_multifrontal *whole = (const vf_multifrontal *)factors;
  long mark = vf_mark();
  size_t reals = (size_t)whole->tree->size * (whole->is_complex ? 2 : 1);
  substitution self = {whole,
                       b->data,
                       {vf_scratch_zeroed(reals, sizeof(double))},
                       vf_scratch(reals, sizeof(double))};
  for (int share = 1; share < whole->share_count; share++)
    self.y[share] = vf_scratch_zeroed(reals, sizeof(double));
  vf_parallel(whole->share_count, forward_share, &self);
  for (int share = 1; share < whole->share_count; share++)
    for (size_t i = 0; i < reals; i++)
      self.y[0][i] += self.y[share][i];
  forward_share(&self, -1, 0);
  backward_share(&self, -1, 0);
  vf_parallel(whole->share_count, backward_share, &self);
  scatter(whole->is_complex, self.x, whole->tree->original, whole->tree->size, b->data);
  vf_unwind(mark);
}
