/* What depends on the current point: x, N and their kin, derivatives, values elsewhere. */
#include "compiler/check/checker.h"

typedef struct point_variable {
  const char *name;
  vf_input_kind kind;
  int component; /* -1 for a vector */
  const vfc_type *type;
} point_variable;

static const point_variable variables[] = {{"x", VF_INPUT_X, 0, REAL},
                                           {"y", VF_INPUT_X, 1, REAL},
                                           {"z", VF_INPUT_X, 2, REAL},
                                           {"P", VF_INPUT_X, -1, REAL},
                                           {"N", VF_INPUT_NORMAL, -1, REAL},
                                           {"Ns", VF_INPUT_CELL_NORMAL, -1, REAL},
                                           {"Nt", VF_INPUT_CELL_NORMAL, -1, REAL},
                                           {"Tl", VF_INPUT_TANGENT, -1, REAL},
                                           {"label", VF_INPUT_LABEL, 0, INT},
                                           {"region", VF_INPUT_REGION, 0, INT},
                                           {"nuTriangle", VF_INPUT_CELL, 0, INT},
                                           {"nuTet", VF_INPUT_CELL, 0, INT},
                                           {"nuEdge", VF_INPUT_FACET, 0, INT},
                                           {"nuFace", VF_INPUT_FACET, 0, INT},
                                           {"hTriangle", VF_INPUT_DIAMETER, 0, REAL},
                                           {"lenEdge", VF_INPUT_LENGTH, 0, REAL},
                                           {"area", VF_INPUT_AREA, 0, REAL},
                                           {"volume", VF_INPUT_VOLUME, 0, REAL},
                                           {"nTonEdge", VF_INPUT_FACET_CELLS, 0, INT},
                                           {"nElementonB", VF_INPUT_FACET_CELLS, 0, INT},
                                           {"edgeOrientation", VF_INPUT_FACET_SIGN, 0, REAL},
                                           {"InternalEdge", VF_INPUT_INNER_FACET, 0, INT},
                                           {"InternalBE", VF_INPUT_INNER_FACET, 0, INT},
                                           {"BoundaryEdge", VF_INPUT_OUTER_FACET, 0, INT},
                                           {"BoundaryBE", VF_INPUT_OUTER_FACET, 0, INT}};

static const struct {
  const char *name;
  vf_derivative derivative;
} derivatives[] = {{"dx", VF_DX},   {"dy", VF_DY},   {"dz", VF_DZ},   {"dxx", VF_DXX},
                   {"dxy", VF_DXY}, {"dyx", VF_DXY}, {"dxz", VF_DXZ}, {"dzx", VF_DXZ},
                   {"dyy", VF_DYY}, {"dyz", VF_DYZ}, {"dzy", VF_DYZ}, {"dzz", VF_DZZ}};

static const char *const other_names[] = {"jump", "mean", "average", "otherside", "convect"};

const char *vfc_point_name(size_t index) {
  if (index < COUNT(variables))
    return variables[index].name;
  index -= COUNT(variables);
  if (index < COUNT(derivatives))
    return derivatives[index].name;
  index -= COUNT(derivatives);
  return index < COUNT(other_names) ? other_names[index] : NULL;
}

static vfc_tree *input(vfc_checker *checker, vfl_position at, const point_variable *variable,
                       vf_side side) {
  if (variable->component < 0) {
    vfc_tree *list = vfc_list(checker, at, 0, NULL);
    for (int i = 0; i < 3; i++)
      vfc_add_operand(checker, list,
                      input(checker, at, &(point_variable){NULL, variable->kind, i, REAL}, side));
    return list;
  }
  vfc_tree *tree = vfc_leaf(checker, VFC_TREE_INPUT, variable->type, at);
  tree->input = (vf_input){.kind = variable->kind, .component = variable->component, .side = side};
  tree->traits = VFC_READS_POINT;
  if (side == VF_SIDE_SOURCE || variable->kind == VF_INPUT_SEPARATION)
    tree->traits |= VFC_AT_SOURCE;
  else
    tree->is_place = variable->kind == VF_INPUT_X || variable->kind == VF_INPUT_LABEL ||
                     variable->kind == VF_INPUT_REGION;
  return tree;
}

static vfc_tree *try_variable(vfc_checker *checker, vfl_position at, const char *name,
                              vf_side side) {
  for (size_t i = 0; i < COUNT(variables); i++)
    if (vfc_same(variables[i].name, name))
      return input(checker, at, &variables[i], side);
  return NULL;
}

