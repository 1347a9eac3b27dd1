/* The functions of FreeFEM's tetgen plugin. */
#ifndef VF_SCRIPT_TETRAHEDRA_H
#define VF_SCRIPT_TETRAHEDRA_H

#include "runtime/script/value.h"

/* Fills a surface, or the boundary of a solid. */
vf_mesh *vf_script_tetg(const vf_mesh *mesh, const vf_values *options);

/* Fills the image of a flat mesh under the option `transfo`. */
vf_mesh *vf_script_tetgtransfo(const vf_mesh *mesh, const vf_values *options);

/* Meshes a solid again, keeping its boundary and its regions. */
vf_mesh *vf_script_tetgreconstruction(const vf_mesh *mesh, const vf_values *options);

/* The file holds the number of points, and then x, y and z for each. */
vf_mesh *vf_script_tetgconvexhull(const vf_array *x, const vf_array *y, const vf_array *z,
                                  const vf_values *options);
vf_mesh *vf_script_tetgconvexhull_of_file(const vf_string *path, const vf_values *options);

#endif
