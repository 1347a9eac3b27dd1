/* A tree of boxes around the cells of a mesh. For the mesh layer only. */
#ifndef VF_MESH_TREE_H
#define VF_MESH_TREE_H

#include "runtime/mesh/mesh.h"

/* Returns the squared distance within which the search goes on; a negative one ends it. */
typedef double vf_cell_visitor(void *context, int cell);

/* Visits at least all cells within the squared distance `reach` of `x`, near ones first. */
void vf_mesh_visit_near(const vf_mesh *mesh, const double x[3], double reach,
                        vf_cell_visitor *visit, void *context);

#endif
