/* Quadrature rules integrate monomials exactly, up to their degree. */
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>

#include "runtime/quadrature/rule.h"

/* The mean of a monomial over the reference cell. */
static double exact_mean(vf_shape shape, int a, int b, int c) {
  int dim = vf_shapes[shape].dim;
  if (vf_shapes[shape].vertex_count != dim + 1)
    return 1.0 / ((a + 1) * (b + 1) * (c + 1));
  return tgamma(a + 1) * tgamma(b + 1) * tgamma(c + 1) * tgamma(dim + 1) /
         tgamma(a + b + c + dim + 1);
}

static void check_rule(const vf_rule *rule, int degree) {
  int dim = vf_shapes[rule->shape].dim;
  for (int a = 0; a <= degree; a++)
    for (int b = 0; b <= (dim > 1 ? degree - a : 0); b++)
      for (int c = 0; c <= (dim > 2 ? degree - a - b : 0); c++) {
        double sum = 0;
        for (long p = 0; p < rule->count; p++) {
          const double *x = rule->points + 3 * p;
          sum += rule->weights[p] * pow(x[0], a) * pow(x[1], b) * pow(x[2], c);
        }
        assert_true(fabs(sum / exact_mean(rule->shape, a, b, c) - 1) < 2e-14);
      }
}

static void rules_reach_their_degree(void **state) {
  (void)state;
  for (int shape = VF_SEGMENT; shape < VF_SHAPE_COUNT; shape++)
    for (int degree = 0; degree <= 12; degree++)
      check_rule(vf_rule_of_degree((vf_shape)shape, degree), degree);
  check_rule(vf_rule_of_degree(VF_SEGMENT, 60), 60);
  assert_int_equal(vf_rule_of_degree(VF_POINT, 5)->count, 1);
}

static void named_rules_have_their_sizes(void **state) {
  (void)state;
  const struct {
    const char *name;
    int count;
  } sizes[] = {{"qf1pE", 1},     {"qf5pE", 5},    {"qf1pElump", 2}, {"qf1pT", 1}, {"qf2pT", 3},
               {"qf5pT", 7},     {"qf7pT", 15},   {"qf9pT", 21},    {"qfV1", 1},  {"qfV2", 4},
               {"qf1pTlump", 3}, {"qf2pT4P1", 9}, {"qfV1lump", 4},  {"qfV5", 14}};
  for (size_t k = 0; k < sizeof sizes / sizeof *sizes; k++) {
    const vf_rule *rule = vf_rule_named(sizes[k].name);
    assert_int_equal(rule->count, sizes[k].count);
    check_rule(rule, rule->degree);
  }
  assert_ptr_equal(vf_rule_of_degree(VF_TRIANGLE, VF_DEFAULT_DEGREE), vf_rule_named("qf5pT"));
  assert_null(vf_rule_named("qf6pT"));
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(rules_reach_their_degree),
                                     cmocka_unit_test(named_rules_have_their_sizes)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
