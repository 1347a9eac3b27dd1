/* Follows points across a facet by their barycentric coordinates, and into another mesh by their
 * position. */
#include "runtime/assemble/view.h"

#include "runtime/core/error.h"
#include "runtime/core/memory.h"
#include "runtime/mesh/geometry.h"

#include <string.h>

/* How far from a cell a point may lie and still be on it, as a share of an edge of the cell. */
#define TOUCHING 1e-7

vf_view vf_view_new(const vf_mesh *mesh, const vf_space *space, vf_side side, int most_points) {
  size_t count = (size_t)most_points * VF_LANES;
  vf_view view = {space, side, vf_scratch_zeroed(count, sizeof(int)), NULL, -1};
  if (side == VF_SIDE_OTHER && space->mesh != mesh)
    vf_fail("jump, mean and otherside need a function on the mesh of the integral");
  if (space && (space->mesh != mesh || side == VF_SIDE_OTHER))
    view.reference = vf_scratch_zeroed(count, sizeof(double[3]));
  return view;
}

static const double *own_point(const vf_batch *batch, long point, long lane) {
  return batch->reference ? batch->reference + 3 * point : batch->scattered + 3 * lane;
}

static void place_across(vf_view *view, const vf_batch *batch, int lane) {
  const vf_mesh *mesh = batch->mesh;
  int facet_count = vf_shapes[mesh->shape].facet_count, cell = batch->cells[lane];
  int side = vf_mesh_neighbours(mesh)[cell * facet_count + batch->facets[lane]];
  int other = side < 0 ? -1 : side / facet_count;
  int corner_of_axis[3] = {-1, -1, -1};
  for (int axis = 0; other >= 0 && axis < mesh->dim; axis++)
    for (int corner = 0; corner < mesh->cell_size; corner++)
      if (vf_mesh_cell(mesh, cell)[corner] == vf_mesh_cell(mesh, other)[axis + 1])
        corner_of_axis[axis] = corner;
  for (long q = 0; q < batch->point_count; q++) {
    const double *at = own_point(batch, q, lane);
    const double weights[4] = {1 - at[0] - at[1] - at[2], at[0], at[1], at[2]};
    view->cells[q * VF_LANES + lane] = other;
    for (int axis = 0; axis < 3; axis++)
      view->reference[3 * (q * VF_LANES + lane) + axis] =
          corner_of_axis[axis] < 0 ? 0 : weights[corner_of_axis[axis]];
  }
}

/* Rounding may put a point of a surface just outside the volume that the surface bounds. */
static int touches(const vf_mesh *mesh, const vf_location *nearest, const double x[3]) {
  double found[3], a[3], b[3];
  vf_mesh_map(mesh, nearest->cell, nearest->reference, found);
  vf_mesh_point(mesh, vf_mesh_cell(mesh, nearest->cell)[0], a);
  vf_mesh_point(mesh, vf_mesh_cell(mesh, nearest->cell)[1], b);
  return vf_squared_distance3(x, found) <= TOUCHING * TOUCHING * vf_squared_distance3(a, b);
}

static void place_elsewhere(vf_view *view, const vf_batch *batch, int lane) {
  const vf_mesh *mesh = view->space->mesh;
  for (long q = 0; q < batch->point_count; q++) {
    double x[3];
    vf_mesh_map(batch->mesh, batch->cells[lane], own_point(batch, q, lane), x);
    vf_location found = vf_mesh_locate(mesh, x, view->hint);
    view->hint = found.cell;
    view->cells[q * VF_LANES + lane] = !found.outside || touches(mesh, &found, x) ? found.cell : -1;
    memcpy(view->reference + 3 * (q * VF_LANES + lane), found.reference, sizeof found.reference);
  }
}

void vf_view_place(vf_view *view, const vf_batch *batch) {
  if (!view->reference) {
    for (long q = 0; q < batch->point_count; q++)
      memcpy(view->cells + q * VF_LANES, batch->cells, (size_t)batch->count * sizeof(int));
    return;
  }
  if (view->side == VF_SIDE_OTHER && !batch->facets)
    vf_fail("jump, mean and otherside need an integral over edges or faces");
  for (int lane = 0; lane < batch->count; lane++) {
    if (view->side == VF_SIDE_OTHER)
      place_across(view, batch, lane);
    else
      place_elsewhere(view, batch, lane);
  }
}

void vf_view_tabulate(const vf_view *view, const vf_batch *batch, int component,
                      vf_derivative derivative, double *values) {
  if (!view->space) {
    for (int k = 0; k < batch->point_count * VF_LANES; k++)
      values[k] = 1;
    return;
  }
  if (!view->reference) {
    vf_space_tabulate(view->space, batch, component, derivative, values);
    return;
  }
  int cells[VF_LANES];
  for (long q = 0; q < batch->point_count; q++) {
    for (int lane = 0; lane < batch->count; lane++)
      cells[lane] = view->cells[q * VF_LANES + lane] < 0 ? 0 : view->cells[q * VF_LANES + lane];
    vf_batch seen = {.mesh = view->space->mesh,
                     .count = batch->count,
                     .cells = cells,
                     .point_count = 1,
                     .scattered = view->reference + 3 * q * VF_LANES};
    vf_space_tabulate(view->space, &seen, component, derivative,
                      values + q * view->space->size * VF_LANES);
  }
}
