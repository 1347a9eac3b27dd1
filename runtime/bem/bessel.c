/* Bessel functions of positive arguments over arrays, many times faster than the C library's, from
 * which their Chebyshev series are fitted on first use. For order n, with s = 2 / pi:
 *
 *   below the split   J = x^n A(x^2),   Y = s (J log x - n / x) + x^n B(x^2)
 *   above it          J + iY = exp(ix) (P(1 / x) + iQ(1 / x)) / sqrt(x) */
#include "runtime/bem/hankel.h"

#include "runtime/core/vector_math.h"
#include "runtime/core/vectorise.h"

#include <math.h>
#include <pthread.h>

enum { TERMS = 16, BATCH = 32, BELOW_A = 0, BELOW_B, ABOVE_P, ABOVE_Q, SERIES_COUNT };

#define SPLIT 8.0

static double series[2][SERIES_COUNT][TERMS];

/* The four functions of one order, at the arguments that `t` in (-1, 1) stands for. */
static void sample(int order, double t, double values[SERIES_COUNT]) {
  double x = SPLIT * sqrt((t + 1) / 2), power = order ? x : 1;
  values[BELOW_A] = jn(order, x) / power;
  values[BELOW_B] = (yn(order, x) - M_2_PI * (jn(order, x) * log(x) - order / x)) / power;
  x = 2 * SPLIT / (t + 1);
  values[ABOVE_P] = sqrt(x) * (jn(order, x) * cos(x) + yn(order, x) * sin(x));
  values[ABOVE_Q] = sqrt(x) * (yn(order, x) * cos(x) - jn(order, x) * sin(x));
}

static void fit_series(void) {
  for (int order = 0; order < 2; order++)
    for (int point = 0; point < TERMS; point++) {
      double angle = M_PI * (point + 0.5) / TERMS, values[SERIES_COUNT];
      sample(order, cos(angle), values);
      for (int which = 0; which < SERIES_COUNT; which++)
        for (int term = 0; term < TERMS; term++)
          series[order][which][term] += values[which] * cos(term * angle) * (term ? 2 : 1) / TERMS;
    }
}

/* Clenshaw's recurrence, with the arguments innermost so that none waits for another. */
VF_INLINE void sum_series(const double *terms, const double *t, double *sums) {
  double last[BATCH] = {0}, before[BATCH] = {0};
  for (int term = TERMS - 1; term > 1; term -= 2)
    for (int i = 0; i < BATCH; i++) {
      before[i] = 2 * t[i] * last[i] + (terms[term] - before[i]);
      last[i] = 2 * t[i] * before[i] + (terms[term - 1] - last[i]);
    }
  for (int i = 0; i < BATCH; i++) {
    double first = 2 * t[i] * last[i] + (terms[1] - before[i]);
    sums[i] = t[i] * first + (terms[0] - last[i]);
  }
}

VF_INLINE void below_split(int order, int second_kind, const double *x, double *results) {
  double t[BATCH], rest[BATCH], logarithms[BATCH];
  for (int i = 0; i < BATCH; i++)
    t[i] = x[i] < SPLIT ? x[i] * x[i] * (2 / (SPLIT * SPLIT)) - 1 : 1;
  sum_series(series[order][BELOW_A], t, results);
  if (second_kind) {
    sum_series(series[order][BELOW_B], t, rest);
    vf_vector_log(BATCH, x, logarithms);
    for (int i = 0; i < BATCH; i++)
      results[i] = M_2_PI * results[i] * logarithms[i] + rest[i];
  }
  for (int i = 0; order && i < BATCH; i++)
    results[i] = results[i] * x[i] - (second_kind ? M_2_PI / x[i] : 0);
}

VF_INLINE void above_split(int order, int second_kind, const double *x, double *results) {
  double t[BATCH], roots[BATCH], p[BATCH], q[BATCH], sines[BATCH], cosines[BATCH];
  for (int i = 0; i < BATCH; i++) {
    double inverse = 1 / (x[i] < SPLIT ? SPLIT : x[i]);
    t[i] = 2 * SPLIT * inverse - 1;
    roots[i] = sqrt(inverse);
  }
  sum_series(series[order][ABOVE_P], t, p);
  sum_series(series[order][ABOVE_Q], t, q);
  vf_vector_sincos(BATCH, x, sines, cosines);
  const double *with_p = second_kind ? sines : cosines, *with_q = second_kind ? cosines : sines;
  double sign = second_kind ? 1 : -1;
  for (int i = 0; i < BATCH; i++)
    results[i] = roots[i] * (p[i] * with_p[i] + sign * q[i] * with_q[i]);
}

VF_VECTORISED static void bessel(int order, int second_kind, int count, const double *x,
                                 double *results) {
  static pthread_once_t fitted = PTHREAD_ONCE_INIT;
  pthread_once(&fitted, fit_series);
  for (int first = 0; first < count; first += BATCH) {
    double own[BATCH], below[BATCH] = {0}, above[BATCH] = {0};
    int used = count - first < BATCH ? count - first : BATCH, low = 0;
    for (int i = 0; i < BATCH; i++) {
      own[i] = x[first + (i < used ? i : 0)];
      low += own[i] < SPLIT;
    }
    if (low > 0)
      below_split(order, second_kind, own, below);
    if (low < BATCH)
      above_split(order, second_kind, own, above);
    for (int i = 0; i < used; i++)
      results[first + i] = own[i] < SPLIT ? below[i] : above[i];
  }
}

void vf_vector_bessel_j0(int count, const double *x, double *results) {
  bessel(0, 0, count, x, results);
}

void vf_vector_bessel_y0(int count, const double *x, double *results) {
  bessel(0, 1, count, x, results);
}

void vf_vector_bessel_j1(int count, const double *x, double *results) {
  bessel(1, 0, count, x, results);
}

void vf_vector_bessel_y1(int count, const double *x, double *results) {
  bessel(1, 1, count, x, results);
}
