/* Turns a working triangulation into a mesh. */
#include "runtime/core/memory.h"
#include "runtime/mesh/mesher/triangulation.h"

typedef struct triangle_order {
  int count;
  int *first_corners;
  bool *listed; /* [triangle] */
} triangle_order;

static void list_triangle(const vf_triangulation *net, triangle_order *order, int corner) {
  if (order->listed[corner / 3] || !vf_is_meshed(net, corner))
    return;
  order->listed[corner / 3] = true;
  order->first_corners[order->count++] = corner - corner % 3;
}

/* Breadth first from the first node, which keeps the band of a matrix narrow. */
static triangle_order sweep(const vf_triangulation *net) {
  int most = net->corner_count / 3, done = 0;
  triangle_order order = {0, vf_scratch(most, sizeof(int)), vf_scratch_zeroed(most, sizeof(bool))};
  for (int seed = -1; seed < most; seed++) {
    list_triangle(net, &order, seed < 0 ? net->nodes[0].corner : 3 * seed);
    for (; done < order.count; done++)
      for (int i = 0; i < 3; i++)
        list_triangle(net, &order, net->corners[order.first_corners[done] + i].across);
  }
  return order;
}

static int number_vertices(const vf_triangulation *net, triangle_order order, bool renumber,
                           int *vertex_of) {
  int count = 0;
  for (int node = 0; node < net->node_count; node++)
    vertex_of[node] = VF_NONE;
  for (int k = 0; k < order.count; k++)
    for (int i = 0; i < 3; i++) {
      int node = net->corners[order.first_corners[k] + i].node;
      if (vertex_of[node] == VF_NONE)
        vertex_of[node] = count++;
    }
  for (int node = 0, vertex = 0; !renumber && node < net->node_count; node++)
    if (vertex_of[node] != VF_NONE)
      vertex_of[node] = vertex++;
  return count;
}

static void copy_boundary(const vf_triangulation *net, const int *vertex_of, vf_mesh *mesh) {
  int *ends = mesh->boundary, *label = mesh->boundary_labels;
  for (int i = 0; i < net->segment_count; i++) {
    const vf_segment *segment = &net->segments[i];
    if (segment->hidden)
      continue;
    *ends++ = vertex_of[segment->nodes[0]];
    *ends++ = vertex_of[segment->nodes[1]];
    *label++ = segment->label;
  }
}

vf_mesh *vf_triangulation_mesh(const vf_triangulation *net, bool renumber, int *vertex_of) {
  long mark = vf_mark();
  if (!vertex_of)
    vertex_of = vf_scratch(net->node_count, sizeof *vertex_of);
  triangle_order order = sweep(net);
  int vertex_count = number_vertices(net, order, renumber, vertex_of), boundary_count = 0;
  for (int i = 0; i < net->segment_count; i++)
    boundary_count += !net->segments[i].hidden;
  vf_mesh *mesh = vf_mesh_new(VF_TRIANGLE, 2, vertex_count, order.count, boundary_count);
  for (int node = 0; node < net->node_count; node++) {
    long vertex = vertex_of[node];
    if (vertex == VF_NONE)
      continue;
    mesh->points[2 * vertex] = net->nodes[node].x[0];
    mesh->points[2 * vertex + 1] = net->nodes[node].x[1];
    mesh->vertex_labels[vertex] = net->nodes[node].label;
  }
  for (long k = 0; k < order.count; k++) {
    const vf_corner *corners = &net->corners[order.first_corners[k]];
    for (int i = 0; i < 3; i++)
      mesh->cells[3 * k + i] = vertex_of[corners[i].node];
    mesh->regions[k] = net->parts[corners->part].region;
  }
  copy_boundary(net, vertex_of, mesh);
  vf_mesh_finish(mesh);
  return vf_unwind_keeping(mark, mesh);
}
