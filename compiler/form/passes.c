/* Passes over a graph. Operands come before their users, so each is a loop and none recurses. */
#include "compiler/form/node.h"
#include "lang/text.h"

enum { OPERATIONS_OF_A_CALL = 10 };

int vfc_graph_enlist(const vfc_graph *graph, vfc_scalar **list, int *count, vfc_scalar node) {
  for (int i = 0; i < *count; i++)
    if ((*list)[i] == node)
      return i;
  VFL_APPEND(vfc_graph_context(graph), *list, *count, node);
  return *count - 1;
}

int *vfc_graph_uses(const vfc_graph *graph, int count, const vfc_scalar *roots) {
  int size = vfc_graph_size(graph);
  int *uses = vfl_allocate(vfc_graph_context(graph), (size_t)size, sizeof(int));
  for (int i = 0; i < count; i++)
    uses[roots[i]]++;
  for (vfc_scalar n = size - 1; n >= 0; n--) {
    const vfc_node *node = vfc_graph_node(graph, n);
    for (int i = 0; uses[n] && i < node->operand_count; i++)
      uses[node->operands[i]]++;
  }
  return uses;
}

int vfc_graph_operations(const vfc_graph *graph, int count, const vfc_scalar *roots) {
  const int *uses = vfc_graph_uses(graph, count, roots);
  int operations = 0;
  for (vfc_scalar n = 0; n < vfc_graph_size(graph); n++) {
    const vfc_node *node = vfc_graph_node(graph, n);
    if (uses[n] && node->kind > VFC_NODE_NEGATE && node->rate != VFC_RATE_UNIFORM)
      operations += node->kind == VFC_NODE_CALL ? OPERATIONS_OF_A_CALL : 1;
  }
  return operations;
}

int vfc_graph_inputs(const vfc_graph *graph, int count, const vfc_scalar *roots,
                     vf_input **inputs) {
  const int *uses = vfc_graph_uses(graph, count, roots);
  int input_count = 0;
  *inputs = NULL;
  for (vfc_scalar n = 0; n < vfc_graph_size(graph); n++) {
    const vfc_node *node = vfc_graph_node(graph, n);
    if (uses[n] && node->kind == VFC_NODE_INPUT)
      VFL_APPEND(vfc_graph_context(graph), *inputs, input_count, node->input);
  }
  return input_count;
}

static vfc_scalar rebuilt(vfc_graph *graph, const vfc_node *node, const vfc_scalar *images) {
  vfc_scalar a = images[node->operands[0]];
  vfc_scalar b = node->operand_count > 1 ? images[node->operands[1]] : -1;
  switch (node->kind) {
  case VFC_NODE_NEGATE: return vfc_graph_negate(graph, a);
  case VFC_NODE_BINARY: return vfc_graph_binary(graph, node->operation, a, b);
  case VFC_NODE_SELECT: return vfc_graph_select(graph, a, b, images[node->operands[2]]);
  default: return vfc_graph_call(graph, node->text, a, b);
  }
}

void vfc_graph_substitute(vfc_graph *graph, int count, vfc_scalar *roots, int input_count,
                          const vf_input *inputs, const vfc_scalar *replacements) {
  int size = vfc_graph_size(graph);
  const int *uses = vfc_graph_uses(graph, count, roots);
  vfc_scalar *images = vfl_allocate(vfc_graph_context(graph), (size_t)size, sizeof *images);
  for (vfc_scalar n = 0; n < size; n++)
    images[n] = n;
  for (int k = 0; k < input_count; k++) {
    vfc_scalar input = vfc_graph_input(graph, inputs[k]);
    if (input < size)
      images[input] = replacements[k];
  }
  for (vfc_scalar n = 0; n < size; n++)
    if (uses[n] && vfc_graph_node(graph, n)->operand_count)
      images[n] = rebuilt(graph, vfc_graph_node(graph, n), images);
  for (int i = 0; i < count; i++)
    roots[i] = images[roots[i]];
}

