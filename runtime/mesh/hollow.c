/* A flat mesh triangulated anew on some of its edges alone. */
#include "runtime/core/error.h"
#include "runtime/core/memory.h"
#include "runtime/mesh/derive.h"
#include "runtime/mesh/edit.h"
#include "runtime/mesh/keys.h"
#include "runtime/mesh/mesher/mesher.h"
#include "runtime/mesh/mesher/triangulation.h"

/* The boundary elements as segments, with their vertices as nodes in the same order. */
static vf_triangulation *net_of(const vf_mesh *outline) {
  vf_triangulation *net = vf_triangulation_new();
  int *nodes = vf_scratch_zeroed(outline->vertex_count, sizeof(int));
  for (int i = 0; i < 2 * outline->boundary_count; i++)
    nodes[outline->boundary[i]] = 1;
  for (long vertex = 0; vertex < outline->vertex_count; vertex++)
    if (nodes[vertex])
      nodes[vertex] = vf_add_node(
          net, (vf_node){.x = {outline->points[2 * vertex], outline->points[2 * vertex + 1]},
                         .label = outline->vertex_labels[vertex]});
  for (int element = 0; element < outline->boundary_count; element++) {
    const int *ends = vf_mesh_boundary_element(outline, element);
    vf_add_segment(net, (vf_segment){.nodes = {nodes[ends[0]], nodes[ends[1]]},
                                     .label = outline->boundary_labels[element]});
  }
  return net;
}

static void connect(vf_triangulation *net) {
  vf_clash clash;
  if (!vf_connect(net, &clash))
    vf_fail("the edges to keep overlap near (%g, %g)", clash.x[0], clash.x[1]);
}

vf_mesh *vf_mesh_hollow(const vf_mesh *mesh) {
  vf_mesh_require_affine(mesh, "emptymesh");
  long mark = vf_mark();
  vf_mesh *outline = vf_mesh_copy(mesh, 2);
  vf_mesh_complete_boundary(outline, 0);
  vf_triangulation *net = net_of(outline);
  connect(net);
  for (int element = 0; element < outline->boundary_count; element++) {
    int is_inner = vf_mesh_neighbours(mesh)[vf_mesh_boundary_sides(outline)[element]] >= 0;
    int domain_side = vf_mesh_is_misaligned(outline, element);
    for (int side = 0; side < 2; side++) {
      int part = net->segments[element].parts[side];
      if (is_inner || side == domain_side)
        net->parts[part] = (vf_part){true, part};
    }
  }
  return vf_unwind_keeping(mark, vf_triangulation_mesh(net, false, NULL));
}

/* A copy whose boundary elements are the edges between zones. */
static vf_mesh *interfaces_of(const vf_mesh *mesh, const long *zones) {
  const int *across = vf_mesh_neighbours(mesh);
  int side_count = vf_mesh_side_count(mesh), count = 0;
  int facet_count = vf_shapes[mesh->shape].facet_count;
  int *sides = vf_scratch(side_count, sizeof(int)), *labels = vf_scratch(side_count, sizeof(int));
  for (int side = 0; side < side_count; side++) {
    if (across[side] < side || zones[side / facet_count] == zones[across[side] / facet_count])
      continue;
    long a = mesh->regions[side / facet_count], b = mesh->regions[across[side] / facet_count];
    sides[count] = side;
    labels[count++] = (int)(a > b ? 100 * a + b : 100 * b + a);
  }
  vf_mesh *copy = vf_mesh_copy(mesh, 2);
  copy->boundary_count = 0;
  vf_mesh_add_sides(copy, count, sides, labels);
  return copy;
}

/* Closes the net with the edges of its convex hull, as hidden segments. */
static void add_hull(vf_triangulation *net) {
  double *x = vf_scratch(net->node_count, sizeof *x), *y = vf_scratch(net->node_count, sizeof *y);
  for (int node = 0; node < net->node_count; node++) {
    x[node] = net->nodes[node].x[0];
    y[node] = net->nodes[node].x[1];
  }
  const vf_mesh *hull = vf_triangulate(net->node_count, x, y);
  vf_keys *known = vf_keys_new(2, net->node_count, net->segment_count);
  for (int segment = 0; segment < net->segment_count; segment++)
    vf_keys_add(known, net->segments[segment].nodes);
  for (int element = 0; element < hull->boundary_count; element++) {
    const int *ends = vf_mesh_boundary_element(hull, element);
    if (vf_keys_find(known, ends) < 0)
      vf_add_segment(net, (vf_segment){.nodes = {ends[0], ends[1]}, .hidden = true});
  }
}

vf_mesh *vf_mesh_skeleton(const vf_mesh *mesh, const long *zones) {
  vf_mesh_require_affine(mesh, "emptymesh");
  long mark = vf_mark();
  vf_triangulation *net = net_of(interfaces_of(mesh, zones));
  add_hull(net);
  connect(net);
  for (int part = 1; part < net->part_count; part++)
    net->parts[part] = (vf_part){true, 1};
  return vf_unwind_keeping(mark, vf_triangulation_mesh(net, false, NULL));
}
