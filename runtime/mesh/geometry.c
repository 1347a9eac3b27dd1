/* The map of one cell at one point, and its normals. */
#include "runtime/mesh/geometry.h"

#include "runtime/mesh/curved.h"

#include <string.h>

void vf_shape_centre(vf_shape shape, double reference[3]) {
  int dim = vf_shapes[shape].dim;
  for (int axis = 0; axis < 3; axis++)
    reference[axis] = axis >= dim ? 0 : vf_shape_is_simplex(shape) ? 1.0 / (dim + 1) : 0.5;
}

void vf_shape_facet_centre(vf_shape shape, int facet, double reference[3]) {
  const vf_shape_info *info = &vf_shapes[shape];
  int size = vf_shapes[info->facet_shape].vertex_count;
  for (int axis = 0; axis < 3; axis++) {
    double sum = 0;
    for (int i = 0; i < size; i++)
      sum += info->vertices[info->facets[facet][i]][axis];
    reference[axis] = sum / size;
  }
}

static inline double corner_weight(vf_shape shape, int corner, const double reference[3]) {
  int is_simplex = vf_shape_is_simplex(shape);
  if (is_simplex && corner > 0)
    return reference[corner - 1];
  double weight = 1;
  for (int axis = 0; axis < 3 && axis < vf_shapes[shape].dim; axis++)
    if (is_simplex)
      weight -= reference[axis];
    else
      weight *= vf_shapes[shape].vertices[corner][axis] > 0 ? reference[axis] : 1 - reference[axis];
  return weight;
}

void vf_shape_blend(vf_shape shape, double corners[][3], const double reference[3], double x[3]) {
  double sum[3] = {0};
  for (int corner = 0; corner < vf_shapes[shape].vertex_count; corner++) {
    double weight = corner_weight(shape, corner, reference);
    for (int i = 0; i < 3; i++)
      sum[i] += weight * corners[corner][i];
  }
  memcpy(x, sum, sizeof sum);
}

/* The point and then the axes, from the nodes less the first one. */
static void interpolate(const vf_mesh *mesh, int cell, const double reference[3],
                        double rows[4][3]) {
  double weights[4 * VF_MOST_NODES], origin[3], x[3];
  vf_node_weights(mesh->shape, mesh->geometry_order, reference, weights);
  vf_mesh_node(mesh, cell, 0, origin);
  memset(rows, 0, 4 * sizeof rows[0]);
  for (int node = 1; node < mesh->node_count; node++) {
    vf_mesh_node(mesh, cell, node, x);
    for (int row = 0; row < 4; row++)
      for (int i = 0; i < 3; i++)
        rows[row][i] += weights[row * mesh->node_count + node] * (x[i] - origin[i]);
  }
  for (int i = 0; i < 3; i++)
    rows[0][i] += origin[i];
}

void vf_mesh_map(const vf_mesh *mesh, int cell, const double reference[3], double x[3]) {
  double rows[8][3];
  if (mesh->nodes) {
    interpolate(mesh, cell, reference, rows);
    memcpy(x, rows[0], sizeof rows[0]);
    return;
  }
  for (int i = 0; i < vf_shapes[mesh->shape].vertex_count; i++)
    vf_mesh_point(mesh, vf_mesh_cell(mesh, cell)[i], rows[i]);
  vf_shape_blend(mesh->shape, rows, reference, x);
}

void vf_mesh_axes(const vf_mesh *mesh, int cell, const double reference[3], double axes[3][3]) {
  if (vf_mesh_is_affine(mesh)) {
    vf_simplex_axes(mesh, mesh->dim, vf_mesh_cell(mesh, cell), axes);
    return;
  }
  double rows[4][3];
  interpolate(mesh, cell, reference, rows);
  memcpy(axes, rows + 1, 3 * sizeof rows[0]);
}

void vf_axes_dual(int dim, double axes[3][3], double dual[3][3]) {
  memset(dual, 0, 9 * sizeof(double));
  if (dim == 1) {
    memcpy(dual[0], axes[0], sizeof dual[0]);
  } else if (dim > 1) {
    vf_cross3(axes[0], axes[1], dual[2]);
    const double *third = dim == 3 ? axes[2] : dual[2];
    vf_cross3(axes[1], third, dual[0]);
    vf_cross3(third, axes[0], dual[1]);
  }
  double inverse = dim ? 1 / vf_dot3(dual[0], axes[0]) : 0;
  for (int axis = 0; axis < 3; axis++)
    for (int i = 0; i < 3; i++)
      dual[axis][i] *= axis < dim ? inverse : 0;
}

static void normalise(double vector[3]) {
  double length = sqrt(vf_dot3(vector, vector));
  for (int i = 0; i < 3 && length > 0; i++)
    vector[i] /= length;
}

void vf_mesh_facet_normal(const vf_mesh *mesh, int cell, int facet, double normal[3]) {
  double centre[3], axes[3][3], dual[3][3];
  vf_shape_facet_centre(mesh->shape, facet, centre);
  vf_mesh_axes(mesh, cell, centre, axes);
  vf_axes_dual(mesh->dim, axes, dual);
  int slanted = mesh->dim > 1 && vf_shape_is_simplex(mesh->shape) && facet == 0;
  memset(normal, 0, sizeof centre);
  for (int axis = 0; axis < mesh->dim; axis++) {
    int outward = slanted || centre[axis] == 1 ? 1 : centre[axis] == 0 ? -1 : 0;
    for (int i = 0; i < 3; i++)
      normal[i] += outward * dual[axis][i];
  }
  normalise(normal);
}

void vf_mesh_cell_normal(const vf_mesh *mesh, int cell, double normal[3]) {
  double centre[3], axes[3][3];
  vf_shape_centre(mesh->shape, centre);
  vf_mesh_axes(mesh, cell, centre, axes);
  if (mesh->dim == 1)
    axes[1][2] = -1;
  vf_cross3(axes[1], axes[0], normal);
  normalise(normal);
}

void vf_mesh_bounds(const vf_mesh *mesh, double low[3], double high[3]) {
  for (int axis = 0; axis < 3; axis++)
    low[axis] = high[axis] = axis < mesh->space_dim && mesh->vertex_count ? mesh->points[axis] : 0;
  for (long vertex = 0; vertex < mesh->vertex_count; vertex++)
    for (int axis = 0; axis < mesh->space_dim; axis++) {
      double x = mesh->points[vertex * mesh->space_dim + axis];
      low[axis] = x < low[axis] ? x : low[axis];
      high[axis] = x > high[axis] ? x : high[axis];
    }
}
