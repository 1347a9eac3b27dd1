/* The constrained Delaunay triangulation: inserts the nodes into a frame, recovers each segment by
 * flips, and finds the parts that the segments enclose. */
#include "runtime/core/error.h"
#include "runtime/core/memory.h"
#include "runtime/mesh/mesher/predicates.h"
#include "runtime/mesh/mesher/triangulation.h"

#include <stdint.h>
#include <stdlib.h>

/* Within these bounds, the fourth powers in the predicates neither overflow nor vanish. */
#define LARGEST_COORDINATE 1e50
#define SMALLEST_EXTENT 1e-50

enum { GRID_BITS = 16 };

typedef struct square {
  double low[2], size;
} square;

static square bounding_square(const vf_triangulation *net) {
  square box = {{INFINITY, INFINITY}, 0};
  for (int axis = 0; axis < 2; axis++) {
    double high = -INFINITY;
    for (int i = 0; i < net->node_count; i++) {
      double x = net->nodes[i].x[axis];
      if (!(fabs(x) <= LARGEST_COORDINATE))
        vf_fail("cannot mesh a point with the coordinate %g", x);
      box.low[axis] = fmin(box.low[axis], x);
      high = fmax(high, x);
    }
    box.size = fmax(box.size, high - box.low[axis]);
  }
  if (box.size < SMALLEST_EXTENT)
    vf_fail("cannot mesh a domain of size %g", box.size);
  return box;
}

static void add_frame(vf_triangulation *net, square box) {
  static const double offsets[3][2] = {{-2, -2}, {7, -2}, {-2, 7}};
  /* The margin must outlast rounding where the box is tiny and far from the origin. */
  double margin = fmax(box.size, 1e-12 * (fabs(box.low[0]) + fabs(box.low[1])));
  vf_reserve(&net->corners, &net->corner_capacity, 3, sizeof *net->corners);
  for (int i = 0; i < 3; i++) {
    vf_node node = {.x = {box.low[0] + margin * offsets[i][0], box.low[1] + margin * offsets[i][1]},
                    .corner = i,
                    .kind = VF_NODE_FRAME};
    net->corners[i] = (vf_corner){vf_add_node(net, node), VF_NONE, VF_NONE, VF_NONE};
  }
  net->corner_count = 3;
}

static int compare_keys(const void *a, const void *b) {
  uint64_t first = *(const uint64_t *)a, second = *(const uint64_t *)b;
  return (first > second) - (first < second);
}

/* The nodes along a Z curve; each is in the lower half of its key. */
static uint64_t *sorted_in_space(const vf_triangulation *net, int count, square box) {
  uint64_t *keys = vf_scratch(count, sizeof *keys);
  for (int i = 0; i < count; i++) {
    keys[i] = (uint64_t)i;
    for (int axis = 0; axis < 2; axis++) {
      double share = (net->nodes[i].x[axis] - box.low[axis]) / box.size;
      uint64_t cell = (uint64_t)(share * ((1 << GRID_BITS) - 1));
      for (int bit = 0; bit < GRID_BITS; bit++)
        keys[i] |= (cell >> bit & 1) << (32 + 2 * bit + axis);
    }
  }
  qsort(keys, count, sizeof *keys, compare_keys);
  return keys;
}

static int segment_at_node(const vf_triangulation *net, int node) {
  for (int i = 0; i < net->segment_count; i++)
    if (net->segments[i].nodes[0] == node || net->segments[i].nodes[1] == node)
      return i;
  return VF_NONE;
}

static vf_clash clash_at_node(const vf_triangulation *net, int segment, int node) {
  const double *x = net->nodes[node].x;
  return (vf_clash){{segment, segment_at_node(net, node)}, {x[0], x[1]}};
}

/* Rounds of halving stride keep the flips few, and the order in space keeps the walks short. */
static bool insert_nodes(vf_triangulation *net, vf_clash *clash) {
  int count = net->node_count;
  square box = bounding_square(net);
  add_frame(net, box);
  const uint64_t *keys = sorted_in_space(net, count, box);
  int corner = 0;
  for (long stride = 1L << 30; stride > 0; stride /= 2)
    for (long rank = stride; rank <= count; rank += 2 * stride) {
      int node = (int)(keys[rank - 1] & UINT32_MAX);
      vf_place place = vf_walk(net, corner, net->nodes[node].x, false);
      corner = place.corner;
      if (place.kind == VF_PLACE_ON_NODE) {
        *clash = clash_at_node(net, segment_at_node(net, node), net->corners[corner].node);
        return false;
      }
      vf_insert(net, node, place, true);
    }
  return true;
}

/* The corner that faces the edge between two nodes, with its triangle on the left; or VF_NONE.
 * `from` is not a node of the frame. */
static int find_edge(const vf_triangulation *net, int from, int to) {
  int first = net->nodes[from].corner, corner = first;
  do {
    if (net->corners[vf_next(corner)].node == to)
      return vf_previous(corner);
    corner = vf_swing(net, corner);
  } while (corner != first);
  return VF_NONE;
}

