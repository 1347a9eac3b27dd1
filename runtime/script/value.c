/* Reading options and lists of tagged values. */
#include "runtime/script/value.h"

#include "runtime/core/error.h"

#include <complex.h>
#include <string.h>

long vf_verbosity = 1;
const vf_values vf_no_values = {0};

const vf_value *vf_option(const vf_values *options, const char *name) {
  for (int i = options ? options->count - 1 : -1; i >= 0; i--)
    if (strcmp(options->items[i].name, name) == 0)
      return &options->items[i];
  return NULL;
}

long vf_option_int(const vf_values *options, const char *name, long otherwise) {
  const vf_value *value = vf_option(options, name);
  return !value ? otherwise : value->kind == VF_VALUE_INT ? value->integer : (long)value->real;
}

double vf_option_real(const vf_values *options, const char *name, double otherwise) {
  const vf_value *value = vf_option(options, name);
  return value ? value->real : otherwise;
}

vf_complex vf_option_complex(const vf_values *options, const char *name, vf_complex otherwise) {
  const vf_value *value = vf_option(options, name);
  return value ? value->real + I * value->imaginary : otherwise;
}

const char *vf_option_text(const vf_values *options, const char *name, const char *otherwise) {
  const vf_value *value = vf_option(options, name);
  return value && value->kind == VF_VALUE_STRING ? vf_string_text(value->object) : otherwise;
}

void *vf_option_object(const vf_values *options, const char *name) {
  const vf_value *value = vf_option(options, name);
  return value ? value->object : NULL;
}

/* Returns the count after `values`; writes the labels too unless `labels` is NULL. */
static long gather_labels(const vf_values *values, long *labels, long count) {
  for (int i = 0; values && i < values->count; i++) {
    const vf_value *value = &values->items[i];
    const vf_array *array = value->kind == VF_VALUE_ARRAY ? value->object : NULL;
    if (value->kind == VF_VALUE_LIST) {
      count = gather_labels(&value->list, labels, count);
    } else if (value->kind == VF_VALUE_INT || value->kind == VF_VALUE_REAL) {
      if (labels)
        labels[count] = value->kind == VF_VALUE_INT ? value->integer : (long)value->real;
      count++;
    } else if (array && array->item <= VF_ITEM_REAL && array->rank == 1) {
      if (labels)
        memcpy(labels + count, vf_array_packed(array, VF_ITEM_INT)->data,
               (size_t)array->n * sizeof *labels);
      count += array->n;
    } else {
      vf_fail("a label must be an int or an array of ints, not %s", value->type);
    }
  }
  return count;
}

vf_array *vf_values_labels(const vf_values *values) {
  vf_array *labels = vf_array_new(VF_ITEM_INT, gather_labels(values, NULL, 0));
  gather_labels(values, labels->data, 0);
  return labels;
}
