/* The metric of a function: its Hessian, recovered from the values at the vertices and scaled by
 * the error wanted. */
#include "runtime/core/memory.h"
#include "runtime/mesh/mesher/adapt.h"
#include "runtime/mesh/mesher/outline.h"

#include <string.h>

/* A function that varies less than this, or than this share of its size, is constant. */
#define LEAST_RANGE 1e-15
#define LEAST_RELATIVE_RANGE 1e-10

enum { BOUNDARY_PASSES = 2 };

typedef struct recovery {
  const vf_mesh *mesh;
  const int *across;
  double *areas;      /* [cell] */
  double *shares;     /* [vertex]: a third of the area of its cells */
  bool *on_boundary;  /* [vertex] */
  vf_tensor *hessian; /* [vertex] */
  vf_tensor *sums;    /* [vertex] */
} recovery;

static recovery prepare(const vf_mesh *mesh) {
  size_t count = mesh->vertex_count;
  recovery work = {mesh,
                   vf_mesh_neighbours(mesh),
                   vf_scratch(mesh->cell_count, sizeof(double)),
                   vf_scratch_zeroed(count, sizeof(double)),
                   vf_scratch_zeroed(count, sizeof(bool)),
                   vf_scratch_zeroed(count, sizeof(vf_tensor)),
                   vf_scratch_zeroed(count, sizeof(vf_tensor))};
  for (int cell = 0; cell < mesh->cell_count; cell++) {
    const int *vertices = vf_mesh_cell(mesh, cell);
    work.areas[cell] = vf_flat_area(mesh, cell);
    for (int i = 0; i < 3; i++) {
      work.shares[vertices[i]] += work.areas[cell] / 3;
      work.on_boundary[vertices[vf_next(i)]] |= work.across[3 * cell + i] < 0;
    }
  }
  return work;
}

/* Turns the sums into values, and clears them. */
static void take_sums(const recovery *work, bool inside_too) {
  for (int vertex = 0; vertex < work->mesh->vertex_count; vertex++)
    if (work->shares[vertex] > 0 && (inside_too || work->on_boundary[vertex]))
      work->hessian[vertex] = vf_tensor_scaled(1 / work->shares[vertex], work->sums[vertex]);
  memset(work->sums, 0, work->mesh->vertex_count * sizeof *work->sums);
}

/* The second derivative of a piecewise linear function is the jump of its gradient across the
 * inner edges. Each end of an edge gets half. */
static void add_jumps(const recovery *work, int cell, const double *values, long step) {
  const int *vertices = vf_mesh_cell(work->mesh, cell);
  double edges[3][2], gradient[2] = {0, 0};
  for (int i = 0; i < 3; i++) {
    vf_flat_edge(work->mesh, vertices[vf_next(i)], vertices[vf_previous(i)], edges[i]);
    double rise = values[vertices[i] * step] - values[vertices[0] * step];
    gradient[0] -= rise * edges[i][1] / (2 * work->areas[cell]);
    gradient[1] += rise * edges[i][0] / (2 * work->areas[cell]);
  }
  for (int i = 0; i < 3; i++) {
    if (work->across[3 * cell + i] < 0)
      continue;
    double inward[2] = {-edges[i][1], edges[i][0]};
    vf_tensor flux = {gradient[0] * inward[0],
                      (gradient[0] * inward[1] + gradient[1] * inward[0]) / 2,
                      gradient[1] * inward[1]};
    for (int end = vf_next(i); end != i; end = vf_next(end))
      work->sums[vertices[end]] = vf_tensor_plus(work->sums[vertices[end]], 0.5, flux);
  }
}

static void average(const recovery *work, bool inside_too) {
  for (int cell = 0; cell < work->mesh->cell_count; cell++) {
    const int *vertices = vf_mesh_cell(work->mesh, cell);
    if (!inside_too && !work->on_boundary[vertices[0]] && !work->on_boundary[vertices[1]] &&
        !work->on_boundary[vertices[2]])
      continue;
    vf_tensor sum = {0};
    for (int i = 0; i < 3; i++)
      sum = vf_tensor_plus(sum, work->areas[cell] / 9, work->hessian[vertices[i]]);
    for (int i = 0; i < 3; i++)
      work->sums[vertices[i]] = vf_tensor_plus(work->sums[vertices[i]], 1, sum);
  }
  take_sums(work, inside_too);
}

/* The jumps miss the normal derivative on the boundary, so values there are always averaged. */
static void recover(const recovery *work, const double *values, long step, int passes) {
  for (int cell = 0; cell < work->mesh->cell_count; cell++)
    add_jumps(work, cell, values, step);
  take_sums(work, true);
  for (int pass = 0; pass < passes || pass < BOUNDARY_PASSES; pass++)
    average(work, pass < passes);
}

static double norm_at(const double *values, int components, long vertex) {
  double square = 0;
  for (int k = 0; k < components; k++)
    square += values[vertex * components + k] * values[vertex * components + k];
  return sqrt(square);
}

/* The diagonal of the box that holds the values. */
static double range_of(const vf_mesh *mesh, const double *values, int components) {
  double square = 0;
  for (int k = 0; k < components; k++) {
    double low = INFINITY, high = -INFINITY;
    for (long vertex = 0; vertex < mesh->vertex_count; vertex++) {
      low = fmin(low, values[vertex * components + k]);
      high = fmax(high, values[vertex * components + k]);
    }
    square += (high - low) * (high - low);
  }
  return sqrt(square);
}

static vf_tensor raised(vf_tensor hessian, double power) {
  if (power == 1)
    return hessian;
  vf_spectrum spectrum = vf_tensor_spectrum(hessian);
  for (int i = 0; i < 2; i++)
    spectrum.values[i] = pow(fabs(spectrum.values[i]), power);
  return vf_tensor_from_spectrum(spectrum);
}

void vf_metric_follow(const vf_mesh *mesh, vf_tensor *metric, int components, const double *values,
                      const vf_adapt_options *options) {
  double range = range_of(mesh, values, components), largest = 0;
  for (int vertex = 0; vertex < mesh->vertex_count; vertex++)
    largest = fmax(largest, norm_at(values, components, vertex));
  if (range < fmax(LEAST_RANGE, LEAST_RELATIVE_RANGE * largest))
    return;
  double unit = options->rescale ? range : 1;
  double cutoff = fmax(options->cutoff * (options->rescale ? largest : 1), LEAST_RANGE * largest);
  long mark = vf_mark();
  recovery work = prepare(mesh);
  for (int k = 0; k < components; k++) {
    recover(&work, values + k, components, options->hessian_passes);
    for (int vertex = 0; vertex < mesh->vertex_count; vertex++) {
      if (!options->absolute_error)
        unit = fmax(cutoff, norm_at(values, components, vertex));
      vf_tensor wanted = vf_tensor_scaled(1 / (options->error * unit), work.hessian[vertex]);
      vf_metric_require(&metric[vertex], raised(wanted, options->power), options);
    }
  }
  vf_unwind(mark);
}
