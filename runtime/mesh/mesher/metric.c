/* The bounds on a metric: sizes, anisotropy, the boundary's curvature, gradation, subdivision. */
#include "runtime/core/memory.h"
#include "runtime/mesh/mesher/periodic.h"

/* Gradation leaves an edge alone that is within this factor of its bound. */
#define GRADATION_SLACK 1.002

/* A subdivided edge is left alone while its squared length is within this factor of the bound. */
#define SUBDIVISION_SLACK 1.01

enum { MOST_GRADATION_SWEEPS = 200 };

vf_adapt_options vf_adapt_defaults(const vf_mesh *mesh) {
  double low[3], high[3];
  vf_mesh_bounds(mesh, low, high);
  double extent = fmax(high[0] - low[0], high[1] - low[1]);
  return (vf_adapt_options){.error = 0.01,
                            .cutoff = 1e-6,
                            .power = 1,
                            .absolute_error = true,
                            .rescale = true,
                            .smallest_size = 2e-9 * extent,
                            .largest_size = 0.33 * extent,
                            .anisotropy = 1e6,
                            .geometric_error = 0.01,
                            .gradation = 1.8,
                            .subdivision = 10,
                            .most_vertices = 9000,
                            .smoothing_passes = 3,
                            .relaxation = 1,
                            .corner_angle = M_PI / 18,
                            .keep_vertices = true,
                            .split_chords = true};
}

vf_tensor *vf_metric_new(const vf_mesh *mesh, const vf_adapt_options *options) {
  vf_tensor *metric = vf_scratch(mesh->vertex_count, sizeof *metric);
  for (int vertex = 0; vertex < mesh->vertex_count; vertex++)
    metric[vertex] = vf_tensor_isotropic(1 / (options->largest_size * options->largest_size));
  return metric;
}

/* Eigenvalues lose their sign and go within the bounds; the lesser is then raised as needed. */
static vf_tensor bounded(vf_tensor metric, double least, double most, double anisotropy) {
  vf_spectrum spectrum = vf_tensor_spectrum(metric);
  double *values = spectrum.values;
  for (int i = 0; i < 2; i++)
    values[i] = fmax(fmin(fabs(values[i]), most), least);
  for (int i = 0; i < 2; i++)
    values[i] = fmax(values[i], values[1 - i] / (anisotropy * anisotropy));
  return isfinite(spectrum.axis[0] + spectrum.axis[1]) ? vf_tensor_from_spectrum(spectrum)
                                                       : vf_tensor_isotropic(values[0]);
}

void vf_metric_require(vf_tensor *metric, vf_tensor wanted, const vf_adapt_options *options) {
  wanted = bounded(wanted, 1 / (options->largest_size * options->largest_size),
                   1 / (options->smallest_size * options->smallest_size),
                   options->isotropic ? 1 : options->anisotropy);
  *metric = vf_metric_intersection(*metric, wanted);
}

static void lengthen(vf_tensor *metric, const double edge[2], double length, bool isotropic) {
  *metric = vf_metric_lengthened(*metric, edge, length);
  if (isotropic)
    *metric = bounded(*metric, 0, INFINITY, 1);
}

/* A chord that turns by an angle a lies a^2 / 8 of the radius from its arc. */
static void follow_curve(const vf_outline *outline, const vf_curve *curve, vf_tensor *metric,
                         const vf_adapt_options *options) {
  const vf_station *stations = &outline->stations[curve->first_station];
  for (int i = 0; i + 1 < curve->station_count; i++) {
    vf_guide ends[2] = {vf_curve_at(outline, curve, stations[i].arc),
                        vf_curve_at(outline, curve, stations[i + 1].arc)};
    double turn = vf_distance(ends[0].tangent, ends[1].tangent);
    double chord = vf_distance(ends[0].x, ends[1].x);
    for (int end = 0; end < 2; end++)
      lengthen(&metric[stations[i + end].vertex],
               (double[]){chord * ends[end].tangent[0], chord * ends[end].tangent[1]},
               turn / sqrt(8 * options->geometric_error), options->isotropic);
  }
}

