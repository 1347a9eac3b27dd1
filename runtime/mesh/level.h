/* Level sets of a function that is linear on each simplex, given by its values at the vertices. */
#ifndef VF_MESH_LEVEL_H
#define VF_MESH_LEVEL_H

#include "runtime/mesh/mesh.h"

/* The measure of the part of the mesh where the function is below `level`. */
double vf_mesh_measure_below(const vf_mesh *mesh, const double *values, double level);

/* [vertex]: the straight distance to the zeros of the function, at most `limit`, with the
 * function's sign. The cleanup stack owns the table. */
double *vf_mesh_signed_distances(const vf_mesh *mesh, const double *values, double limit);

#endif
