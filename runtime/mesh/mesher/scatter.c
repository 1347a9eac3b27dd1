/* The Delaunay triangulation of scattered points. */
#include "runtime/core/error.h"
#include "runtime/core/memory.h"
#include "runtime/mesh/mesher/mesher.h"
#include "runtime/mesh/mesher/predicates.h"
#include "runtime/mesh/mesher/triangulation.h"

#include <stdlib.h>

/* A point within this share of a hull edge's length from it is meant to be on it. */
#define SLIVER_HEIGHT 1e-10

enum { HULL_LABEL = 1 };

typedef struct site {
  double x[2];
  int node;
} site;

static int compare_sites(const void *a, const void *b) {
  const double *first = ((const site *)a)->x, *second = ((const site *)b)->x;
  int axis = first[0] == second[0];
  return (first[axis] > second[axis]) - (first[axis] < second[axis]);
}

/* Adds the lower half of the hull, or with a `step` of -1 from the last site, the upper half.
 * Points in line with their neighbours stay on it. */
static void add_half_hull(vf_triangulation *net, const site *sites, long step) {
  int *chain = vf_scratch(net->node_count, sizeof *chain), length = 0;
  for (long i = 0; i < net->node_count; i++) {
    const site *new = &sites[i * step];
    while (length >= 2 &&
           vf_turn(net->nodes[chain[length - 2]].x, net->nodes[chain[length - 1]].x, new->x) < 0)
      length--;
    chain[length++] = new->node;
  }
  for (int i = 1; i < length; i++)
    vf_add_segment(net, (vf_segment){.nodes = {chain[i - 1], chain[i]}, .label = HULL_LABEL});
}

static bool is_sliver(const vf_triangulation *net, int corner) {
  const double *a = vf_node_at(net, vf_next(corner))->x;
  const double *b = vf_node_at(net, vf_previous(corner))->x;
  const vf_node *apex = vf_node_at(net, corner);
  double length = vf_distance(a, b);
  return apex->kind != VF_NODE_ON_SEGMENT &&
         vf_double_area(a, b, apex->x) < SLIVER_HEIGHT * length * length;
}

/* Moves the triangle on a hull edge to the outside; its other two edges join the hull. */
static void peel(vf_triangulation *net, int corner) {
  int old = net->corners[corner].segment;
  vf_segment second = net->segments[old];
  second.nodes[0] = net->segments[old].nodes[1] = net->corners[corner].node;
  const int segments[2] = {vf_add_segment(net, second), old};
  net->corners[corner].part = 0;
  for (int i = 0; i < 2; i++) {
    corner = vf_next(corner);
    int inner = net->corners[corner].across;
    net->corners[corner].part = 0;
    net->corners[inner].segment = segments[i];
    vf_push_pending(net, inner);
  }
}

static void peel_slivers(vf_triangulation *net) {
  for (int corner = 0; corner < net->corner_count; corner++)
    if (net->corners[corner].segment != VF_NONE && vf_is_meshed(net, corner))
      vf_push_pending(net, corner);
  while (net->pending_count > 0) {
    int corner = net->pending[--net->pending_count];
    if (is_sliver(net, corner))
      peel(net, corner);
  }
}

vf_mesh *vf_triangulate(long count, const double *x, const double *y) {
  if (count < 3)
    vf_fail("a triangulation needs at least 3 points, not %ld", count);
  long mark = vf_mark();
  vf_triangulation *net = vf_triangulation_new();
  site *sites = vf_scratch(count, sizeof *sites);
  for (long i = 0; i < count; i++) {
    if (!isfinite(x[i]) || !isfinite(y[i]))
      vf_fail("point %ld of the triangulation is not finite", i);
    sites[i] = (site){{x[i], y[i]}, vf_add_node(net, (vf_node){.x = {x[i], y[i]}})};
  }
  qsort(sites, count, sizeof *sites, compare_sites);
  for (long i = 1; i < count; i++)
    if (compare_sites(&sites[i - 1], &sites[i]) == 0)
      vf_fail("the point (%g, %g) is given twice", sites[i].x[0], sites[i].x[1]);
  add_half_hull(net, sites, 1);
  add_half_hull(net, sites + count - 1, -1);
  vf_clash clash;
  if (!vf_connect(net, &clash))
    vf_fail("the points cannot be triangulated: they all lie on one line");
  net->parts[net->segments[0].parts[0]].meshed = true;
  peel_slivers(net);
  return vf_unwind_keeping(mark, vf_triangulation_mesh(net, false, NULL));
}
