/* Complex columns are interleaved, so a quad holds two numbers. */
#include "runtime/bem/hmatrix/columns.h"

#include "runtime/bem/quad.h"
#include "runtime/core/memory.h"
#include "runtime/linalg/blas.h"

#include <string.h>

#define SWAP_PARTS(quad) ((vf_quad){(quad)[1], (quad)[0], (quad)[3], (quad)[2]})
#define TIMES_I(quad) (SWAP_PARTS(quad) * (vf_quad){-1, 1, -1, 1})

vf_columns vf_columns_new(int is_complex, long rows, long count) {
  long stride = vf_whole_quads(rows * (1 + is_complex));
  return (vf_columns){is_complex, rows, count, stride,
                      vf_scratch_zeroed(count, stride * sizeof(double))};
}

void vf_columns_keep(vf_columns *target, const vf_columns *source) {
  double *copy = vf_duplicate(source->values, source->count, source->stride * sizeof(double));
  vf_free(target->values);
  *target = *source;
  target->values = copy;
}

void vf_columns_place(const vf_columns *target, long row, long column, const vf_columns *source) {
  for (long j = 0; j < source->count; j++)
    memcpy(vf_column(target, column + j) + row * (1 + target->is_complex), vf_column(source, j),
           source->rows * vf_scalar_size(source->is_complex));
}

vf_columns vf_columns_copy(const vf_columns *source) {
  vf_columns copy = vf_columns_new(source->is_complex, source->rows, source->count);
  vf_columns_place(&copy, 0, 0, source);
  return copy;
}

vf_columns vf_columns_range(const vf_columns *columns, long first, long count) {
  return (vf_columns){columns->is_complex, columns->rows, count, columns->stride,
                      vf_column(columns, first)};
}

vf_columns vf_columns_rows(const vf_columns *columns, long first, long count) {
  return (vf_columns){columns->is_complex, count, columns->count, columns->stride,
                      columns->values + first * (1 + columns->is_complex)};
}

/* For `quads` of the rows, 4 at most. */
VF_INLINE void combine_rows(int is_complex, int quads, const vf_columns *a, long first, double sign,
                            const double *c, long step, double *y) {
  vf_quad real[4] = {{0}}, imaginary[4] = {{0}};
  const double *column = a->values + first;
  for (long j = 0; j < a->count; j++, column += a->stride, c += step) {
    VF_UNROLLED
    for (long q = 0; q < quads; q++) {
      real[q] += c[0] * VF_QUAD_AT(column + q * VF_QUAD);
      if (is_complex)
        imaginary[q] += c[1] * VF_QUAD_AT(column + q * VF_QUAD);
    }
  }
  VF_UNROLLED
  for (long q = 0; q < quads; q++) {
    if (is_complex)
      real[q] += TIMES_I(imaginary[q]);
    VF_QUAD_AT(y + first + q * VF_QUAD) += sign * real[q];
  }
}

VF_INLINE void combine(int is_complex, const vf_columns *a, double sign, const double *c, long step,
                       double *y) {
  long first = 0;
  for (; first + 4L * VF_QUAD <= a->stride; first += 4L * VF_QUAD)
    combine_rows(is_complex, 4, a, first, sign, c, step, y);
  for (; first < a->stride; first += VF_QUAD)
    combine_rows(is_complex, 1, a, first, sign, c, step, y);
}

/* The processor can stream this many columns at once. */
enum { MOST_STREAMS = 16 };

VF_VECTORISED void vf_columns_combine(const vf_columns *a, double sign, const double *c, long step,
                                      double *y) {
  for (long j = 0; j < a->count; j += MOST_STREAMS) {
    vf_columns some =
        vf_columns_range(a, j, a->count - j < MOST_STREAMS ? a->count - j : MOST_STREAMS);
    if (a->is_complex)
      combine(1, &some, sign, c + j * step, step, y);
    else
      combine(0, &some, sign, c + j * step, step, y);
  }
}

