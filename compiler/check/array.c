/* Array expressions. Element-wise operations gather into one ELEMENTWISE tree, whose operand is the
 * expression of a single item: it becomes one loop, with no temporary arrays. */
#include "compiler/check/checker.h"

static bool is_array(const vfc_tree *tree) { return vfc_is_number_array(tree->type); }

/* What `tree` gives for one item. */
static vfc_tree *item_of(vfc_checker *checker, vfc_tree *tree) {
  if (tree->kind == VFC_TREE_CONSTANT)
    return tree;
  if (tree->kind == VFC_TREE_ELEMENTWISE && tree->count == 1)
    return tree->operands[0];
  return is_array(tree) ? vfc_make(checker, VFC_TREE_EACH, tree->type->item, tree->at, TREES(tree))
                        : vfc_make(checker, VFC_TREE_ONCE, tree->type, tree->at, TREES(tree));
}

static vfc_tree *elementwise(vfc_checker *checker, vfl_position at, int rank, vfc_tree *item) {
  vfc_tree *tree = vfc_make(checker, VFC_TREE_ELEMENTWISE,
                            vfc_array_type(checker, item->type, rank), at, TREES(item));
  tree->traits |= VFC_ORDERED;
  return tree;
}

static vfc_tree *combine(vfc_checker *checker, vfl_position at, const char *sign, vfc_tree *a,
                         vfc_tree *b) {
  vfc_tree *item = vfc_binary(checker, at, sign, a, b);
  /* As in FreeFEM, dividing arrays of reals by 0 gives infinities. */
  item->integer |= item->kind == VFC_TREE_OPERATOR;
  return item;
}

static vfc_tree *conjugate(vfc_checker *checker, vfl_position at, vfc_tree *array) {
  if (array->type->item != COMPLEX)
    return array;
  return elementwise(checker, at, array->type->rank,
                     vfc_unary(checker, at, "'", item_of(checker, array)));
}

static vfc_tree *transposed(vfc_checker *checker, vfl_position at, vfc_tree *array) {
  const vfc_type *type = vfc_array_type(checker, array->type->item, 2);
  return conjugate(checker, at,
                   vfc_runtime(checker, type, at, "vf_array_transposed", TREES(array)));
}

vfc_tree *vfc_array_unary(vfc_checker *checker, vfl_position at, const char *sign, vfc_tree *a) {
  if (a->kind == VFC_TREE_ROW)
    return *sign == '\'' ? a->operands[0]
                         : vfc_array_unary(checker, at, "'",
                                           vfc_array_unary(checker, at, sign, a->operands[0]));
  if (*sign != '\'')
    return elementwise(checker, at, a->type->rank,
                       vfc_unary(checker, at, sign, item_of(checker, a)));
  return a->type->rank == 2 ? transposed(checker, at, a)
                            : vfc_make(checker, VFC_TREE_ROW, &vfc_row_type, at, TREES(a));
}

/* a*b': each factor is spread over a table without being copied. */
static vfc_tree *outer_product(vfc_checker *checker, vfl_position at, vfc_tree *a, vfc_tree *b) {
  vfc_tree *factors[2];
  for (int i = 0; i < 2; i++) {
    vfc_tree *array = i ? b : a;
    factors[i] =
        item_of(checker, vfc_runtime(checker, vfc_array_type(checker, array->type->item, 2), at,
                                     "vf_array_spread", TREES(array, vfc_int(checker, at, i))));
  }
  return elementwise(
      checker, at, 2,
      combine(checker, at, "*", factors[0], vfc_unary(checker, at, "'", factors[1])));
}

static vfc_tree *try_product(vfc_checker *checker, vfl_position at, vfc_tree *a, vfc_tree *b) {
  if (a->kind == VFC_TREE_ROW && is_array(b) && b->type->rank == 1) {
    const vfc_type *type = vfc_wider(a->operands[0]->type->item, b->type->item);
    vfc_tree *dot =
        vfc_runtime(checker, type == INT ? INT : COMPLEX, at,
                    type == INT ? "vf_array_int_dot" : "vf_array_dot", TREES(a->operands[0], b));
    return vfc_cast(checker, dot, type);
  }
  if (a->kind == VFC_TREE_ROW && b->kind != VFC_TREE_ROW)
    return vfc_unary(checker, at, "'",
                     vfc_binary(checker, at, "*", vfc_unary(checker, at, "'", b), a->operands[0]));
  if (b->kind == VFC_TREE_ROW && vfc_is_number(a->type))
    return try_product(checker, at, b, a);
  if (b->kind == VFC_TREE_ROW)
    return a->type->rank == 1 ? outer_product(checker, at, a, b->operands[0]) : NULL;
  if (a->type->rank != 2)
    return NULL;
  const vfc_type *item = vfc_wider(a->type->item, b->type->item);
  return vfc_runtime(checker, vfc_array_type(checker, item, b->type->rank), at, "vf_array_product",
                     TREES(a, b));
}

