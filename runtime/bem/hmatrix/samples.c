/* Samples lean towards the opposite cluster, where the kernel varies most. Probes are at the
 * centres of panels, which are never samples. */
#include "runtime/bem/hmatrix/samples.h"

enum { MOST_PROBES = 16, MOST_ON_PANEL = 64 };

/* Normals this far apart belong to different faces, flat or not. */
#define SHARP_TURN 0.7

typedef struct probe_list {
  int count;
  const vf_panel *panels[MOST_PROBES];
} probe_list;

static const vf_panel *panel_at(const vf_patch *patch, long index) {
  return &patch->trace->panels[patch->panels[index]];
}

static int are_coplanar(const vf_panel *a, const vf_panel *b) {
  double between[3];
  vf_subtract3(a->centre, b->centre, between);
  return vf_squared_distance3(a->normal, b->normal) < 1e-18 &&
         fabs(vf_dot3(between, a->normal)) <= 1e-9 * a->radius;
}

/* Normals that are the same as the last panel's show a flat face. */
static void probe_faces(const vf_patch *patch, probe_list *probes) {
  for (long index = 0; index < patch->panel_count && probes->count < MOST_PROBES; index++) {
    const vf_panel *panel = panel_at(patch, index);
    int is_turned = 1, is_new_plane = index > 0 && are_coplanar(panel, panel_at(patch, index - 1));
    for (int k = 0; k < probes->count && (is_turned || is_new_plane); k++) {
      is_turned &=
          vf_squared_distance3(panel->normal, probes->panels[k]->normal) > SHARP_TURN * SHARP_TURN;
      is_new_plane &= !are_coplanar(panel, probes->panels[k]);
    }
    if (is_turned || is_new_plane)
      probes->panels[probes->count++] = panel;
  }
}

static const vf_panel *nearest_panel(const vf_patch *patch) {
  const vf_panel *nearest = panel_at(patch, 0);
  double least = INFINITY;
  for (long index = 0; index < patch->panel_count; index++) {
    double distance = vf_box_distance_to(&patch->opposite->box, panel_at(patch, index)->centre);
    if (distance < least) {
      least = distance;
      nearest = panel_at(patch, index);
    }
  }
  return nearest;
}

static int may_vanish_on_faces(const vf_kernel *kernel) {
  for (int k = 0; k < kernel->input_count; k++)
    if (kernel->inputs[k].kind != VF_INPUT_SEPARATION)
      return 1;
  return kernel->value_count > 1;
}

/* A kernel that the script wrote may be 0 but for a short range. */
static probe_list choose_probes(const vf_kernel *kernel, const vf_patch *patch) {
  probe_list probes = {
      2, {panel_at(patch, patch->panel_count / 5), panel_at(patch, patch->panel_count * 4 / 5)}};
  if (kernel->term)
    probes.panels[probes.count++] = nearest_panel(patch);
  if (may_vanish_on_faces(kernel) && patch->trace->nodes.dim > 0)
    probe_faces(patch, &probes);
  return probes;
}

static int nearest_corner(const vf_simplex *corners, const double target[3]) {
  int best = 0;
  for (int vertex = 1; vertex < corners->count; vertex++)
    if (vf_squared_distance3(corners->vertices[vertex], target) <
        vf_squared_distance3(corners->vertices[best], target))
      best = vertex;
  return best;
}

/* The first points are near the corners, from `first` on; the others spread evenly. */
static void spread_points(int corner_count, int first, long count,
                          double points[3][MOST_ON_PANEL]) {
  double s = 0.5, t = 0.5;
  for (long k = 0; k < count; k++) {
    s = fmod(s + 0.7548776662, 1);
    t = corner_count == 3 ? fmod(t + 0.5698402910, 1) : 0;
    double inside[3] = {fabs(1 - s - t), s + t > 1 ? 1 - s : s, s + t > 1 ? 1 - t : t};
    double pull = k < corner_count ? 0.8 : 0;
    for (int vertex = 0; vertex < 3; vertex++)
      points[vertex][k] =
          (1 - pull) * inside[vertex] + pull * (vertex == (first + k) % corner_count);
  }
}

vf_sites vf_patch_samples(vf_pair_runner *runner, const vf_kernel *kernel, const vf_patch *patch,
                          long least, int *probe_count) {
  int corner_count = patch->trace->nodes.dim + 1;
  long each = corner_count == 1 ? 1 : (least + patch->panel_count - 1) / patch->panel_count;
  each = each < MOST_ON_PANEL ? each : MOST_ON_PANEL;
  double points[3][3][MOST_ON_PANEL], target[3], centre[3];
  for (int first = 0; first < corner_count; first++)
    spread_points(corner_count, first, each, points[first]);
  for (int k = 0; k < 3; k++) {
    target[k] = (patch->opposite->box.low[k] + patch->opposite->box.high[k]) / 2;
    centre[k] = k < corner_count ? 1.0 / corner_count : 0;
  }
  probe_list probes = choose_probes(kernel, patch);
  long next = 0;
  vf_sites sites = vf_sites_new(runner, patch->end, each * patch->panel_count + probes.count);
  for (long index = 0; index < patch->panel_count; index++, next += each) {
    const vf_panel *panel = panel_at(patch, index);
    const double *own = points[nearest_corner(&panel->corners, target)][0];
    vf_sites_place(runner, &(vf_panel_points){panel, each, MOST_ON_PANEL, own}, &sites, next, 1);
  }
  for (int k = 0; k < probes.count; k++)
    vf_sites_place(runner, &(vf_panel_points){probes.panels[k], 1, 1, centre}, &sites, next++, 1);
  for (; next < sites.stride; next++)
    vf_sites_copy(&sites, 0, &sites, next);
  *probe_count = probes.count;
  return sites;
}
