/* Where the points of a batch lie in the mesh of a test or trial space. */
#ifndef VF_ASSEMBLE_VIEW_H
#define VF_ASSEMBLE_VIEW_H

#include "runtime/space/places.h"

/* One side of one space. With no space it stands for the constant 1. */
typedef struct vf_view {
  const vf_space *space;
  vf_side side;
  int *cells;          /* [point][lane]; -1 where the space has nothing */
  vf_places *seen;     /* on the batch's mesh: its own places, or those across their facets */
  vf_places **located; /* on another mesh: [point]; else NULL */
  vf_lanes (*x)[3];    /* on another mesh: [point][axis] */
  int reaches_out;     /* a point outside that mesh counts as the nearest point in it */
} vf_view;

/* For batches on `mesh`. The cleanup stack owns its parts. */
vf_view vf_view_new(const vf_mesh *mesh, const vf_space *space, vf_side side, int most_points);

void vf_view_place(vf_view *view, vf_places *places);

/* As vf_space_tabulate, at the places that the view was last given. */
void vf_view_tabulate(const vf_view *view, int point_count, int component, vf_derivative derivative,
                      vf_lanes *values);

#endif
