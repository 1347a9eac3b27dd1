/* A flat mesh triangulated anew without its inner vertices. */
#include "runtime/core/error.h"
#include "runtime/core/memory.h"
#include "runtime/mesh/derive.h"
#include "runtime/mesh/edit.h"
#include "runtime/mesh/mesher/triangulation.h"

/* A copy whose boundary elements are all the edges to keep, each with the domain on its left. */
static vf_mesh *outlined(const vf_mesh *mesh, const long *zones) {
  const int *across = vf_mesh_neighbours(mesh), *listed = vf_mesh_boundary_sides(mesh);
  int side_count = vf_mesh_side_count(mesh), count = 0;
  int facet_count = vf_shapes[mesh->shape].facet_count;
  int *sides = vf_scratch(side_count, sizeof(int)), *labels = vf_scratch(side_count, sizeof(int));
  char *taken = vf_scratch_zeroed(side_count, 1);
  for (int i = 0; i < mesh->boundary_count + side_count; i++) {
    int is_listed = i < mesh->boundary_count;
    int side = is_listed ? listed[i] : i - mesh->boundary_count, other = across[side];
    int divides =
        other < 0 || (zones ? zones[side / facet_count] != zones[other / facet_count] : is_listed);
    if (!divides || taken[side])
      continue;
    taken[side] = taken[other < 0 ? side : other] = 1;
    sides[count] = side;
    labels[count++] = is_listed ? mesh->boundary_labels[i] : 0;
  }
  vf_mesh *copy = vf_mesh_copy(mesh, 2);
  copy->boundary_count = 0;
  vf_mesh_add_sides(copy, count, sides, labels);
  return copy;
}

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

vf_mesh *vf_mesh_hollow(const vf_mesh *mesh, const long *zones) {
  long mark = vf_mark();
  const vf_mesh *outline = outlined(mesh, zones);
  vf_triangulation *net = net_of(outline);
  vf_clash clash;
  if (!vf_connect(net, &clash))
    vf_fail("the mesh cannot be emptied: its boundary meets itself near (%g, %g)", clash.x[0],
            clash.x[1]);
  for (int element = 0; element < outline->boundary_count; element++) {
    int is_inner = vf_mesh_neighbours(mesh)[vf_mesh_boundary_sides(outline)[element]] >= 0;
    for (int right = 0; right <= is_inner; right++) {
      int part = net->segments[element].parts[right];
      net->parts[part] = (vf_part){true, part};
    }
  }
  return vf_unwind_keeping(mark, vf_triangulation_mesh(net, false, NULL));
}
