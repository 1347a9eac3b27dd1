/* Gauss-Jacobi rules, from the three-term recurrence of the orthonormal polynomials. */
#include "runtime/quadrature/gauss_jacobi.h"

#include <math.h>

#include "runtime/core/memory.h"
#include "runtime/core/object.h"

enum { BISECTIONS = 66 };

/* The recurrence for the weight (1 - t)^alpha on [0, 1]. */
typedef struct recurrence {
  int n;
  long double *diagonal, *coupling;
} recurrence;

static recurrence jacobi_recurrence(int n, int alpha) {
  recurrence r = {n, vf_scratch(n, sizeof(long double)), vf_scratch(n, sizeof(long double))};
  for (int k = 0; k < n; k++) {
    long double s = 2.0L * k + alpha;
    r.diagonal[k] = alpha ? 0.5L - 0.5L * alpha * alpha / (s * (s + 2)) : 0.5L;
    r.coupling[k] = k ? (long double)k * (k + alpha) / (s * sqrtl(s * s - 1)) : 0;
  }
  return r;
}

/* Sturm's count of the roots below t. */
static int roots_below(const recurrence *r, long double t) {
  int count = 0;
  long double pivot = 1;
  for (int k = 0; k < r->n; k++) {
    pivot = r->diagonal[k] - t - r->coupling[k] * r->coupling[k] / pivot;
    if (pivot == 0)
      pivot = 1e-300L;
    count += pivot < 0;
  }
  return count;
}

static long double root(const recurrence *r, int index) {
  long double low = 0, high = 1;
  for (int step = 0; step < BISECTIONS; step++) {
    long double middle = (low + high) / 2;
    if (roots_below(r, middle) > index)
      high = middle;
    else
      low = middle;
  }
  return (low + high) / 2;
}

static long double christoffel_weight(const recurrence *r, long double t) {
  long double before = 0, now = 1, sum = 1;
  for (int k = 0; k + 1 < r->n; k++) {
    long double next = ((t - r->diagonal[k]) * now - r->coupling[k] * before) / r->coupling[k + 1];
    before = now;
    now = next;
    sum += now * now;
  }
  return 1 / sum;
}

void vf_gauss_product(vf_shape shape, int n, double *points, double *weights) {
  long mark = vf_mark(), count = 1;
  int dim = vf_shapes[shape].dim, collapsed = vf_shapes[shape].vertex_count == dim + 1;
  long double(*line)[3][2] = vf_scratch(n, sizeof *line);
  for (int axis = 0; axis < dim; axis++, count *= n) {
    recurrence r = jacobi_recurrence(n, collapsed ? dim - 1 - axis : 0);
    for (int i = 0; i < n; i++) {
      line[i][axis][0] = root(&r, i);
      line[i][axis][1] = christoffel_weight(&r, line[i][axis][0]);
    }
  }
  for (long p = 0; p < count; p++) {
    long double room = 1, weight = 1;
    long rest = p;
    for (int axis = 0; axis < dim; axis++, rest /= n) {
      const long double *node = line[rest % n][axis];
      points[3 * p + axis] = (double)(room * node[0]);
      weight *= node[1];
      if (collapsed)
        room *= 1 - node[0];
    }
    weights[p] = (double)weight;
  }
  vf_unwind(mark);
}
