/* A graph of real scalars with shared subexpressions: the first stage from integrand to kernel.
 *
 * Building a node folds constants and returns an equal node if there is one. Operands always come
 * before their users. */
#ifndef VFC_FORM_GRAPH_H
#define VFC_FORM_GRAPH_H

#include "lang/context.h"
#include "runtime/element/input.h"

typedef struct vfc_graph vfc_graph;

/* A node's number in its graph. */
typedef int vfc_scalar;

/* A complex value as two nodes. The imaginary part of a real one is the constant 0. */
typedef struct vfc_complex {
  vfc_scalar re, im;
} vfc_complex;

/* Comparisons give 0 or 1. */
typedef enum vfc_operation {
  VFC_ADD,
  VFC_SUBTRACT,
  VFC_MULTIPLY,
  VFC_DIVIDE,
  VFC_LESS,
  VFC_LESS_EQUAL,
  VFC_EQUAL,
  VFC_NOT_EQUAL,
  VFC_MIN,
  VFC_MAX
} vfc_operation;

/* A test or trial function. The component counts through the whole space, composite or not. */
typedef struct vfc_argument {
  int is_trial;
  int component;
  vf_derivative derivative;
  vf_side side;
} vfc_argument;

/* How often a value changes. */
typedef enum vfc_rate { VFC_RATE_UNIFORM, VFC_RATE_CELL, VFC_RATE_POINT } vfc_rate;

vfc_graph *vfc_graph_new(vfl_context *context);

vfc_scalar vfc_graph_constant(vfc_graph *graph, double value);
vfc_scalar vfc_graph_uniform(vfc_graph *graph, int index);
vfc_scalar vfc_graph_input(vfc_graph *graph, vf_input input);
vfc_scalar vfc_graph_argument(vfc_graph *graph, vfc_argument argument);

/* A value that the kernel around the graph provides, as a C expression; one that is not uniform
 * uses `lane`, and at the rate of points also `point`. The graph keeps the text. */
vfc_scalar vfc_graph_symbol(vfc_graph *graph, const char *text, vfc_rate rate);

vfc_scalar vfc_graph_negate(vfc_graph *graph, vfc_scalar a);
vfc_scalar vfc_graph_binary(vfc_graph *graph, vfc_operation operation, vfc_scalar a, vfc_scalar b);
vfc_scalar vfc_graph_select(vfc_graph *graph, vfc_scalar condition, vfc_scalar a, vfc_scalar b);

/* Short for vfc_graph_binary. */
vfc_scalar vfc_graph_add(vfc_graph *graph, vfc_scalar a, vfc_scalar b);
vfc_scalar vfc_graph_subtract(vfc_graph *graph, vfc_scalar a, vfc_scalar b);
vfc_scalar vfc_graph_multiply(vfc_graph *graph, vfc_scalar a, vfc_scalar b);

/* A pure C function of one or two doubles, by name: one of libm's ("sin", "sqrt", "fabs", "pow") or
 * the runtime's. `b` is -1 for one argument. */
vfc_scalar vfc_graph_call(vfc_graph *graph, const char *function, vfc_scalar a, vfc_scalar b);

/* Whether the node is a constant, and then its value. */
int vfc_graph_is_constant(const vfc_graph *graph, vfc_scalar node, double *value);

/* Complex arithmetic in two parts. */
vfc_complex vfc_complex_real(vfc_graph *graph, vfc_scalar a);
vfc_complex vfc_complex_add(vfc_graph *graph, vfc_complex a, vfc_complex b);
vfc_complex vfc_complex_subtract(vfc_graph *graph, vfc_complex a, vfc_complex b);
vfc_complex vfc_complex_multiply(vfc_graph *graph, vfc_complex a, vfc_complex b);
vfc_complex vfc_complex_divide(vfc_graph *graph, vfc_complex a, vfc_complex b);
vfc_complex vfc_complex_exp(vfc_graph *graph, vfc_complex a);

#endif
