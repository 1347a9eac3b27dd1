/* Hankel functions of a complex argument, to about twelve digits: by the power series where it
 * does not cancel, by the asymptotic series far out, and between them by Hankel's integral. */
#include "runtime/bem/hankel.h"

#include "runtime/linalg/scalar.h"

#define EULER_GAMMA 0.57721566490153286

/* The series loses a factor exp(|z| + Im z) to cancellation. */
#define MOST_CANCELLATION 9.0
#define FAR_OUT 16.0

static vf_complex times(vf_complex a, vf_complex b) { return vf_scalar_times(1, a, b); }

static double size_of(vf_complex z) { return fabs(creal(z)) + fabs(cimag(z)); }

static vf_complex by_series(int order, vf_complex z) {
  vf_complex step = -times(z, z) / 4, term = order ? z / 2 : 1, bessel = 0, rest = 0;
  double harmonics = order; /* H(k) + H(k + order) */
  for (int k = 1; size_of(term) > 1e-18 * size_of(bessel); k++) {
    bessel += term;
    rest += harmonics * term;
    term = times(term, step) * (1.0 / (k * (k + order)));
    harmonics += 1.0 / k + 1.0 / (k + order);
  }
  vf_complex neumann = 2 * (clog(z / 2) + EULER_GAMMA) * bessel - rest - (order ? 2 / z : 0);
  return bessel + I * neumann / M_PI;
}

/* The function divided by its leading term. */
static vf_complex amplitude_far_out(int order, vf_complex z) {
  vf_complex step = I / (8 * z), term = 1, sum = 0;
  for (int k = 1; k < 2 * FAR_OUT && size_of(term) > 1e-16; k++) {
    sum += term;
    term = times(term, step) * ((4.0 * order - (2 * k - 1) * (2 * k - 1)) / k);
  }
  return sum;
}

/* The same as the integral over s of exp(-s^2) s^(2 order) (1 + i s^2 / 2z)^(order - 1/2), by the
 * trapezoidal rule. Its step suits the branch points' distance from the real line. */
static vf_complex amplitude_by_integral(int order, vf_complex z) {
  vf_complex slope = I / (2 * z), sum = order ? 0 : 0.5;
  double clearance = fabs(cimag(csqrt(-1 / slope)));
  double step = 2 * M_PI * clearance / (30 + clearance * clearance);
  double gaussian = 1, ratio = exp(-step * step), shrinking = ratio * ratio;
  for (int k = 1; gaussian > 1e-15; k++) {
    double squared = k * step * k * step;
    gaussian *= ratio;
    ratio *= shrinking;
    vf_complex base = 1 + squared * slope;
    double modulus = sqrt(creal(base) * creal(base) + cimag(base) * cimag(base));
    double real = sqrt((modulus + creal(base)) / 2), imaginary = cimag(base) / (2 * real);
    sum += order ? 2 * squared * gaussian * vf_scalar_make(real, imaginary)
                 : gaussian / modulus * vf_scalar_make(real, -imaginary);
  }
  return sum * step * M_2_SQRTPI;
}

static vf_complex hankel(int order, vf_complex z) {
  double x = creal(z), y = cimag(z), modulus = sqrt(x * x + y * y);
  if (!(modulus > 0 && modulus < INFINITY))
    return vf_scalar_make(NAN, NAN);
  if (modulus < FAR_OUT && modulus + y < MOST_CANCELLATION)
    return by_series(order, z);
  if (x < 0 && y < 0)
    return (order ? -1 : 1) * (2 * hankel(order, -z) + conj(hankel(order, -conj(z))));
  vf_complex amplitude =
      modulus < FAR_OUT ? amplitude_by_integral(order, z) : amplitude_far_out(order, z);
  vf_complex phase = order ? vf_scalar_make(-1, -1) : vf_scalar_make(1, -1);
  return amplitude * phase * cexp(vf_scalar_make(-y, x)) / csqrt(M_PI * z);
}

/* Adding 0 turns a negative zero positive. */
static vf_complex hankel_at(int order, double x, double y) {
  return hankel(order, vf_scalar_make(x, y + 0.0));
}

double vf_hankel0_real(double x, double y) { return creal(hankel_at(0, x, y)); }

double vf_hankel0_imaginary(double x, double y) { return cimag(hankel_at(0, x, y)); }

double vf_hankel1_real(double x, double y) { return creal(hankel_at(1, x, y)); }

double vf_hankel1_imaginary(double x, double y) { return cimag(hankel_at(1, x, y)); }
