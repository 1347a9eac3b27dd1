/* The interpolation of chosen nodes, which both assignment and on() use. */
#ifndef VF_SPACE_INTERPOLATE_H
#define VF_SPACE_INTERPOLATE_H

#include "runtime/space/evaluator.h"
#include "runtime/space/stencil.h"

/* An item is a cell, or one of the chosen boundary elements. */
typedef struct vf_interpolation {
  const vf_space *space;
  const vf_field *field;
  vf_array *values;
  const int *value_of; /* [component]: the field's value for it, or -1; NULL if they go in order */
  const char *skips;   /* [part], or NULL */
  int item_count;
  const unsigned *nodes;     /* [item]: a bit for each local node that it decides */
  const int *sides, *labels; /* [item]; NULL for cells */
  const int *side_labels;    /* [side], for cells; NULL if the field cannot see labels */

  /* The caller leaves these zero. */
  const vf_stencil *stencils;
  vf_evaluators *team;
} vf_interpolation;

/* Computes the unknowns of the nodes that the items decide, which are about `node_count`. */
void vf_interpolate_items(vf_interpolation *job, double node_count);

/* Its share for the hierarchical parts. */
void vf_project_items(const vf_interpolation *job, double node_count);

/* Fits the parts that `skips` leaves, which must be hierarchical, each in its own element. */
void vf_fit_items(vf_interpolation *job, double node_count);

static inline long vf_cell_of_item(const vf_interpolation *job, int item) {
  return job->sides ? job->sides[item] / vf_shapes[job->space->mesh->shape].facet_count : item;
}

/* The field's output with one part of its value for a component, or -1 if that is zero. */
int vf_output_for(const vf_interpolation *job, int component, int imaginary);

/* What the places of a batch of items borrow. */
typedef struct vf_item_lanes {
  int facets[VF_LANES], labels[VF_LANES];
} vf_item_lanes;

/* Sets the places to the stencil's points in up to VF_LANES items. */
void vf_place_items(const vf_interpolation *job, const vf_stencil *stencil, const int *items,
                    int count, vf_item_lanes *lanes, vf_places *places);

#endif
