/* Chooses a plan for an integral over cells, and writes its kernel and its description. */
#include "compiler/emit/kernel_cells.h"

#include "compiler/emit/kernel_lanes.h"
#include "compiler/form/node.h"
#include "compiler/form/reference_form.h"
#include "runtime/assemble/domain.h"
#include "runtime/assemble/term.h"

typedef struct planner {
  vfl_context *context;
  vfc_output *output;
  const vfc_kernel_head *head;
  const vfc_integral *integral;
  vfc_reference_form form;
  vf_cell_plan plan; /* without its tables */
  vfl_text body;
} planner;

static int degree_after(int degree, vf_derivative derivative) {
  if (degree < 0 || degree >= VF_PIECEWISE_DEGREE)
    return VFC_NO_DEGREE;
  int order = vf_derivative_order(derivative);
  return degree > order ? degree - order : 0;
}

static int function_degree(const planner *self, int slot) {
  return self->head->function_degrees ? self->head->function_degrees[slot] : -1;
}

/* On a straight cell. */
static int input_degree(const planner *self, const vf_input *input) {
  if (input->side != VF_SIDE_HERE || input->kind > VF_INPUT_FUNCTION)
    return VFC_NO_DEGREE;
  if (input->kind == VF_INPUT_FUNCTION)
    return degree_after(function_degree(self, input->slot), input->derivative);
  return input->kind == VF_INPUT_X;
}

/* Returns 0 unless the argument belongs to a known element on the cells of the domain. */
static int find_operand(const planner *self, vfc_space_list spaces, vfc_argument argument,
                        vfc_element_operand *found) {
  *found = (vfc_element_operand){.derivative = argument.derivative};
  const vfc_space_type *space = spaces.spaces;
  for (int s = 1; s < spaces.count; s++, space++) {
    if (argument.component < found->first_component + space->components)
      break;
    found->first_component += space->components;
  }
  for (int k = 0; spaces.count && k < space->element_count && space->elements[k]; k++) {
    found->element = space->elements[k];
    found->component = argument.component - found->first_component;
    int components = vf_element_components(found->element, space->space_dim);
    if (found->component < components)
      return argument.side == VF_SIDE_HERE && !found->element->is_hierarchical &&
             space->shape == self->integral->shape && space->space_dim == self->integral->space_dim;
    found->first_component += components;
  }
  return !spaces.count;
}

static int operand_degree(vfc_element_operand operand) {
  return operand.element ? degree_after(operand.element->degree, operand.derivative) : 0;
}

/* The factors' coefficients, real and imaginary in turn, in terms of the cell kernel's inputs. Sets
 * their degrees. */
static vfc_scalar *cell_coefficients(planner *self, vfc_factors factors, vfc_inputs inputs,
                                     int *degrees) {
  vfc_graph *graph = self->head->graph;
  int *input_degrees = vfl_allocate(self->context, (size_t)inputs.count, sizeof(int));
  vfc_scalar *symbols = vfl_allocate(self->context, (size_t)inputs.count, sizeof *symbols);
  for (int k = 0; k < inputs.count; k++) {
    input_degrees[k] = input_degree(self, &inputs.items[k]);
    vfc_rate rate = input_degrees[k] ? VFC_RATE_POINT : VFC_RATE_CELL;
    symbols[k] = vfc_graph_symbol(graph, vfc_row_text(self->context, "in", k, rate), rate);
  }
  const int *node_degrees = vfc_graph_degrees(graph, inputs.count, inputs.items, input_degrees);
  vfc_scalar *values = vfl_allocate(self->context, 2 * (size_t)factors.count, sizeof *values);
  for (int k = 0; k < 2 * factors.count; k++) {
    vfc_complex coefficient = factors.products[k / 2].coefficient;
    values[k] = k % 2 ? coefficient.im : coefficient.re;
    degrees[k] = node_degrees[values[k]];
  }
  vfc_graph_substitute(graph, 2 * factors.count, values, inputs.count, inputs.items, symbols);
  return values;
}

static int pull_back(planner *self, vfc_factors factors, vfc_inputs inputs) {
  const vfc_integral *integral = self->integral;
  vfc_graph *graph = self->head->graph;
  int *degrees = vfl_allocate(self->context, 2 * (size_t)factors.count, sizeof(int)), highest = 0;
  const vfc_scalar *coefficients = cell_coefficients(self, factors, inputs, degrees);
  self->form.geometry = vfc_geometry_new(graph, integral->shape, integral->space_dim);
  for (int k = 0; k < 2 * factors.count; k++) {
    vfc_element_operand test, trial;
    if (!find_operand(self, integral->test, factors.products[k / 2].test, &test) ||
        !find_operand(self, integral->trial, factors.products[k / 2].trial, &trial))
      return 0;
    if (coefficients[k] != vfc_graph_constant(graph, 0))
      vfc_reference_form_add(&self->form, test, trial, k % 2, coefficients[k]);
    int degree = degrees[k] + operand_degree(test) + operand_degree(trial);
    if (degrees[k] && degree > highest)
      highest = degree;
  }
  vfc_reference_form_finish(&self->form);
  self->plan.varying_degree = highest < VFC_NO_DEGREE ? highest : -1;
  return self->form.block_count > 0;
}

