/* Hankel functions, by identities that join the regions where different methods serve. */
#include "runtime/bem/hankel.h"

#include <complex.h>
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>

static double complex hankel(int order, double complex z) {
  double x = creal(z), y = cimag(z);
  return order ? vf_hankel1_real(x, y) + I * vf_hankel1_imaginary(x, y)
               : vf_hankel0_real(x, y) + I * vf_hankel0_imaginary(x, y);
}

static void they_meet_the_real_functions(void **state) {
  (void)state;
  for (int step = 0; step < 200; step++) {
    double x = 1e-4 * pow(1.07, step);
    assert_true(cabs(hankel(0, x + 1e-300 * I) / (j0(x) + I * y0(x)) - 1) < 1e-11);
    assert_true(cabs(hankel(1, x - 1e-300 * I) / (j1(x) + I * y1(x)) - 1) < 1e-11);
    assert_true(cabs(hankel(0, -x) / (-j0(x) + I * y0(x)) - 1) < 1e-11);
  }
}

static void arrays_of_real_arguments_agree(void **state) {
  (void)state;
  enum { COUNT = 1001 };
  static double x[COUNT], parts[4][COUNT];
  for (int i = 0; i < COUNT; i++)
    x[i] = 1e-12 * pow(1.04, i);
  vf_vector_bessel_j0(COUNT, x, parts[0]);
  vf_vector_bessel_y0(COUNT, x, parts[1]);
  vf_vector_bessel_j1(COUNT, x, parts[2]);
  vf_vector_bessel_y1(COUNT, x, parts[3]);
  for (int i = 0; i < COUNT; i++) {
    assert_true(cabs((parts[0][i] + I * parts[1][i]) / (j0(x[i]) + I * y0(x[i])) - 1) < 2e-13);
    assert_true(cabs((parts[2][i] + I * parts[3][i]) / (j1(x[i]) + I * y1(x[i])) - 1) < 2e-13);
  }
}

/* The functions of the second kind are the conjugates at the conjugate argument. */
static void their_wronskian_holds_in_the_right_half_plane(void **state) {
  (void)state;
  for (int step = 0; step < 60; step++)
    for (int turn = 0; turn <= 12; turn++) {
      double complex z = 0.01 * pow(1.16, step) * cexp(I * M_PI * turn / 24);
      double complex wronskian =
          hankel(1, z) * conj(hankel(0, conj(z))) - hankel(0, z) * conj(hankel(1, conj(z)));
      assert_true(cabs(wronskian * M_PI * z / (-4 * I) - 1) < 1e-10);
    }
}

/* The derivative of H0 is -H1, by Cauchy's formula on circles that cross from method to method. */
static void they_are_analytic_away_from_the_cut(void **state) {
  (void)state;
  for (int step = 0; step < 12; step++)
    for (int turn = -6; turn <= 6; turn++) {
      double complex z = (3 + 1.3 * step) * cexp(I * M_PI * turn / 7), slope = 0;
      for (int k = 0; k < 32; k++)
        slope += hankel(0, z + 0.5 * cexp(I * M_PI * k / 16)) * cexp(-I * M_PI * k / 16) / 16;
      assert_true(cabs(slope / hankel(1, z) + 1) < 1e-10);
    }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(they_meet_the_real_functions),
      cmocka_unit_test(arrays_of_real_arguments_agree),
      cmocka_unit_test(their_wronskian_holds_in_the_right_half_plane),
      cmocka_unit_test(they_are_analytic_away_from_the_cut),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
