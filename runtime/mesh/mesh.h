/* The one mesh type. The script's mesh, mesh3, meshS and meshL are its cases (dim, space_dim) =
 * (2, 2), (3, 3), (2, 3) and (1, 3). A finished mesh never changes. */
#ifndef VF_MESH_MESH_H
#define VF_MESH_MESH_H

#include "runtime/core/object.h"
#include "runtime/mesh/shape.h"

typedef struct vf_mesh {
  vf_object object;
  vf_shape shape;
  int dim, space_dim;
  int geometry_order; /* 1 for straight cells */
  int vertex_count, cell_count, boundary_count;
  int cell_size, facet_size; /* vertices in a cell, and in a facet */
  double *points;            /* [vertex][space_dim] */
  int *vertex_labels;
  int *cells; /* [cell][cell_size] */
  int *regions;
  int *boundary; /* [boundary element][facet_size]: the labelled facets, inner ones too */
  int *boundary_labels;
  int node_count; /* of a cell; see curved.h */
  double *nodes;  /* [cell][node][space_dim] if the geometry order is above 1, else NULL */
  const struct vf_mesh_names *names;  /* retained, or NULL */
  const struct vf_ancestry *ancestry; /* of a refined mesh: retained, not copied; else NULL */
  vf_object *outline; /* the smooth boundary that adaptation follows, or NULL; owned, not copied */
  struct vf_mesh_cache *cache; /* what is derived on first use */
} vf_mesh;

/* A mesh with zeroed arrays for the caller to fill. Sizes beyond the limits are an error. */
vf_mesh *vf_mesh_new(vf_shape shape, int space_dim, long vertex_count, long cell_count,
                     long boundary_count);

/* Checks indices and refuses cells that are degenerate or partly inside out; turns the cells of a
 * flat or solid mesh positive. */
void vf_mesh_finish(vf_mesh *mesh);

/* For the maker of a mesh, after vf_mesh_finish and before anyone else has it: appends a boundary
 * element with `label` for each outer facet that has none. */
void vf_mesh_complete_boundary(vf_mesh *mesh, int label);

/* An unfinished copy to edit, in a space of `space_dim`; new coordinates are 0. */
vf_mesh *vf_mesh_copy(const vf_mesh *mesh, int space_dim);

/* Reverses the orientation of the cell or facet with these vertices. */
void vf_shape_reverse(vf_shape shape, int *vertices);

/* The same for a cell of an unfinished mesh, with its nodes. */
void vf_mesh_reverse_cell(vf_mesh *mesh, int cell);

/* Whether two lists of the vertices of one facet run the same way. */
int vf_same_orientation(const int *a, const int *b, int size);

static inline int *vf_mesh_cell(const vf_mesh *mesh, long cell) {
  return mesh->cells + cell * mesh->cell_size;
}

static inline int *vf_mesh_boundary_element(const vf_mesh *mesh, long element) {
  return mesh->boundary + element * mesh->facet_size;
}

/* The coordinates of a vertex, padded with 0. */
static inline void vf_mesh_point(const vf_mesh *mesh, long vertex, double x[3]) {
  const double *point = mesh->points + vertex * mesh->space_dim;
  x[0] = point[0];
  x[1] = point[1];
  x[2] = mesh->space_dim > 2 ? point[2] : 0;
}

/* Whether the cells are straight simplices. */
static inline int vf_mesh_is_affine(const vf_mesh *mesh) {
  return mesh->node_count == mesh->dim + 1;
}

/* Fails if they are not, saying that `what` is not supported on such cells. */
void vf_mesh_require_affine(const vf_mesh *mesh, const char *what);

/* The coordinates of a node, padded with 0. Those of a straight cell are its vertices. */
static inline void vf_mesh_node(const vf_mesh *mesh, long cell, int node, double x[3]) {
  /* Vertices go round a square, while nodes go row by row. */
  int local = vf_mesh_is_affine(mesh) ? node : node ^ (node >> 1 & 1);
  const double *point =
      mesh->nodes ? mesh->nodes + (cell * mesh->node_count + node) * mesh->space_dim
                  : mesh->points + (long)vf_mesh_cell(mesh, cell)[local] * mesh->space_dim;
  for (int axis = 0; axis < 3; axis++)
    x[axis] = axis < mesh->space_dim ? point[axis] : 0;
}

static inline int vf_mesh_side_count(const vf_mesh *mesh) {
  return mesh->cell_count * vf_shapes[mesh->shape].facet_count;
}

/* The facet_size vertices of a side, in the order of the shape's table. */
void vf_mesh_side_vertices(const vf_mesh *mesh, int side, int *vertices);

/* The tables below belong to the mesh. Each is built on first use, from any thread. A side is a
 * facet seen from a cell: cell * facet_count + local facet. */

/* [side]: the same facet seen from the cell across it, or -1. Where more than two cells meet,
 * their sides form a ring. */
const int *vf_mesh_neighbours(const vf_mesh *mesh);

/* [boundary element]: its side. An inner facet is seen from the cell that FreeFEM takes. */
const int *vf_mesh_boundary_sides(const vf_mesh *mesh);

/* The same as a table on the cleanup stack, with -1 for an element that is no side of any cell. */
int *vf_mesh_find_boundary(const vf_mesh *mesh);

/* A numbering of the edges or faces, in the order that a sweep over the cells first meets them. */
typedef struct vf_entities {
  int count, per_cell;
  int *of_cell; /* [cell][per_cell] */
} vf_entities;
const vf_entities *vf_mesh_entities(const vf_mesh *mesh, int dim);

double vf_mesh_cell_measure(const vf_mesh *mesh, int cell);
double vf_mesh_facet_measure(const vf_mesh *mesh, int cell, int facet);

/* The sums over the cells and over the boundary elements. */
double vf_mesh_measure(const vf_mesh *mesh);
double vf_mesh_boundary_measure(const vf_mesh *mesh);

/* The distances between the ends of the shortest and of the longest edge. */
void vf_mesh_edge_range(const vf_mesh *mesh, double range[2]);

void vf_mesh_bounds(const vf_mesh *mesh, double low[3], double high[3]);

/* The unit normal that leaves `cell` through `facet`, tangent to the cell. Both normals
 * are taken at the centre. */
void vf_mesh_facet_normal(const vf_mesh *mesh, int cell, int facet, double normal[3]);

/* The unit normal of a surface cell, or of a curve cell in the plane z = 0. As in FreeFEM, it is
 * (c - a) x (b - a) on the triangle a, b, c, and points to the right of a curve. */
void vf_mesh_cell_normal(const vf_mesh *mesh, int cell, double normal[3]);

/* The point of `cell` at reference coordinates `reference`. */
void vf_mesh_map(const vf_mesh *mesh, int cell, const double reference[3], double x[3]);

typedef struct vf_location {
  int cell;
  int outside; /* then `cell` and `reference` give a nearest point of the mesh */
  double reference[3];
} vf_location;

/* Finds `x`, starting from the cell `hint` (or -1). Safe on any thread. */
vf_location vf_mesh_locate(const vf_mesh *mesh, const double x[3], int hint);

/* [cell of `skin`]: the side of `mesh` with the same vertices in space, or -1. The cleanup stack
 * owns the table. */
const int *vf_mesh_match_facets(const vf_mesh *mesh, const vf_mesh *skin);

#endif
