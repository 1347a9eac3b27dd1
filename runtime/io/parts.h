/* What a mesh file holds: vertices, and labelled pieces of every shape. A mesh is made from those
 * of two dimensions. */
#ifndef VF_IO_PARTS_H
#define VF_IO_PARTS_H

#include "runtime/core/string.h"
#include "runtime/io/reader.h"
#include "runtime/mesh/mesh.h"

typedef struct vf_part_vertex {
  double x[3];
  int label;
} vf_part_vertex;

typedef struct vf_piece {
  int vertices[8];
  int label;
} vf_piece;

typedef struct vf_pieces {
  vf_piece *items;
  size_t count, capacity;
  int order;  /* of the geometry, if it is above 1; else 0 */
  int *nodes; /* then [piece][node], in Gmsh's order */
  size_t node_capacity;
} vf_pieces;

typedef struct vf_part_name {
  int dim, label;
  vf_string *text;
} vf_part_name;

typedef struct vf_parts {
  vf_object object;
  vf_string *path;
  vf_part_vertex *vertices;
  size_t vertex_count, vertex_capacity;
  vf_pieces pieces[VF_SHAPE_COUNT];
  vf_part_name *names;
  size_t name_count, name_capacity;
  bool needs_boundary;      /* of any kind of mesh, if the file has none */
  double merging_precision; /* vertices this near, for a mesh of extent 1, become one; or 0 */
} vf_parts;

vf_parts *vf_parts_new(const char *path);
void vf_parts_add_vertex(vf_parts *parts, vf_part_vertex vertex);
void vf_parts_add_name(vf_parts *parts, vf_part_name name);
void vf_parts_add_piece(vf_parts *parts, vf_shape shape, vf_piece piece);
void vf_parts_add_simplex(vf_parts *parts, int dim, vf_piece simplex);

/* For readers: a label, and a vertex's number counted from `first`, checked and made ints. */
int vf_checked_label(const vf_reader *reader, long label);
int vf_checked_vertex(const vf_reader *reader, long number, long first, size_t vertex_count);

/* The mesh of the pieces of `dim`, bounded by those of dim - 1. It leaves out unused vertices,
 * repeated cells and boundary elements that lie on no cell. */
vf_mesh *vf_parts_mesh(const vf_parts *parts, int dim, int space_dim);

/* The cells or the boundary elements of a mesh, for writers that treat them alike. */
typedef struct vf_elements {
  vf_shape shape;
  int count, size;
  const int *vertices, *labels;
} vf_elements;

vf_elements vf_cells_of(const vf_mesh *mesh);
vf_elements vf_boundary_of(const vf_mesh *mesh);

static inline const int *vf_element_vertices(vf_elements elements, long element) {
  return elements.vertices + element * elements.size;
}

/* Adds a mesh's vertices; and its elements, whose vertices must be the first ones. */
void vf_parts_add_vertices(vf_parts *parts, const vf_mesh *mesh);
void vf_parts_add_elements(vf_parts *parts, vf_elements elements);

#endif
