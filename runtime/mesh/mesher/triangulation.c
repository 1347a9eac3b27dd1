/* The local operations on a triangulation: walking, inserting and flipping. Exact orientation tests
 * guard each of them, so the triangles stay positive whatever the gauges ask for. */
#include "runtime/mesh/mesher/triangulation.h"

#include "runtime/core/error.h"
#include "runtime/core/memory.h"
#include "runtime/mesh/mesher/predicates.h"

#include <limits.h>

enum { MOST_NODES = INT_MAX / 8, LONGEST_FENCED_WALK = 500, LONGEST_CASCADE = 64 };

static void destroy(void *self) {
  vf_triangulation *net = self;
  vf_free(net->nodes);
  vf_free(net->corners);
  vf_free(net->segments);
  vf_free(net->parts);
  vf_free(net->pending);
}

vf_triangulation *vf_triangulation_new(void) {
  return vf_object_new(sizeof(vf_triangulation), destroy);
}

vf_triangulation *vf_triangulation_copy(const vf_triangulation *net) {
  vf_triangulation *copy = vf_triangulation_new();
  copy->node_capacity = copy->node_count = net->node_count;
  copy->corner_capacity = copy->corner_count = net->corner_count;
  copy->segment_capacity = copy->segment_count = net->segment_count;
  copy->part_count = net->part_count;
  copy->nodes = vf_duplicate(net->nodes, net->node_count, sizeof *net->nodes);
  copy->corners = vf_duplicate(net->corners, net->corner_count, sizeof *net->corners);
  copy->segments = vf_duplicate(net->segments, net->segment_count, sizeof *net->segments);
  copy->parts = vf_duplicate(net->parts, net->part_count, sizeof *net->parts);
  return copy;
}

int vf_add_node(vf_triangulation *net, vf_node node) {
  if (net->node_count == MOST_NODES)
    vf_fail("the mesh would have more than %d vertices", MOST_NODES);
  vf_reserve(&net->nodes, &net->node_capacity, net->node_count + 1, sizeof node);
  net->nodes[net->node_count] = node;
  return net->node_count++;
}

int vf_add_segment(vf_triangulation *net, vf_segment segment) {
  vf_reserve(&net->segments, &net->segment_capacity, net->segment_count + 1, sizeof segment);
  net->segments[net->segment_count] = segment;
  net->nodes[segment.nodes[0]].kind = net->nodes[segment.nodes[1]].kind = VF_NODE_ON_SEGMENT;
  return net->segment_count++;
}

void vf_push_pending(vf_triangulation *net, int item) {
  if ((size_t)net->pending_count == net->pending_capacity)
    vf_reserve(&net->pending, &net->pending_capacity, net->pending_capacity + 1, sizeof item);
  net->pending[net->pending_count++] = item;
}

/* Makes `corner` face the edge that `edge` describes. */
static void take_edge(vf_triangulation *net, int corner, vf_corner edge) {
  net->corners[corner].across = edge.across;
  net->corners[corner].segment = edge.segment;
  if (edge.across != VF_NONE)
    net->corners[edge.across].across = corner;
}

static void join(vf_triangulation *net, int corner, int other) {
  net->corners[corner].across = other;
  net->corners[other].across = corner;
  net->corners[corner].segment = net->corners[other].segment = VF_NONE;
}

bool vf_can_flip(const vf_triangulation *net, int corner) {
  const double *p = vf_node_at(net, corner)->x;
  const double *q = vf_node_at(net, net->corners[corner].across)->x;
  return vf_turn(p, q, vf_node_at(net, vf_next(corner))->x) < 0 &&
         vf_turn(p, q, vf_node_at(net, vf_previous(corner))->x) > 0;
}

void vf_flip(vf_triangulation *net, int corner) {
  vf_corner *corners = net->corners;
  int other = corners[corner].across;
  int after = vf_next(corner), after_other = vf_next(other);
  corners[vf_previous(corner)].node = corners[other].node;
  corners[vf_previous(other)].node = corners[corner].node;
  take_edge(net, corner, corners[after_other]);
  take_edge(net, other, corners[after]);
  join(net, after, after_other);
  vf_node_at(net, after)->corner = after;
  vf_node_at(net, after_other)->corner = after_other;
}

/* The place in a triangle that holds the point, from the sides that it takes of the edges. */
static vf_place place_in(int first, const int turns[3]) {
  int touched = (turns[0] == 0) + (turns[1] == 0) + (turns[2] == 0);
  for (int i = 0; i < 3; i++) {
    if (touched == 1 && turns[i] == 0)
      return (vf_place){VF_PLACE_ON_EDGE, first + i};
    if (touched == 2 && turns[i] != 0)
      return (vf_place){VF_PLACE_ON_NODE, first + i};
  }
  return (vf_place){VF_PLACE_INSIDE, first};
}

/* The way out of a triangle is picked by a pseudo-random sequence, since a fixed choice can go in
 * circles where the triangles do not follow Delaunay's rule. */
