/* Pointwise kernels, and the descriptors through which the runtime knows a kernel. */
#include "compiler/emit/kernel_lanes.h"
#include "compiler/emit/kernel_parts.h"
#include "compiler/form/node.h"

#include <string.h>

static const char *where(vfl_context *context, const vfc_kernel_head *head) {
  return vfl_format(context, "%s:%d", head->at.source->path, head->at.line);
}

void vfc_add_kernel(vfc_output *output, const vfc_kernel_head *head, const char *name,
                    const char *what, const char *argument_type, const char *body) {
  vfl_context *context = output->context;
  const char *line = vfl_line_text(context, head->at);
  vfl_text text = {.context = context};
  vfl_text_print(&text, "/* %s: %.200s\n * %s */\n", vfc_comment(context, where(context, head)),
                 vfc_comment(context, line + strspn(line, " \t")), what);
  vfl_text_print(&text, "void %s(const void *raw) {\n  const %s *arguments = raw;\n%s}\n", name,
                 argument_type, body);
  vfc_kernel_text kernel = {name, text.bytes};
  VFL_APPEND(context, output->kernels, output->kernel_count, kernel);
}

/* What follows the name of a kernel's function. */
static const char *after_name(const vfc_kernel_text *kernel) {
  const char *start = strstr(kernel->text, "*/\nvoid ");
  return start ? strchr(start, '(') : "";
}

const char *vfc_share_last_kernel(vfc_output *output) {
  const vfc_kernel_text *last = &output->kernels[output->kernel_count - 1],
                        *equal = output->kernels;
  const char *wanted = after_name(last);
  while (strcmp(after_name(equal), wanted) != 0)
    equal++;
  output->kernel_count -= equal != last;
  return equal->name;
}

const char *vfc_row_text(vfl_context *context, const char *array, int index, vfc_rate rate) {
  const char *row = index == 0 ? "" : vfl_format(context, "%d * stride + ", index);
  return vfl_format(context, "%s[%s%slane]", array, row,
                    rate == VFC_RATE_POINT ? "point * VF_LANES + " : "");
}

const char *vfc_pointwise_name(vfl_context *context, const vfc_kernel_head *head) {
  return vfl_format(context, "%s_at_points", head->name);
}

vfc_inputs vfc_add_pointwise_kernel(vfc_output *output, const vfc_kernel_head *head,
                                    const char *what, int count, const vfc_scalar *outputs) {
  vfl_context *context = output->context;
  vfc_graph *graph = head->graph;
  vfc_inputs inputs;
  inputs.count = vfc_graph_inputs(graph, count, outputs, &inputs.items);
  vfc_scalar *symbols = vfl_allocate(context, (size_t)inputs.count, sizeof *symbols);
  for (int k = 0; k < inputs.count; k++) {
    vfc_rate rate = vfc_graph_node(graph, vfc_graph_input(graph, inputs.items[k]))->rate;
    symbols[k] = vfc_graph_symbol(graph, vfc_row_text(context, "in", k, rate), rate);
  }
  vfc_scalar *values = vfl_allocate(context, (size_t)count, sizeof *values);
  for (int k = 0; k < count; k++)
    values[k] = outputs[k];
  vfc_graph_substitute(graph, count, values, inputs.count, inputs.items, symbols);

  vfc_assignment *assignments = vfl_allocate(context, (size_t)count, sizeof *assignments);
  for (int k = 0; k < count; k++) {
    const char *target = vfc_row_text(context, "out", k, VFC_RATE_POINT);
    assignments[k] = (vfc_assignment){vfl_format(context, "%s =", target), values[k], 1};
  }
  vfl_text body = {.context = context};
  vfl_text_print(&body,
                 "  const double *uniforms = arguments->uniforms, *in = arguments->inputs;\n"
                 "  double *out = arguments->outputs;\n"
                 "  const long points = arguments->point_count, stride = points * VF_LANES;\n");
  vfc_write_lanes(&body, 2, graph, "points", count, assignments);
  vfc_add_kernel(output, head, vfc_pointwise_name(context, head), what, "vf_kernel_arguments",
                 body.bytes);
  return inputs;
}

static void write_inputs(vfl_text *out, const char *name, vfc_inputs inputs) {
  static const char *const kinds[] = {
      "X",           "NORMAL",     "CELL_NORMAL", "TANGENT",     "LABEL",    "REGION",
      "CELL",        "FACET",      "DIAMETER",    "LENGTH",      "AREA",     "VOLUME",
      "FACET_CELLS", "FACET_SIGN", "INNER_FACET", "OUTER_FACET", "FUNCTION", "CALLBACK",
      "AT",          "CONVECT",    "SEPARATION"};
  static const char *const sides[] = {"HERE", "OTHER", "SOURCE"};
  _Static_assert(sizeof kinds / sizeof *kinds == VF_INPUT_SEPARATION + 1, "a kind has no name");
  vfl_text_print(out, "static const vf_input %s_inputs[] = {\n", name);
  for (const vf_input *input = inputs.items; input < inputs.items + inputs.count; input++)
    vfl_text_print(out, "    {VF_INPUT_%s, VF_SIDE_%s, %d, %d, %d, %d},\n", kinds[input->kind],
                   sides[input->side], input->slot, input->component, input->derivative,
                   input->imaginary);
  vfl_text_print(out, "};\n");
}

void vfc_add_descriptor(vfc_output *output, const vfc_kernel_head *head,
                        const vfc_descriptor *descriptor) {
  vfl_context *context = output->context;
  vfl_text *out = &output->descriptors;
  if (descriptor->inputs.count)
    write_inputs(out, head->name, descriptor->inputs);
  vfl_text_print(out, "static vf_kernel %s = {\n", head->name);
  if (descriptor->function)
    vfl_text_print(out, "    .code = {%s, \"%s\"},\n", descriptor->function, descriptor->function);
  vfl_text_print(out, "    .where = %s, .operations = %d, .value_count = %d, .is_complex = %d,\n",
                 vfc_quote(context, where(context, head)), descriptor->operations,
                 descriptor->value_count, descriptor->is_complex);
  vfl_text_print(
      out, "    .uniform_count = %d, .function_count = %d, .callback_count = %d, .child_count = %d",
      head->uniform_count, head->function_count, head->callback_count, head->child_count);
  if (descriptor->inputs.count)
    vfl_text_print(out, ",\n    .input_count = %d, .inputs = %s_inputs", descriptor->inputs.count,
                   head->name);
  if (descriptor->term)
    vfl_text_print(out, ",\n    .term = &%s", descriptor->term);
  vfl_text_print(out, "};\n");
}

void vfc_emit_field(vfc_output *output, const vfc_kernel_head *head, int count,
                    const vfc_complex *values) {
  vfc_scalar *outputs = vfl_allocate(output->context, 2 * (size_t)count, sizeof *outputs);
  int output_count = 0;
  for (int k = 0; k < count; k++) {
    outputs[output_count++] = values[k].re;
    if (head->is_complex)
      outputs[output_count++] = values[k].im;
  }
  vfc_descriptor descriptor = {
      .operations = vfc_graph_operations(head->graph, output_count, outputs) + output_count,
      .value_count = count,
      .is_complex = head->is_complex};
  descriptor.inputs =
      vfc_add_pointwise_kernel(output, head, "An expression of the point.", output_count, outputs);
  descriptor.function = vfc_share_last_kernel(output);
  vfc_add_descriptor(output, head, &descriptor);
}
