/* The script's operators and mathematical functions as nodes of a graph. Ints are reals there. */
#include "compiler/form/lowering.h"

#include <math.h>
#include <string.h>

enum { LARGEST_PRODUCT_POWER = 32 };

static bool same(const char *a, const char *b) { return strcmp(a, b) == 0; }

static vfc_scalar number(vfc_graph *graph, double value) {
  return vfc_graph_constant(graph, value);
}

static vfc_scalar apply(vfc_graph *graph, const char *function, vfc_scalar a) {
  return vfc_graph_call(graph, function, a, -1);
}

static vfc_scalar times(vfc_graph *graph, vfc_scalar a, vfc_scalar b) {
  return vfc_graph_binary(graph, VFC_MULTIPLY, a, b);
}

static vfc_scalar norm(vfc_graph *graph, vfc_complex z) {
  return vfc_graph_binary(graph, VFC_ADD, times(graph, z.re, z.re), times(graph, z.im, z.im));
}

static vfc_complex polar(vfc_graph *graph, vfc_scalar radius, vfc_scalar angle) {
  return (vfc_complex){times(graph, radius, apply(graph, "cos", angle)),
                       times(graph, radius, apply(graph, "sin", angle))};
}

static vfc_complex logarithm(vfc_graph *graph, vfc_complex z) {
  return (vfc_complex){apply(graph, "log", vfc_graph_call(graph, "hypot", z.re, z.im)),
                       vfc_graph_call(graph, "atan2", z.im, z.re)};
}

vfc_complex vfc_lower_select(vfc_graph *graph, vfc_scalar condition, vfc_complex a, vfc_complex b) {
  return (vfc_complex){vfc_graph_select(graph, condition, a.re, b.re),
                       vfc_graph_select(graph, condition, a.im, b.im)};
}

vfc_complex vfc_lower_cast(vfc_graph *graph, const vfc_tree *cast, vfc_complex a) {
  if (cast->type->kind > cast->operands[0]->type->kind)
    return a;
  return vfc_complex_real(graph,
                          cast->type == &vfc_bool_type
                              ? vfc_graph_binary(graph, VFC_NOT_EQUAL, a.re, number(graph, 0))
                          : cast->type == &vfc_int_type ? apply(graph, "trunc", a.re)
                                                        : a.re);
}

static vfc_complex complex_power(vfc_graph *graph, vfc_complex z, vfc_complex w) {
  vfc_complex one = vfc_complex_real(graph, number(graph, 1)),
              zero = vfc_complex_real(graph, number(graph, 0));
  double exponent, imaginary;
  if (vfc_graph_is_constant(graph, w.re, &exponent) &&
      vfc_graph_is_constant(graph, w.im, &imaginary) && imaginary == 0 &&
      exponent == floor(exponent) && fabs(exponent) <= LARGEST_PRODUCT_POWER) {
    vfc_complex product = one;
    for (int rest = (int)fabs(exponent); rest; rest /= 2) {
      product = rest % 2 ? vfc_complex_multiply(graph, product, z) : product;
      z = vfc_complex_multiply(graph, z, z);
    }
    return exponent < 0 ? vfc_complex_divide(graph, one, product) : product;
  }
  vfc_complex at_zero = vfc_lower_select(
      graph, vfc_graph_binary(graph, VFC_EQUAL, norm(graph, w), zero.re), one, zero);
  return vfc_lower_select(
      graph, vfc_graph_binary(graph, VFC_EQUAL, norm(graph, z), zero.re), at_zero,
      vfc_complex_exp(graph, vfc_complex_multiply(graph, w, logarithm(graph, z))));
}

static vfc_scalar comparison(vfc_graph *graph, const char *sign, vfc_complex a, vfc_complex b) {
  if (*sign == '=' || *sign == '&')
    return *sign == '&' ? times(graph, a.re, b.re)
                        : times(graph, vfc_graph_binary(graph, VFC_EQUAL, a.re, b.re),
                                vfc_graph_binary(graph, VFC_EQUAL, a.im, b.im));
  if (*sign == '!')
    return vfc_graph_binary(graph, VFC_SUBTRACT, number(graph, 1), comparison(graph, "==", a, b));
  if (*sign == '|')
    return vfc_graph_binary(graph, VFC_MAX, a.re, b.re);
  vfc_operation operation = sign[1] ? VFC_LESS_EQUAL : VFC_LESS;
  return *sign == '<' ? vfc_graph_binary(graph, operation, a.re, b.re)
                      : vfc_graph_binary(graph, operation, b.re, a.re);
}