/* Twin edges get the greater of their two lengths. */
static void match_twins(const vf_mesh *mesh, const vf_twins *twins, vf_tensor *metric,
                        bool isotropic) {
  for (const vf_twin *twin = twins->items; twin < twins->items + twins->count; twin++) {
    double edges[2][2];
    for (int side = 0; side < 2; side++)
      vf_flat_edge(mesh, twin->vertices[side][0], twin->vertices[side][1], edges[side]);
    for (int k = 0; k < 4; k++) {
      int side = k / 2, end = k % 2;
      double square = vf_tensor_form(metric[twin->vertices[1 - side][end]], edges[1 - side]);
      lengthen(&metric[twin->vertices[side][end]], edges[side], sqrt(square), isotropic);
    }
  }
}

/* Along an edge, the size may grow by `growth` times the distance. Tells whether the metric at
 * `to` had to be refined. */
static bool grade_edge(const vf_mesh *mesh, vf_tensor *metric, int from, int to, double growth) {
  double edge[2];
  vf_flat_edge(mesh, from, to, edge);
  double fine = vf_tensor_form(metric[from], edge);
  double coarse = GRADATION_SLACK * vf_tensor_form(metric[to], edge);
  if (fine <= coarse)
    return false;
  double factor = 1 + growth * sqrt(fine);
  if (fine <= coarse * factor * factor)
    return false;
  metric[to] =
      vf_metric_intersection(metric[to], vf_tensor_scaled(1 / (factor * factor), metric[from]));
  return true;
}

/* Sweeps go forwards and backwards in turn, and spread only what has lately changed. */
static void grade(const vf_mesh *mesh, vf_tensor *metric, double growth) {
  int *changed_in = vf_scratch_zeroed(mesh->vertex_count, sizeof *changed_in);
  int count = 3 * mesh->cell_count;
  for (int sweep = 1, latest = 0; latest == sweep - 1 && sweep <= MOST_GRADATION_SWEEPS; sweep++)
    for (int k = 0; k < count; k++) {
      int corner = sweep % 2 ? k : count - 1 - k, from = mesh->cells[corner];
      if (changed_in[from] < sweep - 1)
        continue;
      for (int other = vf_next(corner); other != corner; other = vf_next(other))
        if (grade_edge(mesh, metric, from, mesh->cells[other], growth))
          changed_in[mesh->cells[other]] = latest = sweep;
    }
}

/* Shortens the edge to `most`, and keeps the size across it. */
static void limit_edge(vf_tensor *metric, const double edge[2], double most) {
  if (vf_tensor_form(*metric, edge) <= SUBDIVISION_SLACK * most * most)
    return;
  double length = vf_distance((double[]){0, 0}, edge);
  double axis[2] = {edge[0] / length, edge[1] / length};
  double across = vf_tensor_form(*metric, (double[]){-axis[1], axis[0]});
  *metric = vf_tensor_from_spectrum(
      (vf_spectrum){{most * most / (length * length), across}, {axis[0], axis[1]}});
}

static void limit_subdivision(const vf_mesh *mesh, vf_tensor *metric, double most) {
  for (int corner = 0; corner < 3 * mesh->cell_count; corner++) {
    int from = mesh->cells[vf_next(corner)], to = mesh->cells[vf_previous(corner)];
    double edge[2];
    vf_flat_edge(mesh, from, to, edge);
    limit_edge(&metric[from], edge, most);
    limit_edge(&metric[to], edge, most);
  }
}

void vf_metric_finish(const vf_mesh *mesh, vf_tensor *metric, const vf_adapt_options *options) {
  long mark = vf_mark();
  const vf_twins *twins = vf_find_twins(mesh, options);
  const vf_outline *outline = vf_outline_of(mesh, options->corner_angle, twins);
  for (int curve = 0; curve < outline->curve_count; curve++)
    follow_curve(outline, &outline->curves[curve], metric, options);
  /* Gradation may refine one of two twins again. */
  for (int round = 0; round < (twins ? 2 : 1); round++) {
    if (twins)
      match_twins(mesh, twins, metric, options->isotropic);
    if (options->gradation >= 1.1)
      grade(mesh, metric, log(options->gradation));
  }
  limit_subdivision(mesh, metric, options->subdivision);
  for (int vertex = 0; vertex < mesh->vertex_count; vertex++)
    metric[vertex] = bounded(metric[vertex], 0, INFINITY, options->anisotropy);
  vf_unwind(mark);
}
