/* The walk that lowers an expression. What does not vary becomes a uniform, what the runtime knows
 * at each point becomes an input, and what is left over becomes a call back into script code. */
#include "compiler/form/lowering.h"

#include <stdint.h>
#include <string.h>

enum { ARGUMENT_TRAITS = VFC_HAS_TEST | VFC_HAS_TRIAL, MOST_OPERANDS = 4 };

typedef enum question { ASK_VALUE, ASK_CALLBACK, ASK_CONSTANT, ASK_NEEDS } question;

/* What an expression needs beyond the coordinates of its point. */
enum { NEEDS_PLANE_CELL = 1, NEEDS_CELL = 2, NEEDS_MORE = 4 };

/* The answer is valid unless `*is_new`. */
static vfc_complex *remember(vfc_lowering *lowering, const vfc_tree *tree, question asked,
                             vfc_setting setting, bool *is_new) {
  vfc_memo **bucket = &lowering->memos[(uintptr_t)tree / sizeof *tree % VFC_MEMO_BUCKETS];
  vfc_memo *memo = *bucket;
  while (memo &&
         !(memo->tree == tree && memo->question == (int)asked &&
           memo->setting.side == setting.side && memo->setting.coordinates == setting.coordinates &&
           memo->setting.locals == setting.locals && memo->setting.guard == setting.guard &&
           memo->setting.is_inlined == setting.is_inlined))
    memo = memo->next;
  *is_new = !memo;
  if (!memo) {
    memo = VFL_NEW(lowering->context, vfc_memo);
    *memo = (vfc_memo){tree, setting, (int)asked, .next = *bucket};
    *bucket = memo;
  }
  return &memo->answer;
}

vf_input vfc_input_of(const vfc_tree *tree) {
  static const char *const quantities[] = {[VF_INPUT_X] = "P",
                                           [VF_INPUT_NORMAL] = "N",
                                           [VF_INPUT_CELL_NORMAL] = "Ns",
                                           [VF_INPUT_TANGENT] = "Tl",
                                           [VF_INPUT_LABEL] = "label",
                                           [VF_INPUT_REGION] = "region",
                                           [VF_INPUT_CELL] = "nuTriangle",
                                           [VF_INPUT_FACET] = "nuEdge",
                                           [VF_INPUT_DIAMETER] = "hTriangle",
                                           [VF_INPUT_LENGTH] = "lenEdge",
                                           [VF_INPUT_AREA] = "area",
                                           [VF_INPUT_VOLUME] = "volume",
                                           [VF_INPUT_FACET_CELLS] = "nTonEdge",
                                           [VF_INPUT_FACET_SIGN] = "edgeOrientation",
                                           [VF_INPUT_INNER_FACET] = "InternalEdge",
                                           [VF_INPUT_OUTER_FACET] = "BoundaryEdge",
                                           [VF_INPUT_SEPARATION] = "separation"};
  static const char *const derivatives[] = {"", "x", "y", "z", "xx", "xy", "xz", "yy", "yz", "zz"};
  vf_input input = {.kind = VF_INPUT_FUNCTION,
                    .component = tree->component,
                    .side = tree->integer ? VF_SIDE_SOURCE : VF_SIDE_HERE};
  for (size_t i = 0; tree->text && i < sizeof quantities / sizeof *quantities; i++)
    if (quantities[i] && strcmp(quantities[i], tree->text) == 0)
      input.kind = (vf_input_kind)i;
  while (tree->derivative && strcmp(derivatives[input.derivative], tree->derivative) != 0)
    input.derivative++;
  return input;
}

bool vfc_is_uniform(const vfc_tree *tree, bool is_inlined) {
  return !(tree->traits & (VFC_VARIES | (is_inlined ? VFC_USES_LOCAL : 0)));
}

