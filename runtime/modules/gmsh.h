/* Meshing by Gmsh, whose library is loaded on first use. Without it, these calls are errors. */
#ifndef VF_MODULES_GMSH_H
#define VF_MODULES_GMSH_H

#include "runtime/io/parts.h"
#include "runtime/modules/compartments.h"

#include <stdbool.h>

/* With edges of size 1, most tetrahedra have less than this volume, and half of it on average. */
#define VF_VOLUME_OF_UNIT_SIZE 0.65

/* What to put in a compartment. */
typedef struct vf_filling {
  bool is_hole;
  int region;
  double size; /* of the edges; infinite to follow the surface alone */
} vf_filling;

/* A further bound on the size of the edges at a point. `at` may be NULL, and must not fail. */
typedef struct vf_size_function {
  double (*at)(void *context, const double x[3]);
  void *context;
} vf_size_function;

/* The surface's vertices and then new ones; its triangles, labelled by their regions; and
 * tetrahedra that have these triangles as faces. */
vf_parts *vf_gmsh_fill(const vf_compartments *compartments, const vf_filling *fillings,
                       vf_size_function size);

/* Meshes a .geo file. An `order` of 0 leaves the choice to the file. */
vf_mesh *vf_gmsh_mesh_geometry(const char *path, int dim, int space_dim, int order,
                               double merging_precision);

/* Adds the Delaunay tetrahedra of the vertices. */
void vf_gmsh_tetrahedralise(vf_parts *parts, int region);

#endif
