/* The kernels of an integral: its coefficients at points, which serve every domain, and where it
 * can have one a faster kernel over cells. */
#include "compiler/emit/kernel_cells.h"
#include "compiler/form/node.h"
#include "runtime/assemble/term.h"

static int is_same_argument(vfc_argument a, vfc_argument b) {
  return a.component == b.component && a.derivative == b.derivative && a.side == b.side;
}

static int has_mirror(vfc_factors factors, const vfc_product *product) {
  for (const vfc_product *p = factors.products; p < factors.products + factors.count; p++)
    if (is_same_argument(p->test, product->trial) && is_same_argument(p->trial, product->test))
      return p->coefficient.re == product->coefficient.re &&
             p->coefficient.im == product->coefficient.im;
  return 0;
}

static int is_symmetric(vfc_factors factors) {
  for (int k = 0; k < factors.count; k++)
    if (!has_mirror(factors, &factors.products[k]))
      return 0;
  return 1;
}

/* The products, and the distinct coefficients that they name. */
typedef struct product_table {
  int count;
  vf_product *rows;
  int coefficient_count;
  vfc_scalar *coefficients;
} product_table;

/* The rows of vf_degree_step, and each node's place in the list of degrees that they extend. */
typedef struct degree_table {
  vfl_text rows;
  int count, first_step;
  int *places;
} degree_table;

static int add_step(degree_table *table, const char *kind, int a, int b) {
  vfl_text_print(&table->rows, "%s{VF_DEGREE_%s, %d, %d},", table->count % 4 ? " " : "\n    ", kind,
                 a, b);
  return table->first_step + table->count++;
}

static int add_higher(degree_table *table, int a, int b) {
  return a && b && a != b ? add_step(table, "HIGHER", a, b) : a | b;
}

static int degree_place(degree_table *table, const vfc_node *node) {
  int places[3] = {0};
  for (int i = 0; i < node->operand_count; i++)
    places[i] = table->places[node->operands[i]];
  int a = places[0], b = add_higher(table, places[1], places[2]);
  int is_binary = node->kind == VFC_NODE_BINARY;
  if (is_binary && node->operation == VFC_MULTIPLY)
    return a && b ? add_step(table, "SUM", a, b) : a | b;
  return vfc_node_is_linear(node, !a, !b) || !(a | b) ? add_higher(table, a, b)
                                                      : add_step(table, "BENT", a, b);
}

static degree_table list_degrees(vfc_graph *graph, int count, const vfc_scalar *roots,
                                 vfc_inputs inputs) {
  vfl_context *context = vfc_graph_context(graph);
  int size = vfc_graph_size(graph);
  const int *uses = vfc_graph_uses(graph, count, roots);
  degree_table table = {
      {.context = context}, 0, 1 + inputs.count, vfl_allocate(context, (size_t)size, sizeof(int))};
  for (int k = 0; k < inputs.count; k++)
    table.places[vfc_graph_input(graph, inputs.items[k])] = 1 + k;
  for (vfc_scalar n = 0; n < size; n++)
    if (uses[n] && vfc_graph_node(graph, n)->operand_count)
      table.places[n] = degree_place(&table, vfc_graph_node(graph, n));
  return table;
}

static void add_row(product_table *table, vfc_graph *graph, const vfc_product *product,
                    int imaginary) {
  vfc_scalar value = imaginary ? product->coefficient.im : product->coefficient.re;
  vfc_scalar magnitude = vfc_graph_unsigned(graph, value);
  if (value == vfc_graph_constant(graph, 0))
    return;
  int index = vfc_graph_enlist(graph, &table->coefficients, &table->coefficient_count, magnitude);
  vfc_argument test = product->test, trial = product->trial;
  vf_product row = {{test.component, test.derivative, test.side},
                    {trial.component, trial.derivative, trial.side},
                    imaginary,
                    magnitude == value ? 1 : -1,
                    .coefficient = index};
  VFL_APPEND(vfc_graph_context(graph), table->rows, table->count, row);
}

/* Writes the term's tables, and returns the members of the vf_term that name them. */
static const char *describe_products(vfc_output *output, const vfc_kernel_head *head,
                                     const product_table *table, vfc_inputs inputs) {
  if (!table->count)
    return "";
  vfl_text *out = &output->descriptors, members = {.context = output->context};
  degree_table degrees =
      list_degrees(head->graph, table->coefficient_count, table->coefficients, inputs);
  vfl_text_print(out, "static const vf_product %s_products[] = {\n", head->name);
  for (const vf_product *p = table->rows; p < table->rows + table->count; p++)
    vfl_text_print(out, "    {{%d, %d, %d}, {%d, %d, %d}, %d, %d, %d, %d},\n", p->test.component,
                   p->test.derivative, p->test.side, p->trial.component, p->trial.derivative,
                   p->trial.side, p->imaginary, p->sign, p->coefficient,
                   degrees.places[table->coefficients[p->coefficient]]);
  vfl_text_print(out, "};\n");
  vfl_text_print(&members, ", .product_count = %d, .products = %s_products", table->count,
                 head->name);
  if (degrees.count) {
    vfl_text_print(out, "static const vf_degree_step %s_steps[] = {%s};\n", head->name,
                   degrees.rows.bytes);
    vfl_text_print(&members, ",\n    .step_count = %d, .steps = %s_steps", degrees.count,
                   head->name);
  }
  return members.bytes;
}

void vfc_emit_integral(vfc_output *output, const vfc_kernel_head *head,
                       const vfc_integral *integral) {
  vfl_context *context = output->context;
  int has_test = integral->test.count > 0, has_trial = integral->trial.count > 0;
  vfc_factors factors =
      vfc_factorise(head->graph, head->at, integral->integrand, has_test, has_trial);
  product_table table = {0};
  for (int k = 0; k < 2 * factors.count; k++)
    add_row(&table, head->graph, &factors.products[k / 2], k % 2);

  vfc_descriptor descriptor = {
      .operations = vfc_graph_operations(head->graph, table.coefficient_count, table.coefficients) +
                    table.coefficient_count,
      .value_count = table.coefficient_count,
      .term = vfl_format(context, "%s_term", head->name)};
  descriptor.inputs =
      vfc_add_pointwise_kernel(output, head, "The coefficients of an integrand at points.",
                               table.coefficient_count, table.coefficients);
  descriptor.function = vfc_share_last_kernel(output);
  const char *cell_plan = vfc_add_cell_kernel(output, head, integral, factors, descriptor.inputs);

  const char *products = describe_products(output, head, &table, descriptor.inputs);
  vfl_text *out = &output->descriptors;
  vfl_text_print(out, "static vf_term %s = {\n    .has_trial = %d, .symmetric = %d%s",
                 descriptor.term, has_trial, has_trial && is_symmetric(factors), products);
  if (cell_plan)
    vfl_text_print(out, ",\n    .cells = %s", cell_plan);
  vfl_text_print(out, "};\n");
  vfc_add_descriptor(output, head, &descriptor);
}
