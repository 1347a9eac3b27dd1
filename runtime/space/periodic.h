/* periodic = [[label, coordinates...], ...]: finds the facets that a space makes one. */
#ifndef VF_SPACE_PERIODIC_H
#define VF_SPACE_PERIODIC_H

#include "runtime/space/space.h"

/* A labelled part of the boundary, with coordinates that agree on its partner. */
typedef struct vf_periodic_side {
  int label;
  vf_field *coordinates[3]; /* of one value each; or NULL, and then the coordinate is: */
  double constants[3];
} vf_periodic_side;

/* Sides 2k and 2k + 1 are partners. The cleanup stack owns the result. */
vf_seam *vf_find_seams(const vf_mesh *mesh, int side_count, const vf_periodic_side *sides,
                       int *seam_count);

#endif
