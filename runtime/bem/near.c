/* Integrates the pieces of a pair, section by section. The face with more points takes the lanes.
 */
#include "runtime/bem/near.h"

#include "runtime/bem/bent.h"
#include "runtime/core/memory.h"

#include <string.h>

/* The points of one face of a piece. Arrays are [3][padded], or [node][padded]. */
typedef struct face_points {
  const vf_panel *panel;
  const vf_nodes *nodes;
  const vf_rung *rung;
  double *base_coordinates, *base_positions; /* on the face itself */
  double *coordinates, *table;               /* on the present section */
  vf_sites sites;
} face_points;

struct vf_near {
  const vf_pair_integral *integral;
  vf_pair_runner *runner;
  face_points faces[2];
  int inner, is_invariant, is_curved;
  long moment_count;
  vf_quad *moments; /* each is the sum of its lanes */
};

vf_near *vf_near_new(const vf_pair_integral *integral, vf_pair_runner *runner) {
  vf_near *near = vf_scratch_zeroed(1, sizeof *near);
  near->integral = integral;
  near->runner = runner;
  near->is_invariant = vf_kernel_is_invariant(integral->field->kernel);
  near->moment_count = integral->planes;
  for (int end = 0; end < 2; end++) {
    face_points *face = &near->faces[end];
    face->nodes = &integral->traces[end]->nodes;
    face->base_coordinates =
        vf_scratch(9 + face->nodes->count, sizeof(double[VF_MOST_RUNG_POINTS]));
    face->sites = vf_sites_new(runner, end, VF_MOST_RUNG_POINTS);
    near->moment_count *= face->nodes->count;
  }
  near->moments = vf_scratch(near->moment_count, sizeof(vf_quad));
  return near;
}

/* out[k][point] = the sum over the vertices of rows[vertex][k] times the rule's coordinate. */
VF_INLINE void map_rule(const vf_rung *rung, int vertex_count, const double rows[3][3],
                        double *out) {
  for (long k = 0; k < 3; k++)
    for (long p = 0; p < rung->padded; p += VF_QUAD) {
      vf_quad sum = {0};
      for (long vertex = 0; vertex < vertex_count; vertex++)
        sum += rows[vertex][k] * VF_QUAD_AT(rung->coordinates + vertex * rung->padded + p);
      VF_QUAD_AT(out + k * rung->padded + p) = sum;
    }
}

VF_INLINE void shrink(long count, const double *base, double scale, const double shift[3],
                      double *out) {
  for (long p = 0; p < count; p += VF_QUAD) {
    VF_UNROLLED
    for (long k = 0; k < 3; k++)
      VF_QUAD_AT(out + k * count + p) = scale * VF_QUAD_AT(base + k * count + p) + shift[k];
  }
}

/* For `nodes` of the inner end, 3 at most; their moments are `step` apart. */
VF_INLINE void add_moments(int nodes, long count, const double *sums, const double *table,
                           double weight, vf_quad *moments, long step) {
  vf_quad totals[3] = {{0}};
  for (long p = 0; p < count; p += VF_QUAD) {
    VF_UNROLLED
    for (long node = 0; node < nodes; node++)
      totals[node] += VF_QUAD_AT(sums + p) * VF_QUAD_AT(table + node * count + p);
  }
  VF_UNROLLED
  for (long node = 0; node < nodes; node++)
    moments[node * step] += weight * totals[node];
}

VF_INLINE void fold_inner(const vf_near *near, const double *sums, double weight) {
  const face_points *inner = &near->faces[near->inner], *outer = &near->faces[!near->inner];
  long count = inner->rung->padded, inner_nodes = inner->nodes->count;
  long outer_nodes = outer->nodes->count;
  long inner_step = near->inner == VF_TRIAL_END ? 1 : outer_nodes;
  long outer_step = near->inner == VF_TRIAL_END ? inner_nodes : 1;
  for (long plane = 0; plane < near->integral->planes; plane++)
    for (long a = 0; a < outer_nodes; a++, sums += count) {
      vf_quad *moments = near->moments + plane * inner_nodes * outer_nodes + a * outer_step;
      long b = 0;
      for (; b + 3 <= inner_nodes; b += 3)
        add_moments(3, count, sums, inner->table + b * count, weight, moments + b * inner_step,
                    inner_step);
      for (; b < inner_nodes; b++)
        add_moments(1, count, sums, inner->table + b * count, weight, moments + b * inner_step,
                    inner_step);
    }
}

