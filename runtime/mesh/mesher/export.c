/* Turns a working triangulation into a mesh. */
#include "runtime/core/memory.h"
#include "runtime/mesh/mesher/triangulation.h"

#include <stdlib.h>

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

typedef struct ranked_triangle {
  int region, rank, first_corner;
} ranked_triangle;

static int compare_triangles(const void *a, const void *b) {
  const ranked_triangle *first = a, *second = b;
  if (first->region != second->region)
    return first->region < second->region ? -1 : 1;
  return first->rank - second->rank;
}

/* Cells come by rising region, as in FreeFEM. Scripts see that order: it decides which region a
 * continuous function takes its value from on an interface. */
static void copy_cells(const vf_triangulation *net, triangle_order order, const int *vertex_of,
                       vf_mesh *mesh) {
  ranked_triangle *triangles = vf_scratch(order.count, sizeof *triangles);
  bool sorted = true;
  for (int k = 0; k < order.count; k++) {
    int corner = order.first_corners[k];
    triangles[k] = (ranked_triangle){net->parts[net->corners[corner].part].region, k, corner};
    sorted &= k == 0 || triangles[k - 1].region <= triangles[k].region;
  }
  if (!sorted)
    qsort(triangles, order.count, sizeof *triangles, compare_triangles);
  for (int k = 0; k < order.count; k++) {
    for (int i = 0; i < 3; i++)
      vf_mesh_cell(mesh, k)[i] = vertex_of[net->corners[triangles[k].first_corner + i].node];
    mesh->regions[k] = triangles[k].region;
  }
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
  copy_cells(net, order, vertex_of, mesh);
  copy_boundary(net, vertex_of, mesh);
  vf_mesh_finish(mesh);
  return vf_unwind_keeping(mark, mesh);
}
