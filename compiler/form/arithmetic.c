/* Building the inner nodes of a graph: constants are folded, signs move outwards, and the operands
 * of a commutative operation are put in order, so that equal values meet in one node. */
#include "compiler/form/node.h"

#include <math.h>
#include <string.h>

enum { LARGEST_EXPANDED_POWER = 16 };

static int is_value(const vfc_graph *graph, vfc_scalar node, double wanted) {
  double value;
  return vfc_graph_is_constant(graph, node, &value) && value == wanted;
}

static int is_negated(const vfc_graph *graph, vfc_scalar node) {
  const vfc_node *held = vfc_graph_node(graph, node);
  return held->kind == VFC_NODE_NEGATE || (held->kind == VFC_NODE_CONSTANT && held->value < 0);
}

vfc_scalar vfc_graph_negate(vfc_graph *graph, vfc_scalar a) {
  const vfc_node *held = vfc_graph_node(graph, a);
  if (held->kind == VFC_NODE_CONSTANT)
    return vfc_graph_constant(graph, -held->value);
  if (held->kind == VFC_NODE_NEGATE)
    return held->operands[0];
  return vfc_graph_intern(graph,
                          (vfc_node){.kind = VFC_NODE_NEGATE, .operand_count = 1, .operands = {a}});
}

static double folded(vfc_operation operation, double a, double b) {
  switch (operation) {
  case VFC_ADD: return a + b;
  case VFC_SUBTRACT: return a - b;
  case VFC_MULTIPLY: return a * b;
  case VFC_DIVIDE: return a / b;
  case VFC_LESS: return a < b;
  case VFC_LESS_EQUAL: return a <= b;
  case VFC_EQUAL: return a == b;
  case VFC_NOT_EQUAL: return a != b;
  case VFC_MIN: return b < a ? b : a;
  default: return a < b ? b : a;
  }
}

static vfc_scalar plain(vfc_graph *graph, vfc_operation operation, vfc_scalar a, vfc_scalar b) {
  int swap = (operation == VFC_ADD || operation == VFC_MULTIPLY) && b < a;
  return vfc_graph_intern(graph, (vfc_node){.kind = VFC_NODE_BINARY,
                                            .operation = operation,
                                            .operand_count = 2,
                                            .operands = {swap ? b : a, swap ? a : b}});
}

vfc_scalar vfc_graph_unsigned(vfc_graph *graph, vfc_scalar a) {
  return is_negated(graph, a) ? vfc_graph_negate(graph, a) : a;
}

static vfc_scalar sum(vfc_graph *graph, vfc_scalar a, vfc_scalar b) {
  if (is_value(graph, a, 0))
    return b;
  if (is_value(graph, b, 0))
    return a;
  if (is_negated(graph, b))
    return plain(graph, VFC_SUBTRACT, a, vfc_graph_negate(graph, b));
  if (is_negated(graph, a))
    return plain(graph, VFC_SUBTRACT, b, vfc_graph_negate(graph, a));
  return plain(graph, VFC_ADD, a, b);
}

/* A factor of zero gives zero whatever the other is: that is how zero blocks are dropped. */
static vfc_scalar product(vfc_graph *graph, vfc_operation operation, vfc_scalar a, vfc_scalar b) {
  int multiplies = operation == VFC_MULTIPLY;
  if (is_value(graph, a, 0) || (multiplies && is_value(graph, b, 0)))
    return vfc_graph_constant(graph, 0);
  vfc_scalar left = vfc_graph_unsigned(graph, a), right = vfc_graph_unsigned(graph, b), result;
  if (is_value(graph, right, 1))
    result = left;
  else if (multiplies && is_value(graph, left, 1))
    result = right;
  else
    result = plain(graph, operation, left, right);
  return (left != a) != (right != b) ? vfc_graph_negate(graph, result) : result;
}