vfc_tree *vfc_try_point_variable(vfc_checker *checker, vfl_position at, const char *name) {
  return try_variable(checker, at, name, VF_SIDE_HERE);
}

vfc_tree *vfc_source_member(vfc_checker *checker, vfl_position at, const char *name) {
  if (!vfc_same(name, "r"))
    return try_variable(checker, at, vfc_same(name, "N") ? "Ns" : name, VF_SIDE_SOURCE);
  vfc_tree *d =
      input(checker, at, &(point_variable){NULL, VF_INPUT_SEPARATION, -1, REAL}, VF_SIDE_HERE);
  return vfc_builtin(checker, at, "sqrt", ARGUMENTS(vfc_binary(checker, at, ":", d, d)), NULL);
}

vfc_tree *vfc_function_value(vfc_checker *checker, vfc_tree *function, const vfc_fespace *fespace,
                             int component) {
  const vfc_type *type = function->type == &vfc_function_types[1] ? COMPLEX : REAL;
  vfc_tree *tree = vfc_make(checker, VFC_TREE_FUNCTION, type, function->at, TREES(function));
  tree->input = (vf_input){.kind = VF_INPUT_FUNCTION, .component = component};
  tree->fespace = fespace;
  tree->traits |= VFC_READS_POINT;
  return tree;
}

static vfc_tree *differentiate(vfc_checker *checker, vfl_position at, const char *name,
                               vfc_tree *tree);

/* Sums and constant multiples of functions are differentiated term by term. */
static vfc_tree *try_linear_derivative(vfc_checker *checker, vfl_position at, const char *name,
                                       const vfc_tree *tree) {
  if (tree->kind == VFC_TREE_CAST && tree->type->kind >= VFC_TYPE_REAL)
    return vfc_cast(checker, differentiate(checker, at, name, tree->operands[0]), tree->type);
  if (tree->kind != VFC_TREE_OPERATOR || !strchr("+-*/'", *tree->text))
    return NULL;
  vfc_tree *a = tree->operands[0], *b = tree->operands[tree->count - 1];
  if (tree->count == 1)
    return vfc_unary(checker, at, tree->text, differentiate(checker, at, name, a));
  if (strchr("+-", *tree->text))
    return vfc_binary(checker, at, tree->text, differentiate(checker, at, name, a),
                      differentiate(checker, at, name, b));
  if (!(b->traits & VFC_VARIES))
    return vfc_binary(checker, at, tree->text, differentiate(checker, at, name, a), b);
  if (!(a->traits & VFC_VARIES) && *tree->text == '*')
    return vfc_binary(checker, at, "*", a, differentiate(checker, at, name, b));
  return NULL;
}

static vfc_tree *differentiate(vfc_checker *checker, vfl_position at, const char *name,
                               vfc_tree *tree) {
  if (vfc_is_number(tree->type) && !(tree->traits & VFC_VARIES))
    return vfc_real(checker, at, 0);
  if (tree->kind != VFC_TREE_FUNCTION && tree->kind != VFC_TREE_ARGUMENT) {
    vfc_tree *result = try_linear_derivative(checker, at, name, tree);
    if (!result)
      FAIL(at, "%s() applies to an FE function; interpolate this expression in a fespace first",
           name);
    return result;
  }
  const char *whole = name;
  for (size_t i = COUNT(derivatives); i-- > 0;)
    if (derivatives[i].derivative == tree->input.derivative)
      whole = FORMAT("%s%s", derivatives[i].name, name + 1);
  for (size_t i = 0; i < COUNT(derivatives); i++)
    if (vfc_same(derivatives[i].name, whole)) {
      vfc_tree *result = vfc_copy(checker, tree);
      result->input.derivative = derivatives[i].derivative;
      return result;
    }
  FAIL(at, "derivatives beyond the second are not supported");
}

