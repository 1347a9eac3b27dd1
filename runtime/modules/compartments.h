/* The bounded parts into which a surface of triangles divides space. The triangles may face either
 * way, and any number of them may meet at an edge. */
#ifndef VF_MODULES_COMPARTMENTS_H
#define VF_MODULES_COMPARTMENTS_H

#include "runtime/mesh/mesh.h"

/* The cleanup stack owns the tables. Face 2t of the triangle t = (a, b, c) looks along
 * (b - a) x (c - a), and face 2t + 1 looks the other way. */
typedef struct vf_compartments {
  const vf_mesh *surface;
  int count;
  int *of_face;    /* the compartment that a face looks into, or -1 for the outside */
  double *volumes; /* [compartment] */
  int shell_count;
  struct vf_shell *shells;
} vf_compartments;

vf_compartments vf_find_compartments(const vf_mesh *surface);

/* The compartment that holds `x`, or -1. */
int vf_compartment_at(const vf_compartments *compartments, const double x[3]);

#endif
