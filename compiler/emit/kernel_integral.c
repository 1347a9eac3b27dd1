/* The kernels of an integral: its coefficients at points, which serve every domain, and where it
 * can have one a faster kernel over cells. */
#include "compiler/emit/kernel_cells.h"
#include "compiler/form/node.h"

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

/* The rows of vf_product, and the distinct coefficients that they name. */
typedef struct product_table {
  vfl_text rows;
  int count;
  int coefficient_count;
  vfc_scalar *coefficients;
} product_table;

static void add_row(product_table *table, vfc_graph *graph, const vfc_product *product,
                    int imaginary) {
  vfc_scalar value = imaginary ? product->coefficient.im : product->coefficient.re;
  vfc_scalar magnitude = vfc_graph_unsigned(graph, value);
  if (value == vfc_graph_constant(graph, 0))
    return;
  int index = vfc_graph_enlist(graph, &table->coefficients, &table->coefficient_count, magnitude);
  vfc_argument test = product->test, trial = product->trial;
  vfl_text_print(&table->rows, "    {{%d, %d, %d}, {%d, %d, %d}, %d, %d, %d},\n", test.component,
                 test.derivative, test.side, trial.component, trial.derivative, trial.side,
                 imaginary, magnitude == value ? 1 : -1, index);
  table->count++;
}

void vfc_emit_integral(vfc_output *output, const vfc_kernel_head *head,
                       const vfc_integral *integral) {
  vfl_context *context = output->context;
  int has_test = integral->test.count > 0, has_trial = integral->trial.count > 0;
  vfc_factors factors =
      vfc_factorise(head->graph, head->at, integral->integrand, has_test, has_trial);
  product_table table = {.rows = {.context = context}};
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

  vfl_text *out = &output->descriptors;
  if (table.count)
    vfl_text_print(out, "static const vf_product %s_products[] = {\n%s};\n", head->name,
                   table.rows.bytes);
  vfl_text_print(out, "static vf_term %s = {\n    .has_trial = %d, .symmetric = %d",
                 descriptor.term, has_trial, has_trial && is_symmetric(factors));
  if (table.count)
    vfl_text_print(out, ", .product_count = %d, .products = %s_products", table.count, head->name);
  if (cell_plan)
    vfl_text_print(out, ",\n    .cells = %s", cell_plan);
  vfl_text_print(out, "};\n");
  vfc_add_descriptor(output, head, &descriptor);
}
