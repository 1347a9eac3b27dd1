/* Cells that are not affine: quadrilaterals, hexahedra, and curved cells of any shape.
 *
 * A cell of geometry order p is the Lagrange interpolant of its nodes, which stand at the evenly
 * spaced points steps / p of the reference cell. They are listed with the first step running
 * fastest, and include the corners. */
#ifndef VF_MESH_CURVED_H
#define VF_MESH_CURVED_H

#include "runtime/mesh/mesh.h"

enum { VF_MOST_GEOMETRY_ORDER = 10, VF_MOST_NODES = 11 * 11 * 11, VF_MAPPING_LANES = 32 };

int vf_node_count(vf_shape shape, int order);

/* The index of the node with these steps; those beyond the shape's dimension are 0. */
int vf_node_index(vf_shape shape, int order, const int steps[3]);

/* Writes the reference coordinates of all nodes. */
void vf_node_references(vf_shape shape, int order, double (*references)[3]);

/* The Lagrange functions at a point, as [4][node]: the values, then the derivatives by axis. */
void vf_node_weights(vf_shape shape, int order, const double reference[3], double *weights);

/* For the maker of a straight mesh, before vf_mesh_finish: makes room for the nodes, which it must
 * then fill for every cell. Order 1 changes nothing. */
void vf_mesh_make_curved(vf_mesh *mesh, int order);

/* [node][space_dim] */
static inline double *vf_mesh_nodes(const vf_mesh *mesh, long cell) {
  return mesh->nodes + cell * mesh->node_count * mesh->space_dim;
}

/* For the maker of a mesh: lays a cell on the part of a cell of `source` that has these reference
 * coordinates at its corners. Sets the cell's nodes, if it has any, but not its vertices. */
void vf_mesh_lay_cell(vf_mesh *mesh, int cell, const vf_mesh *source, int source_cell,
                      double corners[][3]);

/* For the maker of a mesh: local vertex i of the cell becomes what was `locals[i]`, a symmetry. */
void vf_mesh_permute_cell(vf_mesh *mesh, int cell, const int *locals);

/* [cell]: 0 if its map is affine to rounding, as in most of a curved mesh. The mesh owns it. */
const char *vf_mesh_bent_cells(const vf_mesh *mesh);

/* Whether a cell may reach beyond the hull of its vertices. */
static inline int vf_mesh_is_curved_cell(const vf_mesh *mesh, int cell) {
  return mesh->nodes && vf_mesh_bent_cells(mesh)[cell];
}

/* The maps of any mesh's cells at fixed reference points, for batches of cells. An object for one
 * thread, which borrows the mesh. */
typedef struct vf_batch_mapping vf_batch_mapping;

vf_batch_mapping *vf_mapping_new(const vf_mesh *mesh, int point_count,
                                 const double *references /* [point][3] */);

/* Maps up to VF_MAPPING_LANES cells; the other lanes repeat the last one. Either output may be
 * NULL. `x` is [point][space_dim][lane], and `axes`, the derivatives along the reference axes,
 * [point][dim][space_dim][lane]. */
void vf_mapping_run(vf_batch_mapping *mapping, int count, const int *cells, double *x,
                    double *axes);

#endif
