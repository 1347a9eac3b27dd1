/* Splits each cell by a count of its own. The old edges are divided by the higher count beside
 * them, each cell gets the inner points of its lattice, and Delaunay's rule connects them. */
#include "runtime/core/error.h"
#include "runtime/core/memory.h"
#include "runtime/mesh/mesher/mesher.h"
#include "runtime/mesh/mesher/outline.h"
#include "runtime/mesh/names.h"

typedef struct splitter {
  const vf_mesh *mesh;
  const int *counts, *across;
  bool *divided; /* [side] */
  vf_triangulation *net;
} splitter;

/* The point a + (i ab + j ac) / count. */
static int add_lattice_node(const splitter *work, const int corners[3], const int steps[2],
                            int count) {
  const double *origin = vf_flat_point(work->mesh, corners[0]);
  vf_node node = {.x = {origin[0], origin[1]}};
  for (int k = 0; k < 2; k++) {
    double edge[2];
    vf_flat_edge(work->mesh, corners[0], corners[k + 1], edge);
    for (int axis = 0; axis < 2; axis++)
      node.x[axis] += edge[axis] * steps[k] / count;
  }
  return vf_add_node(work->net, node);
}

/* `whole` runs along the side, either way. */
static void divide_side(const splitter *work, int side, vf_segment whole) {
  if (work->divided[side])
    return;
  int count = work->counts[side / 3], across = work->across[side];
  work->divided[side] = true;
  if (across >= 0) {
    work->divided[across] = true;
    count = count > work->counts[across / 3] ? count : work->counts[across / 3];
  }
  vf_segment piece = whole;
  piece.source = side;
  for (int k = 1; k < count; k++) {
    const int corners[3] = {whole.nodes[0], whole.nodes[1], whole.nodes[0]};
    piece.nodes[1] = add_lattice_node(work, corners, (int[]){k, 0}, count);
    work->net->nodes[piece.nodes[1]].label = whole.label;
    vf_add_segment(work->net, piece);
    piece.nodes[0] = piece.nodes[1];
  }
  piece.nodes[1] = whole.nodes[1];
  vf_add_segment(work->net, piece);
}

static void divide_edges(const splitter *work) {
  const vf_mesh *mesh = work->mesh;
  for (int element = 0; element < mesh->boundary_count; element++) {
    const int *ends = vf_mesh_boundary_element(mesh, element);
    divide_side(work, vf_mesh_boundary_sides(mesh)[element],
                (vf_segment){.nodes = {ends[0], ends[1]}, .label = mesh->boundary_labels[element]});
  }
  for (int side = 0; side < 3 * mesh->cell_count; side++)
    divide_side(work, side,
                (vf_segment){.nodes = {mesh->cells[vf_next(side)], mesh->cells[vf_previous(side)]},
                             .hidden = true});
}

static void inherit_regions(const splitter *work) {
  const vf_mesh *mesh = work->mesh;
  vf_triangulation *net = work->net;
  for (int i = 0; i < net->segment_count; i++) {
    const vf_segment *piece = &net->segments[i];
    if (i > 0 && piece[-1].source == piece->source)
      continue;
    int side = piece->source, opposed = piece->nodes[0] != mesh->cells[vf_next(side)];
    net->parts[piece->parts[opposed]] = (vf_part){true, mesh->regions[side / 3]};
    if (work->across[side] >= 0)
      net->parts[piece->parts[!opposed]] = (vf_part){true, mesh->regions[work->across[side] / 3]};
  }
}

vf_mesh *vf_split_cells(const vf_mesh *mesh, const int *counts) {
  long mark = vf_mark();
  double triangles = 0;
  for (int cell = 0; cell < mesh->cell_count; cell++)
    triangles += (double)counts[cell] * counts[cell];
  vf_check_vertex_count(triangles / 2);
  splitter work = {mesh, counts, vf_mesh_neighbours(mesh),
                   vf_scratch_zeroed(3L * mesh->cell_count, sizeof(bool)), vf_triangulation_new()};
  for (int vertex = 0; vertex < mesh->vertex_count; vertex++) {
    const double *x = vf_flat_point(mesh, vertex);
    vf_add_node(work.net, (vf_node){.x = {x[0], x[1]}, .label = mesh->vertex_labels[vertex]});
  }
  divide_edges(&work);
  for (int cell = 0; cell < mesh->cell_count; cell++)
    for (int i = 1; i < counts[cell]; i++)
      for (int j = 1; i + j < counts[cell]; j++)
        add_lattice_node(&work, vf_mesh_cell(mesh, cell), (int[]){i, j}, counts[cell]);
  vf_clash clash;
  if (!vf_connect(work.net, &clash))
    vf_fail("cannot split a mesh that touches or overlaps itself, as at (%g, %g)", clash.x[0],
            clash.x[1]);
  inherit_regions(&work);
  vf_mesh *split = vf_triangulation_mesh(work.net, false, NULL);
  vf_mesh_inherit_names(split, mesh);
  return vf_unwind_keeping(mark, split);
}
