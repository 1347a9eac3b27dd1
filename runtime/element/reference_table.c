/* Tables of weighted products of shape functions. */
#include "runtime/element/reference_table.h"

#include "runtime/core/memory.h"
#include "runtime/core/object.h"

static int size_of(const vf_element *element) { return element ? element->size : 1; }

int vf_element_pair_entries(vf_element_pair pair) {
  int height = size_of(pair.test);
  return pair.symmetric ? height * (height + 1) / 2 : height * size_of(pair.trial);
}

/* [point][shape] */
static const double *tabulated(const vf_element *element, vf_operand operand, const vf_rule *rule) {
  int components = element ? element->components : 1;
  long count = (long)rule->count * size_of(element);
  double *values = vf_scratch((size_t)count, (size_t)components * sizeof(double));
  if (element)
    vf_element_tabulate(element, operand.derivative, rule->count, rule->points, values);
  for (long k = 0; k < count; k++)
    values[k] = element ? values[k * components + operand.component] : 1;
  return values;
}

void vf_reference_table_add(vf_element_pair pair, const vf_reference_product *product,
                            const vf_rule *rule, double *table, long stride) {
  long mark = vf_mark();
  int height = size_of(pair.test), width = size_of(pair.trial);
  const double *test = tabulated(pair.test, product->test, rule);
  const double *trial = tabulated(pair.trial, product->trial, rule);
  for (int q = 0; q < rule->count; q++, test += height, trial += width) {
    double *entry = product->varies ? table + q * stride : table;
    for (int i = 0; i < height; i++)
      for (int j = pair.symmetric ? i : 0; j < width; j++)
        *entry++ += product->sign * rule->weights[q] * (test[i] * trial[j]);
  }
  vf_unwind(mark);
}
