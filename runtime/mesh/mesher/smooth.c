/* Smoothing. A node moves towards the mean of the points that would make each of its triangles
 * equilateral for the gauge, if that betters the triangles around it. */
#include "runtime/mesh/mesher/fill.h"
#include "runtime/mesh/mesher/predicates.h"

#define EQUILATERAL_HEIGHT 0.8660254037844386

/* A node whose triangles are on average less distorted than this stays where it is. */
#define SLIGHT_DISTORTION 1.01

enum { LARGEST_RING = 32, STEP_TRIALS = 3 };

/* The triangles around a node: their far edges, and their mean gauges. */
typedef struct ring {
  int count;
  const double *points[LARGEST_RING + 1];
  vf_tensor gauges[LARGEST_RING];
} ring;

static bool gather_ring(const vf_triangulation *net, const vf_node *node, ring *around) {
  int corner = node->corner;
  around->count = 0;
  do {
    if (around->count == LARGEST_RING)
      return false;
    const vf_node *a = vf_node_at(net, vf_next(corner)), *b = vf_node_at(net, vf_previous(corner));
    around->points[around->count] = a->x;
    around->gauges[around->count++] =
        vf_tensor_plus(vf_tensor_plus(node->gauge, 1, a->gauge), 1, b->gauge);
    corner = vf_swing(net, corner);
  } while (corner != node->corner);
  around->points[around->count] = around->points[0];
  return true;
}

/* One if all triangles are equilateral, and without bound as one becomes flat. The fourth power
 * lets the worst triangle count most. */
static double distortion(const ring *around, const double x[2]) {
  double sum = 0;
  for (int i = 0; i < around->count; i++) {
    if (vf_turn(x, around->points[i], around->points[i + 1]) <= 0)
      return INFINITY;
    vf_gauged a = vf_gauge(around->gauges[i], x, around->points[i]);
    vf_gauged b = vf_gauge(around->gauges[i], x, around->points[i + 1]);
    double squares = vf_gauged_dot(a, a) + vf_gauged_dot(b, b) - vf_gauged_dot(a, b);
    double ratio = EQUILATERAL_HEIGHT * squares / vf_gauged_cross(a, b);
    sum += (ratio * ratio) * (ratio * ratio);
  }
  return sum / around->count;
}

static void find_step(const ring *around, const double x[2], double step[2]) {
  step[0] = step[1] = 0;
  for (int i = 0; i < around->count; i++) {
    double apex[2];
    vf_gauge_apex(around->gauges[i], around->points[i], around->points[i + 1], EQUILATERAL_HEIGHT,
                  apex);
    step[0] += (apex[0] - x[0]) / around->count;
    step[1] += (apex[1] - x[1]) / around->count;
  }
}

/* Tells whether the node moved. */
static bool move_node(const vf_triangulation *net, vf_node *node, double relaxation) {
  ring around;
  if (!gather_ring(net, node, &around))
    return false;
  double before = distortion(&around, node->x), step[2];
  if (before < SLIGHT_DISTORTION)
    return false;
  find_step(&around, node->x, step);
  for (int trial = 0; trial < STEP_TRIALS; trial++) {
    double share = relaxation / (1 << trial);
    const double x[2] = {node->x[0] + share * step[0], node->x[1] + share * step[1]};
    if (distortion(&around, x) < before) {
      node->x[0] = x[0];
      node->x[1] = x[1];
      return true;
    }
  }
  return false;
}

void vf_smooth(vf_triangulation *net, const vf_filling *filling) {
  for (int pass = 0; pass < filling->smoothing_passes; pass++) {
    for (int i = 0; i < net->node_count; i++) {
      vf_node *node = &net->nodes[i];
      if (node->kind == VF_NODE_FREE && move_node(net, node, filling->relaxation) &&
          filling->background)
        vf_sample_background(filling->background, node);
    }
    vf_make_delaunay(net, false);
  }
}
