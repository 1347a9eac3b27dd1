/* A simplex is cut at the zero of one edge after another, until each piece has one sign. */
#include "runtime/mesh/level.h"

#include "runtime/core/memory.h"
#include "runtime/mesh/geometry.h"

#include <string.h>

typedef struct piece {
  int size;
  double x[4][3], values[4];
  double share; /* of its cell's measure */
} piece;

typedef void piece_visitor(void *context, const piece *part);

static void visit_pieces(const piece *part, piece_visitor *visit, void *context) {
  int low = 0, high = 0;
  for (int i = 1; i < part->size; i++) {
    low = part->values[i] < part->values[low] ? i : low;
    high = part->values[i] > part->values[high] ? i : high;
  }
  if (!(part->values[low] < 0 && part->values[high] > 0)) {
    visit(context, part);
    return;
  }
  double along = part->values[low] / (part->values[low] - part->values[high]);
  for (int upper = 0; upper < 2; upper++) {
    piece half = *part;
    int replaced = upper ? low : high;
    for (int axis = 0; axis < 3; axis++)
      half.x[replaced][axis] = (1 - along) * part->x[low][axis] + along * part->x[high][axis];
    half.values[replaced] = 0;
    half.share *= upper ? 1 - along : along;
    visit_pieces(&half, visit, context);
  }
}

static void cut_cell(const vf_mesh *mesh, int cell, const double *values, double level,
                     piece_visitor *visit, void *context) {
  vf_mesh_require_affine(mesh, "a level set");
  piece whole = {.size = mesh->cell_size, .share = 1};
  for (int i = 0; i < whole.size; i++) {
    vf_mesh_point(mesh, vf_mesh_cell(mesh, cell)[i], whole.x[i]);
    whole.values[i] = values[vf_mesh_cell(mesh, cell)[i]] - level;
  }
  visit_pieces(&whole, visit, context);
}

static void add_if_negative(void *context, const piece *part) {
  double sum = 0;
  for (int i = 0; i < part->size; i++)
    sum += part->values[i];
  *(double *)context += sum < 0 ? part->share : 0;
}

double vf_mesh_measure_below(const vf_mesh *mesh, const double *values, double level) {
  double measure = 0;
  for (int cell = 0; cell < mesh->cell_count; cell++) {
    double share = 0;
    cut_cell(mesh, cell, values, level, add_if_negative, &share);
    measure += share * vf_mesh_cell_measure(mesh, cell);
  }
  return measure;
}

/* Gathers the zeros as separate facets; with no mesh yet, only counts their corners. */
typedef struct zero_set {
  vf_mesh *facets;
  long corner_count;
} zero_set;

/* A piece with too few zeros gives a collapsed facet, which still has a distance. */
static void add_zeros(void *context, const piece *part) {
  zero_set *set = context;
  int zeros[4], count = 0;
  for (int i = 0; i < part->size; i++)
    if (part->values[i] == 0)
      zeros[count++] = i;
  for (int i = 0; count && i < part->size - 1; i++, set->corner_count++)
    if (set->facets) {
      memcpy(set->facets->points + 3 * set->corner_count, part->x[zeros[i % count]],
             sizeof part->x[0]);
      set->facets->cells[set->corner_count] = (int)set->corner_count;
    }
}

static const vf_mesh *zeros_of(const vf_mesh *mesh, const double *values) {
  zero_set set = {0};
  for (int cell = 0; cell < mesh->cell_count; cell++)
    cut_cell(mesh, cell, values, 0, add_zeros, &set);
  set = (zero_set){vf_mesh_new(vf_shapes[mesh->shape].facet_shape, 3, set.corner_count,
                               set.corner_count / mesh->facet_size, 0),
                   0};
  for (int cell = 0; cell < mesh->cell_count; cell++)
    cut_cell(mesh, cell, values, 0, add_zeros, &set);
  return set.facets;
}

double *vf_mesh_signed_distances(const vf_mesh *mesh, const double *values, double limit) {
  double *distances = vf_scratch(mesh->vertex_count, sizeof(double));
  long mark = vf_mark();
  const vf_mesh *zeros = zeros_of(mesh, values);
  vf_location nearest = {.cell = -1};
  for (int vertex = 0; vertex < mesh->vertex_count; vertex++) {
    double x[3], foot[3], distance = values[vertex] == 0 ? 0 : limit;
    if (zeros->cell_count) {
      vf_mesh_point(mesh, vertex, x);
      nearest = vf_mesh_locate(zeros, x, nearest.cell);
      vf_mesh_map(zeros, nearest.cell, nearest.reference, foot);
      distance = fmin(distance, sqrt(vf_squared_distance3(x, foot)));
    }
    distances[vertex] = values[vertex] < 0 ? -distance : distance;
  }
  vf_unwind(mark);
  return distances;
}
