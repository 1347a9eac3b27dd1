/* The batched elementary functions against libm in extended precision. */
#include "runtime/core/vector_math.h"

#include <float.h>
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>

enum { COUNT = 20001 };

typedef void batched(int count, const double *x, double *results);

static double x[COUNT], results[COUNT];

static void check_range(batched *function, long double (*exact)(long double), double low,
                        double high) {
  for (int i = 0; i < COUNT; i++)
    x[i] = low + (high - low) * i / (COUNT - 1);
  function(COUNT, x, results);
  for (int i = 0; i < COUNT; i++) {
    long double wanted = exact(x[i]);
    assert_true(fabsl(results[i] - wanted) <= 1.5 * DBL_EPSILON * fabsl(wanted));
  }
}

static void sines_and_cosines_are_accurate(void **state) {
  (void)state;
  static const double ends[] = {1e-8, 1, 100 * M_PI, 9e5, 1e18};
  for (size_t i = 0; i < sizeof ends / sizeof *ends; i++) {
    check_range(vf_vector_sin, sinl, -ends[i], ends[i]);
    check_range(vf_vector_cos, cosl, -ends[i], ends[i]);
  }
}

static void sincos_agrees_with_each(void **state) {
  (void)state;
  static double sines[COUNT], cosines[COUNT];
  check_range(vf_vector_sin, sinl, -2e6, 2e6);
  vf_vector_sincos(COUNT, x, sines, cosines);
  assert_memory_equal(sines, results, sizeof sines);
  vf_vector_cos(COUNT, x, results);
  assert_memory_equal(cosines, results, sizeof cosines);
}

static void exponentials_and_logarithms_are_accurate(void **state) {
  (void)state;
  check_range(vf_vector_exp, expl, -1, 1);
  check_range(vf_vector_exp, expl, -708, 709);
  check_range(vf_vector_log, logl, 0.5, 2.5);
  check_range(vf_vector_log, logl, 1 - 1e-9, 1 + 1e-9);
  check_range(vf_vector_log, logl, 1e-320, 1e-305);
  check_range(vf_vector_log, logl, 1, 1e300);
}

static void special_arguments_follow_libm(void **state) {
  (void)state;
  const double special[] = {0, -1, INFINITY, -INFINITY, NAN};
  vf_vector_log(5, special, results);
  assert_true(results[0] == -INFINITY && isnan(results[1]) && results[2] == INFINITY);
  vf_vector_exp(5, special, results);
  assert_true(results[0] == 1 && results[2] == INFINITY && results[3] == 0 && isnan(results[4]));
  vf_vector_sin(5, special, results);
  assert_true(results[0] == 0 && isnan(results[2]) && isnan(results[4]));
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(sines_and_cosines_are_accurate),
      cmocka_unit_test(sincos_agrees_with_each),
      cmocka_unit_test(exponentials_and_logarithms_are_accurate),
      cmocka_unit_test(special_arguments_follow_libm),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
