/* The script's FE functions. One stays on the mesh that it was computed on until it is assigned. */
#include <string.h>

#include "runtime/core/memory.h"
#include "runtime/script/spaces_private.h"
#include "runtime/space/coefficients.h"
#include "runtime/space/evaluate.h"

vf_function *vf_script_function_new(vf_fespace *fespace, int is_complex) {
  long mark = vf_mark();
  vf_function *function = vf_function_new(vf_fespace_first_space(fespace), is_complex);
  function->home = vf_retain(fespace);
  function->is_untouched = 1;
  return vf_unwind_keeping(mark, function);
}

static vf_space *present_space(const vf_function *function) {
  return function->home ? vf_fespace_space((vf_fespace *)function->home, 0) : function->space;
}

/* The array stays the same object, since the script may hold a reference to it. */
static void move_to(vf_function *function, const vf_space *space) {
  if (function->space != space || function->values->n != space->dof_count) {
    vf_array_resize(function->values, 0, 1);
    vf_array_resize(function->values, space->dof_count, 1);
    vf_store((void *)&function->space, space);
  }
  function->is_untouched = 0;
}

void vf_script_function_assign(vf_function *function, const vf_field *field) {
  long mark = vf_mark();
  const vf_space *space = vf_hold(present_space(function));
  if (vf_field_may_read(field, function)) {
    vf_array *values = vf_array_new(function->values->item, space->dof_count);
    vf_space_interpolate(space, field, values);
    move_to(function, space);
    vf_array_assign(function->values, values);
  } else {
    move_to(function, space);
    vf_space_interpolate(space, field, function->values);
  }
  vf_unwind(mark);
}

static int numbered_alike(const vf_space *a, const vf_space *b) {
  int alike = a->mesh == b->mesh && a->part_count == b->part_count && !a->vertex_classes &&
              !b->vertex_classes && !a->node_counts && !b->node_counts;
  for (int part = 0; alike && part < a->part_count; part++)
    alike = a->parts[part].element == b->parts[part].element;
  return alike || a == b;
}

int vf_script_function_copy(vf_function *function, const vf_function *source) {
  const vf_space *space = present_space(function);
  if (!numbered_alike(space, source->space) || source->values->item > function->values->item)
    return 0;
  vf_check_coefficients(source->space, source->values);
  move_to(function, space);
  if (function != source)
    vf_array_assign(function->values, source->values);
  return 1;
}

/* The kernel of a field whose values are its inputs; the one uniform says how many. */
static void pass_inputs(const void *arguments) {
  const vf_kernel_arguments *given = arguments;
  memcpy(given->outputs, given->inputs,
         (size_t)given->uniforms[0] * given->point_count * VF_LANES * sizeof(double));
}

/* All components of a function, as a field. The cleanup stack owns its kernel too. */
static vf_field *field_of(const vf_function *function) {
  int parts = function->values->item == VF_ITEM_COMPLEX ? 2 : 1;
  int count = function->space->components * parts;
  vf_input *inputs = vf_scratch(count, sizeof *inputs);
  for (int k = 0; k < count; k++)
    inputs[k] = (vf_input){VF_INPUT_FUNCTION, .component = k / parts, .imaginary = k % parts};
  vf_kernel *kernel = vf_scratch(1, sizeof *kernel);
  *kernel = (vf_kernel){.code = {.run = pass_inputs, .name = "pass_inputs", .optimised = 1},
                        .value_count = function->space->components,
                        .is_complex = parts == 2,
                        .uniform_count = 1,
                        .function_count = 1,
                        .input_count = count,
                        .inputs = inputs};
  vf_field *field = vf_field_new(kernel);
  field->uniforms[0] = count;
  field->functions[0] = vf_retain(function);
  return field;
}

void vf_script_function_update(vf_function *function) {
  long mark = vf_mark();
  const vf_space *space = present_space(function);
  if (function->is_untouched)
    move_to(function, space);
  else if (function->space != space)
    vf_script_function_assign(function, field_of(function));
  vf_check_coefficients(function->space, function->values);
  vf_unwind(mark);
}

vf_array *vf_script_function_values(vf_function *function) {
  if (function->is_untouched)
    move_to(function, present_space(function));
  return function->values;
}

long vf_script_function_size(vf_function *function) {
  return vf_script_function_values(function)->n;
}

vf_mesh *vf_script_function_mesh(vf_function *function) {
  return (function->is_untouched ? present_space(function) : function->space)->mesh;
}
