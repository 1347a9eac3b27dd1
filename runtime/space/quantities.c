/* The script's variables that describe the current cell or facet. */
#include "runtime/space/places.h"

/* Writes the vector along a cell's edge, and returns its length. */
static double edge_vector(const vf_mesh *mesh, int cell, int edge, double vector[3]) {
  const int *ends = vf_shapes[mesh->shape].edges[edge], *vertices = vf_mesh_cell(mesh, cell);
  const double *from = mesh->points + (long)vertices[ends[0]] * mesh->space_dim;
  const double *to = mesh->points + (long)vertices[ends[1]] * mesh->space_dim;
  for (int axis = 0; axis < 3; axis++)
    vector[axis] = axis < mesh->space_dim ? to[axis] - from[axis] : 0;
  return sqrt(vector[0] * vector[0] + vector[1] * vector[1] + vector[2] * vector[2]);
}

static double diameter(const vf_mesh *mesh, int cell) {
  double longest = 0, vector[3];
  for (int edge = 0; edge < vf_shapes[mesh->shape].edge_count; edge++) {
    double length = edge_vector(mesh, cell, edge, vector);
    longest = length > longest ? length : longest;
  }
  return longest;
}

/* Of a curve's cell, or of a triangle's edge. */
static void tangent(const vf_mesh *mesh, int cell, int facet, double vector[3]) {
  if (mesh->dim == 3 || (mesh->dim == 2 && facet < 0))
    return;
  double length = edge_vector(mesh, cell, mesh->dim == 1 ? 0 : facet, vector);
  for (int axis = 0; axis < 3; axis++)
    vector[axis] /= length;
}

/* The cell's measure if it has that dimension, else the facet's. */
static double measure(const vf_mesh *mesh, int cell, int facet, int dim) {
  if (mesh->dim == dim)
    return vf_mesh_cell_measure(mesh, cell);
  return mesh->dim == dim + 1 && facet >= 0 ? vf_mesh_facet_measure(mesh, cell, facet) : 0;
}

/* +1 if an even permutation puts the facet's vertices in rising order, else -1. */
static double facet_sign(const vf_mesh *mesh, int cell, int facet) {
  const int *local = vf_shapes[mesh->shape].facets[facet], *vertices = vf_mesh_cell(mesh, cell);
  double sign = 1;
  for (int i = 0; i < mesh->facet_size; i++)
    for (int j = 0; j < i; j++)
      sign = vertices[local[j]] > vertices[local[i]] ? -sign : sign;
  return sign;
}

static double facet_quantity(const vf_mesh *mesh, int cell, int facet, vf_input_kind kind) {
  if (kind == VF_INPUT_FACET_SIGN)
    return facet_sign(mesh, cell, facet);
  long side = (long)cell * vf_shapes[mesh->shape].facet_count + facet;
  int is_inner = vf_mesh_neighbours(mesh)[side] >= 0;
  return kind == VF_INPUT_FACET_CELLS ? 1 + is_inner : (kind == VF_INPUT_INNER_FACET) == is_inner;
}

void vf_cell_quantity(const vf_mesh *mesh, int cell, int facet, vf_input_kind kind,
                      double value[3]) {
  value[0] = value[1] = value[2] = 0;
  if (!mesh)
    return;
  switch (kind) {
  case VF_INPUT_NORMAL:
  case VF_INPUT_CELL_NORMAL:
    if (kind == VF_INPUT_CELL_NORMAL && mesh->dim < mesh->space_dim)
      vf_mesh_cell_normal(mesh, cell, value);
    else if (facet >= 0)
      vf_mesh_facet_normal(mesh, cell, facet, value);
    break;
  case VF_INPUT_TANGENT: tangent(mesh, cell, facet, value); break;
  case VF_INPUT_REGION: value[0] = mesh->regions[cell]; break;
  case VF_INPUT_CELL: value[0] = cell; break;
  case VF_INPUT_FACET: value[0] = facet; break;
  case VF_INPUT_DIAMETER: value[0] = diameter(mesh, cell); break;
  case VF_INPUT_LENGTH: value[0] = measure(mesh, cell, facet, 1); break;
  case VF_INPUT_AREA: value[0] = measure(mesh, cell, facet, 2); break;
  case VF_INPUT_VOLUME: value[0] = measure(mesh, cell, facet, 3); break;
  default: value[0] = facet < 0 ? 0 : facet_quantity(mesh, cell, facet, kind);
  }
}