/* Writes `array[k]subscripts = values[k];` for each k. */
static void write_array(planner *self, int indent, const char *array, const char *subscripts,
                        int count, const vfc_scalar *values, int at_points) {
  vfc_assignment *assignments = vfl_allocate(self->context, (size_t)count, sizeof *assignments);
  for (int k = 0; k < count; k++)
    assignments[k] = (vfc_assignment){vfl_format(self->context, "%s[%d]%s =", array, k, subscripts),
                                      values[k], at_points};
  vfc_write_lanes(&self->body, indent, self->head->graph, "points", count, assignments);
}

static const vf_rule *known_rule(const vfc_integral *integral) {
  if (integral->rule_name)
    return vf_rule_named(integral->rule_name);
  return integral->rule_degree < 0 ? NULL
                                   : vf_rule_of_degree(integral->shape, integral->rule_degree);
}

static int write_folded(planner *self) {
  const vf_rule *rule = known_rule(self->integral);
  if (!rule || rule->shape != self->integral->shape)
    return 0;
  const vf_rule *points = vf_rule_sufficient(rule, self->plan.varying_degree);
  vfc_folded folded;
  if (!vfc_fold(&self->form, rule, points, &folded))
    return 0;
  const vfc_graph *graph = self->head->graph;
  self->plan.kind = folded.coefficient_count ? VF_PLAN_QUADRATURE : VF_PLAN_PRE_INTEGRATED;
  self->plan.operations =
      vfc_graph_operations(graph, folded.entry_count, folded.entries) + folded.entry_count +
      points->count * vfc_graph_operations(graph, folded.coefficient_count, folded.coefficients);
  vfl_text_print(&self->body,
                 "  const long points = %d, stride = points * VF_LANES;\n"
                 "  double(*entries)[VF_LANES] = (void *)arguments->outputs;\n",
                 points->count);
  if (folded.coefficient_count) {
    vfl_text_print(&self->body, "  double at_points[%d][%d][VF_LANES];\n  {\n",
                   folded.coefficient_count, points->count);
    write_array(self, 4, "at_points", "[point][lane]", folded.coefficient_count,
                folded.coefficients, 1);
    vfl_text_print(&self->body, "  }\n");
  }
  write_array(self, 2, "entries", "[lane]", folded.entry_count, folded.entries, 0);
  return 1;
}

/* The rows of the GEMM kernel so far. */
typedef struct rows {
  int count;
  vfc_assignment *assignments;
  vfc_scalar *values;
  int per_rate[2]; /* for the cell, and for points */
} rows;

static const char *row_target(vfl_context *context, const int before[2], int varies) {
  const char *point_rows = before[1] ? vfl_format(context, " + %d * points", before[1]) : "";
  return vfl_format(context, "rows[%d%s%s][lane] =", before[0], point_rows,
                    varies ? " + point" : "");
}

/* Terms whose values differ at most in sign share a row. Returns the number of rows. */
static int add_rows(planner *self, vfc_block *block, int varies, rows *all) {
  vfc_graph *graph = self->head->graph;
  vfc_scalar *values = NULL;
  int count = 0;
  for (vfc_reference_term *term = block->terms; term < block->terms + block->term_count; term++) {
    if (term->product.varies != varies)
      continue;
    vfc_scalar value = vfc_graph_unsigned(graph, term->value);
    term->product.sign = value == term->value ? 1 : -1;
    term->product.row = vfc_graph_enlist(graph, &values, &count, value);
  }
  for (int k = 0; k < count; k++, all->per_rate[varies]++) {
    const char *target = row_target(self->context, all->per_rate, varies);
    int value_count = all->count;
    VFL_APPEND(self->context, all->values, value_count, values[k]);
    VFL_APPEND(self->context, all->assignments, all->count,
               ((vfc_assignment){target, values[k], varies}));
  }
  return count;
}

static void write_rows(planner *self) {
  rows all = {0};
  int products = 0;
  for (int index = 0; index < self->form.block_count; index++) {
    vfc_block *block = &self->form.blocks[index];
    if (block->head.source != index)
      continue;
    block->head.cell_rows = add_rows(self, block, 0, &all);
    block->head.point_rows = add_rows(self, block, 1, &all);
    block->head.first_product = products;
    block->head.product_count = block->term_count;
    products += block->term_count;
  }
  self->plan.kind = VF_PLAN_GEMM;
  self->plan.operations =
      vfc_graph_operations(self->head->graph, all.count, all.values) + all.count;
  vfl_text_print(&self->body,
                 "  const long points = arguments->point_count, stride = points * VF_LANES;\n"
                 "  double(*rows)[VF_LANES] = (void *)arguments->outputs;\n");
  vfc_write_lanes(&self->body, 2, self->head->graph, "points", all.count, all.assignments);
}

