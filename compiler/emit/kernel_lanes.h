/* Writing a graph as loops over lanes: the body of every kernel. */
#ifndef VFC_EMIT_KERNEL_LANES_H
#define VFC_EMIT_KERNEL_LANES_H

#include "compiler/form/graph.h"
#include "lang/text.h"

/* The statement `TARGET value;`, for each lane. */
typedef struct vfc_assignment {
  const char *target; /* with its operator, as in "out[2][lane] =" or "sum[lane] +=" */
  vfc_scalar value;
  int at_points; /* it runs for each `point`; else once, and the value must not vary by point */
} vfc_assignment;

/* Writes statements that compute the uniform values once, then the values of the cell for each
 * lane, then a loop of `point` up to the C expression `point_count`. They read `uniforms[]`, and
 * declare names of one letter and a number, so two calls need a block each.
 *
 * The leaves must be constants, uniforms and symbols: see vfc_graph_substitute. `indent` counts
 * spaces. */
void vfc_write_lanes(vfl_text *out, int indent, const vfc_graph *graph, const char *point_count,
                     int count, const vfc_assignment *assignments);

#endif