/* For `count` of the columns, 4 at most. `sign` is that of the columns' imaginary parts. */
VF_INLINE void project_columns(int is_complex, int count, const vf_columns *a, long first,
                               double sign, const double *x, double *c) {
  vf_quad direct[4] = {{0}}, crossed[4] = {{0}};
  const double *columns = vf_column(a, first);
  for (long i = 0; i < a->stride; i += VF_QUAD) {
    vf_quad own = VF_QUAD_AT(x + i), swapped = SWAP_PARTS(own);
    VF_UNROLLED
    for (long j = 0; j < count; j++) {
      direct[j] += VF_QUAD_AT(columns + j * a->stride + i) * own;
      if (is_complex)
        crossed[j] += VF_QUAD_AT(columns + j * a->stride + i) * swapped;
    }
  }
  VF_UNROLLED
  for (long j = 0; j < count; j++)
    if (is_complex) {
      c[2 * (first + j)] += (direct[j][0] + direct[j][2]) - sign * (direct[j][1] + direct[j][3]);
      c[2 * (first + j) + 1] +=
          (crossed[j][0] + crossed[j][2]) + sign * (crossed[j][1] + crossed[j][3]);
    } else {
      c[first + j] += VF_QUAD_SUM(direct[j]);
    }
}

VF_INLINE void project(int is_complex, const vf_columns *a, double sign, const double *x,
                       double *c) {
  long first = 0;
  for (; first + 4 <= a->count; first += 4)
    project_columns(is_complex, 4, a, first, sign, x, c);
  for (; first < a->count; first++)
    project_columns(is_complex, 1, a, first, sign, x, c);
}

VF_VECTORISED void vf_columns_project(const vf_columns *a, int conjugate, const double *x,
                                      double *c) {
  if (a->is_complex)
    project(1, a, conjugate ? -1 : 1, x, c);
  else
    project(0, a, 1, x, c);
}

VF_VECTORISED void vf_column_scale(const vf_columns *a, long index, vf_complex factor) {
  double *column = vf_column(a, index), imaginary = a->is_complex ? cimag(factor) : 0;
  for (long i = 0; i < a->stride; i += VF_QUAD) {
    vf_quad own = VF_QUAD_AT(column + i);
    VF_QUAD_AT(column + i) = creal(factor) * own + imaginary * TIMES_I(own);
  }
}

VF_VECTORISED double vf_column_squared_norm(const vf_columns *a, long index) {
  const double *column = vf_column(a, index);
  vf_quad sum = {0};
  for (long i = 0; i < a->stride; i += VF_QUAD)
    sum += VF_QUAD_AT(column + i) * VF_QUAD_AT(column + i);
  return VF_QUAD_SUM(sum);
}

long vf_column_largest(const vf_columns *a, long index, const double *weights) {
  const double *column = vf_column(a, index);
  long best = -1;
  double largest = 0;
  for (long i = 0; i < a->rows; i++) {
    double size = weights[i] * vf_scalar_magnitude(a->is_complex, column, i);
    if (size > largest) {
      largest = size;
      best = i;
    }
  }
  return best;
}

void vf_columns_multiply(const vf_columns *c, double factor, char op_a, const vf_columns *a,
                         char op_b, const vf_columns *b) {
  long parts = 1 + c->is_complex, inner = op_a == 'N' ? a->count : a->rows;
  if (c->rows > 0 && c->count > 0 && inner > 0)
    vf_gemm(c->is_complex, op_a, op_b, c->rows, c->count, inner, factor, a->values,
            a->stride / parts, b->values, b->stride / parts, 1, c->values, c->stride / parts);
}

VF_VECTORISED double vf_column_subtract(const vf_columns *a, long index, vf_complex factor,
                                        const double *x) {
  double *column = vf_column(a, index), real = creal(factor), imaginary = cimag(factor);
  vf_quad sum = {0}, turned = {-imaginary, imaginary, -imaginary, imaginary};
  long stride = a->stride;
  int is_complex = a->is_complex;
  for (long i = 0; i < stride; i += VF_QUAD) {
    vf_quad own = VF_QUAD_AT(x + i), rest = VF_QUAD_AT(column + i) - real * own;
    if (is_complex)
      rest -= turned * SWAP_PARTS(own);
    VF_QUAD_AT(column + i) = rest;
    sum += rest * rest;
  }
  return VF_QUAD_SUM(sum);
}
