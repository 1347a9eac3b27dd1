/* Fields: kernels bound to the script's values. */
#include "runtime/core/memory.h"
#include "runtime/space/evaluate.h"

static void destroy_field(void *self) {
  vf_field *field = self;
  const vf_kernel *kernel = field->kernel;
  for (int k = 0; k < kernel->function_count; k++)
    vf_release(field->functions[k]);
  for (int k = 0; k < kernel->callback_count; k++)
    vf_free((void *)field->callbacks[k].captured);
  for (int k = 0; k < kernel->child_count; k++)
    vf_release(field->children[k]);
}

/* The tables follow the field in one block. */
vf_field *vf_field_new(vf_kernel *kernel) {
  size_t size = sizeof(vf_field) + kernel->uniform_count * sizeof(double) +
                kernel->callback_count * sizeof(vf_field_callback) +
                (kernel->function_count + kernel->child_count) * sizeof(void *);
  vf_field *field = vf_object_new(size, NULL);
  field->kernel = kernel;
  field->uniforms = (double *)(field + 1);
  field->callbacks = (vf_field_callback *)(field->uniforms + kernel->uniform_count);
  field->functions = (vf_function **)(field->callbacks + kernel->callback_count);
  field->children = (vf_field **)(field->functions + kernel->function_count);
  field->object.destroy = destroy_field;
  return field;
}

void vf_field_bind_callback(vf_field *field, int slot, vf_point_callback *call, int count,
                            void *const *captured) {
  field->callbacks[slot].call = call;
  if (count)
    field->callbacks[slot].captured =
        (void **)vf_duplicate((const void *)captured, count, sizeof(void *));
}

void vf_field_prepare(const vf_field *field, double points) {
  vf_kernel *kernel = field->kernel;
  if (kernel->code.run)
    vf_code_prepare(&kernel->code, points * (kernel->operations + kernel->value_count));
  for (int k = 0; k < kernel->child_count; k++)
    vf_field_prepare(field->children[k], points);
}

int vf_field_is_serial(const vf_field *field) {
  for (int k = 0; k < field->kernel->child_count; k++)
    if (vf_field_is_serial(field->children[k]))
      return 1;
  return field->kernel->callback_count > 0;
}

int vf_field_may_read(const vf_field *field, const vf_function *function) {
  for (int k = 0; k < field->kernel->function_count; k++)
    if (field->functions[k] == function)
      return 1;
  for (int k = 0; k < field->kernel->child_count; k++)
    if (vf_field_may_read(field->children[k], function))
      return 1;
  return field->kernel->callback_count > 0;
}
