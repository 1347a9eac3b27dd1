/* Where the points of a batch lie in the mesh of a test or trial space. */
#ifndef VF_ASSEMBLE_VIEW_H
#define VF_ASSEMBLE_VIEW_H

#include "runtime/space/space.h"

/* One side of one space. With no space it stands for the constant 1. */
typedef struct vf_view {
  const vf_space *space;
  vf_side side;
  int *cells;        /* [point][lane]; -1 where the space has nothing */
  double *reference; /* [point][lane][3]; NULL if the points are the batch's own */
  int hint;
} vf_view;

/* For batches on `mesh`. The cleanup stack owns the arrays. */
vf_view vf_view_new(const vf_mesh *mesh, const vf_space *space, vf_side side, int most_points);

void vf_view_place(vf_view *view, const vf_batch *batch);

/* As vf_space_tabulate, at the points of the batch that was placed last. */
void vf_view_tabulate(const vf_view *view, const vf_batch *batch, int component,
                      vf_derivative derivative, double *values);

#endif
