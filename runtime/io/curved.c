/* Gmsh lists the corners, then the nodes inside each edge, each face and the cell. Those inside a
 * face or a cell form a smaller element of the same shape, listed in the same way. */
#include "runtime/io/curved.h"

#include "runtime/core/memory.h"
#include "runtime/mesh/curved.h"
#include "runtime/mesh/geometry.h"

#include <string.h>

/* Gmsh's numbering; the corners are ours. */
static const struct {
  int edges[12][2], faces[6][4];
} layouts[VF_SHAPE_COUNT] = {
    [VF_SEGMENT] = {.edges = {{0, 1}}},
    [VF_TRIANGLE] = {.edges = {{0, 1}, {1, 2}, {2, 0}}},
    [VF_QUADRILATERAL] = {.edges = {{0, 1}, {1, 2}, {2, 3}, {3, 0}}},
    [VF_TETRAHEDRON] = {{{0, 1}, {1, 2}, {2, 0}, {3, 0}, {3, 2}, {3, 1}},
                        {{0, 2, 1}, {0, 1, 3}, {0, 3, 2}, {3, 1, 2}}},
    /* clang-format off */
    [VF_HEXAHEDRON] = {{{0, 1}, {0, 3}, {0, 4}, {1, 2}, {1, 5}, {2, 3},
                        {2, 6}, {3, 7}, {4, 5}, {4, 7}, {5, 6}, {6, 7}},
                       {{0, 3, 2, 1}, {0, 1, 5, 4}, {0, 4, 7, 3},
                        {1, 2, 6, 5}, {2, 3, 7, 6}, {4, 5, 6, 7}}}};
/* clang-format on */

typedef struct lattice_element {
  vf_shape shape;
  int order;
  int corners[8][3];
} lattice_element;

static int step_along(const lattice_element *self, const int edge[2], int axis) {
  return (self->corners[edge[1]][axis] - self->corners[edge[0]][axis]) / self->order;
}

/* Each corner moves one step along each of its edges. */
static lattice_element inner_element(const lattice_element *self) {
  lattice_element inner = *self;
  inner.order -= vf_shape_is_simplex(self->shape) ? vf_shapes[self->shape].dim + 1 : 2;
  for (int i = 0; i < vf_shapes[self->shape].edge_count; i++)
    for (int axis = 0; axis < 3; axis++) {
      const int *edge = layouts[self->shape].edges[i];
      inner.corners[edge[0]][axis] += step_along(self, edge, axis);
      inner.corners[edge[1]][axis] -= step_along(self, edge, axis);
    }
  return inner;
}

/* Returns the end of what it has listed. */
static int *list_nodes(int *next, lattice_element self) {
  const vf_shape_info *info = &vf_shapes[self.shape];
  int corner_count = self.order > 0 ? info->vertex_count : self.order == 0;
  memcpy(next, self.corners, corner_count * sizeof *self.corners);
  next += 3L * corner_count;
  if (self.order <= 0)
    return next;
  for (int i = 0; i < info->edge_count; i++)
    for (int k = 1; k < self.order; k++)
      for (int axis = 0; axis < 3; axis++) {
        const int *edge = layouts[self.shape].edges[i];
        *next++ = self.corners[edge[0]][axis] + k * step_along(&self, edge, axis);
      }
  for (int i = 0; info->dim == 3 && i < info->facet_count; i++) {
    lattice_element face = {.shape = info->facet_shape, .order = self.order};
    for (int k = 0; k < 4; k++)
      memcpy(face.corners[k], self.corners[layouts[self.shape].faces[i][k]], sizeof *face.corners);
    next = list_nodes(next, inner_element(&face));
  }
  return info->dim > 1 ? list_nodes(next, inner_element(&self)) : next;
}

/* [node][3]: the reference coordinates times `order`. The cleanup stack owns them. */
static const int *gmsh_lattice(vf_shape shape, int order) {
  int *nodes = vf_scratch((size_t)vf_node_count(shape, order), 3 * sizeof *nodes);
  lattice_element whole = {.shape = shape, .order = order};
  for (int k = 0; k < vf_shapes[shape].vertex_count; k++)
    for (int axis = 0; axis < 3; axis++)
      whole.corners[k][axis] = order * (int)vf_shapes[shape].vertices[k][axis];
  list_nodes(nodes, whole);
  return nodes;
}

static bool is_straight(const vf_mesh *mesh, const vf_parts *parts, const int *lattice, int cell) {
  const vf_pieces *list = &parts->pieces[mesh->shape];
  long count = vf_node_count(mesh->shape, list->order);
  const int *nodes = list->nodes + cell * count;
  double tolerance =
      1e-18 * vf_squared_distance3(parts->vertices[nodes[0]].x, parts->vertices[nodes[1]].x);
  for (long i = mesh->cell_size; i < count; i++) {
    double reference[3], x[3];
    for (int axis = 0; axis < 3; axis++)
      reference[axis] = (double)lattice[3 * i + axis] / list->order;
    vf_mesh_map(mesh, cell, reference, x);
    x[2] = mesh->space_dim == 2 ? parts->vertices[nodes[i]].x[2] : x[2];
    if (vf_squared_distance3(x, parts->vertices[nodes[i]].x) > tolerance)
      return false;
  }
  return true;
}

void vf_bend_cells(vf_mesh *mesh, const vf_parts *parts) {
  const vf_pieces *list = &parts->pieces[mesh->shape];
  if (list->order == 0)
    return;
  const int *lattice = gmsh_lattice(mesh->shape, list->order);
  int straight = 0;
  while (straight < mesh->cell_count && is_straight(mesh, parts, lattice, straight))
    straight++;
  if (straight == mesh->cell_count)
    return;
  vf_mesh_make_curved(mesh, list->order);
  for (long i = 0; i < mesh->node_count; i++) {
    long place = (long)vf_node_index(mesh->shape, list->order, lattice + 3 * i) * mesh->space_dim;
    for (long cell = 0; cell < mesh->cell_count; cell++)
      memcpy(vf_mesh_nodes(mesh, cell) + place,
             parts->vertices[list->nodes[cell * mesh->node_count + i]].x,
             mesh->space_dim * sizeof(double));
  }
}
