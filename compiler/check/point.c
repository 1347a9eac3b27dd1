/* What depends on the current point: x, N and their kin, derivatives, values elsewhere. */
#include "compiler/check/checker.h"

/* `quantity` is the name that the later stages know it by. */
typedef struct point_variable {
  const char *name, *quantity;
  int component; /* -1 for a vector */
  const vfc_type *type;
} point_variable;

static const point_variable variables[] = {{"x", "P", 0, REAL},
                                           {"y", "P", 1, REAL},
                                           {"z", "P", 2, REAL},
                                           {"P", "P", -1, REAL},
                                           {"N", "N", -1, REAL},
                                           {"Ns", "Ns", -1, REAL},
                                           {"Nt", "Ns", -1, REAL},
                                           {"Tl", "Tl", -1, REAL},
                                           {"label", "label", 0, INT},
                                           {"region", "region", 0, INT},
                                           {"nuTriangle", "nuTriangle", 0, INT},
                                           {"nuTet", "nuTriangle", 0, INT},
                                           {"nuEdge", "nuEdge", 0, INT},
                                           {"nuFace", "nuEdge", 0, INT},
                                           {"hTriangle", "hTriangle", 0, REAL},
                                           {"lenEdge", "lenEdge", 0, REAL},
                                           {"area", "area", 0, REAL},
                                           {"volume", "volume", 0, REAL},
                                           {"nTonEdge", "nTonEdge", 0, INT},
                                           {"nElementonB", "nTonEdge", 0, INT},
                                           {"edgeOrientation", "edgeOrientation", 0, REAL},
                                           {"InternalEdge", "InternalEdge", 0, INT},
                                           {"InternalBE", "InternalEdge", 0, INT},
                                           {"BoundaryEdge", "BoundaryEdge", 0, INT},
                                           {"BoundaryBE", "BoundaryEdge", 0, INT}};

static const char *const functions[] = {"dx",   "dy",   "dz",      "dxx",       "dxy",    "dxz",
                                        "dyx",  "dyy",  "dyz",     "dzx",       "dzy",    "dzz",
                                        "jump", "mean", "average", "otherside", "convect"};

const char *vfc_point_name(size_t index) {
  if (index < COUNT(variables))
    return variables[index].name;
  return index - COUNT(variables) < COUNT(functions) ? functions[index - COUNT(variables)] : NULL;
}

bool vfc_is_point_function(const char *name) {
  for (size_t i = 0; i < COUNT(functions); i++)
    if (vfc_same(functions[i], name))
      return true;
  return false;
}

static vfc_tree *input(vfc_checker *checker, vfl_position at, const point_variable *variable,
                       bool at_source) {
  if (variable->component < 0) {
    vfc_tree *list = vfc_list(checker, at, 0, NULL);
    for (int i = 0; i < 3; i++)
      vfc_add_operand(
          checker, list,
          input(checker, at, &(point_variable){NULL, variable->quantity, i, REAL}, at_source));
    return list;
  }
  vfc_tree *tree = vfc_leaf(checker, VFC_TREE_INPUT, variable->type, at);
  tree->text = variable->quantity;
  tree->component = variable->component;
  tree->integer = at_source;
  tree->traits = VFC_READS_POINT;
  if (at_source || vfc_same(tree->text, "separation"))
    tree->traits |= VFC_AT_SOURCE;
  else
    tree->is_place = vfc_same(tree->text, "P") || vfc_same(tree->text, "label") ||
                     vfc_same(tree->text, "region");
  return tree;
}

static vfc_tree *try_variable(vfc_checker *checker, vfl_position at, const char *name,
                              bool at_source) {
  for (size_t i = 0; i < COUNT(variables); i++)
    if (vfc_same(variables[i].name, name))
      return input(checker, at, &variables[i], at_source);
  return NULL;
}

vfc_tree *vfc_try_point_variable(vfc_checker *checker, vfl_position at, const char *name) {
  return try_variable(checker, at, name, false);
}

vfc_tree *vfc_source_member(vfc_checker *checker, vfl_position at, const char *name) {
  if (!vfc_same(name, "r"))
    return try_variable(checker, at, vfc_same(name, "N") ? "Ns" : name, true);
  vfc_tree *d = input(checker, at, &(point_variable){NULL, "separation", -1, REAL}, false);
  return vfc_builtin(checker, at, "sqrt", ARGUMENTS(vfc_binary(checker, at, ":", d, d)), NULL);
}

vfc_tree *vfc_function_value(vfc_checker *checker, vfc_tree *function, const vfc_fespace *fespace,
                             int component) {
  const vfc_type *type = function->type == &vfc_function_types[1] ? COMPLEX : REAL;
  vfc_tree *tree = vfc_make(checker, VFC_TREE_FUNCTION, type, function->at, TREES(function));
  tree->component = component;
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
  char *axes = FORMAT("%s%s", tree->derivative ? tree->derivative : "", name + 1);
  if (strlen(axes) > 2)
    FAIL(at, "derivatives beyond the second are not supported");
  vfc_tree *result = vfc_copy(checker, tree);
  result->derivative = axes[1] && axes[0] > axes[1] ? FORMAT("%c%c", axes[1], axes[0]) : axes;
  return result;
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
  if (!velocity || velocity->kind != VFC_TREE_LIST || velocity->count < 2 || velocity->count > 3 ||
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
  if (!vfc_is_point_function(name))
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
  bool is_on_curve = expression->kind == VFC_TREE_FUNCTION && expression->fespace->mesh->dim == 1;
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