vfc_scalar vfc_graph_binary(vfc_graph *graph, vfc_operation operation, vfc_scalar a, vfc_scalar b) {
  double left, right;
  if (vfc_graph_is_constant(graph, a, &left) && vfc_graph_is_constant(graph, b, &right))
    return vfc_graph_constant(graph, folded(operation, left, right));
  switch (operation) {
  case VFC_ADD: return sum(graph, a, b);
  case VFC_SUBTRACT: return sum(graph, a, vfc_graph_negate(graph, b));
  case VFC_MULTIPLY:
  case VFC_DIVIDE: return product(graph, operation, a, b);
  default: return plain(graph, operation, a, b);
  }
}

vfc_scalar vfc_graph_add(vfc_graph *graph, vfc_scalar a, vfc_scalar b) {
  return vfc_graph_binary(graph, VFC_ADD, a, b);
}

vfc_scalar vfc_graph_subtract(vfc_graph *graph, vfc_scalar a, vfc_scalar b) {
  return vfc_graph_binary(graph, VFC_SUBTRACT, a, b);
}

vfc_scalar vfc_graph_multiply(vfc_graph *graph, vfc_scalar a, vfc_scalar b) {
  return vfc_graph_binary(graph, VFC_MULTIPLY, a, b);
}

vfc_scalar vfc_graph_select(vfc_graph *graph, vfc_scalar condition, vfc_scalar a, vfc_scalar b) {
  double value;
  if (vfc_graph_is_constant(graph, condition, &value))
    return value != 0 ? a : b;
  if (a == b)
    return a;
  return vfc_graph_intern(
      graph,
      (vfc_node){.kind = VFC_NODE_SELECT, .operand_count = 3, .operands = {condition, a, b}});
}

/* An optimising compiler would fold these itself, and might round them otherwise than libm. */
static const struct {
  const char *name;
  double (*of_one)(double);
  double (*of_two)(double, double);
} foldable[] = {
    {"sqrt", sqrt, NULL},   {"cbrt", cbrt, NULL},     {"fabs", fabs, NULL},
    {"floor", floor, NULL}, {"ceil", ceil, NULL},     {"rint", rint, NULL},
    {"round", round, NULL}, {"trunc", trunc, NULL},   {"exp", exp, NULL},
    {"log", log, NULL},     {"log10", log10, NULL},   {"sin", sin, NULL},
    {"cos", cos, NULL},     {"tan", tan, NULL},       {"asin", asin, NULL},
    {"acos", acos, NULL},   {"atan", atan, NULL},     {"sinh", sinh, NULL},
    {"cosh", cosh, NULL},   {"tanh", tanh, NULL},     {"asinh", asinh, NULL},
    {"acosh", acosh, NULL}, {"atanh", atanh, NULL},   {"erf", erf, NULL},
    {"erfc", erfc, NULL},   {"tgamma", tgamma, NULL}, {"j0", j0, NULL},
    {"j1", j1, NULL},       {"y0", y0, NULL},         {"y1", y1, NULL},
    {"pow", NULL, pow},     {"atan2", NULL, atan2},   {"hypot", NULL, hypot},
    {"fmod", NULL, fmod},
};

static int fold_call(const vfc_graph *graph, const char *function, vfc_scalar a, vfc_scalar b,
                     double *result) {
  double first, second = 0;
  if (!vfc_graph_is_constant(graph, a, &first) ||
      (b >= 0 && !vfc_graph_is_constant(graph, b, &second)))
    return 0;
  for (size_t i = 0; i < sizeof foldable / sizeof *foldable; i++) {
    if (strcmp(foldable[i].name, function) != 0)
      continue;
    *result = foldable[i].of_one ? foldable[i].of_one(first) : foldable[i].of_two(first, second);
    return 1;
  }
  return 0;
}

static vfc_scalar plain_call(vfc_graph *graph, const char *function, vfc_scalar a, vfc_scalar b) {
  return vfc_graph_intern(graph, (vfc_node){.kind = VFC_NODE_CALL,
                                            .text = function,
                                            .operand_count = b < 0 ? 1 : 2,
                                            .operands = {a, b < 0 ? 0 : b}});
}

