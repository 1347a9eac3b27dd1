/* Matches the edges, and then the curves, of periodic boundaries. */
#include "runtime/mesh/mesher/periodic.h"

#include "runtime/core/error.h"
#include "runtime/core/memory.h"
#include "runtime/mesh/keys.h"

#include <stdlib.h>

#define MATCH_TOLERANCE 0.05 /* as a share of an edge */

/* A boundary edge, turned so that its abscissa rises. */
typedef struct span {
  double abscissae[2];
  int vertices[2];
} span;

static int compare_spans(const void *a, const void *b) {
  const span *first = a, *second = b;
  if (first->abscissae[0] != second->abscissae[0])
    return first->abscissae[0] < second->abscissae[0] ? -1 : 1;
  return first->vertices[0] - second->vertices[0];
}

static int gather_spans(const vf_mesh *mesh, int label, const double *abscissae, span *spans) {
  int count = 0;
  for (int element = 0; element < mesh->boundary_count; element++) {
    if (mesh->boundary_labels[element] != label)
      continue;
    const int *ends = vf_mesh_boundary_element(mesh, element);
    int falls = abscissae[ends[0]] > abscissae[ends[1]], low = ends[falls], high = ends[1 - falls];
    spans[count++] = (span){{abscissae[low], abscissae[high]}, {low, high}};
  }
  qsort(spans, count, sizeof *spans, compare_spans);
  return count;
}

static void match_pair(const vf_mesh *mesh, const vf_periodic_pair *pair, vf_twins *twins) {
  span *spans[2];
  int counts[2];
  for (int side = 0; side < 2; side++) {
    spans[side] = vf_scratch(mesh->boundary_count, sizeof(span));
    counts[side] = gather_spans(mesh, pair->labels[side], pair->abscissae[side], spans[side]);
  }
  if (counts[0] != counts[1])
    vf_fail("the periodic labels %d and %d have %d and %d edges", pair->labels[0], pair->labels[1],
            counts[0], counts[1]);
  for (int i = 0; i < counts[0]; i++) {
    span a = spans[0][i], b = spans[1][i];
    double gap = fabs(a.abscissae[0] - b.abscissae[0]) + fabs(a.abscissae[1] - b.abscissae[1]);
    if (!(gap < MATCH_TOLERANCE * (a.abscissae[1] - a.abscissae[0])))
      vf_fail("the edges of the periodic labels %d and %d do not match near the abscissa %g",
              pair->labels[0], pair->labels[1], a.abscissae[0]);
    twins->items[twins->count++] =
        (vf_twin){{{a.vertices[0], a.vertices[1]}, {b.vertices[0], b.vertices[1]}}};
  }
}

const vf_twins *vf_find_twins(const vf_mesh *mesh, const vf_adapt_options *options) {
  if (options->pair_count == 0)
    return NULL;
  vf_twins *twins = vf_scratch_zeroed(1, sizeof *twins);
  twins->items = vf_scratch((size_t)options->pair_count * mesh->boundary_count, sizeof(vf_twin));
  for (int i = 0; i < options->pair_count; i++)
    match_pair(mesh, &options->pairs[i], twins);
  return twins;
}

/* Hands the followers of b's leader over to a's. */
static void unite(int curve_count, vf_curve_plan *plans, int a, int b, bool opposed) {
  int leader = plans[a].leader, deposed = plans[b].leader;
  bool turn = plans[a].reversed ^ plans[b].reversed ^ opposed;
  if (leader == deposed)
    return;
  if (plans[leader].mode < plans[deposed].mode)
    plans[leader].mode = plans[deposed].mode;
  if (plans[leader].mode < VF_CURVE_POLYGONAL)
    plans[leader].mode = VF_CURVE_POLYGONAL;
  for (int curve = 0; curve < curve_count; curve++)
    if (plans[curve].leader == deposed) {
      plans[curve].leader = leader;
      plans[curve].reversed ^= turn;
    }
}

void vf_pair_curves(const vf_mesh *mesh, const vf_outline *outline, const vf_twins *twins,
                    vf_curve_plan *plans) {
  long mark = vf_mark();
  vf_keys *edges = vf_keys_new(2, mesh->vertex_count, outline->station_count);
  int *curves = vf_scratch(outline->station_count, sizeof *curves);
  int *starts = vf_scratch(outline->station_count, sizeof *starts);
  for (int curve = 0; curve < outline->curve_count; curve++) {
    const vf_station *stations = &outline->stations[outline->curves[curve].first_station];
    for (int i = 1; i < outline->curves[curve].station_count; i++) {
      int edge = vf_keys_add(edges, (int[]){stations[i - 1].vertex, stations[i].vertex});
      curves[edge] = curve;
      starts[edge] = stations[i - 1].vertex;
    }
  }
  for (const vf_twin *twin = twins->items; twin < twins->items + twins->count; twin++) {
    int a = vf_keys_find(edges, twin->vertices[0]), b = vf_keys_find(edges, twin->vertices[1]);
    if (outline->curves[curves[a]].station_count != outline->curves[curves[b]].station_count)
      vf_fail("the periodic boundaries do not match edge for edge");
    bool opposed = (starts[a] == twin->vertices[0][0]) != (starts[b] == twin->vertices[1][0]);
    unite(outline->curve_count, plans, curves[a], curves[b], opposed);
  }
  vf_unwind(mark);
}
