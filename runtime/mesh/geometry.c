/* Maps, measures and normals. A simplex is affine, and any other cell is linear along each axis. */
#include "runtime/mesh/geometry.h"

#include "runtime/mesh/cache.h"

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

/* The weight of a corner of a box, or with `along` >= 0 its derivative along that axis. */
static double box_weight(vf_shape shape, int corner, const double reference[3], int along) {
  double weight = 1;
  for (int axis = 0; axis < 3 && axis < vf_shapes[shape].dim; axis++) {
    int far = vf_shapes[shape].vertices[corner][axis] > 0;
    if (axis == along)
      weight *= far ? 1 : -1;
    else
      weight *= far ? reference[axis] : 1 - reference[axis];
  }
  return weight;
}

static void add_vertex(const vf_mesh *mesh, int vertex, double weight, double sum[3]) {
  double x[3];
  vf_mesh_point(mesh, vertex, x);
  for (int i = 0; i < 3; i++)
    sum[i] += weight * x[i];
}

void vf_mesh_map(const vf_mesh *mesh, int cell, const double reference[3], double x[3]) {
  const int *vertices = vf_mesh_cell(mesh, cell);
  double sum[3] = {0};
  if (vf_shape_is_simplex(mesh->shape)) {
    double first = 1;
    for (int axis = 0; axis < mesh->dim; axis++)
      first -= reference[axis];
    for (int i = 0; i <= mesh->dim; i++)
      add_vertex(mesh, vertices[i], i ? reference[i - 1] : first, sum);
  } else {
    for (int i = 0; i < mesh->cell_size; i++)
      add_vertex(mesh, vertices[i], box_weight(mesh->shape, i, reference, -1), sum);
  }
  memcpy(x, sum, sizeof sum);
}

static inline void shape_axes(const vf_mesh *mesh, vf_shape shape, const int *vertices,
                              const double reference[3], double axes[3][3]) {
  const vf_shape_info *info = &vf_shapes[shape];
  memset(axes, 0, 9 * sizeof(double));
  if (vf_shape_is_simplex(shape)) {
    const double *origin = mesh->points + (long)vertices[0] * mesh->space_dim;
    for (int axis = 0; axis < info->dim; axis++) {
      const double *end = mesh->points + (long)vertices[axis + 1] * mesh->space_dim;
      axes[axis][0] = end[0] - origin[0];
      axes[axis][1] = end[1] - origin[1];
      axes[axis][2] = mesh->space_dim > 2 ? end[2] - origin[2] : 0;
    }
    return;
  }
  for (int axis = 0; axis < info->dim; axis++)
    for (int i = 0; i < info->vertex_count; i++)
      add_vertex(mesh, vertices[i], box_weight(shape, i, reference, axis), axes[axis]);
}

void vf_mesh_axes(const vf_mesh *mesh, int cell, const double reference[3], double axes[3][3]) {
  shape_axes(mesh, mesh->shape, vf_mesh_cell(mesh, cell), reference, axes);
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

/* A box takes the two-point Gauss rule, which is exact unless it is a warped surface. */
static double shape_measure(const vf_mesh *mesh, vf_shape shape, const int *vertices) {
  const vf_shape_info *info = &vf_shapes[shape];
  int count = vf_shape_is_simplex(shape) ? 1 : info->vertex_count;
  double sum = 0;
  for (int point = 0; point < count; point++) {
    double reference[3], axes[3][3];
    for (int axis = 0; axis < 3; axis++)
      reference[axis] = 0.5 + (info->vertices[point][axis] - 0.5) * sqrt(1.0 / 3);
    shape_axes(mesh, shape, vertices, reference, axes);
    sum += vf_axes_scale(info->dim, mesh->space_dim, axes);
  }
  return sum * info->measure / count;
}

double vf_mesh_signed_measure(const vf_mesh *mesh, int cell) {
  return shape_measure(mesh, mesh->shape, vf_mesh_cell(mesh, cell));
}

double vf_mesh_cell_measure(const vf_mesh *mesh, int cell) {
  return fabs(vf_mesh_signed_measure(mesh, cell));
}

double vf_mesh_facet_measure(const vf_mesh *mesh, int cell, int facet) {
  const vf_shape_info *info = &vf_shapes[mesh->shape];
  int vertices[4];
  vf_mesh_side_vertices(mesh, cell * info->facet_count + facet, vertices);
  return shape_measure(mesh, info->facet_shape, vertices);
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

/* Scripts ask for these inside loops, so they are kept. */
typedef struct mesh_sizes {
  vf_object object;
  double measure, boundary_measure, shortest, longest;
} mesh_sizes;

static void *build_sizes(const vf_mesh *mesh, vf_derived which) {
  (void)which;
  const vf_shape_info *info = &vf_shapes[mesh->shape];
  mesh_sizes *sizes = vf_object_new(sizeof *sizes, NULL);
  double least = mesh->cell_count ? INFINITY : 0, most = 0;
  for (int cell = 0; cell < mesh->cell_count; cell++) {
    sizes->measure += vf_mesh_cell_measure(mesh, cell);
    for (int edge = 0; edge < info->edge_count; edge++) {
      double from[3], to[3];
      vf_mesh_point(mesh, vf_mesh_cell(mesh, cell)[info->edges[edge][0]], from);
      vf_mesh_point(mesh, vf_mesh_cell(mesh, cell)[info->edges[edge][1]], to);
      double squared = vf_squared_distance3(from, to);
      least = squared < least ? squared : least;
      most = squared > most ? squared : most;
    }
  }
  sizes->shortest = sqrt(least);
  sizes->longest = sqrt(most);
  for (int element = 0; element < mesh->boundary_count; element++)
    sizes->boundary_measure +=
        shape_measure(mesh, info->facet_shape, vf_mesh_boundary_element(mesh, element));
  return sizes;
}

static const mesh_sizes *sizes_of(const vf_mesh *mesh) {
  return vf_mesh_derived(mesh, VF_DERIVED_SIZES, build_sizes);
}

double vf_mesh_measure(const vf_mesh *mesh) { return sizes_of(mesh)->measure; }

double vf_mesh_boundary_measure(const vf_mesh *mesh) { return sizes_of(mesh)->boundary_measure; }

void vf_mesh_edge_range(const vf_mesh *mesh, double range[2]) {
  range[0] = sizes_of(mesh)->shortest;
  range[1] = sizes_of(mesh)->longest;
}