/* Whether the graph can fold the tree to a number. */
static bool is_constant(vfc_lowering *lowering, const vfc_tree *tree) {
  if (tree->kind != VFC_TREE_OPERATOR && tree->kind != VFC_TREE_CAST)
    return tree->kind == VFC_TREE_CONSTANT;
  bool is_new;
  vfc_complex *answer = remember(lowering, tree, ASK_CONSTANT, (vfc_setting){0}, &is_new);
  if (is_new) {
    const vfc_tree *last = tree->operands[tree->count - 1];
    /* Script code reports a division by zero. */
    bool may_fail = tree->text && strchr("/%", *tree->text) &&
                    (last->kind != VFC_TREE_CONSTANT || last->real == 0);
    answer->re =
        !may_fail && is_constant(lowering, tree->operands[0]) && is_constant(lowering, last);
  }
  return answer->re;
}

static int needs(vfc_lowering *lowering, const vfc_tree *tree) {
  if (!tree || !(tree->traits & VFC_READS_POINT))
    return 0;
  bool is_new;
  vfc_complex *answer = remember(lowering, tree, ASK_NEEDS, (vfc_setting){0}, &is_new);
  if (!is_new)
    return answer->re;
  if (tree->kind == VFC_TREE_FUNCTION)
    answer->re = tree->fespace->mesh->space_dim == 2 ? NEEDS_PLANE_CELL : NEEDS_CELL;
  else if (tree->kind == VFC_TREE_INPUT)
    answer->re = vfc_input_of(tree).kind == VF_INPUT_X ? 0 : NEEDS_MORE;
  else if (tree->kind == VFC_TREE_AT || tree->kind == VFC_TREE_CONVECT ||
           tree->kind == VFC_TREE_ACROSS)
    answer->re = NEEDS_MORE;
  else if (tree->kind == VFC_TREE_FUNC_CALL)
    answer->re = tree->variable->traits & VFC_READS_POINT ? NEEDS_MORE : 0;
  for (int i = 0; i < tree->count; i++)
    answer->re |= needs(lowering, tree->operands[i]);
  return answer->re;
}

static bool is_conditional(const vfc_tree *tree) {
  return tree->kind == VFC_TREE_CHOICE ||
         (tree->kind == VFC_TREE_OPERATOR && tree->text && strchr("&|", *tree->text));
}

/* Whether the tree's own node, which is not uniform, has no form in a graph. */
static bool is_callback(vfc_lowering *lowering, const vfc_tree *tree, bool is_inlined) {
  switch (tree->kind) {
  case VFC_TREE_VARIABLE:
  case VFC_TREE_TARGET:
  case VFC_TREE_INPUT:
  case VFC_TREE_ARGUMENT:
  case VFC_TREE_ACROSS: return false;
  case VFC_TREE_FUNCTION: return !vfc_is_uniform(tree->operands[0], is_inlined);
  case VFC_TREE_AT:
  case VFC_TREE_CONVECT: return is_inlined && tree->traits & VFC_USES_LOCAL;
  case VFC_TREE_CAST: return !vfc_is_number(tree->operands[0]->type);
  case VFC_TREE_CALL: return !vfc_can_lower_call(tree);
  case VFC_TREE_FUNC_CALL: return !vfc_can_inline(lowering, tree->variable);
  case VFC_TREE_OPERATOR:
  case VFC_TREE_CHOICE:
    /* A kernel computes both branches, but script code in one must run only where it is chosen. */
    for (int i = 1; is_conditional(tree) && !(tree->traits & ARGUMENT_TRAITS) && i < tree->count;
         i++)
      if (vfc_needs_callback(lowering, tree->operands[i], is_inlined))
        return true;
    return false;
  default: return true;
  }
}

bool vfc_needs_callback(vfc_lowering *lowering, const vfc_tree *tree, bool is_inlined) {
  if (vfc_is_uniform(tree, is_inlined))
    return false;
  bool is_new;
  vfc_complex *answer =
      remember(lowering, tree, ASK_CALLBACK, (vfc_setting){.is_inlined = is_inlined}, &is_new);
  if (is_new) {
    bool found = is_callback(lowering, tree, is_inlined);
    for (int i = 0; !found && i < tree->count; i++)
      found = vfc_needs_callback(lowering, tree->operands[i], is_inlined);
    answer->re = found;
  }
  return answer->re;
}

