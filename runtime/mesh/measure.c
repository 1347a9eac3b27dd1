/* Measures of cells, facets and meshes, and the check that no cell is inside out. */
#include "runtime/core/error.h"
#include "runtime/core/memory.h"
#include "runtime/mesh/cache.h"
#include "runtime/mesh/curved.h"
#include "runtime/mesh/geometry.h"

#include <string.h>

enum { LANES = VF_MAPPING_LANES, MOST_GAUSS_POINTS = 2 * VF_MOST_GEOMETRY_ORDER };

/* Points with weights on a reference cell. The quadrature layer lies above this one. */
typedef struct rule {
  int count;
  double (*points)[3], *weights;
} rule;

/* Root `i` of the Legendre polynomial of degree n on [0, 1], by Newton's method, and its weight. */
static double gauss_point(int n, int i, double *weight) {
  double t = cos(M_PI * (i + 0.75) / (n + 0.5)), slope = 1;
  for (int step = 0; step < 6; step++) {
    double value = 1, lower = 0;
    for (int k = 1; k <= n; k++) {
      double next = ((2 * k - 1) * t * value - (k - 1) * lower) / k;
      lower = value;
      value = next;
    }
    slope = n * (t * value - lower) / (t * t - 1);
    t -= value / slope;
  }
  *weight = 1 / ((1 - t * t) * slope * slope);
  return (1 - t) / 2;
}

/* A product rule, collapsed on a simplex, that is exact for the measure of a flat or solid cell. */
static rule rule_for(vf_shape shape, int order) {
  int dim = vf_shapes[shape].dim, n = (3 * order + 1) / 2 + (dim < 3 ? 3 : 0);
  double roots[MOST_GAUSS_POINTS] = {0}, shares[MOST_GAUSS_POINTS] = {0};
  for (int i = 0; i < n; i++)
    roots[i] = gauss_point(n, i, &shares[i]);
  int count = (dim > 0 ? n : 1) * (dim > 1 ? n : 1) * (dim > 2 ? n : 1);
  rule made = {count, vf_scratch_zeroed(count, sizeof *made.points),
               vf_scratch(count, sizeof(double))};
  for (int point = 0; point < count; point++) {
    double room = 1;
    made.weights[point] = 1;
    for (int axis = 0, digits = point; axis < dim; axis++, digits /= n) {
      made.points[point][axis] = room * roots[digits % n];
      made.weights[point] *= room * shares[digits % n];
      room -= vf_shape_is_simplex(shape) ? made.points[point][axis] : 0;
    }
  }
  return made;
}

/* Receives the signed scale of a cell's map at each of the points. */
typedef void scale_visitor(void *context, int cell, const double *scales);

static void visit_scales(const vf_mesh *mesh, const rule *places, scale_visitor *visit,
                         void *context) {
  long mark = vf_mark();
  const char *bent = vf_mesh_bent_cells(mesh);
  vf_batch_mapping *mapping = vf_mapping_new(mesh, places->count, places->points[0]);
  double *all_axes = vf_scratch(9L * places->count, LANES * sizeof(double));
  double *scales = vf_scratch(places->count, sizeof(double));
  for (int next = 0; next < mesh->cell_count;) {
    int cells[LANES], count = 0;
    for (; count < LANES && next < mesh->cell_count; next++)
      if (bent[next])
        cells[count++] = next;
    if (count)
      vf_mapping_run(mapping, count, cells, NULL, all_axes);
    for (int lane = 0; lane < count; lane++) {
      const double *entry = all_axes + lane;
      for (int point = 0; point < places->count; point++) {
        double axes[3][3] = {{0}};
        for (int axis = 0; axis < mesh->dim; axis++)
          for (int i = 0; i < mesh->space_dim; i++, entry += LANES)
            axes[axis][i] = *entry;
        scales[point] = vf_axes_scale(mesh->dim, mesh->space_dim, axes);
      }
      visit(context, cells[lane], scales);
    }
  }
  vf_unwind(mark);
}