vfc_complex vfc_lower_operator(vfc_graph *graph, const vfc_tree *operator,
                               const vfc_complex * operands) {
  char sign = *operator->text;
  vfc_complex a = operands[0], b = operands[1];
  if (operator->count == 1)
    return sign == '!' ? vfc_complex_real(
                             graph, vfc_graph_binary(graph, VFC_SUBTRACT, number(graph, 1), a.re))
                       : (vfc_complex){sign == '-' ? vfc_graph_negate(graph, a.re) : a.re,
                                       vfc_graph_negate(graph, a.im)};
  vfc_scalar real;
  switch (sign) {
  case '+': return vfc_complex_add(graph, a, b);
  case '-': return vfc_complex_subtract(graph, a, b);
  case '*': return vfc_complex_multiply(graph, a, b);
  case '%': return vfc_complex_real(graph, vfc_graph_call(graph, "fmod", a.re, b.re));
  case '/':
    if (operator->type == & vfc_complex_type)
      return vfc_complex_divide(graph, a, b);
    real = vfc_graph_binary(graph, VFC_DIVIDE, a.re, b.re);
    break;
  case '^':
    if (operator->type == & vfc_complex_type)
      return complex_power(graph, a, b);
    real = vfc_graph_call(graph, "pow", a.re, b.re);
    break;
  default: return vfc_complex_real(graph, comparison(graph, operator->text, a, b));
  }
  return vfc_complex_real(graph, operator->type == & vfc_int_type ? apply(graph, "trunc", real)
                                                                  : real);
}

static vfc_complex complex_square_root(vfc_graph *graph, vfc_complex z) {
  vfc_scalar zero = number(graph, 0), half = number(graph, 0.5);
  vfc_scalar size = vfc_graph_binary(graph, VFC_ADD, vfc_graph_call(graph, "hypot", z.re, z.im),
                                     apply(graph, "fabs", z.re));
  vfc_scalar large = apply(graph, "sqrt", times(graph, half, size));
  vfc_scalar small =
      vfc_graph_select(graph, vfc_graph_binary(graph, VFC_EQUAL, large, zero), zero,
                       vfc_graph_binary(graph, VFC_DIVIDE, times(graph, half, z.im), large));
  return vfc_lower_select(
      graph, vfc_graph_binary(graph, VFC_LESS, z.re, zero),
      (vfc_complex){apply(graph, "fabs", small), vfc_graph_call(graph, "copysign", large, z.im)},
      (vfc_complex){large, small});
}

static vfc_complex complex_function(vfc_graph *graph, const char *name,
                                    const vfc_complex *arguments) {
  vfc_complex z = arguments[0];
  if (same(name, "exp"))
    return vfc_complex_exp(graph, z);
  if (same(name, "log"))
    return logarithm(graph, z);
  if (same(name, "sqrt"))
    return complex_square_root(graph, z);
  if (same(name, "pow"))
    return complex_power(graph, z, arguments[1]);
  if (same(name, "polar"))
    return polar(graph, z.re, arguments[1].re);
  vfc_scalar sine = apply(graph, "sin", z.re), cosine = apply(graph, "cos", z.re);
  vfc_scalar even = apply(graph, "cosh", z.im), odd = apply(graph, "sinh", z.im);
  return same(name, "sin") ? (vfc_complex){times(graph, sine, even), times(graph, cosine, odd)}
                           : (vfc_complex){times(graph, cosine, even),
                                           vfc_graph_negate(graph, times(graph, sine, odd))};
}

static bool is_among(const char *name, const char *names) {
  size_t length = strlen(name);
  for (const char *found = strstr(names, name); found; found = strstr(found + 1, name))
    if (found[-1] == ' ' && found[length] == ' ')
      return true;
  return false;
}

bool vfc_can_lower_call(const vfc_tree *call) {
  if (!call->is_arithmetic || !call->count)
    return false;
  if (is_among(call->name, " min max abs sign square sqr norm real imag arg "))
    return true;
  if (call->type == &vfc_complex_type)
    return is_among(call->name, " exp log sqrt pow polar sin cos ");
  return call->type == &vfc_real_type && call->count <= 2 &&
         call->operands[0]->type == call->type &&
         call->operands[call->count - 1]->type == call->type;
}

static vfc_scalar real_function(vfc_graph *graph, const vfc_tree *call,
                                const vfc_complex *arguments) {
  const char *name = call->name;
  vfc_complex z = arguments[0];
  if (same(name, "min") || same(name, "max")) {
    for (int i = 1; i < call->count; i++)
      z.re = vfc_graph_binary(graph, same(name, "min") ? VFC_MIN : VFC_MAX, z.re, arguments[i].re);
    return z.re;
  }
  if (same(name, "abs"))
    return call->operands[0]->type == &vfc_complex_type ? vfc_graph_call(graph, "hypot", z.re, z.im)
                                                        : apply(graph, "fabs", z.re);
  if (same(name, "sign"))
    return vfc_graph_binary(graph, VFC_SUBTRACT,
                            vfc_graph_binary(graph, VFC_LESS, number(graph, 0), z.re),
                            vfc_graph_binary(graph, VFC_LESS, z.re, number(graph, 0)));
  if (same(name, "norm"))
    return norm(graph, z);
  if (same(name, "arg"))
    return vfc_graph_call(graph, "atan2", z.im, z.re);
  if (same(name, "real") || same(name, "imag"))
    return *name == 'r' ? z.re : z.im;
  return vfc_graph_call(graph, call->text, z.re, call->count == 2 ? arguments[1].re : -1);
}

vfc_complex vfc_lower_call(vfc_graph *graph, const vfc_tree *call, const vfc_complex *arguments) {
  if (same(call->name, "square") || same(call->name, "sqr"))
    return vfc_complex_multiply(graph, arguments[0], arguments[0]);
  return call->type == &vfc_complex_type
             ? complex_function(graph, call->name, arguments)
             : vfc_complex_real(graph, real_function(graph, call, arguments));
}
