/* Inlining a script's func into a graph. A func qualifies if it computes with numbers alone,
 * through declarations, assignments to its own variables, `if` and `return`. */
#include "compiler/form/lowering.h"

/* The state on the way through a body. Once `returned` is 1 at a point, `result` is final there. */
typedef struct path {
  vfc_setting setting;
  vfc_scalar returned;
  vfc_complex result;
} path;

static bool fits(vfc_lowering *lowering, const vfc_tree *expression) {
  return !expression ||
         (vfc_is_number(expression->type) && !vfc_needs_callback(lowering, expression, true));
}

static bool qualifies(vfc_lowering *lowering, const vfc_tree *statement) {
  if (!statement)
    return true;
  const vfc_tree *first = statement->count ? statement->operands[0] : NULL;
  switch (statement->kind) {
  case VFC_TREE_BLOCK:
    for (int i = 0; i < statement->count; i++)
      if (!qualifies(lowering, statement->operands[i]))
        return false;
    return true;
  case VFC_TREE_DECLARE: return vfc_is_number(statement->variable->type) && fits(lowering, first);
  case VFC_TREE_RETURN: return fits(lowering, first);
  case VFC_TREE_IF:
    return fits(lowering, first) && qualifies(lowering, statement->operands[1]) &&
           qualifies(lowering, statement->operands[2]);
  case VFC_TREE_EVALUATE:
    return first && first->kind == VFC_TREE_ASSIGN && !(first->traits & VFC_WRITES) &&
           fits(lowering, first->operands[1]);
  default: return false;
  }
}

static bool always_returns(const vfc_tree *statement) {
  if (!statement || statement->kind == VFC_TREE_RETURN)
    return statement;
  if (statement->kind == VFC_TREE_IF)
    return always_returns(statement->operands[1]) && always_returns(statement->operands[2]);
  for (int i = 0; statement->kind == VFC_TREE_BLOCK && i < statement->count; i++)
    if (always_returns(statement->operands[i]))
      return true;
  return false;
}

bool vfc_can_inline(vfc_lowering *lowering, const vfc_variable *func) {
  if (!vfc_is_number(func->type) || func->is_recursive || !always_returns(func->body))
    return false;
  for (int i = 0; i < func->parameter_count; i++)
    if (!vfc_is_number(func->parameters[i]->type) || func->parameters[i]->is_reference)
      return false;
  return qualifies(lowering, func->body);
}

static void set(vfc_lowering *lowering, vfc_setting *setting, const vfc_variable *variable,
                vfc_complex value) {
  vfc_local *local = VFL_NEW(lowering->context, vfc_local);
  *local = (vfc_local){variable, value, setting->locals};
  setting->locals = local;
}

static vfc_complex value_of(const vfc_local *local, const vfc_variable *variable) {
  while (local->variable != variable)
    local = local->next;
  return local->value;
}

static void follow(vfc_lowering *lowering, const vfc_tree *statement, path *state);

static void follow_if(vfc_lowering *lowering, const vfc_tree *statement, path *state) {
  vfc_graph *graph = lowering->graph;
  vfc_scalar condition = vfc_lower_tree(lowering, statement->operands[0], state->setting).re;
  path sides[2] = {*state, *state};
  for (int i = 0; i < 2; i++) {
    sides[i].setting = vfc_branch(lowering, state->setting, statement->operands[0], i == 0);
    follow(lowering, statement->operands[i + 1], &sides[i]);
  }
  const vfc_local *before = state->setting.locals;
  for (const vfc_local *local = before; local; local = local->next) {
    vfc_complex a = value_of(sides[0].setting.locals, local->variable),
                b = value_of(sides[1].setting.locals, local->variable);
    vfc_complex merged = vfc_lower_select(graph, condition, a, b),
                now = value_of(state->setting.locals, local->variable);
    if (merged.re != now.re || merged.im != now.im)
      set(lowering, &state->setting, local->variable, merged);
  }
  state->returned = vfc_graph_select(graph, condition, sides[0].returned, sides[1].returned);
  state->result = vfc_lower_select(graph, condition, sides[0].result, sides[1].result);
  /* What follows a branch that returns is reached only by the other. */
  for (int i = 0; i < 2; i++)
    if (always_returns(statement->operands[i + 1]))
      state->setting.guard = sides[1 - i].setting.guard;
}

static void follow(vfc_lowering *lowering, const vfc_tree *statement, path *state) {
  if (!statement)
    return;
  vfc_graph *graph = lowering->graph;
  vfc_tree *const *operands = statement->operands;
  switch (statement->kind) {
  case VFC_TREE_BLOCK:
    for (int i = 0; i < statement->count; i++)
      follow(lowering, operands[i], state);
    break;
  case VFC_TREE_DECLARE:
    set(lowering, &state->setting, statement->variable,
        operands[0] ? vfc_lower_tree(lowering, operands[0], state->setting)
                    : vfc_complex_real(graph, vfc_graph_constant(graph, 0)));
    break;
  case VFC_TREE_EVALUATE:
    set(lowering, &state->setting, operands[0]->operands[0]->variable,
        vfc_lower_tree(lowering, operands[0]->operands[1], state->setting));
    break;
  case VFC_TREE_IF: follow_if(lowering, statement, state); break;
  default:
    state->result = vfc_lower_select(graph, state->returned, state->result,
                                     vfc_lower_tree(lowering, operands[0], state->setting));
    state->returned = vfc_graph_constant(graph, 1);
  }
}

vfc_complex vfc_inline(vfc_lowering *lowering, const vfc_tree *call, vfc_setting setting) {
  const vfc_variable *func = call->variable;
  vfc_scalar zero = vfc_graph_constant(lowering->graph, 0);
  path state = {setting, zero, {zero, zero}};
  state.setting.is_inlined = true;
  for (int i = 0; i < call->count; i++)
    set(lowering, &state.setting, func->parameters[i],
        vfc_lower_tree(lowering, call->operands[i], setting));
  follow(lowering, func->body, &state);
  return state.result;
}