typedef struct inspection {
  const vf_mesh *mesh;
  rule places;
} inspection;

static void check_scales(void *context, int cell, const double *scales) {
  const inspection *check = context;
  double most = 0, x[3];
  int worst = 0;
  for (int point = 0; point < check->places.count; point++) {
    most = fmax(most, scales[point]);
    worst = scales[point] < scales[worst] ? point : worst;
  }
  if (scales[worst] >= -1e-10 * most)
    return;
  vf_mesh_map(check->mesh, cell, check->places.points[worst], x);
  vf_fail("%s %d of the mesh is turned inside out near (%g, %g, %g)",
          vf_shapes[check->mesh->shape].name, cell, x[0], x[1], x[2]);
}

void vf_mesh_check_bent_cells(const vf_mesh *mesh) {
  long mark = vf_mark();
  int order = mesh->geometry_order + (mesh->geometry_order < 4 ? mesh->geometry_order : 4);
  int count = vf_node_count(mesh->shape, order);
  inspection check = {mesh, {count, vf_scratch(count, sizeof(double[3])), NULL}};
  vf_node_references(mesh->shape, order, check.places.points);
  visit_scales(mesh, &check.places, check_scales, &check);
  vf_unwind(mark);
}

double vf_mesh_signed_measure(const vf_mesh *mesh, int cell) {
  double centre[3] = {0}, axes[3][3];
  if (!vf_mesh_is_affine(mesh))
    vf_shape_centre(mesh->shape, centre);
  vf_mesh_axes(mesh, cell, centre, axes);
  return vf_axes_scale(mesh->dim, mesh->space_dim, axes) * vf_shapes[mesh->shape].measure;
}

typedef struct measure_table {
  vf_object object;
  rule gauss; /* while it is built */
  double items[];
} measure_table;

static void integrate_scales(void *context, int cell, const double *scales) {
  measure_table *table = context;
  table->items[cell] = 0;
  for (int point = 0; point < table->gauss.count; point++)
    table->items[cell] += table->gauss.weights[point] * scales[point];
}

static void *build_measures(const vf_mesh *mesh, vf_derived which) {
  (void)which;
  measure_table *table = vf_object_new(sizeof *table + mesh->cell_count * sizeof(double), NULL);
  for (int cell = 0; cell < mesh->cell_count; cell++)
    table->items[cell] = vf_mesh_signed_measure(mesh, cell);
  table->gauss = rule_for(mesh->shape, mesh->geometry_order);
  visit_scales(mesh, &table->gauss, integrate_scales, table);
  return table;
}

double vf_mesh_cell_measure(const vf_mesh *mesh, int cell) {
  if (vf_mesh_is_affine(mesh))
    return fabs(vf_mesh_signed_measure(mesh, cell));
  const measure_table *table = vf_mesh_derived(mesh, VF_DERIVED_MEASURES, build_measures);
  return table->items[cell];
}

static double simplex_measure(const vf_mesh *mesh, vf_shape shape, const int *vertices) {
  double axes[3][3];
  vf_simplex_axes(mesh, vf_shapes[shape].dim, vertices, axes);
  return vf_axes_scale(vf_shapes[shape].dim, mesh->space_dim, axes) * vf_shapes[shape].measure;
}

/* The scale of a facet's own map at a point of its reference cell. */
static double facet_scale(const vf_mesh *mesh, int cell, int facet, const double point[3]) {
  const vf_shape_info *info = &vf_shapes[mesh->shape];
  double corners[4][3] = {{0}}, reference[3], axes[3][3], tangents[3][3] = {{0}};
  for (int i = 0; i < mesh->facet_size; i++)
    memcpy(corners[i], info->vertices[info->facets[facet][i]], sizeof corners[i]);
  vf_shape_blend(info->facet_shape, corners, point, reference);
  vf_mesh_axes(mesh, cell, reference, axes);
  for (int along = 0; along < mesh->dim - 1; along++)
    for (int axis = 0; axis < 3; axis++)
      for (int i = 0; i < 3; i++)
        tangents[along][i] +=
            (corners[along ? mesh->facet_size - 1 : 1][axis] - corners[0][axis]) * axes[axis][i];
  return vf_axes_scale(mesh->dim - 1, mesh->space_dim, tangents);
}