VF_VECTORISED static void take_section(void *context, const vf_section *section) {
  static const double no_gap[3] = {0};
  vf_near *near = context;
  int repeats = section->repeats && near->is_invariant && !near->is_curved;
  for (int end = 0; end < 2; end++) {
    face_points *face = &near->faces[end];
    long count = face->rung->padded;
    shrink(count, face->base_coordinates, section->scale, section->shift[end], face->coordinates);
    vf_nodes_tabulate(face->nodes, count, face->coordinates, face->rung->weights, face->table);
    vf_panel_points points = {face->panel, count, count, face->coordinates};
    if (near->is_curved) {
      vf_sites_place(near->runner, &points, &face->sites, 0, 1);
    } else if (!repeats) {
      shrink(count, face->base_positions, section->scale,
             end == VF_TEST_END ? section->gap : no_gap, face->sites.rows);
      if (face->sites.row_count > 3)
        vf_sites_describe(near->runner, &points, &face->sites, 0, 1);
    }
  }
  const face_points *outer = &near->faces[!near->inner];
  vf_site_groups groups = {
      &outer->sites, 1, &(long){0}, outer->rung->count, outer->nodes->count, outer->table, repeats};
  fold_inner(near, vf_pair_fold(near->runner, &groups, &near->faces[near->inner].sites),
             section->weight);
}

VF_VECTORISED static void take_piece(void *context, const vf_pair_piece *piece,
                                     const vf_rung *const rungs[2]) {
  vf_near *near = context;
  for (int end = 0; end < 2; end++) {
    face_points *face = &near->faces[end];
    long count = rungs[end]->padded;
    face->rung = rungs[end];
    face->base_positions = face->base_coordinates + 3 * count;
    face->coordinates = face->base_coordinates + 6 * count;
    face->table = face->base_coordinates + 9 * count;
    face->sites.count = face->sites.stride = count;
    map_rule(face->rung, piece->faces[end].count, piece->in_cell[end], face->base_coordinates);
    map_rule(face->rung, piece->faces[end].count, piece->faces[end].vertices, face->base_positions);
  }
  near->inner = rungs[0]->count * rungs[1]->padded <= rungs[1]->count * rungs[0]->padded;
  vf_cone_sections(&near->integral->cones, piece, take_section, near);
}

static int lies_in_plane(const vf_panel *test, const vf_panel *trial) {
  for (int vertex = 0; vertex < test->corners.count; vertex++) {
    double offset[3];
    vf_subtract3(test->corners.vertices[vertex], trial->centre, offset);
    if (fabs(vf_dot3(offset, trial->normal)) > 1e-13 * trial->radius)
      return 0;
  }
  return 1;
}

static void place_point(void *context, int end, const double barycentric[3], double x[3]) {
  const vf_near *near = context;
  vf_panel_point(near->integral->traces[end], near->faces[end].panel, barycentric, x);
  vf_subtract3(x, near->faces[end].sites.origin, x);
}

static void allow_curves(vf_near *near, vf_cutter *cutter) {
  cutter->place = place_point;
  for (int end = 0; end < 2; end++) {
    const vf_panel *panel = near->faces[end].panel;
    double flat_radius = panel->radius - panel->bulge;
    cutter->bends[end] = panel->map ? panel->bulge / (flat_radius * flat_radius) : 0;
    memcpy(near->faces[end].sites.origin, near->faces[VF_TEST_END].panel->corners.vertices[0],
           sizeof(double[3]));
  }
}

void vf_near_moments(vf_near *near, const vf_panel *test, const vf_panel *trial, double *moments,
                     long step) {
  const vf_pair_integral *integral = near->integral;
  near->faces[VF_TEST_END].panel = test;
  near->faces[VF_TRIAL_END].panel = trial;
  memset(near->moments, 0, near->moment_count * sizeof(vf_quad));
  vf_cutter cutter = {integral->strategy,
                      {integral->ladders[0], integral->ladders[1]},
                      take_piece,
                      .context = near};
  near->is_curved = test->map || trial->map;
  if (near->is_curved)
    allow_curves(near, &cutter);
  if (!integral->vanishes_in_plane || near->is_curved || !lies_in_plane(test, trial))
    vf_cut_pair(&cutter, &test->corners, &trial->corners);
  for (long k = 0; k < near->moment_count; k++)
    moments[k * step] = VF_QUAD_SUM(near->moments[k]);
}