/* Lists and ranges as arrays; a transposed list as a transposed array. */
static vfc_tree *as_operand(vfc_checker *checker, vfc_tree *tree) {
  if (tree->kind != VFC_TREE_LIST || !tree->integer)
    return tree->kind == VFC_TREE_ROW ? tree : vfc_decay(checker, tree);
  vfc_tree *column = vfc_decay(checker, vfc_unary(checker, tree->at, "'", tree));
  return is_array(column) ? vfc_unary(checker, tree->at, "'", column) : tree;
}

vfc_tree *vfc_try_array_binary(vfc_checker *checker, vfl_position at, const char *sign, vfc_tree *a,
                               vfc_tree *b) {
  if ((a->traits | b->traits) & (VFC_HAS_TEST | VFC_HAS_TRIAL))
    return NULL;
  a = as_operand(checker, a);
  b = as_operand(checker, b);
  bool has_row = a->kind == VFC_TREE_ROW || b->kind == VFC_TREE_ROW;
  bool has_number = vfc_is_number(a->type) || vfc_is_number(b->type);
  for (int i = 0; i < 2; i++) {
    const vfc_tree *side = i ? b : a;
    if (!is_array(side) && !vfc_is_number(side->type) && side->kind != VFC_TREE_ROW)
      return NULL;
  }
  if (vfc_same(sign, "*") && (has_row || !has_number))
    return try_product(checker, at, a, b);
  /* `^` is left to the table, where A^-1 is an inverse. */
  if (has_row || !strchr("+-*/.", *sign) || (*sign == '/' && !has_number) ||
      (!has_number && a->type->rank != b->type->rank))
    return NULL;
  int rank = is_array(a) ? a->type->rank : b->type->rank;
  return elementwise(checker, at, rank,
                     combine(checker, at, sign, item_of(checker, a), item_of(checker, b)));
}

vfc_tree *vfc_array_choice(vfc_checker *checker, vfl_position at, vfc_tree *condition, vfc_tree *a,
                           vfc_tree *b) {
  vfc_tree *sides[] = {vfc_decay(checker, a), vfc_decay(checker, b)};
  for (int i = 0; i < 2; i++) {
    if (!vfc_is_number(sides[i]->type) &&
        !(is_array(sides[i]) && sides[i]->type->rank == condition->type->rank))
      FAIL(sides[i]->at, "a number or an array like the condition is needed here, not %s",
           TEXT(sides[i]->type));
    sides[i] = item_of(checker, sides[i]);
  }
  vfc_tree *test =
      vfc_binary(checker, at, "!=", item_of(checker, condition), vfc_int(checker, at, 0));
  return elementwise(checker, at, condition->type->rank,
                     vfc_choice(checker, at, test, sides[0], sides[1]));
}

vfc_tree *vfc_try_array_function(vfc_checker *checker, vfl_position at, const char *name,
                                 const vfc_arguments *arguments) {
  vfc_arguments items = {0};
  int rank = 0;
  for (int i = 0; i < arguments->count; i++) {
    vfc_tree *argument = vfc_decay(checker, arguments->items[i]);
    if (!vfc_is_number(argument->type) &&
        (!is_array(argument) || (rank && rank != argument->type->rank)))
      return NULL;
    rank = is_array(argument) ? argument->type->rank : rank;
    VFL_APPEND(checker->context, items.items, items.count, item_of(checker, argument));
  }
  if (!rank || arguments->option_count || !vfc_find_row(name, VFC_ROW_PURE))
    return NULL;
  vfc_tree *item = vfc_try_builtin(checker, at, name, &items, NULL);
  return item && vfc_is_number(item->type) ? elementwise(checker, at, rank, item) : NULL;
}

static vfc_tree *try_copy(vfc_checker *checker, vfl_position at, vfc_tree *target,
                          vfc_tree *value) {
  const vfc_type *type = target->type;
  bool resizes = value->kind == VFC_TREE_LIST || value->kind == VFC_TREE_RANGE;
  int cost = 0;
  if (!is_array(value) || !is_array(target))
    value = vfc_try_convert(checker, value, type, &cost);
  if (!value || value->type->rank != type->rank ||
      (value->type->item == COMPLEX && type->item != COMPLEX))
    return NULL;
  if (vfc_is_object(type->item) && !resizes &&
      vfc_initial_value(checker, at, type->item, target->fespace))
    FAIL(at, "an array of %s is copied item by item, in a loop", TEXT(type->item));
  return vfc_runtime(checker, type, at, resizes ? "vf_array_replace" : "vf_script_array_assign",
                     TREES(target, value));
}

