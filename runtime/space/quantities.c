/* The script's variables that describe the current cell or facet. */
#include <string.h>

#include "runtime/mesh/geometry.h"
#include "runtime/space/places.h"

/* The longest distance between the ends of an edge. */
static double diameter(const vf_mesh *mesh, int cell) {
  double longest = 0, ends[2][3];
  for (int edge = 0; edge < vf_shapes[mesh->shape].edge_count; edge++) {
    for (int k = 0; k < 2; k++)
      vf_mesh_point(mesh, vf_mesh_cell(mesh, cell)[vf_shapes[mesh->shape].edges[edge][k]], ends[k]);
    double squared = vf_squared_distance3(ends[0], ends[1]);
    longest = squared > longest ? squared : longest;
  }
  return sqrt(longest);
}

/* The outward normal of a facet of the reference cell, of any length. */
static void reference_normal(vf_shape shape, int facet, double normal[3]) {
  if (vf_shape_is_simplex(shape) && shape != VF_SEGMENT) {
    for (int r = 0; r < 3; r++)
      normal[r] = facet == 0 ? 1 : -(facet == r + 1);
    return;
  }
  vf_shape_facet_centre(shape, facet, normal);
  for (int r = 0; r < 3; r++)
    normal[r] = 2 * normal[r] - 1;
}

/* N, Ns or Tl, from the axes of the cell at the point; 0 where it has no meaning. */
static void direction(const vf_mesh *mesh, int cell, int facet, const double reference[3],
                      vf_input_kind kind, double vector[3]) {
  int is_across = kind == VF_INPUT_CELL_NORMAL && mesh->dim < mesh->space_dim;
  int is_along = kind == VF_INPUT_TANGENT;
  if (is_along ? mesh->dim == 3 || (mesh->dim == 2 && facet < 0) : !is_across && facet < 0)
    return;
  double axes[3][3], dual[3][3], mixture[3];
  vf_mesh_axes(mesh, cell, reference, axes);
  if (is_across) {
    vf_cross3(axes[mesh->dim - 1], mesh->dim == 2 ? axes[0] : (double[]){0, 0, 1}, vector);
  } else if (is_along) {
    const vf_shape_info *info = &vf_shapes[mesh->shape];
    const int *ends = info->edges[mesh->dim == 1 ? 0 : facet];
    vf_subtract3(info->vertices[ends[1]], info->vertices[ends[0]], mixture);
  } else {
    reference_normal(mesh->shape, facet, mixture);
    vf_axes_dual(mesh->dim, axes, dual);
  }
  for (int k = 0; !is_across && k < 3 * mesh->dim; k++)
    vector[k % 3] += mixture[k / 3] * (is_along ? axes : dual)[k / 3][k % 3];
  double length = sqrt(vf_dot3(vector, vector));
  for (int axis = 0; length > 0 && axis < 3; axis++)
    vector[axis] = vector[axis] / length + 0.0;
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

void vf_cell_quantity(const vf_mesh *mesh, int cell, int facet, const double reference[3],
                      vf_input_kind kind, double value[3]) {
  value[0] = value[1] = value[2] = 0;
  if (!mesh)
    return;
  switch (kind) {
  case VF_INPUT_NORMAL:
  case VF_INPUT_CELL_NORMAL:
  case VF_INPUT_TANGENT: direction(mesh, cell, facet, reference, kind, value); break;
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

/* N on the facets of all lanes. Also writes the length of the sum of the reference coordinates'
 * gradients that it is made of. */
VF_VECTORISED static void facet_normals(vf_places *places, int point, vf_lanes *restrict normals,
                                        double *restrict lengths) {
  const vf_frame *frame = vf_places_frame_at(places, point);
  double table[6][3];
  vf_lanes mixtures[3];
  for (int facet = 0; facet < vf_shapes[places->mesh->shape].facet_count; facet++)
    reference_normal(places->mesh->shape, facet, table[facet]);
  for (int l = 0; l < VF_LANES; l++)
    for (int r = 0; r < 3; r++)
      mixtures[r][l] = table[places->facets[l < places->count ? l : 0]][r];
  vf_lanes_begin_sum(lengths);
  for (int axis = 0; axis < 3; axis++) {
    vf_lanes_begin_sum(normals[axis]);
    for (int r = 0; axis < frame->space_dim && r < frame->dim; r++)
      VF_ACROSS(l, VF_LANES)
        normals[axis][l] += mixtures[r][l] * frame->inverse[r][axis][l];
    VF_ACROSS(l, VF_LANES)
      lengths[l] += normals[axis][l] * normals[axis][l];
  }
  VF_ACROSS(l, VF_LANES) {
    lengths[l] = sqrt(lengths[l]);
    VF_ACROSS(axis, 3)
      normals[axis][l] = normals[axis][l] / lengths[l] + 0.0;
  }
}

/* Returns 0 if the frames do not give this quantity. */
static int from_frames(vf_places *places, int point, vf_input_kind kind, vf_lanes values[3]) {
  if (!vf_places_on_facets(places))
    return 0;
  int dim = places->mesh->dim;
  int is_measure = dim > 1 && kind == (dim == 2 ? VF_INPUT_LENGTH : VF_INPUT_AREA);
  if (is_measure ? vf_places_is_bent(places) : kind != VF_INPUT_NORMAL || places->normals)
    return 0;
  vf_lanes lengths;
  facet_normals(places, point, values, lengths);
  for (int l = 0; is_measure && l < VF_LANES; l++)
    values[0][l] = lengths[l] / (places->frame.density[l] * (dim - 1));
  return 1;
}

static void from_lanes(const vf_places *places, int point, vf_input_kind kind, vf_lanes values[3]) {
  for (int l = 0; l < places->count; l++) {
    double value[3] = {0}, reference[3];
    for (int r = 0; r < 3; r++)
      reference[r] = vf_places_reference(places, point, r, l);
    if (kind == VF_INPUT_LABEL)
      value[0] = places->labels ? places->labels[l] : 0;
    else if (kind == VF_INPUT_NORMAL && places->normals)
      memcpy(value, places->normals + 3L * l, sizeof value);
    else
      vf_cell_quantity(places->mesh, places->cells[l], places->facets ? places->facets[l] : -1,
                       reference, kind, value);
    for (int c = 0; c < 3; c++)
      for (int lane = l; lane < (l ? l + 1 : VF_LANES); lane++)
        values[c][lane] = value[c];
  }
}

int vf_places_quantity(vf_places *places, int point, vf_input_kind kind, vf_lanes values[3]) {
  if (!from_frames(places, point, kind, values))
    from_lanes(places, point, kind, values);
  int is_direction =
      kind == VF_INPUT_NORMAL || kind == VF_INPUT_CELL_NORMAL || kind == VF_INPUT_TANGENT;
  return is_direction && places->mesh && vf_places_is_bent(places);
}
