/* Grouping unknowns by the vertices, edges, faces and cells that carry them. */
#include "runtime/solve/layout.h"

#include "runtime/core/error.h"
#include "runtime/core/memory.h"
#include "runtime/core/string.h"
#include "runtime/linalg/algebra.h"
#include "runtime/space/transfer.h"

#include <stdbool.h>

/* The entity of the reference cell that carries a shape function. */
typedef struct site {
  int dim;
  unsigned vertices; /* a bit for each */
} site;

static unsigned vertex_set(vf_shape shape, int dim, int index) {
  int vertices[8], count = vf_entity_vertices(shape, dim, index, vertices);
  unsigned set = 0;
  for (int v = 0; v < count; v++)
    set |= 1U << vertices[v];
  return set;
}

static const site *sites_of(const vf_space *space) {
  site *sites = vf_scratch((size_t)space->size, sizeof *sites), *next = sites;
  for (const vf_space_part *part = space->parts; part < space->parts + space->part_count; part++) {
    const vf_element *element = part->element;
    for (int dim = 0; dim <= space->mesh->dim; dim++) {
      for (int index = 0; index < vf_entity_count(element->shape, dim); index++)
        for (int k = 0; k < element->per_entity[dim]; k++)
          *next++ = (site){dim, vertex_set(element->shape, dim, index)};
    }
  }
  return sites;
}

static void add_unknowns(vf_triplets *list, int row, const vf_space *space, int cell, int shape) {
  long place = (long)cell * space->size + shape;
  if (space->share_start)
    for (long k = space->share_start[place]; k < space->share_start[place + 1]; k++)
      vf_triplets_add(list, row, space->shares[k].dof, 1);
  else if (!space->weights || space->weights[place] != 0)
    vf_triplets_add(list, row, space->dofs[place], 1);
}

static vf_sparse *interiors(const vf_space *space) {
  const site *sites = sites_of(space);
  vf_triplets *list = vf_triplets_new(0);
  for (int cell = 0; cell < space->mesh->cell_count; cell++)
    for (int shape = 0; shape < space->size; shape++)
      if (sites[shape].dim == space->mesh->dim)
        add_unknowns(list, cell, space, cell, shape);
  return vf_sparse_from_triplets(space->mesh->cell_count, space->dof_count, 1, &list);
}

/* Adds a row from `first_row` on for each entity of one dimension: what lies on it and, up to the
 * dimension `reach`, around it. */
static void add_patches(vf_triplets *list, const vf_space *space, int dim, int reach,
                        int first_row) {
  const vf_mesh *mesh = space->mesh;
  const site *sites = sites_of(space);
  const vf_entities *entities = dim ? vf_mesh_entities(mesh, dim) : NULL;
  for (int index = 0; index < vf_entity_count(mesh->shape, dim); index++) {
    unsigned centre = vertex_set(mesh->shape, dim, index);
    for (int cell = 0; cell < mesh->cell_count; cell++) {
      int entity = entities ? entities->of_cell[(long)cell * entities->per_cell + index]
                            : vf_mesh_cell(mesh, cell)[index];
      for (int shape = 0; shape < space->size; shape++)
        if ((sites[shape].vertices & centre) == centre && sites[shape].dim <= reach)
          add_unknowns(list, first_row + entity, space, cell, shape);
    }
  }
}

static vf_sparse *patches(const vf_space *space) {
  const vf_mesh *mesh = space->mesh;
  vf_triplets *list = vf_triplets_new(0);
  int rows = mesh->vertex_count;
  add_patches(list, space, 0, mesh->dim < 3 ? mesh->dim : 0, 0);
  if (mesh->dim == 3) {
    add_patches(list, space, 1, 3, rows);
    rows += vf_mesh_entities(mesh, 1)->count;
  }
  return vf_sparse_from_triplets(rows, space->dof_count, 1, &list);
}

static bool is_hierarchical(const vf_space *space) {
  for (int p = 0; p < space->part_count; p++)
    if (!space->parts[p].element->is_hierarchical)
      return false;
  return true;
}

/* A hierarchical basis holds the lowest-order functions themselves. */
static vf_sparse *lowest_unknowns(const vf_space *space) {
  const vf_dof_kind *kinds = vf_space_dof_kinds(space);
  vf_triplets *list = vf_triplets_new(0);
  int count = 0;
  for (int dof = 0; dof < space->dof_count; dof++)
    if (kinds[dof].is_lowest)
      vf_triplets_add(list, count++, dof, 1);
  return vf_sparse_from_triplets(count, space->dof_count, 1, &list);
}

static const vf_element *lowest_element(const vf_element *element, const vf_mesh *mesh) {
  static const char *const endings[] = {"", "3d", "S", "L"};
  const char *name = element->mapping == VF_MAP_CONTRAVARIANT ? "RT0"
                     : element->mapping == VF_MAP_COVARIANT
                         ? (mesh->dim == 3 ? "Edge0" : "RT0Ortho")
                     : element->size == 1 ? "P0"
                                          : "P1";
  for (size_t i = 0; i < sizeof endings / sizeof *endings; i++) {
    const vf_element *lowest = vf_element_find(vf_string_format("%s%s", name, endings[i])->text,
                                               mesh->shape, mesh->space_dim);
    if (lowest)
      return lowest;
  }
  vf_fail("precon=multigrid does not support the element %s in this fespace", element->name);
}

static vf_sparse *lowest_order(const vf_space *space) {
  if (is_hierarchical(space))
    return lowest_unknowns(space);
  const vf_element **elements =
      (const vf_element **)vf_scratch((size_t)space->part_count, sizeof(void *));
  int *components = vf_scratch((size_t)space->components, sizeof *components);
  for (int p = 0; p < space->part_count; p++)
    elements[p] = lowest_element(space->parts[p].element, space->mesh);
  for (int c = 0; c < space->components; c++)
    components[c] = c;
  vf_transfer transfer = {.source = vf_space_new(space->mesh, space->part_count, elements),
                          .components = components,
                          .transposed = 1};
  const vf_sparse *whole = vf_transfer_to_space(&transfer, space);
  return vf_sparse_trimmed(whole, whole->pattern->rows, whole->pattern->columns, 1e-10);
}

/* The matrices of the spaces, along a diagonal. */
static vf_sparse *for_each_space(vf_space_list spaces, vf_sparse *(*make)(const vf_space *space)) {
  long mark = vf_mark();
  vf_sparse_block *blocks = vf_scratch((size_t)spaces.count, sizeof *blocks);
  int rows = 0, columns = 0;
  for (int s = 0; s < spaces.count; s++) {
    blocks[s] = (vf_sparse_block){make(spaces.spaces[s]), rows, columns, 1};
    rows += blocks[s].matrix->pattern->rows;
    columns += spaces.spaces[s]->dof_count;
  }
  return vf_unwind_keeping(mark, vf_sparse_from_blocks(rows, columns, 0, spaces.count, blocks));
}

vf_sparse *vf_layout_interiors(vf_space_list spaces) { return for_each_space(spaces, interiors); }
vf_sparse *vf_layout_patches(vf_space_list spaces) { return for_each_space(spaces, patches); }

vf_sparse *vf_layout_lowest_order(vf_space_list spaces) {
  return for_each_space(spaces, lowest_order);
}
