/* Writes pair kernels, and the tables that say how their values meet the shape functions. */
#include "compiler/emit/pair.h"

#include "compiler/emit/green.h"
#include "compiler/emit/kernel_parts.h"
#include "compiler/form/factorise.h"
#include "compiler/form/node.h"

#include <string.h>

/* In a batch of point pairs any input can differ from one point to the next, even a normal. */
static vfc_inputs read_at_every_point(vfc_graph *graph, int count, vfc_scalar *outputs) {
  vfl_context *context = vfc_graph_context(graph);
  vfc_inputs inputs;
  inputs.count = vfc_graph_inputs(graph, count, outputs, &inputs.items);
  vfc_scalar *symbols = vfl_allocate(context, (size_t)inputs.count, sizeof *symbols);
  for (int k = 0; k < inputs.count; k++)
    symbols[k] =
        vfc_graph_symbol(graph, vfc_row_text(context, "in", k, VFC_RATE_POINT), VFC_RATE_POINT);
  vfc_graph_substitute(graph, count, outputs, inputs.count, inputs.items, symbols);
  return inputs;
}

static void emit_values(vfc_output *output, const vfc_kernel_head *head, const char *what,
                        int count, const vfc_complex *values, const char *term) {
  vfc_scalar *outputs = vfl_allocate(output->context, 2 * (size_t)count, sizeof *outputs);
  int output_count = 0, is_complex = 0;
  for (int k = 0; head->is_complex && k < count; k++)
    is_complex |= values[k].im != vfc_graph_constant(head->graph, 0);
  for (int k = 0; k < count; k++) {
    outputs[output_count++] = values[k].re;
    if (is_complex)
      outputs[output_count++] = values[k].im;
  }
  vfc_descriptor descriptor = {
      .function = vfc_pointwise_name(output->context, head),
      .operations = vfc_graph_operations(head->graph, output_count, outputs) + output_count,
      .value_count = count,
      .is_complex = is_complex,
      .term = term};
  descriptor.inputs = read_at_every_point(head->graph, output_count, outputs);
  vfc_add_pointwise_kernel(output, head, what, output_count, outputs);
  vfc_add_descriptor(output, head, &descriptor);
}

static int is_square(const vfc_node *node) {
  return node->kind == VFC_NODE_BINARY && node->operation == VFC_MULTIPLY &&
         node->operands[0] == node->operands[1];
}

/* Whether a value stays the same when the two points are exchanged, because it takes nothing from
 * them but squares of their separation. `even` remembers the nodes that passed. */
static int is_even(const vfc_graph *graph, vfc_scalar value, char *even) {
  const vfc_node *node = vfc_graph_node(graph, value);
  if (even[value] ||
      (is_square(node) && vfc_graph_node(graph, node->operands[0])->kind == VFC_NODE_INPUT &&
       vfc_graph_node(graph, node->operands[0])->input.kind == VF_INPUT_SEPARATION))
    return 1;
  for (int k = 0; k < node->operand_count; k++)
    if (!is_even(graph, node->operands[k], even))
      return 0;
  even[value] = (char)(node->kind != VFC_NODE_INPUT);
  return even[value];
}

/* The index of a value in a list, to which it is added if it is new. */
static int index_of(vfc_complex *values, int *count, vfc_complex value) {
  for (int k = 0; k < *count; k++)
    if (values[k].re == value.re && values[k].im == value.im)
      return k;
  values[*count] = value;
  return (*count)++;
}

void vfc_emit_pair(vfc_output *output, const vfc_kernel_head *head, vfc_complex integrand) {
  vfl_context *context = output->context;
  vfc_factors factors = vfc_factorise(head->graph, head->at, integrand, 1, 1);
  vfc_complex *values = vfl_allocate(context, (size_t)factors.count, sizeof *values);
  char *even = vfl_allocate(context, (size_t)vfc_graph_size(head->graph), 1);
  int count = 0, all_even = 1;
  vfl_text *out = &output->descriptors;
  vfl_text_print(out, "static const vf_pair_block %s_blocks[] = {\n", head->name);
  for (const vfc_product *product = factors.products; product < factors.products + factors.count;
       product++) {
    if (product->test.side == VF_SIDE_OTHER || product->trial.side == VF_SIDE_OTHER)
      vfl_error(context, head->at,
                "a double integral has no facets, so it cannot take a jump or a mean");
    vfl_text_print(out, "    {%d, %d, %d, %d, %d},\n",
                   index_of(values, &count, product->coefficient), product->test.component,
                   product->test.derivative, product->trial.component, product->trial.derivative);
    all_even &= is_even(head->graph, product->coefficient.re, even) &&
                is_even(head->graph, product->coefficient.im, even);
  }
  const char *term = vfl_format(context, "%s_term", head->name);
  vfl_text_print(out, "%s};\nstatic vf_pair_term %s = {%d, %s_blocks, %d};\n",
                 factors.count ? "" : "    {0}", term, factors.count, head->name, all_even);
  emit_values(output, head, "The kernel of a double integral, at pairs of points.", count, values,
              term);
}

/* Returns the C expression of the kernel's address. */
static const char *emit_green_part(vfc_output *output, vfl_position at, int dim,
                                   vf_green_family family, vf_green_part part) {
  static const char *const families[VF_GREEN_FAMILY_COUNT] = {"laplace", "helmholtz", "yukawa",
                                                              "damped"};
  static const char *const parts[VF_GREEN_PART_COUNT] = {"single", "double", "transposed",
                                                         "combined", "gradient"};
  vfl_context *context = output->context;
  vfc_kernel_head head = {
      .name = vfl_format(context, "green_%dd_%s_%s", dim + 1, families[family], parts[part]),
      .at = at,
      .graph = vfc_graph_new(context),
      .uniform_count = VF_GREEN_UNIFORM_COUNT};
  vfc_green green = vfc_green_build(head.graph, dim, family, part);
  if (green.count == 0)
    return "0";
  head.is_complex = green.is_complex;
  emit_values(output, &head, "A built-in Green's function, at pairs of points.", green.count,
              green.values, NULL);
  return vfl_format(context, "&%s", head.name);
}

const char *vfc_emit_green(vfc_output *output, vfl_position at, int dim) {
  vfl_context *context = output->context;
  const char *name = vfl_format(context, "green_%dd", dim + 1),
             *address = vfl_format(context, "&%s", name);
  for (int k = 0; k < output->kernel_count; k++)
    if (strncmp(output->kernels[k].name, name, strlen(name)) == 0 &&
        strstr(output->kernels[k].name, "_laplace_single"))
      return address;
  vfl_text rows = {.context = context};
  for (int family = 0; family < VF_GREEN_FAMILY_COUNT; family++)
    for (int part = 0; part < VF_GREEN_PART_COUNT; part++)
      vfl_text_print(&rows, "%s%s%s", part ? "     " : "    {",
                     emit_green_part(output, at, dim, family, part),
                     part + 1 < VF_GREEN_PART_COUNT ? ",\n" : "},\n");
  vfl_text_print(&output->descriptors, "static const vf_green_table %s = {%d, {\n%s}};\n", name,
                 dim, rows.bytes);
  return address;
}
