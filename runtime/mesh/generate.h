/* Structured meshes of the unit segment, square and cube, numbered as in FreeFEM. All have region
 * 0 and come finished. */
#ifndef VF_MESH_GENERATE_H
#define VF_MESH_GENERATE_H

#include "runtime/mesh/mesh.h"

/* A meshL along x, with the labels 1 and 2 at its ends. */
vf_mesh *vf_mesh_segment(long nx);

/* Labels 1 to 4: y = 0, x = 1, y = 1, x = 0. `flags` chooses the diagonals; 0 is the default. */
vf_mesh *vf_mesh_square(long nx, long ny, int flags);

/* Labels 1 to 6: y = 0, x = 1, y = 1, x = 0, z = 0, z = 1. `flags`, from 0 to 7, chooses how each
 * small cube is cut; 0 is the default. */
vf_mesh *vf_mesh_cube(long nx, long ny, long nz, int flags);

/* The same two with a quadrilateral or a hexahedron for each small square or cube. */
vf_mesh *vf_mesh_quadrilateral_square(long nx, long ny);
vf_mesh *vf_mesh_hexahedral_cube(long nx, long ny, long nz);

#endif