static vfc_tree *facet_function(vfc_checker *checker, vfl_position at, const char *name,
                                vfc_tree *here) {
  if (here->kind == VFC_TREE_LIST) {
    vfc_tree *list = vfc_list(checker, at, 0, NULL);
    for (int i = 0; i < here->count; i++)
      vfc_add_operand(checker, list, facet_function(checker, at, name, here->operands[i]));
    list->integer = here->integer;
    return list;
  }
  here = vfc_convert(checker, here, here->type == COMPLEX ? COMPLEX : REAL);
  vfc_tree *other = vfc_make(checker, VFC_TREE_ACROSS, here->type, at, TREES(here));
  other->traits |= VFC_READS_POINT;
  if (*name == 'o')
    return other;
  if (*name == 'j')
    return vfc_binary(checker, at, "-", other, here);
  return vfc_binary(checker, at, "/", vfc_binary(checker, at, "+", other, here),
                    vfc_try_point_variable(checker, at, "nTonEdge"));
}

static vfc_tree *convect(vfc_checker *checker, vfl_position at, const vfc_arguments *arguments) {
  const vfc_tree *velocity = arguments->count == 3 ? arguments->items[0] : NULL;
  if (!velocity || velocity->kind != VFC_TREE_LIST || velocity->count > 3 ||
      !vfc_is_number(arguments->items[2]->type))
    FAIL(at, "convect takes a velocity [u1, u2], a time and an expression");
  vfc_tree *value = arguments->items[2];
  value = vfc_cast(checker, value, vfc_wider(value->type, REAL));
  vfc_tree *tree = vfc_make(checker, VFC_TREE_CONVECT, value->type, at, TREES(value));
  for (int i = 0; i < 3; i++)
    vfc_add_operand(checker, tree,
                    i < velocity->count ? vfc_convert(checker, velocity->operands[i], REAL)
                                        : vfc_real(checker, at, 0));
  vfc_add_operand(checker, tree, vfc_convert(checker, arguments->items[1], REAL));
  if (tree->traits & (VFC_HAS_TEST | VFC_HAS_TRIAL))
    vfc_not_linear(checker, at, "convect() takes");
  tree->traits |= VFC_READS_POINT | VFC_ORDERED;
  return tree;
}

vfc_tree *vfc_try_point_function(vfc_checker *checker, vfl_position at, const char *name,
                                 const vfc_arguments *arguments) {
  size_t index = COUNT(variables);
  while (vfc_point_name(index) && !vfc_same(vfc_point_name(index), name))
    index++;
  if (!vfc_point_name(index))
    return NULL;
  if (arguments->option_count)
    FAIL(arguments->options[0]->at, "%s has no option '%s'", name, arguments->options[0]->name);
  if (vfc_same(name, "convect"))
    return convect(checker, at, arguments);
  if (arguments->count != 1)
    FAIL(at, "%s takes one argument", name);
  return *name == 'd' ? differentiate(checker, at, name, arguments->items[0])
                      : facet_function(checker, at, name, arguments->items[0]);
}

vfc_tree *vfc_at_point(vfc_checker *checker, vfl_position at, vfc_tree *expression,
                       const vfc_arguments *coordinates) {
  if (expression->kind == VFC_TREE_LIST) {
    vfc_tree *list = vfc_list(checker, at, 0, NULL);
    for (int i = 0; i < expression->count; i++)
      vfc_add_operand(checker, list,
                      vfc_at_point(checker, at, expression->operands[i], coordinates));
    return list;
  }
  int count = coordinates->count;
  vfc_tree *const *items = coordinates->items;
  if (count == 1 && items[0]->kind == VFC_TREE_LIST) {
    count = items[0]->count;
    items = items[0]->operands;
  }
  bool is_on_curve =
      expression->kind == VFC_TREE_FUNCTION && expression->fespace->mesh->shape == VF_SEGMENT;
  if (count < (is_on_curve ? 1 : 2) || count > 3 || coordinates->option_count ||
      !vfc_is_number(expression->type))
    FAIL(at,
         "this is %s, not a function: it can be taken at a point (x, y) or (x, y, z), and a "
         "product needs its '*'",
         vfc_arguments_text(checker, TREES(expression)));
  vfc_tree *tree = vfc_make(checker, VFC_TREE_AT, expression->type, at, TREES(expression));
  tree->traits = (tree->traits & ~(unsigned)VFC_READS_POINT) | VFC_ORDERED;
  for (int i = 0; i < 3; i++)
    vfc_add_operand(checker, tree,
                    i < count ? vfc_convert(checker, items[i], REAL) : vfc_real(checker, at, 0));
  if (tree->traits & (VFC_HAS_TEST | VFC_HAS_TRIAL))
    FAIL(at, "inside its form, a test or unknown function cannot be taken at a point");
  return tree;
}