static const char *quoted_or_null(const planner *self, const char *text) {
  return text ? vfc_quote(self->context, text) : "0";
}

static void describe_blocks(const planner *self) {
  vfl_text *out = &self->output->descriptors;
  vfl_text_print(out, "static const vf_term_block %s_blocks[] = {\n", self->head->name);
  for (int k = 0; k < self->form.block_count; k++) {
    const vf_term_block *b = &self->form.blocks[k].head;
    vfl_text_print(out, "    {%d, %d, %s, %s, %d, %d, %d, %d, %d, %d, %d, %d},\n",
                   b->test_component, b->trial_component, quoted_or_null(self, b->test_element),
                   quoted_or_null(self, b->trial_element), b->imaginary, b->source, b->transposed,
                   b->symmetric, b->cell_rows, b->point_rows, b->first_product, b->product_count);
  }
  vfl_text_print(out, "};\n");
}

static void describe_products(const planner *self) {
  vfl_text *out = &self->output->descriptors;
  vfl_text_print(out, "static const vf_reference_product %s_pulled[] = {\n", self->head->name);
  for (int index = 0; index < self->form.block_count; index++)
    for (int k = 0; k < self->form.blocks[index].head.product_count; k++) {
      const vf_reference_product *p = &self->form.blocks[index].terms[k].product;
      vfl_text_print(out, "    {{%d, %d}, {%d, %d}, %d, %d, %d},\n", p->test.component,
                     p->test.derivative, p->trial.component, p->trial.derivative, p->varies,
                     p->sign, p->row);
    }
  vfl_text_print(out, "};\n");
}

static void describe_degrees(const planner *self) {
  vfl_text *out = &self->output->descriptors;
  vfl_text_print(out, "static const int %s_degrees[] = {", self->head->name);
  for (int slot = 0; slot < self->head->function_count; slot++)
    vfl_text_print(out, "%s%d", slot ? ", " : "", function_degree(self, slot));
  vfl_text_print(out, "};\n");
}

static const char *describe_plan(const planner *self, const char *function) {
  static const char *const kinds[] = {"GENERAL", "PRE_INTEGRATED", "QUADRATURE", "GEMM"};
  const vfc_integral *integral = self->integral;
  const vf_cell_plan *plan = &self->plan;
  const char *name = self->head->name;
  vfl_text text = {.context = self->context};
  describe_blocks(self);
  vfl_text_print(&text,
                 "{VF_PLAN_%s, {%s, \"%s\"},\n"
                 "     .operations = %d, .dim = %d, .space_dim = %d, .rule_name = %s,"
                 " .rule_degree = %d,\n"
                 "     .varying_degree = %d, .block_count = %d, .blocks = %s_blocks",
                 kinds[plan->kind], function, function, plan->operations, self->form.geometry.dim,
                 integral->space_dim, quoted_or_null(self, integral->rule_name),
                 integral->rule_degree, plan->varying_degree, self->form.block_count, name);
  if (plan->kind == VF_PLAN_GEMM) {
    describe_products(self);
    vfl_text_print(&text, ",\n     .products = %s_pulled", name);
  }
  if (self->head->function_count) {
    describe_degrees(self);
    vfl_text_print(&text, ",\n     .function_degrees = %s_degrees", name);
  }
  vfl_text_print(&text, "}");
  return text.bytes;
}

const char *vfc_add_cell_kernel(vfc_output *output, const vfc_kernel_head *head,
                                const vfc_integral *integral, vfc_factors factors,
                                vfc_inputs inputs) {
  vfl_context *context = output->context;
  planner self = {context, output, head, integral, .body = {.context = context}};
  if (!integral->on_cells || !pull_back(&self, factors, inputs))
    return NULL;
  vfl_text_print(&self.body,
                 "  const double *uniforms = arguments->uniforms, *in = arguments->inputs;\n"
                 "  double(*axes)[VF_LANES] = (void *)arguments->axes;\n");
  const char *what = "The entries of a batch of cells, with the reference tables folded in.";
  if (!write_folded(&self)) {
    write_rows(&self);
    what = "Coefficients times geometry for a batch of cells, to multiply by reference tables.";
  }
  const char *function = vfl_format(context, "%s_on_cells", head->name);
  vfc_add_kernel(output, head, function, what, "vf_cell_arguments", self.body.bytes);
  return describe_plan(&self, vfc_share_last_kernel(output));
}
