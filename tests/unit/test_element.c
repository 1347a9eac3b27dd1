/* Every element is dual to its functionals, and its derivatives are those of its values. */
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>

#include "runtime/core/memory.h"
#include "runtime/core/object.h"
#include "runtime/element/element.h"

static void for_each_element(void (*check)(const vf_element *element)) {
  const vf_shape shapes[] = {VF_TRIANGLE, VF_TETRAHEDRON, VF_TRIANGLE, VF_SEGMENT};
  for (int index = 0; vf_element_name(index); index++) {
    int found = 0;
    for (int kind = 0; kind < 4; kind++) {
      const vf_element *element = vf_element_find(vf_element_name(index), shapes[kind], 2 + !!kind);
      long mark = vf_mark();
      if (element && !element->is_hierarchical)
        check(element);
      found += element != NULL;
      vf_unwind(mark);
    }
    assert_true(found > 0);
  }
}

static double *table(const vf_element *element, int derivative, const double point[3]) {
  double *values = vf_scratch((size_t)element->size * element->components, sizeof *values);
  vf_element_tabulate(element, (vf_derivative)derivative, 1, point, values);
  return values;
}

static void check_duality(const vf_element *element) {
  int n = element->size;
  double *products = vf_scratch_zeroed((size_t)n * n, sizeof *products);
  for (int s = 0; s < element->sample_count; s++) {
    const vf_sample *sample = &element->samples[s];
    const double *values = table(element, VF_VALUE, sample->point);
    for (int k = 0; k < n * element->components; k++)
      products[sample->shape * n + k / element->components] +=
          sample->weights[k % element->components] * values[k];
  }
  double tolerance = element->components == 1 ? 0 : 1e-11;
  for (int k = 0; k < n * n; k++)
    assert_true(fabs(products[k] - (k / n == k % n)) <= tolerance);
}

static void check_derivatives(const vf_element *element) {
  static const int second[3][3] = {
      {VF_DXX, VF_DXY, VF_DXZ}, {VF_DXY, VF_DYY, VF_DYZ}, {VF_DXZ, VF_DYZ, VF_DZZ}};
  const double step = 1e-5, point[3] = {0.21, 0.33, 0.12};
  for (int axis = 0; axis < 3; axis++)
    for (int first = VF_VALUE; first <= VF_DZ; first++) {
      double ahead[3] = {point[0], point[1], point[2]}, behind[3] = {point[0], point[1], point[2]};
      ahead[axis] += step;
      behind[axis] -= step;
      const double *high = table(element, first, ahead), *low = table(element, first, behind);
      const double *exact = table(element, first ? second[first - 1][axis] : VF_DX + axis, point);
      for (int k = 0; k < element->size * element->components; k++)
        assert_true(fabs((high[k] - low[k]) / (2 * step) - exact[k]) < 1e-6 * (1 + fabs(exact[k])));
    }
}

static void elements_are_dual_to_their_functionals(void **state) {
  (void)state;
  for_each_element(check_duality);
}

static void derivatives_match_differences(void **state) {
  (void)state;
  for_each_element(check_derivatives);
}

static void hierarchical_derivatives_match_differences(void **state) {
  (void)state;
  const char *const names[] = {"H1", "Hcurl", "Hdiv", "L2"};
  long mark = vf_mark();
  for (int shape = VF_SEGMENT; shape < VF_SHAPE_COUNT; shape++)
    for (int k = 0; k < 4; k++) {
      const vf_element *element = vf_element_find(names[k], (vf_shape)shape, 3);
      if (element)
        check_derivatives(vf_element_variant(vf_element_of_order(element, 4 - (k > 0), 0), 17));
      assert_true(element || (shape == VF_SEGMENT && k == 2));
    }
  vf_unwind(mark);
}

static void names_are_tied_to_kinds_of_mesh(void **state) {
  (void)state;
  assert_ptr_equal(vf_element_find("P23d", VF_TETRAHEDRON, 3),
                   vf_element_find("P2", VF_TETRAHEDRON, 3));
  assert_int_equal(vf_element_find("P2L", VF_SEGMENT, 3)->size, 3);
  assert_int_equal(vf_element_find("P1b", VF_TETRAHEDRON, 3)->degree, 4);
  assert_null(vf_element_find("P23d", VF_TRIANGLE, 2));
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(elements_are_dual_to_their_functionals),
                                     cmocka_unit_test(derivatives_match_differences),
                                     cmocka_unit_test(hierarchical_derivatives_match_differences),
                                     cmocka_unit_test(names_are_tied_to_kinds_of_mesh)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
