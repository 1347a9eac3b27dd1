/* Level sets of a function that is linear on each simplex, given by its values at the vertices. */
#ifndef VF_MESH_LEVEL_H
#define VF_MESH_LEVEL_H

#include "runtime/mesh/mesh.h"

/* The measure of the part of the mesh where the function is below `level`. */
double vf_mesh_measure_below(const vf_mesh *mesh, const double *values, double level);

/* [vertex]: the straight distance to the zeros of the function, at most `limit`, with the
 * function's sign. The cleanup stack owns the table. */
double *vf_mesh_signed_distances(const vf_mesh *mesh, const double *values, double limit);

/* A line with the higher values on its left. If it is closed, its last point is its first. */
typedef struct vf_isoline {
  int count;
  double (*points)[2];
  double length;
} vf_isoline;

/* The lines of a flat mesh at `level`, longest first; with `closed` they go on along the boundary.
 * The cleanup stack owns them. */
vf_isoline *vf_mesh_isolines(const vf_mesh *mesh, const double *values, double level, int closed,
                             int *count);

#endif
