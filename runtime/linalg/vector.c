/* Dot products and linear combinations. */
#include "runtime/linalg/vector.h"

#include "runtime/linalg/scalar.h"

#include <string.h>

/* Sums run in this many lanes on every processor, so that all give the same bits. */
enum { LANES = 16 };

static long real_count(const vf_array *x) { return x->item == VF_ITEM_COMPLEX ? 2 * x->n : x->n; }

VF_VECTORISED static double real_dot(long n, const double *x, const double *y) {
  double lanes[LANES] = {0}, sum = 0;
  long i = 0;
  for (; i + LANES <= n; i += LANES)
    for (int lane = 0; lane < LANES; lane++)
      lanes[lane] += x[i + lane] * y[i + lane];
  for (; i < n; i++)
    sum += x[i] * y[i];
  for (int lane = 0; lane < LANES; lane++)
    sum += lanes[lane];
  return sum;
}

VF_VECTORISED static void real_combine(long n, double a, const double *x, double b, double *y) {
  for (long i = 0; i < n; i++)
    y[i] = a * x[i] + b * y[i];
}

vf_complex vf_vector_dot(const vf_array *x, const vf_array *y) {
  const double *a = x->data, *b = y->data;
  double imaginary = 0;
  if (x->item == VF_ITEM_COMPLEX)
    for (long i = 0; i < 2 * x->n; i += 2)
      imaginary += a[i] * b[i + 1] - a[i + 1] * b[i];
  return vf_scalar_make(real_dot(real_count(x), a, b), imaginary);
}

double vf_vector_norm(const vf_array *x) { return sqrt(real_dot(real_count(x), x->data, x->data)); }

void vf_vector_combine(vf_complex a, const vf_array *x, double b, vf_array *y) {
  if (x->item != VF_ITEM_COMPLEX || cimag(a) == 0) {
    real_combine(real_count(x), creal(a), x->data, b, y->data);
    return;
  }
  const vf_complex *from = x->data;
  vf_complex *to = y->data;
  for (long i = 0; i < x->n; i++)
    to[i] = vf_scalar_times(1, a, from[i]) + b * to[i];
}

void vf_vector_scale(vf_array *x, double factor) {
  double *items = x->data;
  for (long i = 0, n = real_count(x); i < n; i++)
    items[i] *= factor;
}

void vf_vector_clear(vf_array *x) { memset(x->data, 0, (size_t)real_count(x) * sizeof(double)); }

vf_array *vf_vector_like(const vf_array *x) { return vf_array_new(x->item, x->n); }

vf_array *vf_vector_part(const vf_array *array, long part) {
  vf_array reals = *array;
  reals.item = VF_ITEM_REAL;
  return vf_array_view(&reals, part, array->n, 2 * array->step);
}
