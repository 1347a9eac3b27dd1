/* Building checked trees. */
#include "compiler/check/checker.h"

vfc_tree *vfc_leaf(vfc_checker *checker, vfc_tree_kind kind, const vfc_type *type,
                   vfl_position at) {
  vfc_tree *tree = VFL_NEW(checker->context, vfc_tree);
  *tree = (vfc_tree){.kind = kind, .type = type, .at = at};
  return tree;
}

void vfc_add_operand(vfc_checker *checker, vfc_tree *leaf, vfc_tree *operand) {
  VFL_APPEND(checker->context, leaf->operands, leaf->count, operand);
  if (operand)
    leaf->traits |= operand->traits;
}

vfc_tree *vfc_make(vfc_checker *checker, vfc_tree_kind kind, const vfc_type *type, vfl_position at,
                   int count, vfc_tree *const *operands) {
  vfc_tree *tree = vfc_leaf(checker, kind, type, at);
  for (int i = 0; i < count; i++)
    vfc_add_operand(checker, tree, operands[i]);
  return tree;
}

vfc_tree *vfc_copy(vfc_checker *checker, const vfc_tree *tree) {
  vfc_tree *copy = VFL_NEW(checker->context, vfc_tree);
  *copy = *tree;
  return copy;
}

vfc_tree *vfc_int(vfc_checker *checker, vfl_position at, long value) {
  vfc_tree *tree = vfc_leaf(checker, VFC_TREE_CONSTANT, INT, at);
  tree->integer = value;
  tree->real = (double)value;
  return tree;
}

vfc_tree *vfc_real(vfc_checker *checker, vfl_position at, double value) {
  vfc_tree *tree = vfc_leaf(checker, VFC_TREE_CONSTANT, REAL, at);
  tree->real = value;
  return tree;
}

vfc_tree *vfc_code(vfc_checker *checker, const vfc_type *type, vfl_position at, const char *text) {
  vfc_tree *tree = vfc_leaf(checker, VFC_TREE_CODE, type, at);
  tree->text = text;
  return tree;
}

vfc_tree *vfc_c_string(vfc_checker *checker, vfl_position at, const char *text) {
  vfc_tree *tree = vfc_leaf(checker, VFC_TREE_STRING, &vfc_pointer_type, at);
  tree->text = text;
  return tree;
}

vfc_tree *vfc_runtime(vfc_checker *checker, const vfc_type *type, vfl_position at,
                      const char *function, int count, vfc_tree *const *arguments) {
  vfc_tree *call = vfc_make(checker, VFC_TREE_CALL, type, at, count, arguments);
  call->text = function;
  call->traits |= VFC_ORDERED;
  return call;
}

vfc_variable *vfc_new_variable(vfc_checker *checker, const char *name, const vfc_type *type) {
  vfc_variable *variable = VFL_NEW(checker->context, vfc_variable);
  *variable = (vfc_variable){.name = name, .type = type, .owner = checker->func};
  return variable;
}

vfc_tree *vfc_use(vfc_checker *checker, vfc_variable *variable, vfl_position at) {
  vfc_tree *tree = vfc_leaf(checker, VFC_TREE_VARIABLE, variable->type, at);
  tree->variable = variable;
  tree->is_place = true;
  tree->traits = variable->owner ? VFC_USES_LOCAL : 0;
  return tree;
}

vfc_tree *vfc_bind(vfc_checker *checker, vfc_tree *sequence, const char *name, vfc_tree *value) {
  vfc_tree *bind = vfc_make(checker, VFC_TREE_BIND, VOID, value->at, TREES(value));
  bind->variable = vfc_new_variable(checker, name, value->type);
  bind->variable->is_borrowed = true;
  bind->traits |= VFC_ORDERED;
  vfc_add_operand(checker, sequence, bind);
  return vfc_use(checker, bind->variable, value->at);
}

vfc_tree *vfc_finish(vfc_checker *checker, vfc_tree *sequence, vfc_tree *value) {
  vfc_add_operand(checker, sequence, value);
  sequence->type = value->type;
  return sequence;
}

static bool same_text(const char *a, const char *b) { return a == b || (a && b && vfc_same(a, b)); }

/* Two names of one array of FE functions differ in their component, but not in their value. */
static bool same_part(const vfc_tree *a, const vfc_tree *b) {
  return !vfc_is_number(a->type) ||
         (a->component == b->component && same_text(a->derivative, b->derivative));
}

bool vfc_same_tree(const vfc_tree *a, const vfc_tree *b) {
  if (!a || !b || a == b)
    return a == b;
  if (a->kind != b->kind || a->type != b->type || a->count != b->count ||
      a->variable != b->variable || a->integer != b->integer || a->real != b->real ||
      a->imaginary != b->imaginary || a->integrand != b->integrand || !same_part(a, b) ||
      !same_text(a->text, b->text) || !same_text(a->name, b->name))
    return false;
  for (int i = 0; a->operands != b->operands && i < a->count; i++)
    if (!vfc_same_tree(a->operands[i], b->operands[i]))
      return false;
  return true;
}
