/* A panel's map is [node][row], where the rows are the offset and then its two derivatives. */
#include "runtime/bem/bent.h"

#include "runtime/bem/quad.h"
#include "runtime/core/memory.h"
#include "runtime/mesh/curved.h"

enum { MAP_ROWS = 9 };

/* The nodes see a little less than the whole of a bulge. */
#define BULGE_MARGIN 1.3

VF_VECTORISED void vf_panel_frames(const vf_trace *trace, const vf_panel *panel, long count,
                                   long stride, const double *barycentric, vf_frames *frames) {
  const vf_nodes *nodes = &trace->map_nodes;
  for (long first = 0; first < count; first += VF_QUAD) {
    double coordinates[3 * VF_QUAD], table[VF_MOST_PANEL_NODES * VF_QUAD];
    for (long k = 0; k < 3L * VF_QUAD; k++)
      coordinates[k] = barycentric[k / VF_QUAD * stride +
                                   (first + k % VF_QUAD < count ? first + k % VF_QUAD : 0)];
    vf_nodes_tabulate(nodes, VF_QUAD, coordinates, (double[VF_QUAD]){1, 1, 1, 1}, table);
    vf_quad rows[MAP_ROWS] = {{0}}, normal[3], squared = {0}, length;
    for (long node = 0; node < nodes->count; node++) {
#pragma GCC unroll 9
      for (long row = 0; row < MAP_ROWS; row++)
        rows[row] += panel->map[node * MAP_ROWS + row] * VF_QUAD_AT(table + node * VF_QUAD);
    }
    for (int axis = 0; axis < 3; axis++) {
      int next = (axis + 1) % 3, last = (axis + 2) % 3;
      normal[axis] = rows[6 + next] * rows[3 + last] - rows[6 + last] * rows[3 + next];
      vf_quad part = nodes->dim == 2 ? normal[axis] : rows[3 + axis];
      squared += part * part;
    }
    for (int lane = 0; lane < VF_QUAD; lane++)
      length[lane] = sqrt(squared[lane]);
    for (int axis = 0; axis < 3; axis++) {
      VF_QUAD_AT(frames->offsets[axis] + first) = rows[axis];
      VF_QUAD_AT(frames->normals[axis] + first) = normal[axis] / length;
    }
    VF_QUAD_AT(frames->stretches + first) = length / (nodes->dim * panel->measure);
  }
}

void vf_panel_point(const vf_trace *trace, const vf_panel *panel, const double barycentric[3],
                    double x[3]) {
  if (!panel->map) {
    vf_simplex_point(&panel->corners, barycentric, x);
    return;
  }
  vf_frames frames;
  vf_panel_frames(trace, panel, 1, 1, barycentric, &frames);
  for (int axis = 0; axis < 3; axis++)
    x[axis] = panel->corners.vertices[0][axis] + frames.offsets[axis][0];
}

static void read_map(const vf_trace *trace, vf_panel *panel, double *map) {
  for (long node = 0; node < trace->map_nodes.count; node++) {
    double barycentric[3], x[3], flat[3], axes[3][3];
    vf_node_coordinates(&trace->map_nodes, (int)node, barycentric);
    double reference[3] = {barycentric[1], barycentric[2], 0};
    vf_mesh_map(trace->mesh, panel->cell, reference, x);
    vf_mesh_axes(trace->mesh, panel->cell, reference, axes);
    if (trace->mesh->dim == 1)
      axes[1][2] = -1; /* which turns the normal to the right of a curve */
    for (int axis = 0; axis < 3; axis++) {
      map[node * MAP_ROWS + axis] = x[axis] - panel->corners.vertices[0][axis];
      map[node * MAP_ROWS + 3 + axis] = axes[0][axis];
      map[node * MAP_ROWS + 6 + axis] = axes[1][axis];
    }
    vf_simplex_point(&panel->corners, barycentric, flat);
    panel->bulge = fmax(panel->bulge, BULGE_MARGIN * sqrt(vf_squared_distance3(x, flat)));
  }
  panel->map = map;
}

void vf_trace_bend(vf_trace *trace) {
  const vf_mesh *mesh = trace->mesh;
  if (mesh->geometry_order == 1)
    return;
  trace->map_nodes = vf_nodes_of(mesh->dim, mesh->geometry_order);
  long size = (long)trace->map_nodes.count * MAP_ROWS;
  double *maps = vf_scratch(trace->panel_count, size * sizeof *maps);
  for (long index = 0; index < trace->panel_count; index++) {
    vf_panel *panel = &trace->panels[index];
    if (!vf_mesh_is_curved_cell(mesh, panel->cell))
      continue;
    read_map(trace, panel, maps + index * size);
    trace->curvature = fmax(trace->curvature, 2 * panel->bulge / (panel->radius * panel->radius));
    panel->radius += panel->bulge;
  }
}
