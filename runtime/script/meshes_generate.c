/* square, cube, square3, segment and buildlayers. */
#include "runtime/core/error.h"
#include "runtime/core/memory.h"
#include "runtime/mesh/derive.h"
#include "runtime/mesh/generate.h"
#include "runtime/script/meshes.h"
#include "runtime/script/meshes_options.h"
#include "runtime/space/evaluate.h"

#include <limits.h>
#include <math.h>
#include <string.h>

static void rename_walls(int *labels, int count, const long *names) {
  for (int i = 0; i < count; i++)
    if (labels[i])
      labels[i] = vf_as_label((double)names[labels[i] - 1]);
}

/* Applies `region`, and `label`, which has a number for each wall of the box. */
static vf_mesh *labelled(vf_mesh *box, const vf_values *options) {
  int region = vf_as_label((double)vf_option_int(options, "region", 0));
  for (int cell = 0; region && cell < box->cell_count; cell++)
    box->regions[cell] = region;
  const vf_array *names = vf_option_ints(options, "label", NULL);
  if (!names)
    return box;
  if (names->n != 2L * box->dim)
    vf_fail("label= needs %d numbers here, one for each side, not %ld", 2 * box->dim, names->n);
  rename_walls(box->boundary_labels, box->boundary_count, names->data);
  if (box->dim < 3)
    rename_walls(box->vertex_labels, box->vertex_count, names->data);
  return box;
}

static int flags_of(const vf_values *options) { return (int)vf_option_int(options, "flags", 0); }

/* Whether the option asks for cells that are not cut. */
static int is_uncut(const vf_values *options, const char *name) {
  if (vf_option_int(options, name, 0) && flags_of(options))
    vf_fail("flags= chooses diagonals, so it cannot go with %s=", name);
  return vf_option_int(options, name, 0) != 0;
}

vf_mesh *vf_script_square(long nx, long ny, const vf_values *options) {
  if (is_uncut(options, "quads"))
    return labelled(vf_mesh_quadrilateral_square(nx, ny), options);
  return labelled(vf_mesh_square(nx, ny, flags_of(options)), options);
}

vf_mesh *vf_script_square_mapped(long nx, long ny, const vf_field *map, const vf_values *options) {
  vf_mesh *mesh = vf_script_square(nx, ny, options);
  vf_map_vertices(mesh, mesh, map);
  vf_is_mirrored(
      mesh); /* for its check alone: finishing turns the cells as FreeFEM's square does */
  vf_mesh_finish(mesh);
  return mesh;
}

vf_mesh *vf_script_cube(long nx, long ny, long nz, const vf_values *options) {
  if (is_uncut(options, "hexes"))
    return labelled(vf_mesh_hexahedral_cube(nx, ny, nz), options);
  return labelled(vf_mesh_cube(nx, ny, nz, flags_of(options)), options);
}

vf_mesh *vf_script_cube_mapped(long nx, long ny, long nz, const vf_field *map,
                               const vf_values *options) {
  vf_mesh *mesh = vf_script_cube(nx, ny, nz, options);
  vf_map_vertices(mesh, mesh, map);
  vf_finish_moved(mesh);
  return mesh;
}

static vf_mesh *placed(vf_mesh *mesh, const vf_field *map, const vf_values *options) {
  if (map)
    vf_map_vertices(mesh, mesh, map);
  vf_finish_in_space(mesh, options);
  return mesh;
}

vf_mesh *vf_script_square3(long nx, long ny, const vf_values *options) {
  return vf_script_square3_mapped(nx, ny, NULL, options);
}

vf_mesh *vf_script_square3_mapped(long nx, long ny, const vf_field *map, const vf_values *options) {
  return placed(vf_mesh_copy(vf_script_square(nx, ny, options), 3), map, options);
}

vf_mesh *vf_script_segment(long nx, const vf_values *options) {
  return vf_script_segment_mapped(nx, NULL, options);
}

vf_mesh *vf_script_segment_mapped(long nx, const vf_field *map, const vf_values *options) {
  return placed(labelled(vf_mesh_segment(nx), options), map, options);
}

/* A column of no height has no layers. */
static vf_column *plan_columns(const vf_mesh *base, int layers, const vf_values *options) {
  const vf_field *zbound = vf_option_object(options, "zbound");
  const vf_field *coef = vf_option_object(options, "coef");
  const double *bounds = zbound ? vf_field_at_vertices(zbound, base) : NULL;
  const double *shares = coef ? vf_field_at_vertices(coef, base) : NULL;
  vf_column *columns = vf_scratch(base->vertex_count, sizeof *columns);
  double tallest = 0;
  for (long vertex = 0; vertex < base->vertex_count; vertex++) {
    double share = shares ? fmin(fmax(shares[vertex], 0), 1) : 1;
    vf_column column = {bounds ? bounds[2 * vertex] : 0, bounds ? bounds[2 * vertex + 1] : 1,
                        (int)rint(share * layers)};
    if (!isfinite(column.top - column.bottom))
      vf_fail("zbound= is not a finite number at vertex %ld", vertex);
    tallest = fmax(tallest, fabs(column.top - column.bottom));
    columns[vertex] = column;
  }
  for (int vertex = 0; vertex < base->vertex_count; vertex++)
    if (fabs(columns[vertex].top - columns[vertex].bottom) <= 1e-7 * tallest)
      columns[vertex].layers = 0;
  return columns;
}

static const int *renamed(const int *labels, int count, const vf_values *options, const char *name,
                          const char *alias) {
  int *copy = memcpy(vf_scratch(count, sizeof(int)), labels, count * sizeof(int));
  vf_relabel(copy, count, options, name, alias);
  return copy;
}

vf_mesh *vf_script_buildlayers(const vf_mesh *base, long layers, const vf_values *options) {
  if (layers < 1 || layers >= INT_MAX)
    vf_fail("buildlayers needs from 1 to %d layers, not %ld", INT_MAX - 1, layers);
  vf_extrusion extrusion = {
      (int)layers, plan_columns(base, (int)layers, options),
      renamed(base->regions, base->cell_count, options, "labelup", "reffaceup"),
      renamed(base->regions, base->cell_count, options, "labeldown", "reffacelow"),
      renamed(base->boundary_labels, base->boundary_count, options, "labelmid", "reffacemid")};
  vf_mesh *solid = vf_mesh_extrude(base, &extrusion);
  if (solid->cell_count == 0)
    vf_fail("buildlayers gives no element: zbound= or coef= leaves no layer anywhere");
  const vf_field *map = vf_option_object(options, "transfo");
  if (map)
    placed(solid, map, options);
  else
    vf_finish_moved(solid);
  vf_relabel_by_pairs(solid, options);
  return solid;
}
