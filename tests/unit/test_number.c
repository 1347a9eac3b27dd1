/* The fast conversions of numbers agree with the C library's, and the generators with FreeFEM's. */
#include "runtime/io/number.h"
#include "runtime/script/mathematics.h"

#include <limits.h>
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

static void random_sequences(void **state) {
  (void)state;
  assert_int_equal(vf_randint32(), 1067595299);
  assert_int_equal(vf_randint32(), 955945823);
  vf_randinit(5489);
  for (int i = 1; i < 10000; i++)
    vf_randint32();
  assert_int_equal(vf_randint32(), 4123659995); /* the C++ standard's check of MT19937 */
  assert_int_equal(vf_random(), 1804289383);
  vf_srandom(3);
  assert_int_equal(vf_random(), 1205554746);
}

static void check_value(double value, int precision) {
  char ours[VF_NUMBER_SIZE + 1], theirs[3][VF_NUMBER_SIZE];
  snprintf(theirs[VF_GENERAL], VF_NUMBER_SIZE, "%.*g", precision, value);
  snprintf(theirs[VF_SCIENTIFIC], VF_NUMBER_SIZE, "%.*e", precision, value);
  snprintf(theirs[VF_FIXED], VF_NUMBER_SIZE, "%.*f", precision, value);
  for (vf_notation notation = VF_GENERAL; notation <= VF_FIXED; notation++) {
    ours[vf_format_real(ours, value, notation, precision)] = 0;
    assert_string_equal(ours, theirs[notation]);
    double parsed = 0;
    assert_int_equal(vf_parse_real(ours, &parsed), strlen(ours));
    assert_true(parsed == strtod(ours, NULL));
  }
  ours[vf_format_exact(ours, value)] = 0;
  assert_true(strtod(ours, NULL) == value);
}

static void ties_and_extremes(void **state) {
  (void)state;
  const double values[] = {0,    -0.0,  0.5,       1.5,    2.5,  0.125,  9.5,   999999.5, 99999.95,
                           1e-5, 1e-4,  9.9999e-5, 1e15,   1e22, 1e23,   1e300, 5e-324,   250,
                           350,  -1e-7, INFINITY,  0x1p63, 0.1,  1e-100, 1000};
  for (size_t i = 0; i < sizeof values / sizeof *values; i++)
    for (int precision = 0; precision < 32; precision++)
      check_value(values[i], precision);
}

static void random_values(void **state) {
  (void)state;
  vf_randinit(1);
  for (int i = 0; i < 40000; i++) {
    double mantissa = i % 2 ? vf_randres53() - 0.5 : (double)(vf_randint31() % 2000);
    check_value(ldexp(mantissa, (int)(vf_randint31() % 200) - 110), (int)(vf_randint31() % 20));
  }
}

static void parsing_stops_at_the_number(void **state) {
  (void)state;
  double real = 0;
  long integer = 0;
  assert_int_equal(vf_parse_real("1.5D+02,", &real), 7);
  assert_true(real == 150);
  assert_int_equal(vf_parse_real("2e", &real), 1);
  assert_int_equal(vf_parse_real("-.", &real), 0);
  assert_int_equal(vf_parse_real("information", &real), 0);
  assert_int_equal(vf_parse_real("1e400", &real), 0);
  assert_int_equal(vf_parse_int("9223372036854775808", &integer), 0);
  assert_int_equal(vf_parse_int("-9223372036854775808.", &integer), 20);
  assert_true(integer == LONG_MIN);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(random_sequences), cmocka_unit_test(ties_and_extremes),
      cmocka_unit_test(random_values), cmocka_unit_test(parsing_stops_at_the_number)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