double vf_mesh_facet_measure(const vf_mesh *mesh, int cell, int facet) {
  const vf_shape_info *info = &vf_shapes[mesh->shape];
  if (vf_mesh_is_affine(mesh)) {
    int vertices[4];
    vf_mesh_side_vertices(mesh, cell * info->facet_count + facet, vertices);
    return simplex_measure(mesh, info->facet_shape, vertices);
  }
  if (!vf_mesh_bent_cells(mesh)[cell])
    return facet_scale(mesh, cell, facet, (double[3]){0}) * vf_shapes[info->facet_shape].measure;
  long mark = vf_mark();
  rule gauss = rule_for(info->facet_shape, mesh->geometry_order);
  double sum = 0;
  for (int point = 0; point < gauss.count; point++)
    sum += gauss.weights[point] * facet_scale(mesh, cell, facet, gauss.points[point]);
  vf_unwind(mark);
  return sum;
}

static double element_measure(const vf_mesh *mesh, int element) {
  const vf_shape_info *info = &vf_shapes[mesh->shape];
  if (vf_mesh_is_affine(mesh))
    return simplex_measure(mesh, info->facet_shape, vf_mesh_boundary_element(mesh, element));
  int side = vf_mesh_boundary_sides(mesh)[element];
  return vf_mesh_facet_measure(mesh, side / info->facet_count, side % info->facet_count);
}

/* Scripts ask for these inside loops, so each pair of figures is kept. */
typedef struct figures {
  vf_object object;
  double values[2];
} figures;

static void *build_totals(const vf_mesh *mesh, vf_derived which) {
  (void)which;
  figures *totals = vf_object_new(sizeof *totals, NULL);
  for (int cell = 0; cell < mesh->cell_count; cell++)
    totals->values[0] += vf_mesh_cell_measure(mesh, cell);
  for (int element = 0; element < mesh->boundary_count; element++)
    totals->values[1] += element_measure(mesh, element);
  return totals;
}

static const double *totals_of(const vf_mesh *mesh) {
  return ((const figures *)vf_mesh_derived(mesh, VF_DERIVED_TOTALS, build_totals))->values;
}

double vf_mesh_measure(const vf_mesh *mesh) { return totals_of(mesh)[0]; }
double vf_mesh_boundary_measure(const vf_mesh *mesh) { return totals_of(mesh)[1]; }

static void *build_edge_range(const vf_mesh *mesh, vf_derived which) {
  (void)which;
  const vf_shape_info *info = &vf_shapes[mesh->shape];
  double least = mesh->cell_count ? INFINITY : 0, most = 0;
  for (int cell = 0; cell < mesh->cell_count; cell++)
    for (int edge = 0; edge < info->edge_count; edge++) {
      double from[3], to[3];
      vf_mesh_point(mesh, vf_mesh_cell(mesh, cell)[info->edges[edge][0]], from);
      vf_mesh_point(mesh, vf_mesh_cell(mesh, cell)[info->edges[edge][1]], to);
      double squared = vf_squared_distance3(from, to);
      least = squared < least ? squared : least;
      most = squared > most ? squared : most;
    }
  figures *range = vf_object_new(sizeof *range, NULL);
  range->values[0] = sqrt(least);
  range->values[1] = sqrt(most);
  return range;
}

void vf_mesh_edge_range(const vf_mesh *mesh, double range[2]) {
  const figures *kept = vf_mesh_derived(mesh, VF_DERIVED_EDGE_RANGE, build_edge_range);
  memcpy(range, kept->values, sizeof kept->values);
}
