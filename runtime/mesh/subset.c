/* A part of a mesh, with its new boundary. */
#include "runtime/core/memory.h"
#include "runtime/mesh/derive.h"
#include "runtime/mesh/edit.h"

typedef struct selection {
  const vf_mesh *mesh;
  const char *keep;
  const int *across;
  int *elements; /* [side]: 1 + the boundary element on it, or 0 */
  char *met;     /* [boundary element]: whether a kept cell has it */
  int count, *sides, *labels;
} selection;

static int is_kept(const selection *chosen, int side) {
  return chosen->keep[side / vf_shapes[chosen->mesh->shape].facet_count];
}

static int is_bare(const selection *chosen, int side) {
  for (int other = chosen->across[side]; other >= 0 && other != side; other = chosen->across[other])
    if (is_kept(chosen, other))
      return 0;
  return 1;
}

static void mark_elements(const selection *chosen) {
  const int *sides = vf_mesh_boundary_sides(chosen->mesh);
  for (int element = 0; element < chosen->mesh->boundary_count; element++) {
    int side = sides[element];
    do {
      chosen->elements[side] = element + 1;
      side = chosen->across[side];
    } while (side >= 0 && side != sides[element]);
  }
}

static void list_side(selection *chosen, int side, int label) {
  chosen->sides[chosen->count] = side;
  chosen->labels[chosen->count++] = label;
}

/* FreeFEM lists the edges of a flat mesh as its cells meet them. For the other kinds it lists the
 * new facets first, and then the old ones in their order. */
static void list_boundary(selection *chosen, int label) {
  const vf_mesh *mesh = chosen->mesh;
  int is_flat = mesh->space_dim == 2;
  for (int side = 0; side < vf_mesh_side_count(mesh); side++) {
    int element = chosen->elements[side] - 1;
    if (!is_kept(chosen, side))
      continue;
    if (element < 0 && is_bare(chosen, side))
      list_side(chosen, side, label);
    if (element >= 0 && !chosen->met[element] && is_flat)
      list_side(chosen, side, mesh->boundary_labels[element]);
    if (element >= 0)
      chosen->met[element] = 1;
  }
}

static void append_met_elements(vf_mesh *part, const selection *chosen) {
  const vf_mesh *mesh = chosen->mesh;
  size_t most = (size_t)part->boundary_count + mesh->boundary_count;
  part->boundary = vf_reallocate(part->boundary, most, mesh->facet_size * sizeof(int));
  part->boundary_labels = vf_reallocate(part->boundary_labels, most, sizeof(int));
  for (int element = 0; element < mesh->boundary_count; element++) {
    if (!chosen->met[element])
      continue;
    for (int i = 0; i < mesh->facet_size; i++)
      vf_mesh_boundary_element(part, part->boundary_count)[i] =
          vf_mesh_boundary_element(mesh, element)[i];
    part->boundary_labels[part->boundary_count++] = mesh->boundary_labels[element];
  }
}

vf_mesh *vf_mesh_subset(const vf_mesh *mesh, const char *keep, int label) {
  vf_mesh *part = vf_mesh_copy(mesh, mesh->space_dim);
  long mark = vf_mark();
  int side_count = vf_mesh_side_count(mesh);
  selection chosen = {.mesh = mesh,
                      .keep = keep,
                      .across = vf_mesh_neighbours(mesh),
                      .elements = vf_scratch_zeroed(side_count, sizeof(int)),
                      .met = vf_scratch_zeroed(mesh->boundary_count, 1),
                      .sides = vf_scratch(side_count, sizeof(int)),
                      .labels = vf_scratch(side_count, sizeof(int))};
  mark_elements(&chosen);
  list_boundary(&chosen, label);
  part->boundary_count = 0;
  vf_mesh_add_sides(part, chosen.count, chosen.sides, chosen.labels);
  if (mesh->space_dim == 3)
    append_met_elements(part, &chosen);
  vf_unwind(mark);
  vf_mesh_keep_cells(part, keep);
  vf_mesh_compact_vertices(part, 0);
  if (mesh->space_dim == 3)
    vf_mesh_align_boundary(part);
  return part;
}
