/* Follows the points of a batch across their facets, or into another mesh. */
#include "runtime/assemble/view.h"

#include "runtime/assemble/lanes.h"
#include "runtime/core/error.h"
#include "runtime/core/memory.h"
#include "runtime/mesh/geometry.h"

/* How far from a cell a point may lie and still be on it, as a share of an edge of the cell. */
#define TOUCHING 1e-7

vf_view vf_view_new(const vf_mesh *mesh, const vf_space *space, vf_side side, int most_points) {
  vf_view view = {space, side, .cells = vf_scratch((size_t)most_points, sizeof(int[VF_LANES]))};
  if (!space || space->mesh == mesh) {
    view.seen = side == VF_SIDE_OTHER ? vf_places_new(most_points) : NULL;
    return view;
  }
  if (side == VF_SIDE_OTHER)
    vf_fail("jump, mean and otherside need a function on the mesh of the integral");
  view.x = vf_scratch((size_t)most_points, sizeof *view.x);
  view.located = vf_scratch((size_t)most_points, sizeof(vf_places *));
  for (int q = 0; q < most_points; q++)
    view.located[q] = vf_places_new(1);
  return view;
}

/* Rounding may put a point of a surface just outside the volume that the surface bounds. */
static int touches(const vf_places *nearest, vf_lanes x[3], int lane) {
  const vf_mesh *mesh = nearest->mesh;
  const int *vertices = vf_mesh_cell(mesh, nearest->cells[lane]);
  double wanted[3], reference[3], found[3], a[3], b[3];
  for (int c = 0; c < 3; c++) {
    wanted[c] = x[c][lane];
    reference[c] = vf_places_reference(nearest, 0, c, lane);
  }
  vf_mesh_map(mesh, nearest->cells[lane], reference, found);
  vf_mesh_point(mesh, vertices[0], a);
  vf_mesh_point(mesh, vertices[1], b);
  return vf_squared_distance3(wanted, found) <= TOUCHING * TOUCHING * vf_squared_distance3(a, b);
}

static void place_elsewhere(vf_view *view, vf_places *places) {
  for (int axis = 0; axis < 3; axis++)
    vf_places_axis(places, axis, &view->x[0][axis], 3);
  for (int q = 0; q < places->point_count; q++) {
    vf_places *found = view->located[q];
    for (int lane = 0; q > 0 && lane < VF_LANES; lane++)
      found->cells[lane] = view->located[q - 1]->cells[lane];
    vf_places_locate(found, view->space->mesh, places, view->x[q], q > 0);
    for (int lane = 0; lane < places->count; lane++)
      view->cells[q * VF_LANES + lane] =
          !found->outside[lane] || view->reaches_out || touches(found, view->x[q], lane)
              ? found->cells[lane]
              : -1;
  }
}

void vf_view_place(vf_view *view, vf_places *places) {
  if (view->located) {
    place_elsewhere(view, places);
    return;
  }
  int is_across = view->side == VF_SIDE_OTHER;
  if (is_across)
    vf_places_across(view->seen, places);
  else
    view->seen = places;
  for (int q = 0; q < places->point_count; q++)
    for (int lane = 0; lane < places->count; lane++)
      view->cells[q * VF_LANES + lane] =
          is_across && !view->seen->present[lane] ? -1 : view->seen->cells[lane];
}

void vf_view_tabulate(const vf_view *view, int point_count, int component, vf_derivative derivative,
                      vf_lanes *values) {
  if (view->space && !view->located) {
    vf_tabulate_places(view->space, view->seen, component, derivative, values);
    return;
  }
  for (long q = 0; q < point_count; q++)
    if (view->space)
      vf_tabulate_places(view->space, view->located[q], component, derivative,
                         values + q * view->space->size);
    else
      VF_FOR_LANES values[q][lane] = 1;
}
