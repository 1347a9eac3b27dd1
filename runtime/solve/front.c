/* Recursive LU with threshold pivoting, and Cholesky: nearly all the work becomes matrix products.
 */
#include "runtime/solve/front.h"

#include "runtime/core/threads.h"
#include "runtime/linalg/blas.h"

#include <stdbool.h>

enum {
  NARROW = 8,           /* so many columns are eliminated one by one */
  TILE_ROWS = 1024,     /* a product is cut into tiles for the threads */
  SHARED_WORK = 4000000 /* multiplications that repay waking them */
};

/* A pivot is at least this share of the largest entry of its column. */
static const double THRESHOLD = 0.01;

typedef struct span {
  long first, end;
} span;

static long length(span range) { return range.end - range.first; }
static long smaller(long a, long b) { return a < b ? a : b; }

static long middle(span range) {
  return range.first + (length(range) / 2 + NARROW - 1) / NARROW * NARROW;
}

VF_INLINE double *at(const vf_front *front, long row, long column) {
  return front->items + (front->is_complex ? 2 : 1) * (row + column * front->size);
}

typedef struct update {
  const vf_front *front;
  span rows, columns, pivots;
  long width, row_tiles;
} update;

static void update_tile(void *context, int task, int thread) {
  const update *self = context;
  const vf_front *front = self->front;
  long column = self->columns.first + task / self->row_tiles * self->width;
  long row = (front->is_hermitian ? column : self->rows.first) + task % self->row_tiles * TILE_ROWS;
  long pivot = self->pivots.first;
  (void)thread;
  if (row >= self->rows.end)
    return;
  vf_gemm(front->is_complex, 'N', front->is_hermitian ? 'C' : 'N',
          smaller(TILE_ROWS, self->rows.end - row),
          smaller(self->width, self->columns.end - column), length(self->pivots), -1,
          at(front, row, pivot), front->size,
          front->is_hermitian ? at(front, column, pivot) : at(front, pivot, column), front->size, 1,
          at(front, row, column), front->size);
}

/* Subtracts from a block the product of the pivots' columns and rows. */
static void subtract_product(const vf_front *front, span rows, span columns, span pivots) {
  bool is_shared = length(rows) * length(columns) * length(pivots) > SHARED_WORK;
  /* Narrow tiles waste less above the diagonal, and wide ones multiply faster. */
  long width = length(rows) > 800 ? VF_FRONT_BAND : is_shared || !front->is_hermitian ? 96 : 24;
  update self = {front, rows, columns, pivots, width, (length(rows) + TILE_ROWS - 1) / TILE_ROWS};
  int tiles = (int)(self.row_tiles * ((length(columns) + width - 1) / width));
  if (is_shared)
    vf_parallel(tiles, update_tile, &self);
  else
    for (int tile = 0; tile < tiles; tile++)
      update_tile(&self, tile, 0);
}

VF_INLINE void solve_narrow_as(const vf_front *front, span pivots, span columns, int is_complex) {
  long count = length(pivots), stride = front->size;
  const double *lower = at(front, pivots.first, pivots.first);
  for (long j = columns.first; j < columns.end; j += NARROW) {
    double *block = at(front, pivots.first, j);
    long width = smaller(NARROW, columns.end - j);
    for (long i = 1; i < count; i++)
      for (long c = 0; c < width; c++) {
        vf_complex rest = vf_scalar_get(is_complex, block, i + c * stride);
        for (long p = 0; p < i; p++)
          rest -= vf_scalar_times(is_complex, vf_scalar_get(is_complex, lower, i + p * stride),
                                  vf_scalar_get(is_complex, block, p + c * stride));
        vf_scalar_set(is_complex, block, i + c * stride, rest);
      }
  }
}

/* Turns the pivots' rows into those of U, in these columns. */
static void solve_rows(const vf_front *front, span pivots, span columns) {
  if (length(pivots) > NARROW) {
    span early = {pivots.first, middle(pivots)}, late = {early.end, pivots.end};
    solve_rows(front, early, columns);
    subtract_product(front, late, columns, early);
    solve_rows(front, late, columns);
  } else if (front->is_complex) {
    solve_narrow_as(front, pivots, columns, 1);
  } else {
    solve_narrow_as(front, pivots, columns, 0);
  }
}

static void apply_pivots(const vf_front *front, span pivots, span columns) {
  if (length(pivots) == 0 || length(columns) == 0)
    return;
  if (!front->is_hermitian)
    solve_rows(front, pivots, columns);
  subtract_product(front, (span){pivots.end, front->size}, columns, pivots);
}