static vfc_complex input(vfc_lowering *lowering, const vfc_tree *tree, vf_input described,
                         vfc_setting setting) {
  if (described.side == VF_SIDE_HERE)
    described.side = setting.side;
  vfc_complex value =
      vfc_complex_real(lowering->graph, vfc_graph_input(lowering->graph, described));
  described.imaginary = 1;
  if (tree->type == &vfc_complex_type)
    value.im = vfc_graph_input(lowering->graph, described);
  return value;
}

static vfc_complex uniform(vfc_lowering *lowering, const vfc_tree *tree, const vfc_guard *guard) {
  vfc_lowered *result = lowering->result;
  bool is_complex = tree->type == &vfc_complex_type;
  if (tree->kind == VFC_TREE_VARIABLE || tree->kind == VFC_TREE_CODE)
    guard = NULL;
  int i = 0;
  while (i < result->uniform_count &&
         !(result->uniforms[i].guard == guard && vfc_same_tree(result->uniforms[i].tree, tree)))
    i++;
  if (i == result->uniform_count) {
    VFL_APPEND(lowering->context, result->uniforms, result->uniform_count,
               ((vfc_uniform){tree, guard, result->uniform_slots}));
    result->uniform_slots += 1 + is_complex;
  }
  vfc_complex value = vfc_complex_real(
      lowering->graph, vfc_graph_uniform(lowering->graph, result->uniforms[i].slot));
  if (is_complex)
    value.im = vfc_graph_uniform(lowering->graph, result->uniforms[i].slot + 1);
  return value;
}

static vfc_complex callback(vfc_lowering *lowering, const vfc_tree *tree, vfc_setting setting) {
  vfc_lowered *result = lowering->result;
  if (tree->traits & (ARGUMENT_TRAITS | VFC_AT_SOURCE))
    vfl_error(lowering->context, tree->at, "this operation cannot be applied to %s",
              tree->traits & VFC_AT_SOURCE ? "`source`"
                                           : "the unknown or test function of a linear form");
  int slot = tree->traits & VFC_CHANGES ? result->callback_count : 0;
  while (slot < result->callback_count && !vfc_same_tree(result->callbacks[slot], tree))
    slot++;
  if (slot == result->callback_count)
    VFL_APPEND(lowering->context, result->callbacks, result->callback_count, tree);
  return input(lowering, tree, (vf_input){.kind = VF_INPUT_CALLBACK, .slot = slot}, setting);
}

static vfc_complex function(vfc_lowering *lowering, const vfc_tree *tree, vfc_setting setting) {
  vfc_lowered *result = lowering->result;
  vf_input described = vfc_input_of(tree);
  while (described.slot < result->function_count &&
         !vfc_same_tree(result->functions[described.slot]->operands[0], tree->operands[0]))
    described.slot++;
  if (described.slot == result->function_count)
    VFL_APPEND(lowering->context, result->functions, result->function_count, tree);
  return input(lowering, tree, described, setting);
}

static bool same_way(const vfc_child *way, const vfc_tree *tree) {
  for (int i = 0; i < way->count; i++)
    if (way->count != tree->count - 1 || !vfc_same_tree(way->values[i], tree->operands[i + 1]))
      return false;
  return !(tree->traits & VFC_CHANGES) && way[1].values[0]->type == tree->type;
}

/* An AT or a CONVECT, as two fields: the way to the other point, and the values there. Those that
 * go the same way share it. */
