/* Schedules a graph into lane loops, and writes them.
 *
 * Each node is computed at its own rate. A call that no compiler can vectorise ends a loop: it runs
 * over all lanes at once, and what depends on it goes to the next stage. A value that crosses from
 * one loop to another lives in an array; one that is used once is written where it is used. */
#include "compiler/emit/kernel_lanes.h"

#include "compiler/emit/output.h"
#include "compiler/form/node.h"

#include <string.h>

enum { LONGEST_INLINED = 56 };

/* How tightly a C expression binds. */
typedef enum binding { BINDS_CHOICE, BINDS_SUM, BINDS_PRODUCT, BINDS_ATOM } binding;

typedef struct expression {
  const char *text;
  binding binds;
} expression;

typedef struct place {
  int uses, stage;
  int in_array, needs_name, written;
  expression value;
} place;

typedef struct writer {
  vfl_context *context;
  vfl_text *out;
  const vfc_graph *graph;
  int size, indent;
  place *places; /* [node] */
  int assignment_count;
  const vfc_assignment *assignments;
} writer;

static int is_one_of(const char *name, const char *const *names) {
  while (*names && strcmp(*names, name) != 0)
    names++;
  return *names != NULL;
}

static int ends_loop(const vfc_node *node) {
  static const char *const instructions[] = {"sqrt", "fabs", "floor", "ceil", "trunc", NULL};
  return node->kind == VFC_NODE_CALL && node->rate != VFC_RATE_UNIFORM &&
         !is_one_of(node->text, instructions);
}

static int is_batched(const vfc_node *node) {
  static const char *const batched[] = {"sin",       "cos",       "exp",       "log", "bessel_j0",
                                        "bessel_y0", "bessel_j1", "bessel_y1", NULL};
  return ends_loop(node) && is_one_of(node->text, batched);
}

static const vfc_node *node_at(const writer *self, vfc_scalar n) {
  return vfc_graph_node(self->graph, n);
}

static int is_in_loop(const writer *self, vfc_scalar n, vfc_rate rate, int stage) {
  return self->places[n].uses && node_at(self, n)->rate == rate && self->places[n].stage == stage;
}

/* A call runs before the loop of its stage. */
static int stage_of(const writer *self, const vfc_node *node) {
  int stage = 0;
  for (int i = 0; i < node->operand_count; i++) {
    vfc_scalar operand = node->operands[i];
    if (node_at(self, operand)->rate == node->rate && self->places[operand].stage > stage)
      stage = self->places[operand].stage;
  }
  return stage + ends_loop(node);
}

static void note_use(writer *self, vfc_scalar n, vfc_rate rate, int stage) {
  const vfc_node *node = node_at(self, n);
  if (!node->operand_count || is_in_loop(self, n, rate, stage))
    return;
  self->places[n].needs_name = 1;
  self->places[n].in_array |= node->rate != VFC_RATE_UNIFORM;
}

static void note_operands(writer *self, vfc_scalar n) {
  const vfc_node *node = node_at(self, n);
  int repeats = node->kind == VFC_NODE_BINARY && node->operation >= VFC_MIN;
  for (int i = 0; i < node->operand_count; i++) {
    place *operand = &self->places[node->operands[i]];
    note_use(self, node->operands[i], node->rate, self->places[n].stage);
    operand->in_array |= is_batched(node);
    /* A choice between values that are already computed needs no branch. */
    operand->needs_name |= repeats || (node->kind == VFC_NODE_SELECT && i > 0);
  }
}

static vfc_rate assignment_rate(const vfc_assignment *assignment) {
  return assignment->at_points ? VFC_RATE_POINT : VFC_RATE_CELL;
}

static int assignment_stage(const writer *self, const vfc_assignment *assignment) {
  vfc_scalar n = assignment->value;
  return node_at(self, n)->rate == assignment_rate(assignment) ? self->places[n].stage : 0;
}

static void schedule(writer *self) {
  vfc_scalar *roots = vfl_allocate(self->context, (size_t)self->assignment_count, sizeof *roots);
  for (int i = 0; i < self->assignment_count; i++)
    roots[i] = self->assignments[i].value;
  const int *uses = vfc_graph_uses(self->graph, self->assignment_count, roots);
  for (vfc_scalar n = 0; n < self->size; n++) {
    if (!uses[n])
      continue;
    const vfc_node *node = node_at(self, n);
    self->places[n] =
        (place){.uses = uses[n], .stage = stage_of(self, node), .in_array = ends_loop(node)};
    note_operands(self, n);
  }
  for (int i = 0; i < self->assignment_count; i++) {
    const vfc_assignment *assignment = &self->assignments[i];
    note_use(self, assignment->value, assignment_rate(assignment),
             assignment_stage(self, assignment));
  }
}

