/* How each unknown of a space is computed from values at points: what interpolation, on() and
 * interpolation matrices have in common. */
#ifndef VF_SPACE_STENCIL_H
#define VF_SPACE_STENCIL_H

#include "runtime/space/nodes.h"
#include "runtime/space/places.h"

/* The functionals of all parts on one local node. */
typedef struct vf_stencil {
  vf_local_node node;
  int local, facet; /* the facet that the node is, or -1 */
  int point_count;
  double *points; /* [point][3], each once */
  int term_count;
  struct vf_stencil_term {
    int part, dof, point; /* `dof` counts within the node; the terms are in its order */
    const double *weights;
  } * terms;
} vf_stencil;

/* One for each local node, with their points end to end. The cleanup stack owns them. */
vf_stencil *vf_stencils_new(const vf_space *space, int *most_points);

/* [cell]: a bit for each local node that no later cell has. The space owns the table. */
const unsigned *vf_space_last_nodes(const vf_space *space);

/* Cells or facets go to the threads in blocks of a fixed size. */
enum { VF_ITEMS_PER_TASK = 4096 };

static inline int vf_task_count(long items) {
  return (int)((items + VF_ITEMS_PER_TASK - 1) / VF_ITEMS_PER_TASK);
}

/* Sorts the items of one task into batches, by the local nodes whose bits they have in `nodes`. */
typedef void vf_node_visitor(void *context, int local, const int *items, int count);
void vf_visit_nodes(const unsigned *nodes, int item_count, int task, vf_node_visitor *visit,
                    void *context);

/* What a term multiplies one physical component of its part by, in each lane. The places have
 * all the points of the stencil, or just that of the term. */
void vf_stencil_weights(const vf_space *space, const struct vf_stencil_term *term, int component,
                        vf_places *places, double *weights);

/* Turns a node's coefficients, as the cell in `lane` sees them, into its unknowns. They are
 * values[dof][lane]; `spare` is as large. */
void vf_stencil_orient(const vf_space *space, const vf_stencil *stencil, int cell, int lane,
                       vf_lanes *values, vf_lanes *spare);

#endif