static void exchange(const vf_front *front, int *unknowns, long a, long b) {
  bool is_row = unknowns == front->rows;
  int unknown = unknowns[a];
  unknowns[a] = unknowns[b];
  unknowns[b] = unknown;
  for (long k = 0; k < front->size && a != b; k++) {
    double *x = is_row ? at(front, a, k) : at(front, k, a);
    double *y = is_row ? at(front, b, k) : at(front, k, b);
    vf_complex item = vf_scalar_get(front->is_complex, x, 0);
    vf_scalar_set(front->is_complex, x, 0, vf_scalar_get(front->is_complex, y, 0));
    vf_scalar_set(front->is_complex, y, 0, item);
  }
}

/* The row goes with the column, so that diagonal entries stay on the diagonal. */
static void exchange_both(const vf_front *front, long a, long b) {
  exchange(front, front->rows, a, b);
  exchange(front, front->columns, a, b);
}

VF_INLINE bool is_stable(const double *column, long pivot, span rows, int is_complex) {
  double bound = vf_scalar_magnitude(is_complex, column, pivot) / THRESHOLD;
  long larger = 0;
  for (long i = rows.first; i < rows.end; i++)
    larger += vf_scalar_magnitude(is_complex, column, i) > bound;
  return larger == 0 && bound > 0;
}

/* Brings a stable pivot to the diagonal of column j, if there is one. */
VF_INLINE bool find_pivot(const vf_front *front, long j, int is_complex) {
  const double *column = at(front, 0, j);
  if (is_stable(column, j, (span){j, front->size}, is_complex))
    return true;
  long best = j;
  for (long i = j + 1; i < front->summed; i++)
    if (vf_scalar_magnitude(is_complex, column, i) > vf_scalar_magnitude(is_complex, column, best))
      best = i;
  if (!is_stable(column, best, (span){front->summed, front->size}, is_complex))
    return false;
  exchange(front, front->rows, j, best);
  return true;
}

/* y -= a x */
VF_INLINE void subtract_multiple(int is_complex, long n, vf_complex a, const double *restrict x,
                                 double *restrict y) {
  for (long i = 0; i < n; i++)
    vf_scalar_set(is_complex, y, i,
                  vf_scalar_get(is_complex, y, i) -
                      vf_scalar_times(is_complex, a, vf_scalar_get(is_complex, x, i)));
}

VF_INLINE long eliminate_narrow_as(const vf_front *front, span columns, int is_complex) {
  long j = columns.first;
  for (long candidates = columns.end; j < candidates;) {
    double *column = at(front, j, j);
    if (front->is_hermitian && !(*column > 0))
      break;
    if (!front->is_hermitian && !find_pivot(front, j, is_complex)) {
      exchange_both(front, j, --candidates);
      continue;
    }
    vf_complex inverse = front->is_hermitian ? 1 / sqrt(*column)
                         : is_complex        ? 1 / vf_scalar_get(1, column, 0)
                                             : 1 / *column;
    vf_scalar_set(is_complex, column, 0, inverse);
    for (long i = 1; i < front->size - j; i++)
      vf_scalar_set(is_complex, column, i,
                    vf_scalar_times(is_complex, inverse, vf_scalar_get(is_complex, column, i)));
    for (long c = j + 1; c < columns.end; c++) {
      vf_complex factor = front->is_hermitian ? conj(vf_scalar_get(is_complex, column, c - j))
                                              : vf_scalar_get(is_complex, at(front, j, c), 0);
      subtract_multiple(is_complex, front->size - j - 1, factor, at(front, j + 1, j),
                        at(front, j + 1, c));
    }
    j++;
  }
  return j;
}

VF_VECTORISED static long eliminate_narrow(const vf_front *front, span columns) {
  return front->is_complex ? eliminate_narrow_as(front, columns, 1)
                           : eliminate_narrow_as(front, columns, 0);
}

/* Returns the end of the pivots. The columns that gave none come after them, up to date. */
static long eliminate(const vf_front *front, span columns) {
  if (length(columns) <= NARROW)
    return eliminate_narrow(front, columns);
  long half = middle(columns), done = eliminate(front, (span){columns.first, half});
  long failed = half - done, fresh = columns.end - half;
  if (failed && front->is_hermitian)
    return done;
  apply_pivots(front, (span){columns.first, done}, (span){half, columns.end});
  for (long k = 0; k < smaller(failed, fresh); k++)
    exchange_both(front, done + k, columns.end - 1 - k);
  long end = eliminate(front, (span){done, done + fresh});
  apply_pivots(front, (span){done, end}, (span){done + fresh, columns.end});
  return end;
}

long vf_front_eliminate(const vf_front *front) {
  long done = 0;
  /* A column that failed may pass after other pivots have changed it. */
  for (long before = -1; done > before && done < front->summed;) {
    before = done;
    done = eliminate(front, (span){done, front->summed});
    if (front->is_hermitian && done < front->summed)
      return done;
  }
  apply_pivots(front, (span){0, done}, (span){front->summed, front->size});
  return done;
}