static vfc_complex elsewhere(vfc_lowering *lowering, const vfc_tree *tree, vfc_setting setting) {
  vfc_lowered *result = lowering->result;
  vf_input described = {.kind = tree->kind == VFC_TREE_AT ? VF_INPUT_AT : VF_INPUT_CONVECT};
  if (tree->traits & VFC_AT_SOURCE)
    vfl_error(lowering->context, tree->at, "an FE function cannot be taken at the point `source`");
  while (described.slot < result->child_count && !same_way(&result->children[described.slot], tree))
    described.slot += 2;
  if (described.slot == result->child_count) {
    VFL_APPEND(lowering->context, result->children, result->child_count,
               ((vfc_child){tree->count - 1, tree->operands + 1}));
    VFL_APPEND(lowering->context, result->children, result->child_count, (vfc_child){0});
  }
  vfc_child *there = &result->children[described.slot + 1];
  while (described.component < there->count &&
         !vfc_same_tree(there->values[described.component], tree->operands[0]))
    described.component++;
  if (described.component == there->count)
    VFL_APPEND(lowering->context, there->values, there->count, tree->operands[0]);
  return input(lowering, tree, described, setting);
}

static bool is_coordinate(const vfc_tree *tree, int component) {
  return tree->kind == VFC_TREE_INPUT && vfc_input_of(tree).kind == VF_INPUT_X && !tree->integer &&
         tree->component == component;
}

/* f(a, b) needs no search for the point if f is a formula, or if the point is (x, y) itself. */
static vfc_complex at_point(vfc_lowering *lowering, const vfc_tree *tree, vfc_setting setting) {
  vfc_tree *const *operands = tree->operands;
  int known = !is_coordinate(operands[1], 0) || !is_coordinate(operands[2], 1) ? 0
              : is_coordinate(operands[3], 2) ? NEEDS_PLANE_CELL | NEEDS_CELL
                                              : NEEDS_PLANE_CELL;
  if (needs(lowering, operands[0]) & ~known || vfc_needs_callback(lowering, operands[0], false))
    return elsewhere(lowering, tree, setting);
  vfc_scalar *coordinates = vfl_allocate(lowering->context, 3, sizeof *coordinates);
  for (int i = 0; i < 3; i++)
    coordinates[i] = vfc_lower_tree(lowering, operands[i + 1], setting).re;
  setting.coordinates = coordinates;
  return vfc_lower_tree(lowering, operands[0], setting);
}

static vfc_complex across(vfc_lowering *lowering, const vfc_tree *tree, vfc_setting setting) {
  vfc_graph *graph = lowering->graph;
  if (setting.side != VF_SIDE_HERE)
    vfl_error(lowering->context, tree->at, "jump, mean and otherside cannot be nested");
  setting.side = VF_SIDE_OTHER;
  vfc_complex other = vfc_lower_tree(lowering, tree->operands[0], setting);
  if (tree->traits & ARGUMENT_TRAITS)
    return other;
  vfc_scalar exists = vfc_graph_input(graph, (vf_input){.kind = VF_INPUT_INNER_FACET});
  return vfc_lower_select(graph, exists, other,
                          vfc_complex_real(graph, vfc_graph_constant(graph, 0)));
}

static vfc_complex point_variable(vfc_lowering *lowering, const vfc_tree *tree,
                                  vfc_setting setting) {
  vf_input_kind kind = vfc_input_of(tree).kind;
  if (setting.coordinates && is_coordinate(tree, tree->component))
    return vfc_complex_real(lowering->graph, setting.coordinates[tree->component]);
  /* Both sides of a facet see the same point and the same normal. */
  if (kind == VF_INPUT_X || kind == VF_INPUT_NORMAL)
    setting.side = VF_SIDE_HERE;
  return input(lowering, tree, vfc_input_of(tree), setting);
}

vfc_setting vfc_branch(vfc_lowering *lowering, vfc_setting setting, const vfc_tree *condition,
                       bool holds) {
  if (vfc_is_uniform(condition, setting.is_inlined)) {
    vfc_guard *guard = VFL_NEW(lowering->context, vfc_guard);
    *guard = (vfc_guard){condition, holds, setting.guard};
    setting.guard = guard;
  }
  return setting;
}