vf_place vf_walk(const vf_triangulation *net, int corner, const double x[2], bool fenced) {
  unsigned dice = 1;
  for (long step = 0; !fenced || step < LONGEST_FENCED_WALK; step++) {
    int first = corner - corner % 3;
    const double *a = vf_node_at(net, first)->x, *b = vf_node_at(net, first + 1)->x;
    const double *c = vf_node_at(net, first + 2)->x;
    int turns[3] = {vf_turn(b, c, x), vf_turn(c, a, x), vf_turn(a, b, x)};
    if (turns[0] >= 0 && turns[1] >= 0 && turns[2] >= 0)
      return place_in(first, turns);
    dice = dice * 1664525U + 1013904223U;
    corner = VF_NONE;
    for (unsigned k = 0; k < 3 && corner == VF_NONE; k++) {
      int i = (int)(((dice >> 16) + k) % 3);
      if (turns[i] < 0 && (!fenced || net->corners[first + i].segment == VF_NONE))
        corner = net->corners[first + i].across;
    }
    if (corner == VF_NONE)
      break;
  }
  return (vf_place){VF_PLACE_UNREACHED, VF_NONE};
}

bool vf_is_vacant(const vf_triangulation *net, vf_place place) {
  return place.kind == VF_PLACE_INSIDE ||
         (place.kind == VF_PLACE_ON_EDGE && net->corners[place.corner].segment == VF_NONE);
}

/* With no gauge, the test is exact and for plain distance. */
static bool wants_flip(const vf_triangulation *net, int corner, const vf_tensor *gauge) {
  vf_corner edge = net->corners[corner];
  if (edge.across == VF_NONE || edge.segment != VF_NONE)
    return false;
  const double *p = vf_node_at(net, corner)->x, *q = vf_node_at(net, edge.across)->x;
  const double *a = vf_node_at(net, vf_next(corner))->x;
  const double *b = vf_node_at(net, vf_previous(corner))->x;
  if (!gauge)
    return vf_in_circle(p, a, b, q) > 0;
  return vf_is_illegal(*gauge, p, a, b, q) && vf_can_flip(net, corner);
}

/* Cuts the triangle of `corner` in three. The node takes over that corner, and gets the first
 * corner of each of two new triangles. */
static void split_triangle(vf_triangulation *net, int corner, int node) {
  int second = net->corner_count, third = second + 3;
  vf_reserve(&net->corners, &net->corner_capacity, (size_t)third + 3, sizeof *net->corners);
  net->corner_count += 6;
  vf_corner *corners = net->corners;
  int after = vf_next(corner), before = vf_previous(corner);
  int apex = corners[corner].node;
  const int nodes[6] = {node, corners[before].node, apex, node, apex, corners[after].node};
  for (int i = 0; i < 6; i++)
    corners[second + i] = (vf_corner){.node = nodes[i], .part = corners[corner].part};
  corners[corner].node = node;
  take_edge(net, second, corners[after]);
  take_edge(net, third, corners[before]);
  join(net, after, second + 2);
  join(net, before, third + 1);
  join(net, second + 1, third + 2);
  net->nodes[node].corner = corner;
  net->nodes[apex].corner = second + 2;
}

/* Flips the edge that faces a new node, and lists the two that then face it. */
static void flip_outwards(vf_triangulation *net, int corner) {
  vf_push_pending(net, corner);
  vf_push_pending(net, vf_previous(net->corners[corner].across));
  vf_flip(net, corner);
}

void vf_insert(vf_triangulation *net, int node, vf_place place, bool exactly) {
  vf_push_pending(net, net->corner_count);
  vf_push_pending(net, net->corner_count + 3);
  split_triangle(net, place.corner, node);
  if (place.kind == VF_PLACE_ON_EDGE)
    flip_outwards(net, place.corner); /* which removes the flat triangle */
  else
    vf_push_pending(net, place.corner);
  while (net->pending_count > 0) {
    int corner = net->pending[--net->pending_count];
    if (wants_flip(net, corner, exactly ? NULL : &net->nodes[node].gauge))
      flip_outwards(net, corner);
  }
}

/* Its scale does not matter to Delaunay's rule. */
static vf_tensor summed_gauge(const vf_triangulation *net, int corner) {
  int first = corner - corner % 3;
  vf_tensor sum = vf_node_at(net, net->corners[corner].across)->gauge;
  for (int i = 0; i < 3; i++)
    sum = vf_tensor_plus(sum, 1, vf_node_at(net, first + i)->gauge);
  return sum;
}

static bool breaks_rule(const vf_triangulation *net, int corner, bool exactly) {
  if (exactly || net->corners[corner].segment != VF_NONE)
    return wants_flip(net, corner, NULL);
  vf_tensor gauge = summed_gauge(net, corner);
  return wants_flip(net, corner, &gauge);
}

void vf_make_delaunay(vf_triangulation *net, bool exactly) {
  for (int start = 0; start < net->corner_count; start++) {
    if (exactly ? net->corners[start].across < start : !vf_is_free_edge(net, start))
      continue;
    long flips_left = exactly ? LONG_MAX : LONGEST_CASCADE;
    vf_push_pending(net, start);
    while (net->pending_count > 0) {
      int corner = net->pending[--net->pending_count];
      if (flips_left == 0 || !breaks_rule(net, corner, exactly))
        continue;
      flips_left--;
      vf_push_pending(net, net->corners[corner].across);
      vf_push_pending(net, vf_previous(corner));
      flip_outwards(net, corner);
    }
  }
}
