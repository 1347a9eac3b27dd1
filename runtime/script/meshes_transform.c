/* movemesh, trunc, change and glueing. */
#include "runtime/core/error.h"
#include "runtime/core/memory.h"
#include "runtime/mesh/derive.h"
#include "runtime/mesh/geometry.h"
#include "runtime/mesh/refine.h"
#include "runtime/mesh/skin.h"
#include "runtime/script/meshes.h"
#include "runtime/script/meshes_options.h"
#include "runtime/space/evaluate.h"

#include <limits.h>

/* FreeFEM gives the facets that trunc lays bare the label 2, though its manual says 1, and the new
 * ends of a curve the labels of their vertices. */
enum { DEFAULT_CUT_LABEL = 2, LABEL_OF_VERTEX = INT_MIN };

static vf_mesh *mapped_copy(const vf_mesh *mesh, int space_dim, const vf_field *map) {
  vf_mesh *moved = vf_mesh_copy(mesh, space_dim);
  if (map)
    vf_map_vertices(moved, mesh, map);
  return moved;
}

vf_mesh *vf_script_move_flat(const vf_mesh *mesh, const vf_field *map) {
  vf_mesh *moved = mapped_copy(mesh, 2, map);
  vf_finish_moved(moved);
  return moved;
}

double vf_script_checkmovemesh(const vf_mesh *mesh, const vf_field *map) {
  vf_mesh_require_affine(mesh, "checkmovemesh");
  const vf_mesh *moved = mapped_copy(mesh, 2, map);
  double least = INFINITY;
  for (int cell = 0; cell < moved->cell_count; cell++)
    least = fmin(least, vf_mesh_signed_measure(moved, cell));
  return least;
}

vf_mesh *vf_script_move(const vf_mesh *mesh, const vf_field *map, const vf_values *options) {
  vf_mesh *moved = mapped_copy(mesh, 3, map);
  vf_relabel_by_pairs(moved, options);
  vf_finish_image(moved, mesh, options);
  return moved;
}

vf_mesh *vf_script_move_in_space(const vf_mesh *mesh, const vf_values *options) {
  return vf_script_move(mesh, vf_option_object(options, "transfo"), options);
}

vf_mesh *vf_script_checkmesh(const vf_mesh *mesh, const vf_values *options) {
  vf_mesh *checked = vf_script_move(mesh, NULL, options);
  if (!vf_option_int(options, "rebuildboundary", 0))
    return checked;
  if (checked->dim == 3)
    vf_mesh_complete_boundary(checked, 0);
  else
    vf_mesh_find_ridges(checked, VF_RIDGE_ANGLE);
  return checked;
}

static void store_numbering(const vf_values *options, const char *keep, int old_count,
                            int new_count, int pieces) {
  vf_array *new2old = vf_option_object(options, "new2old");
  vf_array *old2new = vf_option_object(options, "old2new");
  if (new2old)
    vf_array_resize(new2old, new_count, 1);
  if (old2new)
    vf_array_resize(old2new, old_count, 1);
  for (long cell = 0, next = 0; cell < old_count; cell++) {
    if (old2new)
      ((long *)old2new->data)[cell * old2new->step] = keep[cell] ? next : -1;
    for (int piece = 0; keep[cell] && piece < pieces; piece++, next++)
      if (new2old && next < new2old->n)
        ((long *)new2old->data)[next * new2old->step] = cell;
  }
}

/* Like FreeFEM, this closes a flat mesh along a seam of coincident vertices. */
static vf_mesh *kept_part(const vf_mesh *mesh, const char *keep, const vf_values *options) {
  const vf_value *label = vf_option(options, "label");
  int otherwise = mesh->dim == 1 ? LABEL_OF_VERTEX : DEFAULT_CUT_LABEL;
  vf_mesh *part = vf_mesh_subset(mesh, keep, label ? vf_as_label(label->real) : otherwise);
  for (int end = 0; mesh->dim == 1 && end < part->boundary_count; end++)
    if (part->boundary_labels[end] == LABEL_OF_VERTEX)
      part->boundary_labels[end] = part->vertex_labels[part->boundary[end]];
  if (part->cell_count == 0)
    vf_fail("trunc leaves no element: its condition is false on all of them");
  if (vf_option_int(options, "cleanmesh", mesh->space_dim == 2)) {
    double range[2];
    vf_mesh_edge_range(part, range);
    vf_mesh_merge(part, 1e-3 * range[0], VF_KEEP_ALL);
  }
  if (mesh->dim < mesh->space_dim && vf_option_int(options, "orientation", 1) < 0)
    vf_mesh_reverse(part);
  return part;
}

static const char *cells_where(const vf_mesh *mesh, const vf_field *condition) {
  const double *values = vf_field_at_centres(condition, mesh);
  char *flags = vf_scratch(mesh->cell_count, 1);
  for (int cell = 0; cell < mesh->cell_count; cell++)
    flags[cell] = (char)(values[cell] != 0);
  return flags;
}

vf_mesh *vf_script_refine(const vf_mesh *mesh, const vf_field *condition) {
  return vf_mesh_refine(mesh, cells_where(mesh, condition));
}

vf_mesh *vf_script_trunc_mesh(const vf_mesh *mesh, const vf_field *condition,
                              const vf_values *options) {
  long mark = vf_mark();
  const char *keep = cells_where(mesh, condition);
  vf_mesh *part = kept_part(mesh, keep, options);
  long parts = vf_option_int(options, "split", 1);
  vf_mesh *result = parts > 1 ? vf_mesh_split(part, parts) : part;
  store_numbering(options, keep, mesh->cell_count, result->cell_count,
                  result->cell_count / part->cell_count);
  vf_relabel(result->regions, result->cell_count, options, "region", NULL);
  vf_relabel(result->boundary_labels, result->boundary_count, options, "labels", NULL);
  vf_relabel_by_fields(result, result, options);
  return vf_unwind_keeping(mark, result);
}