static vfc_tree *try_assign(vfc_checker *checker, vfl_position at, const char *sign,
                            vfc_tree *target, vfc_tree *value) {
  const vfc_type *type = target->type;
  if (!*sign && !vfc_is_number(value->type) &&
      (value->kind != VFC_TREE_ELEMENTWISE || value->count > 1))
    return try_copy(checker, at, target, value);
  value = vfc_decay(checker, value);
  if (!is_array(target) ||
      (!vfc_is_number(value->type) && !(is_array(value) && value->type->rank == type->rank)))
    return NULL;
  vfc_tree *sequence = vfc_leaf(checker, VFC_TREE_SEQUENCE, VOID, at);
  if (target->kind != VFC_TREE_VARIABLE)
    target = vfc_bind(checker, sequence, "target", target);
  vfc_tree *item = item_of(checker, value);
  if (*sign)
    item = combine(checker, at, sign, item_of(checker, target), item);
  if (item->type == COMPLEX && type->item != COMPLEX)
    return NULL;
  vfc_tree *loop = elementwise(checker, at, type->rank, vfc_cast(checker, item, type->item));
  vfc_add_operand(checker, loop, target);
  return vfc_finish(checker, sequence, loop);
}

vfc_tree *vfc_array_assign(vfc_checker *checker, vfl_position at, const char *sign,
                           vfc_tree *target, vfc_tree *value) {
  vfc_tree *tree = try_assign(checker, at, sign, target, value);
  if (!tree)
    FAIL(at, "there is no '%s=' from %s to %s", sign, vfc_arguments_text(checker, TREES(value)),
         TEXT(target->type));
  tree->traits |= VFC_WRITES;
  return tree;
}

static vfc_tree *try_range(vfc_checker *checker, vfc_tree *range, const vfc_type *type, int *cost) {
  if (!range->count || !vfc_is_number_array(type) || type->rank != 1)
    return NULL;
  vfc_tree *call = vfc_runtime(checker, type, range->at, "vf_array_range",
                               TREES(vfc_code(checker, INT, range->at, vfc_item_code(type->item))));
  for (int i = 0; i < range->count; i++) {
    vfc_tree *bound = vfc_try_convert(checker, range->operands[i], type->item, cost);
    if (!bound)
      return NULL;
    vfc_add_operand(checker, call, vfc_cast(checker, bound, COMPLEX));
  }
  return call;
}

/* [a, 1, b], where some items are arrays. */
static vfc_tree *try_join(vfc_checker *checker, vfc_tree *list, const vfc_type *type, int *cost) {
  vfc_tree *parts = vfc_leaf(checker, VFC_TREE_RECORD, &vfc_pointer_type, list->at);
  parts->text = "const vf_array *";
  enum { COST_JOIN = 16 }; /* above that of a `list` parameter, which keeps the arrays apart */
  *cost += COST_JOIN;
  for (int i = 0; i < list->count; i++) {
    vfc_tree *item = list->operands[i];
    if (item->kind == VFC_TREE_LIST)
      return NULL;
    item = vfc_try_convert(
        checker, vfc_is_number(item->type) ? vfc_list(checker, item->at, TREES(item)) : item, type,
        cost);
    if (!item)
      return NULL;
    vfc_add_operand(checker, parts, item);
  }
  return vfc_runtime(checker, type, list->at, "vf_array_join",
                     TREES(vfc_int(checker, list->at, list->count), parts));
}

vfc_tree *vfc_try_array_literal(vfc_checker *checker, vfc_tree *tree, const vfc_type *type,
                                int *cost) {
  if (tree->kind == VFC_TREE_RANGE)
    return try_range(checker, tree, type, cost);
  if (tree->kind == VFC_TREE_ROW)
    return vfc_try_convert(checker, transposed(checker, tree->at, tree->operands[0]), type, cost);
  if (tree->traits & (VFC_HAS_TEST | VFC_HAS_TRIAL))
    return NULL;
  vfc_tree *array = vfc_leaf(checker, VFC_TREE_ARRAY, type, tree->at);
  array->traits = VFC_ORDERED;
  array->integer = type->rank == 2 && tree->count ? tree->operands[0]->count : 1;
  int worst = 0;
  for (int i = 0; i < tree->count; i++) {
    vfc_tree *row = tree->operands[i];
    if (type->rank == 2 && (row->kind != VFC_TREE_LIST || row->count != array->integer))
      return NULL;
    for (int j = 0; j < array->integer; j++) {
      int item_cost = 0;
      vfc_tree *item = vfc_try_convert(checker, type->rank == 2 ? row->operands[j] : row,
                                       type->item, &item_cost);
      if (!item)
        return type->rank == 1 && vfc_is_number_array(type) ? try_join(checker, tree, type, cost)
                                                            : NULL;
      worst = item_cost > worst ? item_cost : worst;
      vfc_add_operand(checker, array, item);
    }
  }
  *cost += worst;
  return array;
}