static const char *operand_text(const writer *self, const vfc_node *node, int i, binding least) {
  expression operand = self->places[node->operands[i]].value;
  return operand.binds >= least ? operand.text : vfl_format(self->context, "(%s)", operand.text);
}

static expression binary_expression(const writer *self, const vfc_node *node) {
  vfl_context *context = self->context;
  const char *sign = vfc_operation_text(node->operation);
  binding binds =
      node->operation == VFC_MULTIPLY || node->operation == VFC_DIVIDE ? BINDS_PRODUCT : BINDS_SUM;
  const char *a = operand_text(self, node, 0, binds), *b = operand_text(self, node, 1, binds + 1);
  if (node->operation <= VFC_DIVIDE)
    return (expression){vfl_format(context, "%s %s %s", a, sign, b), binds};
  if (node->operation == VFC_MIN)
    return (expression){vfl_format(context, "%s < %s ? %s : %s", b, a, b, a), BINDS_CHOICE};
  if (node->operation == VFC_MAX)
    return (expression){vfl_format(context, "%s < %s ? %s : %s", a, b, b, a), BINDS_CHOICE};
  return (expression){vfl_format(context, "%s %s %s ? 1.0 : 0.0", a, sign, b), BINDS_CHOICE};
}

static expression expression_of(const writer *self, const vfc_node *node) {
  vfl_context *context = self->context;
  switch (node->kind) {
  case VFC_NODE_CONSTANT: return (expression){vfc_number(context, node->value), BINDS_ATOM};
  case VFC_NODE_UNIFORM:
    return (expression){vfl_format(context, "uniforms[%d]", node->index), BINDS_ATOM};
  case VFC_NODE_NEGATE:
    return (expression){vfl_format(context, "-%s", operand_text(self, node, 0, BINDS_ATOM)),
                        BINDS_PRODUCT};
  case VFC_NODE_BINARY: return binary_expression(self, node);
  case VFC_NODE_SELECT:
    return (expression){
        vfl_format(context, "%s != 0 ? %s : %s", operand_text(self, node, 0, BINDS_SUM),
                   operand_text(self, node, 1, BINDS_SUM), operand_text(self, node, 2, BINDS_SUM)),
        BINDS_CHOICE};
  case VFC_NODE_CALL: {
    int two = node->operand_count > 1;
    return (expression){vfl_format(context, "%s(%s%s%s)", node->text,
                                   operand_text(self, node, 0, BINDS_CHOICE), two ? ", " : "",
                                   two ? operand_text(self, node, 1, BINDS_CHOICE) : ""),
                        BINDS_ATOM};
  }
  default: return (expression){node->text, BINDS_ATOM};
  }
}

static void start_line(const writer *self, int deeper) {
  vfl_text_print(self->out, "%*s", self->indent + 2 * deeper, "");
}

static void name_array(writer *self, vfc_scalar n) {
  self->places[n].value = (expression){vfl_format(self->context, "a%d[lane]", n), BINDS_ATOM};
  self->places[n].written = 1;
}

static void write_node(writer *self, vfc_scalar n, int deeper) {
  const vfc_node *node = node_at(self, n);
  place *here = &self->places[n];
  here->value = expression_of(self, node);
  if (here->in_array) {
    start_line(self, deeper);
    vfl_text_print(self->out, "a%d[lane] = %s;\n", n, here->value.text);
    name_array(self, n);
  } else if (node->operand_count &&
             (here->needs_name || here->uses > 1 || strlen(here->value.text) > LONGEST_INLINED)) {
    const char *name = vfl_format(self->context, "%c%d", deeper ? 't' : 'u', n);
    start_line(self, deeper);
    vfl_text_print(self->out, "const double %s = %s;\n", name, here->value.text);
    here->value = (expression){name, BINDS_ATOM};
  }
}

