/* Names for the regions and labels of a mesh, such as Gmsh's physical names. A name belongs to a
 * dimension: the mesh's own for a region, and one less for a label. Derived meshes inherit them. */
#ifndef VF_MESH_NAMES_H
#define VF_MESH_NAMES_H

#include "runtime/mesh/mesh.h"

/* For the maker of a mesh. The name is copied. */
void vf_mesh_add_name(vf_mesh *mesh, int dim, int number, const char *name);
void vf_mesh_inherit_names(vf_mesh *mesh, const vf_mesh *source);

/* The number with this name. An unknown name is an error that lists the known ones. */
int vf_mesh_named(const vf_mesh *mesh, int dim, const char *name);

#endif
