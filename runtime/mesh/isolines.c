/* Chaining the level set of a flat mesh into lines. A node is an edge that the level crosses, or a
 * boundary vertex above it, so each node has at most one successor. */
#include "runtime/core/memory.h"
#include "runtime/mesh/keys.h"
#include "runtime/mesh/level.h"

#include <math.h>
#include <stdlib.h>

typedef struct node {
  double x[2];
  int next; /* 1 + its successor, or 0 */
  int has_previous;
} node;

typedef struct tracer {
  const vf_mesh *mesh;
  const double *values;
  double level;
  vf_keys *keys;
  node *nodes;
} tracer;

static int is_high(const tracer *trace, int vertex) { return trace->values[vertex] > trace->level; }

static int node_between(const tracer *trace, int high, int low) {
  int index = vf_keys_add(trace->keys, (int[]){high, low});
  const double *values = trace->values, *points = trace->mesh->points;
  double along = high == low ? 0 : (trace->level - values[low]) / (values[high] - values[low]);
  for (int axis = 0; axis < 2; axis++)
    trace->nodes[index].x[axis] =
        points[2L * low + axis] + along * (points[2L * high + axis] - points[2L * low + axis]);
  return index;
}

static void link_nodes(const tracer *trace, int from, int to) {
  trace->nodes[from].next = to + 1;
  trace->nodes[to].has_previous = 1;
}

static void trace_cell(const tracer *trace, int cell, int closed) {
  int facet_count = vf_shapes[trace->mesh->shape].facet_count, crossings[2] = {-1, -1};
  for (int side = cell * facet_count; side < (cell + 1) * facet_count; side++) {
    int ends[2];
    vf_mesh_side_vertices(trace->mesh, side, ends);
    int rises = !is_high(trace, ends[0]), falls = !is_high(trace, ends[1]);
    if (rises != falls)
      crossings[rises] = node_between(trace, ends[rises], ends[falls]);
    if (!closed || (rises && falls) || vf_mesh_neighbours(trace->mesh)[side] >= 0)
      continue;
    int from = rises ? crossings[1] : node_between(trace, ends[0], ends[0]);
    link_nodes(trace, from, falls ? crossings[0] : node_between(trace, ends[1], ends[1]));
  }
  if (crossings[0] >= 0)
    link_nodes(trace, crossings[0], crossings[1]);
}

/* Uses up the links from `start` on. A level that meets a vertex gives repeated points. */
static vf_isoline follow(node *nodes, int start, double (*points)[2]) {
  vf_isoline line = {0, points, 0};
  for (int at = start + 1; at;) {
    node *here = &nodes[at - 1];
    const double *last = line.count ? points[line.count - 1] : here->x;
    double step = hypot(here->x[0] - last[0], here->x[1] - last[1]);
    if (step > 0 || line.count == 0) {
      points[line.count][0] = here->x[0];
      points[line.count++][1] = here->x[1];
    }
    line.length += step;
    at = here->next;
    here->next = 0;
  }
  return line;
}

static int longer_first(const void *a, const void *b) {
  const vf_isoline *first = a, *second = b;
  if (first->length != second->length)
    return first->length > second->length ? -1 : 1;
  return first->points < second->points ? -1 : 1;
}

vf_isoline *vf_mesh_isolines(const vf_mesh *mesh, const double *values, double level, int closed,
                             int *count) {
  vf_mesh_require_affine(mesh, "isoline");
  tracer trace = {
      mesh, values, level, vf_keys_new(2, mesh->vertex_count, mesh->vertex_count / 8),
      vf_scratch_zeroed((size_t)vf_mesh_side_count(mesh) + mesh->vertex_count, sizeof(node))};
  for (int cell = 0; cell < mesh->cell_count; cell++)
    trace_cell(&trace, cell, closed);
  vf_isoline *lines = vf_scratch(trace.keys->count, sizeof *lines);
  double(*points)[2] = vf_scratch(2L * trace.keys->count, sizeof *points);
  *count = 0;
  for (int loops = 0; loops < 2; loops++)
    for (int start = 0; start < trace.keys->count; start++) {
      if (!trace.nodes[start].next || trace.nodes[start].has_previous != loops)
        continue;
      lines[*count] = follow(trace.nodes, start, points);
      if (lines[*count].count > 1)
        points += lines[(*count)++].count;
    }
  qsort(lines, *count, sizeof *lines, longer_first);
  return lines;
}