/* The option `name` as a permutation of `count` numbers, or NULL. */
static const int *permutation(const vf_values *options, const char *name, int count) {
  const vf_array *array = vf_option_ints(options, name, NULL);
  if (!array)
    return NULL;
  if (array->n != count)
    vf_fail("%s= needs %d numbers, not %ld", name, count, array->n);
  int *numbers = vf_scratch(count, sizeof(int));
  char *taken = vf_scratch_zeroed(count, 1);
  for (int i = 0; i < count; i++) {
    long number = ((const long *)array->data)[i];
    if (number < 0 || number >= count || taken[number]++)
      vf_fail("%s= must hold each number from 0 to %d once, but item %d is %ld", name, count - 1, i,
              number);
    numbers[i] = (int)number;
  }
  return numbers;
}

/* The first of the options with these names that is given. */
static const vf_value *any_option(const vf_values *options, const char *const *names) {
  for (; *names; names++)
    if (vf_option(options, *names))
      return vf_option(options, *names);
  return NULL;
}

/* Only inner boundary elements are removed: all, or those that have one label in `old`. */
static void remove_inner_elements(vf_mesh *mesh, const vf_mesh *old, const vf_values *options) {
  const vf_value *all = any_option(
      options, (const char *[]){"rmInternalEdges", "rmInternalFaces", "rmInternalPoints", NULL});
  const vf_value *label =
      any_option(options, (const char *[]){"rmledges", "rmledge", "rmlfaces", "rmlpoint", NULL});
  if (!all && !label)
    return;
  const int *across = vf_mesh_neighbours(old), *sides = vf_mesh_boundary_sides(old);
  char *keep = vf_scratch(old->boundary_count, 1);
  for (int element = 0; element < old->boundary_count; element++) {
    int chosen =
        (all && all->integer) || (label && label->integer == old->boundary_labels[element]);
    keep[element] = (char)(!chosen || across[sides[element]] < 0);
  }
  vf_mesh_keep_boundary(mesh, keep);
}

vf_mesh *vf_script_change(const vf_mesh *mesh, const vf_values *options) {
  vf_mesh *changed = vf_mesh_copy(mesh, mesh->space_dim);
  vf_relabel_by_pairs(changed, options);
  /* In FreeFEM the fields see the new labels of a flat mesh, and the old ones of the others. */
  vf_relabel_by_fields(changed, mesh->space_dim == 2 ? changed : mesh, options);
  remove_inner_elements(changed, mesh, options);
  const int *vertices = permutation(options, "renumv", mesh->vertex_count);
  const int *cells = permutation(options, "renumt", mesh->cell_count);
  if (vertices)
    vf_mesh_renumber_vertices(changed, vertices, mesh->vertex_count);
  if (cells)
    vf_mesh_renumber_cells(changed, cells);
  return changed;
}

vf_mesh *vf_script_glue(const vf_mesh *left, const vf_mesh *right) {
  if (!left && !right)
    vf_fail("neither of the meshes to glue has been given a value");
  return vf_mesh_glue(left && right ? 2 : 1, (const vf_mesh *[]){left ? left : right, right}, -1);
}

vf_mesh *vf_script_glue_to_variable(vf_mesh *const *left, const vf_mesh *right) {
  return vf_script_glue(*left, right);
}

vf_mesh *vf_script_glue_variables(vf_mesh *const *left, vf_mesh *const *right) {
  return vf_script_glue(*left, *right);
}

static const vf_mesh *without_label(const vf_mesh *mesh, long label) {
  vf_mesh *copy = vf_mesh_copy(mesh, mesh->space_dim);
  char *keep = vf_scratch(mesh->boundary_count, 1);
  for (int element = 0; element < mesh->boundary_count; element++)
    keep[element] = (char)(mesh->boundary_labels[element] != label);
  vf_mesh_keep_boundary(copy, keep);
  return copy;
}

vf_mesh *vf_script_gluemesh(const vf_array *meshes, const vf_values *options) {
  const vf_value *label = vf_option(options, "labtodel");
  const vf_mesh **parts = (const vf_mesh **)vf_scratch(meshes->n, sizeof(void *));
  int count = 0;
  for (long i = 0; i < meshes->n; i++) {
    const vf_mesh *mesh = ((const vf_mesh **)meshes->data)[i * meshes->step];
    if (mesh)
      parts[count++] = label ? without_label(mesh, label->integer) : mesh;
  }
  if (count == 0)
    vf_fail("gluemesh needs at least one mesh that has a value");
  return vf_mesh_glue(count, parts, vf_option_real(options, "eps", -1));
}

vf_mesh *vf_script_split_at_centres(const vf_mesh *mesh) { return vf_mesh_split_at_centres(mesh); }

vf_mesh *vf_script_split_at_medians(const vf_mesh *mesh) { return vf_mesh_split_at_medians(mesh); }

vf_mesh *vf_script_emptymesh(const vf_mesh *mesh) { return vf_mesh_hollow(mesh); }

vf_mesh *vf_script_emptymesh_zoned(const vf_mesh *mesh, const vf_array *zones) {
  if (zones->n != mesh->cell_count)
    vf_fail("emptymesh needs one number for each triangle: %d, not %ld", mesh->cell_count,
            zones->n);
  return vf_mesh_skeleton(mesh, vf_array_packed(zones, VF_ITEM_INT)->data);
}