/* The corner at node `from` that a ray towards x passes through, or along whose right arm. */
static int corner_towards(const vf_triangulation *net, int from, const double x[2]) {
  const double *origin = net->nodes[from].x;
  int corner = net->nodes[from].corner;
  while (vf_turn(origin, x, vf_node_at(net, vf_next(corner))->x) > 0 ||
         vf_turn(origin, x, vf_node_at(net, vf_previous(corner))->x) <= 0)
    corner = vf_swing(net, corner);
  return corner;
}

static vf_clash clash_at_edge(const vf_triangulation *net, int segment, int corner) {
  const int *ends = net->segments[segment].nodes;
  const double *a = net->nodes[ends[0]].x, *b = net->nodes[ends[1]].x;
  const double *c = vf_node_at(net, vf_next(corner))->x;
  const double *d = vf_node_at(net, vf_previous(corner))->x;
  double near = fabs(vf_double_area(c, d, a)), far = fabs(vf_double_area(c, d, b));
  double share = near > 0 ? near / (near + far) : 0;
  return (vf_clash){{segment, net->corners[corner].segment},
                    {a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1])}};
}

/* Lists the corner's edge by its nodes. The frame's nodes come last, so the first is not one. */
static void list_edge(vf_triangulation *net, int corner) {
  int a = net->corners[vf_next(corner)].node, b = net->corners[vf_previous(corner)].node;
  vf_push_pending(net, a < b ? a : b);
  vf_push_pending(net, a < b ? b : a);
}

/* Lists the edges that cross a missing segment. */
static bool list_crossings(vf_triangulation *net, int segment, vf_clash *clash) {
  const int *ends = net->segments[segment].nodes;
  const double *a = net->nodes[ends[0]].x, *b = net->nodes[ends[1]].x;
  int corner = corner_towards(net, ends[0], b);
  int node = net->corners[vf_next(corner)].node;
  int side = vf_turn(a, b, net->nodes[node].x);
  while (side != 0) {
    if (net->corners[corner].segment != VF_NONE) {
      *clash = clash_at_edge(net, segment, corner);
      return false;
    }
    list_edge(net, corner);
    int beyond = net->corners[corner].across;
    node = net->corners[beyond].node;
    side = vf_turn(a, b, net->nodes[node].x);
    corner = side > 0 ? vf_next(beyond) : vf_previous(beyond);
  }
  if (node != ends[1])
    *clash = clash_at_node(net, segment, node);
  return node == ends[1];
}

/* Some listed edge can always be flipped, and going round the list ends with none that crosses. */
static void flip_crossings(vf_triangulation *net, const double a[2], const double b[2]) {
  while (net->pending_count > 0) {
    int count = net->pending_count;
    net->pending_count = 0;
    for (int i = 0; i < count; i += 2) {
      int corner = find_edge(net, net->pending[i], net->pending[i + 1]);
      if (vf_can_flip(net, corner)) {
        vf_flip(net, corner);
        corner = vf_next(corner);
      }
      if (vf_turn(a, b, vf_node_at(net, vf_next(corner))->x) *
              vf_turn(a, b, vf_node_at(net, vf_previous(corner))->x) <
          0)
        list_edge(net, corner);
    }
  }
}

static bool recover_segment(vf_triangulation *net, int segment, vf_clash *clash) {
  const int *ends = net->segments[segment].nodes;
  int corner = find_edge(net, ends[0], ends[1]);
  if (corner == VF_NONE) {
    if (!list_crossings(net, segment, clash))
      return false;
    flip_crossings(net, net->nodes[ends[0]].x, net->nodes[ends[1]].x);
    corner = find_edge(net, ends[0], ends[1]);
  }
  if (net->corners[corner].segment != VF_NONE && !net->segments[segment].may_repeat) {
    *clash = clash_at_edge(net, segment, corner);
    return false;
  }
  net->corners[corner].segment = net->corners[net->corners[corner].across].segment = segment;
  return true;
}

static void flood(vf_triangulation *net, int start, int part) {
  vf_push_pending(net, start);
  while (net->pending_count > 0) {
    int corner = net->pending[--net->pending_count];
    for (; net->corners[corner].part == VF_NONE; corner = vf_next(corner)) {
      vf_corner *edge = &net->corners[corner];
      edge->part = part;
      if (edge->segment == VF_NONE && edge->across != VF_NONE)
        vf_push_pending(net, edge->across);
    }
  }
}

static void find_parts(vf_triangulation *net) {
  flood(net, net->nodes[net->node_count - 1].corner, net->part_count++);
  for (int corner = 0; corner < net->corner_count; corner += 3)
    if (net->corners[corner].part == VF_NONE)
      flood(net, corner, net->part_count++);
  net->parts = vf_allocate_zeroed(net->part_count, sizeof *net->parts);
  for (vf_segment *segment = net->segments; segment < net->segments + net->segment_count;
       segment++) {
    const vf_corner *left = &net->corners[find_edge(net, segment->nodes[0], segment->nodes[1])];
    segment->parts[0] = left->part;
    segment->parts[1] = net->corners[left->across].part;
  }
}

bool vf_connect(vf_triangulation *net, vf_clash *clash) {
  if (!insert_nodes(net, clash))
    return false;
  for (int segment = 0; segment < net->segment_count; segment++)
    if (!recover_segment(net, segment, clash))
      return false;
  vf_make_delaunay(net, true);
  find_parts(net);
  return true;
}
