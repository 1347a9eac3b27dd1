/* Makes a new mesh of the same domain for a metric. */
#include "runtime/core/memory.h"
#include "runtime/mesh/mesher/periodic.h"

/* Inner edges are this much of boundary edges, so that meshes have about as many vertices as
 * FreeFEM's. */
#define INNER_SPACING 0.975

/* The determinant is quadratic on a cell, so the middles of the edges integrate it exactly. */
static double estimate_vertices(const vf_background *background) {
  const vf_mesh *mesh = background->mesh;
  double area = 0;
  for (int cell = 0; cell < mesh->cell_count; cell++) {
    const int *vertices = vf_mesh_cell(mesh, cell);
    double sum = 0;
    for (int i = 0; i < 3; i++)
      sum += vf_tensor_determinant(vf_tensor_blend(background->gauges[vertices[i]], 0.5,
                                                   background->gauges[vertices[vf_next(i)]]));
    area += vf_flat_area(mesh, cell) * sum / 3;
  }
  return VF_VERTEX_DENSITY * area / (INNER_SPACING * INNER_SPACING);
}

static vf_curve_plan *plan_curves(const vf_mesh *mesh, const vf_outline *outline,
                                  const vf_twins *twins, const vf_adapt_options *options) {
  vf_curve_plan *plans = vf_curve_plans(outline, VF_CURVE_SMOOTH);
  for (int curve = 0; curve < outline->curve_count; curve++)
    for (int i = 0; i < options->required_count; i++)
      if (outline->curves[curve].label == options->required_labels[i])
        plans[curve].mode = VF_CURVE_FIXED;
  if (twins)
    vf_pair_curves(mesh, outline, twins, plans);
  return plans;
}

static vf_mesh *remesh(const vf_outline *outline, vf_curve_plan *plans,
                       const vf_background *background, double spacing,
                       const vf_adapt_options *options) {
  long mark = vf_mark();
  vf_outline *placed;
  vf_triangulation *net = vf_enclose_outline(outline, plans, background, spacing, &placed);
  vf_fill(net, &(vf_filling){background, INNER_SPACING * spacing, options->smoothing_passes,
                             options->relaxation, options->split_chords});
  int *vertex_of = vf_scratch(net->node_count, sizeof *vertex_of);
  vf_mesh *mesh = vf_triangulation_mesh(net, true, vertex_of);
  for (int i = 0; i < placed->station_count; i++)
    placed->stations[i].vertex = vertex_of[placed->stations[i].vertex];
  vf_store(&mesh->outline, placed);
  return vf_unwind_keeping(mark, mesh);
}

vf_mesh *vf_adapt_mesh(const vf_mesh *mesh, const vf_tensor *metric,
                       const vf_adapt_options *options) {
  long mark = vf_mark();
  const vf_twins *twins = vf_find_twins(mesh, options);
  const vf_outline *outline = vf_outline_of(mesh, options->corner_angle, twins);
  vf_curve_plan *plans = plan_curves(mesh, outline, twins, options);
  vf_tensor *gauges = vf_scratch(mesh->vertex_count, sizeof *gauges);
  for (int vertex = 0; vertex < mesh->vertex_count; vertex++)
    gauges[vertex] = vf_tensor_root(metric[vertex]);
  const vf_background background = {mesh, gauges, options->keep_vertices};
  double estimate = estimate_vertices(&background), most = (double)options->most_vertices;
  vf_check_vertex_count(fmin(estimate, most));
  double spacing = sqrt(fmax(estimate / most, 1));
  for (int attempt = 0;; attempt++) {
    long attempt_mark = vf_mark();
    vf_mesh *adapted = remesh(outline, plans, &background, spacing, options);
    if (adapted->vertex_count <= most)
      return vf_unwind_keeping(mark, adapted);
    spacing *= vf_coarsening(adapted->vertex_count, options->most_vertices, attempt);
    vf_unwind(attempt_mark);
  }
}