/* For an exponent that is a whole or a half number. */
static vfc_scalar expanded_power(vfc_graph *graph, vfc_scalar base, double exponent) {
  vfc_scalar one = vfc_graph_constant(graph, 1);
  vfc_scalar result = exponent == floor(exponent) ? one : plain_call(graph, "sqrt", base, -1);
  for (int rest = (int)fabs(exponent); rest > 0; rest /= 2) {
    if (rest % 2)
      result = vfc_graph_multiply(graph, result, base);
    base = vfc_graph_multiply(graph, base, base);
  }
  return exponent < 0 ? vfc_graph_binary(graph, VFC_DIVIDE, one, result) : result;
}

vfc_scalar vfc_graph_call(vfc_graph *graph, const char *function, vfc_scalar a, vfc_scalar b) {
  double value;
  if (fold_call(graph, function, a, b, &value))
    return vfc_graph_constant(graph, value);
  if (strcmp(function, "pow") == 0 && vfc_graph_is_constant(graph, b, &value) &&
      fabs(value) <= LARGEST_EXPANDED_POWER && 2 * value == floor(2 * value))
    return expanded_power(graph, a, value);
  return plain_call(graph, function, a, b);
}

vfc_complex vfc_complex_real(vfc_graph *graph, vfc_scalar a) {
  return (vfc_complex){a, vfc_graph_constant(graph, 0)};
}

vfc_complex vfc_complex_add(vfc_graph *graph, vfc_complex a, vfc_complex b) {
  vfc_scalar re = vfc_graph_add(graph, a.re, b.re);
  return (vfc_complex){re, vfc_graph_add(graph, a.im, b.im)};
}

vfc_complex vfc_complex_subtract(vfc_graph *graph, vfc_complex a, vfc_complex b) {
  vfc_scalar re = vfc_graph_subtract(graph, a.re, b.re);
  return (vfc_complex){re, vfc_graph_subtract(graph, a.im, b.im)};
}

vfc_complex vfc_complex_multiply(vfc_graph *graph, vfc_complex a, vfc_complex b) {
  vfc_scalar reals = vfc_graph_multiply(graph, a.re, b.re);
  vfc_scalar re = vfc_graph_subtract(graph, reals, vfc_graph_multiply(graph, a.im, b.im));
  vfc_scalar mixed = vfc_graph_multiply(graph, a.re, b.im);
  return (vfc_complex){re, vfc_graph_add(graph, mixed, vfc_graph_multiply(graph, a.im, b.re))};
}

vfc_complex vfc_complex_divide(vfc_graph *graph, vfc_complex a, vfc_complex b) {
  if (is_value(graph, b.im, 0)) {
    vfc_scalar re = vfc_graph_binary(graph, VFC_DIVIDE, a.re, b.re);
    return (vfc_complex){re, vfc_graph_binary(graph, VFC_DIVIDE, a.im, b.re)};
  }
  vfc_complex conjugate = {b.re, vfc_graph_negate(graph, b.im)};
  vfc_scalar norm = vfc_complex_multiply(graph, b, conjugate).re;
  vfc_complex inverse = {vfc_graph_binary(graph, VFC_DIVIDE, conjugate.re, norm), 0};
  inverse.im = vfc_graph_binary(graph, VFC_DIVIDE, conjugate.im, norm);
  return vfc_complex_multiply(graph, a, inverse);
}

vfc_complex vfc_complex_exp(vfc_graph *graph, vfc_complex a) {
  vfc_scalar modulus = vfc_graph_call(graph, "exp", a.re, -1);
  vfc_scalar re = vfc_graph_multiply(graph, modulus, vfc_graph_call(graph, "cos", a.im, -1));
  return (vfc_complex){re,
                       vfc_graph_multiply(graph, modulus, vfc_graph_call(graph, "sin", a.im, -1))};
}