static vfc_complex operation(vfc_lowering *lowering, const vfc_tree *tree, vfc_setting setting) {
  vfc_complex operands[MOST_OPERANDS] = {{0}};
  for (int i = 0; i < tree->count; i++) {
    bool holds = i == 1 && !(tree->text && *tree->text == '|');
    operands[i] = vfc_lower_tree(lowering, tree->operands[i],
                                 i && is_conditional(tree)
                                     ? vfc_branch(lowering, setting, tree->operands[0], holds)
                                     : setting);
  }
  switch (tree->kind) {
  case VFC_TREE_CAST: return vfc_lower_cast(lowering->graph, tree, operands[0]);
  case VFC_TREE_CHOICE:
    return vfc_lower_select(lowering->graph, operands[0].re, operands[1], operands[2]);
  case VFC_TREE_CALL: return vfc_lower_call(lowering->graph, tree, operands);
  default: return vfc_lower_operator(lowering->graph, tree, operands);
  }
}

static vfc_complex lower_new(vfc_lowering *lowering, const vfc_tree *tree, vfc_setting setting) {
  vfc_graph *graph = lowering->graph;
  if (tree->kind == VFC_TREE_CONSTANT)
    return (vfc_complex){vfc_graph_constant(graph, tree->real),
                         vfc_graph_constant(graph, tree->imaginary)};
  if (is_constant(lowering, tree))
    return operation(lowering, tree, setting);
  /* A real that is only widened keeps its zero imaginary part. */
  bool is_widening =
      tree->kind == VFC_TREE_CAST && tree->operands[0]->type->kind < tree->type->kind;
  if (vfc_is_uniform(tree, setting.is_inlined) && !is_widening)
    return uniform(lowering, tree, setting.guard);
  if (is_callback(lowering, tree, setting.is_inlined))
    return callback(lowering, tree, setting);
  bool is_trial = tree->traits & VFC_HAS_TRIAL;
  switch (tree->kind) {
  case VFC_TREE_VARIABLE:
  case VFC_TREE_TARGET:
    for (const vfc_local *local = setting.locals; local; local = local->next)
      if (local->variable == tree->variable)
        return local->value;
    return uniform(lowering, tree, NULL);
  case VFC_TREE_INPUT: return point_variable(lowering, tree, setting);
  case VFC_TREE_FUNCTION: return function(lowering, tree, setting);
  case VFC_TREE_ARGUMENT:
    return vfc_complex_real(
        graph, vfc_graph_argument(
                   graph, (vfc_argument){is_trial, tree->component, vfc_input_of(tree).derivative,
                                         is_trial && lowering->is_double ? VF_SIDE_SOURCE
                                                                         : setting.side}));
  case VFC_TREE_AT: return at_point(lowering, tree, setting);
  case VFC_TREE_CONVECT: return elsewhere(lowering, tree, setting);
  case VFC_TREE_ACROSS: return across(lowering, tree, setting);
  case VFC_TREE_FUNC_CALL: return vfc_inline(lowering, tree, setting);
  default: return operation(lowering, tree, setting);
  }
}

vfc_complex vfc_lower_tree(vfc_lowering *lowering, const vfc_tree *tree, vfc_setting setting) {
  if (tree->traits & VFC_CHANGES)
    return lower_new(lowering, tree, setting);
  bool is_new;
  vfc_complex *answer = remember(lowering, tree, ASK_VALUE, setting, &is_new);
  if (is_new)
    *answer = lower_new(lowering, tree, setting);
  return *answer;
}

vfc_lowered *vfc_lower(vfl_context *context, int count, vfc_tree *const *values, bool is_double) {
  vfc_lowered *result = VFL_NEW(context, vfc_lowered);
  result->graph = vfc_graph_new(context);
  result->values = vfl_allocate(context, (size_t)count, sizeof *result->values);
  vfc_lowering lowering = {
      .context = context, .graph = result->graph, .result = result, .is_double = is_double};
  for (int i = 0; i < count; i++) {
    result->values[i] = vfc_lower_tree(&lowering, values[i], (vfc_setting){0});
    result->is_complex |= values[i]->type == &vfc_complex_type;
  }
  return result;
}
