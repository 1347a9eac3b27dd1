/* The script's mathematical and random functions. */
#ifndef VF_SCRIPT_MATHEMATICS_H
#define VF_SCRIPT_MATHEMATICS_H

#include "runtime/script/gsl.h"
#include "runtime/script/value.h"

/* Generated code has no <math.h>. */
#ifndef VF_RUNTIME
double sqrt(double);
double cbrt(double);
double exp(double);
double exp2(double);
double expm1(double);
double log(double);
double log2(double);
double log10(double);
double log1p(double);
double sin(double);
double cos(double);
double tan(double);
double asin(double);
double acos(double);
double atan(double);
double sinh(double);
double cosh(double);
double tanh(double);
double asinh(double);
double acosh(double);
double atanh(double);
double fabs(double);
double floor(double);
double ceil(double);
double trunc(double);
double rint(double);
double round(double);
double erf(double);
double erfc(double);
double tgamma(double);
double lgamma(double);
double j0(double);
double j1(double);
double y0(double);
double y1(double);
double pow(double, double);
double atan2(double, double);
double hypot(double, double);
double fmod(double, double);
double fmin(double, double);
double fmax(double, double);
double fdim(double, double);
double copysign(double, double);
long lrint(double);
long lround(double);
#endif

/* The small ones are here so that an optimising compiler sees through them. */
#define VF_ORDERED(name, type)                                                                     \
  static inline type vf_min_##name(type a, type b) { return a < b ? a : b; }                       \
  static inline type vf_max_##name(type a, type b) { return a > b ? a : b; }                       \
  static inline type vf_min3_##name(type a, type b, type c) {                                      \
    return vf_min_##name(vf_min_##name(a, b), c);                                                  \
  }                                                                                                \
  static inline type vf_max3_##name(type a, type b, type c) {                                      \
    return vf_max_##name(vf_max_##name(a, b), c);                                                  \
  }                                                                                                \
  static inline type vf_min4_##name(type a, type b, type c, type d) {                              \
    return vf_min_##name(vf_min3_##name(a, b, c), d);                                              \
  }                                                                                                \
  static inline type vf_max4_##name(type a, type b, type c, type d) {                              \
    return vf_max_##name(vf_max3_##name(a, b, c), d);                                              \
  }                                                                                                \
  static inline type vf_sign_##name(type a) { return (a > 0) - (a < 0); }                          \
  static inline type vf_square_##name(type a) { return a * a; }
VF_ORDERED(int, long)
VF_ORDERED(real, double)
#undef VF_ORDERED

static inline long vf_abs_int(long a) { return a < 0 ? -a : a; }
static inline double vf_same_real(double a) { return a; }
static inline double vf_diffpos(double a, double b) { return a < b ? b - a : 0; }
static inline double vf_diffnp(double a, double b) { return a < 0 && 0 < b ? b - a : 0; }
static inline double vf_invdiffpos(double a, double b) { return a < b ? 1 / (b - a) : 0; }
static inline double vf_invdiffnp(double a, double b) { return a < 0 && 0 < b ? 1 / (b - a) : 0; }

/* 1 / (a - b), or a - b if that is smaller than `least`. */
double vf_invdiff_above(double a, double b, double least);
double vf_invdiff(double a, double b);

/* The point between a and b that is nearest to x. */
double vf_projection(double a, double b, double x);

double vf_dist3(double a, double b, double c);
double vf_bessel_j(long order, double x);
double vf_bessel_y(long order, double x);
double vf_nan(void);
double vf_nan_with(const vf_string *payload);
long vf_is_nan(double x);
long vf_is_inf(double x);
long vf_is_normal(double x);
long vf_sign_bit(double x);

vf_complex vf_complex_sqrt(vf_complex z);
vf_complex vf_complex_exp(vf_complex z);
vf_complex vf_complex_log(vf_complex z);
vf_complex vf_complex_sin(vf_complex z);
vf_complex vf_complex_cos(vf_complex z);
vf_complex vf_complex_tan(vf_complex z);
vf_complex vf_complex_asin(vf_complex z);
vf_complex vf_complex_acos(vf_complex z);
vf_complex vf_complex_atan(vf_complex z);
vf_complex vf_complex_sinh(vf_complex z);
vf_complex vf_complex_cosh(vf_complex z);
vf_complex vf_complex_tanh(vf_complex z);
vf_complex vf_complex_asinh(vf_complex z);
vf_complex vf_complex_acosh(vf_complex z);
vf_complex vf_complex_atanh(vf_complex z);
vf_complex vf_complex_log10(vf_complex z);
vf_complex vf_complex_conj(vf_complex z);
vf_complex vf_complex_square(vf_complex z);
double vf_complex_real(vf_complex z);
double vf_complex_imag(vf_complex z);
double vf_complex_abs(vf_complex z);
double vf_complex_arg(vf_complex z);
double vf_complex_norm(vf_complex z);
vf_complex vf_complex_pow(vf_complex base, vf_complex exponent);
vf_complex vf_complex_polar(double radius, double angle);

/* The Mersenne Twister. The reals lie in [0, 1], [0, 1), (0, 1) and, with 53 bits, [0, 1). */
long vf_randinit(long seed);
long vf_randint32(void);
long vf_randint31(void);
double vf_randreal1(void);
double vf_randreal2(void);
double vf_randreal3(void);
double vf_randres53(void);

/* The C library's random(), with a state that no other library can disturb. */
long vf_random(void);
long vf_srandom(long seed);
long vf_srandomdev(void);

#endif