/* The cosine of a sine's argument, or the reverse, if the kernel needs it; else -1. */
static vfc_scalar partner_of(const writer *self, vfc_scalar n) {
  const vfc_node *node = node_at(self, n);
  int is_sine = strcmp(node->text, "sin") == 0;
  if (!is_sine && strcmp(node->text, "cos") != 0)
    return -1;
  for (vfc_scalar other = n + 1; other < self->size; other++) {
    const vfc_node *found = node_at(self, other);
    if (self->places[other].uses && found->kind == VFC_NODE_CALL &&
        found->operands[0] == node->operands[0] && !strcmp(found->text, is_sine ? "cos" : "sin"))
      return other;
  }
  return -1;
}

static void write_call(writer *self, vfc_scalar n) {
  const vfc_node *node = node_at(self, n);
  vfc_scalar partner = partner_of(self, n), argument = node->operands[0];
  start_line(self, 0);
  if (!is_batched(node)) {
    vfl_text_print(self->out, "VF_FOR_LANES a%d[lane] = %s;\n", n, expression_of(self, node).text);
  } else if (partner < 0) {
    vfl_text_print(self->out, "vf_vector_%s(VF_LANES, a%d, a%d);\n", node->text, argument, n);
  } else {
    int is_sine = strcmp(node->text, "sin") == 0;
    vfl_text_print(self->out, "vf_vector_sincos(VF_LANES, a%d, a%d, a%d);\n", argument,
                   is_sine ? n : partner, is_sine ? partner : n);
    name_array(self, partner);
  }
  name_array(self, n);
}

static void write_stage(writer *self, vfc_rate rate, int stage) {
  for (vfc_scalar n = 0; n < self->size; n++)
    if (is_in_loop(self, n, rate, stage) && ends_loop(node_at(self, n)) && !self->places[n].written)
      write_call(self, n);

  vfl_text *out = self->out, body = {.context = self->context};
  self->out = &body;
  for (vfc_scalar n = 0; n < self->size; n++)
    if (is_in_loop(self, n, rate, stage) && !self->places[n].written)
      write_node(self, n, 1);
  for (int i = 0; i < self->assignment_count; i++) {
    const vfc_assignment *assignment = &self->assignments[i];
    if (assignment_rate(assignment) != rate || assignment_stage(self, assignment) != stage)
      continue;
    start_line(self, 1);
    vfl_text_print(&body, "%s %s;\n", assignment->target,
                   self->places[assignment->value].value.text);
  }
  self->out = out;
  if (body.length)
    vfl_text_print(out, "%*sVF_FOR_LANES {\n%s%*s}\n", self->indent, "", body.bytes, self->indent,
                   "");
}

static void write_rate(writer *self, vfc_rate rate) {
  int last_stage = 0, arrays = 0;
  for (vfc_scalar n = 0; n < self->size; n++) {
    const place *here = &self->places[n];
    if (!here->uses || node_at(self, n)->rate != rate)
      continue;
    if (here->stage > last_stage)
      last_stage = here->stage;
    if (!here->in_array)
      continue;
    if (arrays % 4 == 0)
      vfl_text_print(self->out, "%s%*sdouble", arrays ? ";\n" : "", self->indent, "");
    vfl_text_print(self->out, "%s a%d[VF_LANES]", arrays++ % 4 ? "," : "", n);
  }
  if (arrays)
    vfl_text_print(self->out, ";\n");
  for (int stage = 0; stage <= last_stage; stage++)
    write_stage(self, rate, stage);
}

void vfc_write_lanes(vfl_text *out, int indent, const vfc_graph *graph, const char *point_count,
                     int count, const vfc_assignment *assignments) {
  writer self = {out->context, out, graph, vfc_graph_size(graph), indent, NULL, count, assignments};
  self.places = vfl_allocate(self.context, (size_t)self.size, sizeof(place));
  schedule(&self);
  for (vfc_scalar n = 0; n < self.size; n++)
    if (is_in_loop(&self, n, VFC_RATE_UNIFORM, 0))
      write_node(&self, n, 0);
  write_rate(&self, VFC_RATE_CELL);

  int at_points = 0;
  for (int i = 0; i < count; i++)
    at_points |= assignments[i].at_points;
  if (!at_points)
    return;
  vfl_text_print(out, "%*sfor (long point = 0; point < %s; point++) {\n", indent, "", point_count);
  self.indent += 2;
  write_rate(&self, VFC_RATE_POINT);
  vfl_text_print(out, "%*s}\n", indent, "");
}
