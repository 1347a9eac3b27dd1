/* The nodes of a graph, and the passes over them, for the stages that follow its building. */
#ifndef VFC_FORM_NODE_H
#define VFC_FORM_NODE_H

#include "compiler/form/graph.h"

/* The kinds before VFC_NODE_NEGATE are leaves. */
typedef enum vfc_node_kind {
  VFC_NODE_CONSTANT,
  VFC_NODE_UNIFORM,
  VFC_NODE_INPUT,
  VFC_NODE_ARGUMENT,
  VFC_NODE_SYMBOL,
  VFC_NODE_NEGATE,
  VFC_NODE_BINARY,
  VFC_NODE_SELECT,
  VFC_NODE_CALL
} vfc_node_kind;

/* What a kind does not use is zero. */
typedef struct vfc_node {
  vfc_node_kind kind;
  vfc_rate rate;
  int operand_count;
  vfc_scalar operands[3];
  vfc_operation operation;
  double value;     /* of a constant */
  int index;        /* of a uniform */
  const char *text; /* of a symbol, or the function of a call */
  vf_input input;
  vfc_argument argument;
} vfc_node;

vfl_context *vfc_graph_context(const vfc_graph *graph);
int vfc_graph_size(const vfc_graph *graph);

/* Valid as long as the graph. */
const vfc_node *vfc_graph_node(const vfc_graph *graph, vfc_scalar node);

/* The node equal to this one, which is added if it is new. Nothing is folded. */
vfc_scalar vfc_graph_intern(vfc_graph *graph, vfc_node node);

/* The node without a sign in front: itself, or its negation. */
vfc_scalar vfc_graph_unsigned(vfc_graph *graph, vfc_scalar a);

/* The place of `node` in a list, to which it is added if it is new. */
int vfc_graph_enlist(const vfc_graph *graph, vfc_scalar **list, int *count, vfc_scalar node);

/* [node]: how many times the roots and the nodes that they depend on use it. */
int *vfc_graph_uses(const vfc_graph *graph, int count, const vfc_scalar *roots);

/* The floating-point operations behind the roots; a call counts as several. */
int vfc_graph_operations(const vfc_graph *graph, int count, const vfc_scalar *roots);

/* The inputs that the roots depend on, in a fixed order. Returns their number. */
int vfc_graph_inputs(const vfc_graph *graph, int count, const vfc_scalar *roots, vf_input **inputs);

/* Builds the roots again, in place, with each input replaced by `replacements[k]`, where k is its
 * place in `inputs`. */
void vfc_graph_substitute(vfc_graph *graph, int count, vfc_scalar *roots, int input_count,
                          const vf_input *inputs, const vfc_scalar *replacements);

/* Whether a node that is no product has the highest degree of its operands. */
int vfc_node_is_linear(const vfc_node *node, int first_is_constant, int second_is_constant);

/* The degree of what is no polynomial; no degree is higher. */
enum { VFC_NO_DEGREE = 1000 };

/* [node]: its degree as a polynomial of the point, from the degrees of the inputs. */
int *vfc_graph_degrees(vfc_graph *graph, int input_count, const vf_input *inputs,
                       const int *input_degrees);

/* The roots and what they depend on, one node on each line. */
const char *vfc_graph_print(const vfc_graph *graph, int count, const vfc_scalar *roots);

/* An operation as C writes it between its operands; for the least and greatest, "min" and "max". */
const char *vfc_operation_text(vfc_operation operation);

#endif