int vfc_node_is_linear(const vfc_node *node, int first_is_constant, int second_is_constant) {
  if (node->kind == VFC_NODE_BINARY)
    return node->operation == VFC_ADD || node->operation == VFC_SUBTRACT ||
           (node->operation == VFC_DIVIDE && second_is_constant);
  return node->kind == VFC_NODE_NEGATE || (node->kind == VFC_NODE_SELECT && first_is_constant);
}

static int degree_of(const vfc_node *node, const int *degrees) {
  int highest = 0, first = degrees[node->operands[0]], second = degrees[node->operands[1]];
  for (int i = 0; i < node->operand_count; i++)
    if (degrees[node->operands[i]] > highest)
      highest = degrees[node->operands[i]];
  if (node->kind == VFC_NODE_BINARY && node->operation == VFC_MULTIPLY)
    return first + second < VFC_NO_DEGREE ? first + second : VFC_NO_DEGREE;
  return vfc_node_is_linear(node, first == 0, second == 0) || highest == 0 ? highest
                                                                           : VFC_NO_DEGREE;
}

int *vfc_graph_degrees(vfc_graph *graph, int input_count, const vf_input *inputs,
                       const int *input_degrees) {
  int size = vfc_graph_size(graph);
  int *degrees =
      vfl_allocate(vfc_graph_context(graph), (size_t)size + (size_t)input_count, sizeof(int));
  for (int k = 0; k < input_count; k++)
    degrees[vfc_graph_input(graph, inputs[k])] = input_degrees[k];
  for (vfc_scalar n = 0; n < size; n++)
    if (vfc_graph_node(graph, n)->operand_count)
      degrees[n] = degree_of(vfc_graph_node(graph, n), degrees);
  return degrees;
}

const char *vfc_operation_text(vfc_operation operation) {
  static const char *const texts[] = {"+", "-", "*", "/", "<", "<=", "==", "!=", "min", "max"};
  return texts[operation];
}

static void print_node(vfl_text *out, const vfc_node *node) {
  const vf_input *input = &node->input;
  const vfc_argument *argument = &node->argument;
  switch (node->kind) {
  case VFC_NODE_CONSTANT: vfl_text_print(out, "%.17g", node->value); break;
  case VFC_NODE_UNIFORM: vfl_text_print(out, "uniform %d", node->index); break;
  case VFC_NODE_INPUT:
    vfl_text_print(out, "input kind=%d side=%d slot=%d component=%d derivative=%d imaginary=%d",
                   input->kind, input->side, input->slot, input->component, input->derivative,
                   input->imaginary);
    break;
  case VFC_NODE_ARGUMENT:
    vfl_text_print(out, "%s component=%d derivative=%d side=%d",
                   argument->is_trial ? "trial" : "test", argument->component, argument->derivative,
                   argument->side);
    break;
  case VFC_NODE_NEGATE: vfl_text_print(out, "negate"); break;
  case VFC_NODE_BINARY: vfl_text_print(out, "%s", vfc_operation_text(node->operation)); break;
  case VFC_NODE_SELECT: vfl_text_print(out, "select"); break;
  default: vfl_text_print(out, "%s", node->text);
  }
  for (int i = 0; i < node->operand_count; i++)
    vfl_text_print(out, " %%%d", node->operands[i]);
}

const char *vfc_graph_print(const vfc_graph *graph, int count, const vfc_scalar *roots) {
  static const char *const rates[] = {"uniform", "cell", "point"};
  const int *uses = vfc_graph_uses(graph, count, roots);
  vfl_text out = {.context = vfc_graph_context(graph)};
  for (vfc_scalar n = 0; n < vfc_graph_size(graph); n++) {
    if (!uses[n])
      continue;
    vfl_text_print(&out, "%%%d [%s] = ", n, rates[vfc_graph_node(graph, n)->rate]);
    print_node(&out, vfc_graph_node(graph, n));
    vfl_text_print(&out, "\n");
  }
  return vfl_text_string(&out);
}
