/* From a field's checked expressions to a graph of real scalars. */
#ifndef VFC_FORM_LOWER_H
#define VFC_FORM_LOWER_H

#include "compiler/check/tree.h"
#include "compiler/form/graph.h"

/* The conditions, all uniform, under which a part of an expression is reached. */
typedef struct vfc_guard {
  const vfc_tree *condition;
  bool holds;
  const struct vfc_guard *outer;
} vfc_guard;

/* A number that script code computes once. A complex one takes two slots. */
typedef struct vfc_uniform {
  const vfc_tree *tree;
  const vfc_guard *guard;
  int slot;
} vfc_uniform;

typedef struct vfc_child {
  int count;
  vfc_tree **values;
} vfc_child;

/* The graph, and what script code must bind to its kernel. */
typedef struct vfc_lowered {
  vfc_graph *graph;
  vfc_complex *values;
  bool is_complex;
  int uniform_count, uniform_slots, function_count, callback_count, child_count;
  vfc_uniform *uniforms;
  const vfc_tree **functions; /* FUNCTION trees */
  const vfc_tree **callbacks;
  vfc_child *children;
} vfc_lowered;

/* What the runtime calls an INPUT, a FUNCTION or an ARGUMENT. */
vf_input vfc_input_of(const vfc_tree *tree);

/* In a double integral, the trial function is taken at the source point. */
vfc_lowered *vfc_lower(vfl_context *context, int count, vfc_tree *const *values, bool is_double);

#endif
