/* Extracting a boundary, and finding its ridges. */
#include "runtime/mesh/skin.h"
#include "runtime/mesh/curved.h"
#include "runtime/mesh/names.h"

#include "runtime/core/memory.h"
#include "runtime/mesh/cache.h"
#include "runtime/mesh/edit.h"
#include "runtime/mesh/geometry.h"

#include <string.h>

/* A file may list a mesh's boundary elements either way round. Those of a flat mesh are taken as
 * they are, as in FreeFEM. */
static void copy_element(const vf_mesh *mesh, int element, int *vertices) {
  memcpy(vertices, vf_mesh_boundary_element(mesh, element), mesh->facet_size * sizeof(int));
  if (mesh->space_dim == 3 && vf_mesh_is_misaligned(mesh, element))
    vf_shape_reverse(vf_shapes[mesh->shape].facet_shape, vertices);
}

static void lay_on_side(vf_mesh *skin, const vf_mesh *mesh, int element) {
  const vf_shape_info *info = &vf_shapes[mesh->shape];
  int cell = vf_mesh_boundary_sides(mesh)[element] / info->facet_count;
  double corners[4][3] = {{0}};
  for (int i = 0; i < skin->cell_size; i++)
    for (int local = 0; local < mesh->cell_size; local++)
      if (vf_mesh_cell(mesh, cell)[local] == vf_mesh_cell(skin, element)[i])
        memcpy(corners[i], info->vertices[local], sizeof corners[i]);
  vf_mesh_lay_cell(skin, element, mesh, cell, corners);
}

vf_mesh *vf_mesh_extract(const vf_mesh *mesh, const char *keep) {
  vf_mesh *skin = vf_mesh_new(vf_shapes[mesh->shape].facet_shape, 3, mesh->vertex_count,
                              mesh->boundary_count, 0);
  vf_mesh_make_curved(skin, mesh->geometry_order);
  vf_mesh_inherit_names(skin, mesh);
  for (int element = 0; element < mesh->boundary_count; element++) {
    int *vertices = vf_mesh_cell(skin, element);
    copy_element(mesh, element, vertices);
    if (skin->nodes)
      lay_on_side(skin, mesh, element);
    skin->regions[element] = mesh->boundary_labels[element];
    for (int i = 0; i < mesh->facet_size; i++) {
      vf_mesh_point(mesh, vertices[i], skin->points + 3L * vertices[i]);
      skin->vertex_labels[vertices[i]] = mesh->vertex_labels[vertices[i]];
    }
  }
  if (keep)
    vf_mesh_keep_cells(skin, keep);
  vf_mesh_compact_vertices(skin, 1);
  vf_mesh_finish(skin);
  return skin;
}

/* The number of sides in the ring of `side` if it is the first of them, and otherwise 0. */
static int ring_size(const int *across, int side) {
  int size = 1;
  for (int other = across[side]; other >= 0 && other != side; other = across[other], size++)
    if (other < side)
      return 0;
  return size;
}

int vf_mesh_junction_count(const vf_mesh *mesh) {
  const int *across = vf_mesh_neighbours(mesh);
  int count = 0;
  for (int side = 0; side < vf_mesh_side_count(mesh); side++)
    count += ring_size(across, side) > 2;
  return count;
}

/* The cosine of the turn between two sides of a facet, whichever way their cells face. */
static double straightness(const vf_mesh *mesh, int side, int other) {
  int facet_count = vf_shapes[mesh->shape].facet_count;
  double leaving[3], returning[3];
  vf_mesh_facet_normal(mesh, side / facet_count, side % facet_count, leaving);
  vf_mesh_facet_normal(mesh, other / facet_count, other % facet_count, returning);
  return -vf_dot3(leaving, returning);
}

/* Free facets and the junctions of a surface always count; `least` is a cosine. */
static int is_ridge(const vf_mesh *mesh, const int *across, int side, double least) {
  int size = ring_size(across, side);
  if (size == 1 || (size > 2 && mesh->dim == 2))
    return 1;
  for (; size > 0; size--, side = across[side])
    if (straightness(mesh, side, across[side]) < least)
      return 1;
  return 0;
}

static int ridge_label(const vf_mesh *mesh, const int *across, int side) {
  if (mesh->dim == 1)
    return mesh->vertex_labels[mesh->cells[side]];
  int facet_count = vf_shapes[mesh->shape].facet_count, label = mesh->regions[side / facet_count];
  for (int other = across[side]; other >= 0 && other != side; other = across[other])
    if (mesh->regions[other / facet_count] < label)
      label = mesh->regions[other / facet_count];
  return label;
}

void vf_mesh_find_ridges(vf_mesh *mesh, double angle) {
  long mark = vf_mark();
  const int *across = vf_mesh_neighbours(mesh);
  int side_count = vf_mesh_side_count(mesh), count = 0;
  int *sides = vf_scratch(side_count, sizeof(int)), *labels = vf_scratch(side_count, sizeof(int));
  double least = cos(angle);
  for (int side = 0; side < side_count; side++) {
    if (!is_ridge(mesh, across, side, least))
      continue;
    sides[count] = side;
    labels[count++] = ridge_label(mesh, across, side);
  }
  mesh->boundary_count = 0;
  vf_mesh_add_sides(mesh, count, sides, labels);
  vf_unwind(mark);
}

static vf_mesh *whole_skin(const vf_mesh *mesh, double angle) {
  vf_mesh *skin = vf_mesh_extract(mesh, NULL);
  vf_mesh_find_ridges(skin, angle);
  return skin;
}

static void *build_skin(const vf_mesh *mesh, vf_derived which) {
  (void)which;
  return whole_skin(mesh, VF_RIDGE_ANGLE);
}

const vf_mesh *vf_mesh_skin(const vf_mesh *mesh) {
  return vf_mesh_derived(mesh, VF_DERIVED_SKIN, build_skin);
}

void vf_mesh_prepare_skin(vf_mesh *mesh, double angle) {
  vf_mesh_set_derived(mesh, VF_DERIVED_SKIN, whole_skin(mesh, angle));
}
