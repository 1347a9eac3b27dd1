/* Joins polylines. Only loose ends get the wide tolerance, so that a thin slit stays open. */
#include "runtime/mesh/mesher/weld.h"

#include "runtime/core/error.h"
#include "runtime/core/memory.h"
#include "runtime/mesh/geometry.h"
#include "runtime/mesh/points.h"

#include <limits.h>

#define ROUNDING 1e-14 /* as a share of the largest coordinate */
#define FINE_SHARE 1e-7
#define COARSE_SHARE 0.05

typedef struct tolerances {
  double fine, coarse;
} tolerances;

static tolerances find_tolerances(const vf_polyline *lines, int line_count) {
  double largest = 0, shortest = INFINITY;
  for (int line = 0; line < line_count; line++)
    for (int i = 0; i < lines[line].point_count; i++)
      largest = fmax(largest, vf_dot3(lines[line].points[i].x, lines[line].points[i].x));
  double noise = ROUNDING * sqrt(largest);
  for (int line = 0; line < line_count; line++)
    for (int i = 1; i < lines[line].point_count; i++) {
      const vf_polyline_point *point = &lines[line].points[i];
      double length = sqrt(vf_squared_distance3(point[-1].x, point->x));
      if (length > noise)
        shortest = fmin(shortest, length);
    }
  if (!isfinite(shortest))
    vf_fail("the borders have no length: a closed one needs at least 3 segments");
  return (tolerances){fmax(noise, FINE_SHARE * shortest), fmax(noise, COARSE_SHARE * shortest)};
}

static vf_welded link_points(const vf_polyline *lines, int line_count, double tolerance) {
  long most = 0;
  for (int line = 0; line < line_count; line++)
    most += lines[line].point_count;
  if (most > INT_MAX / 8)
    vf_fail("the borders have too many points: %ld", most);
  vf_welded welded = {0, 0, vf_scratch(most, sizeof(void *)), vf_scratch(most, sizeof(vf_link))};
  vf_point_set *set = vf_point_set_new(most, tolerance);
  for (int line = 0; line < line_count; line++)
    for (int i = 0, previous = 0; i < lines[line].point_count; i++) {
      const vf_polyline_point *point = &lines[line].points[i];
      int vertex = vf_point_set_add(set, point->x);
      if (vertex == welded.vertex_count)
        welded.vertices[welded.vertex_count++] = point;
      if (i > 0 && vertex != previous)
        welded.links[welded.link_count++] = (vf_link){{previous, vertex}, line, point};
      previous = vertex;
    }
  return welded;
}

/* [vertex]: the vertex that it joins, or itself. */
static int *join_loose_ends(const vf_welded *welded, double tolerance) {
  int count = welded->vertex_count, listed = 0;
  int *degrees = vf_scratch_zeroed(count, sizeof *degrees);
  int *joined = vf_scratch(count, sizeof *joined), *owners = vf_scratch(count, sizeof *owners);
  for (int i = 0; i < welded->link_count; i++)
    for (int end = 0; end < 2; end++)
      degrees[welded->links[i].vertices[end]]++;
  vf_point_set *set = vf_point_set_new(count, tolerance);
  for (int loose = 0; loose < 2; loose++)
    for (int vertex = 0; vertex < count; vertex++) {
      if ((degrees[vertex] < 2) != loose)
        continue;
      int found = vf_point_set_add(set, welded->vertices[vertex]->x);
      if (found == listed)
        owners[listed++] = vertex;
      joined[vertex] = loose ? owners[found] : vertex;
    }
  return joined;
}

static void merge(vf_welded *welded, const int *joined) {
  int *numbers = vf_scratch(welded->vertex_count, sizeof *numbers), count = 0;
  for (int vertex = 0; vertex < welded->vertex_count; vertex++)
    if (joined[vertex] == vertex) {
      welded->vertices[count] = welded->vertices[vertex];
      numbers[vertex] = count++;
    }
  welded->vertex_count = count;
  count = 0;
  for (int i = 0; i < welded->link_count; i++) {
    vf_link link = welded->links[i];
    for (int end = 0; end < 2; end++)
      link.vertices[end] = numbers[joined[link.vertices[end]]];
    if (link.vertices[0] != link.vertices[1])
      welded->links[count++] = link;
  }
  welded->link_count = count;
}

vf_welded vf_weld(const vf_polyline *lines, int line_count, bool coarsely) {
  tolerances within = find_tolerances(lines, line_count);
  vf_welded welded = link_points(lines, line_count, coarsely ? within.coarse : within.fine);
  merge(&welded, join_loose_ends(&welded, within.coarse));
  return welded;
}
