/* Neighbours, edges and faces, and the sides that carry boundary elements. Each takes one sweep. */
#include "runtime/core/error.h"
#include "runtime/core/memory.h"
#include "runtime/mesh/cache.h"
#include "runtime/mesh/keys.h"
#include "runtime/mesh/points.h"

#include <string.h>

typedef struct index_table {
  vf_object object;
  vf_entities entities; /* of a numbering */
  int items[];
} index_table;

static index_table *new_table(long count) {
  return vf_object_new(sizeof(index_table) + count * sizeof(int), NULL);
}

static inline void gather(const int *cell, const int *local, int size, int *vertices) {
  for (int i = 0; i < size; i++)
    vertices[i] = cell[local[i]];
}

void vf_mesh_side_vertices(const vf_mesh *mesh, int side, int *vertices) {
  const vf_shape_info *info = &vf_shapes[mesh->shape];
  gather(vf_mesh_cell(mesh, side / info->facet_count), info->facets[side % info->facet_count],
         mesh->facet_size, vertices);
}

/* Numbers the facets, or else the edges, into [cell][local one], and returns their count. */
static int number_parts(const vf_mesh *mesh, int facets, int *numbers) {
  const vf_shape_info *info = &vf_shapes[mesh->shape];
  int size = facets ? mesh->facet_size : 2;
  int per_cell = facets ? info->facet_count : info->edge_count;
  long mark = vf_mark();
  long expected =
      facets ? vf_mesh_side_count(mesh) / 2 : (long)mesh->vertex_count + mesh->cell_count;
  vf_keys *keys = vf_keys_new(size, mesh->vertex_count, expected);
  for (int cell = 0; cell < mesh->cell_count; cell++)
    for (int part = 0; part < per_cell; part++) {
      int vertices[4];
      gather(vf_mesh_cell(mesh, cell), facets ? info->facets[part] : info->edges[part], size,
             vertices);
      *numbers++ = vf_keys_add(keys, vertices);
    }
  int count = keys->count;
  vf_unwind(mark);
  return count;
}

static void *build_neighbours(const vf_mesh *mesh, vf_derived which) {
  (void)which;
  index_table *table = new_table(vf_mesh_side_count(mesh));
  int *across = table->items, seen = 0;
  int *first_sides = vf_scratch(number_parts(mesh, 1, across), sizeof(int));
  for (int side = 0; side < vf_mesh_side_count(mesh); side++) {
    int facet = across[side];
    if (facet == seen) {
      first_sides[seen++] = side;
      across[side] = -1;
    } else {
      int first = first_sides[facet];
      across[side] = across[first] < 0 ? first : across[first];
      across[first] = side;
    }
  }
  return table;
}

const int *vf_mesh_neighbours(const vf_mesh *mesh) {
  return ((const index_table *)vf_mesh_derived(mesh, VF_DERIVED_NEIGHBOURS, build_neighbours))
      ->items;
}

static void *build_entities(const vf_mesh *mesh, vf_derived which) {
  const vf_shape_info *info = &vf_shapes[mesh->shape];
  int dim = (int)which - VF_DERIVED_ENTITIES;
  if (dim == 0) {
    index_table *table = new_table(0);
    table->entities = (vf_entities){mesh->vertex_count, mesh->cell_size, mesh->cells};
    return table;
  }
  int per_cell = dim == mesh->dim ? 1 : dim == 1 ? info->edge_count : info->facet_count;
  index_table *table = new_table((long)mesh->cell_count * per_cell);
  table->entities = (vf_entities){mesh->cell_count, per_cell, table->items};
  if (dim < mesh->dim)
    table->entities.count = number_parts(mesh, dim == mesh->dim - 1, table->items);
  else
    for (int cell = 0; cell < mesh->cell_count; cell++)
      table->items[cell] = cell;
  return table;
}

const vf_entities *vf_mesh_entities(const vf_mesh *mesh, int dim) {
  const index_table *table = vf_mesh_derived(mesh, VF_DERIVED_ENTITIES + dim, build_entities);
  return &table->entities;
}

int vf_same_orientation(const int *a, const int *b, int size) {
  if (size < 3)
    return a[0] == b[0];
  int start = 0;
  while (start < size - 1 && b[start] != a[0])
    start++;
  return b[(start + 1) % size] == a[1];
}

/* Facets to look for among the sides of a mesh, with their vertices under other names. */
typedef struct facet_search {
  int count, name_count;
  const int *facets; /* [facet][facet_size]: names */
  const int *names;  /* [vertex of the mesh]: its name, or -1 if no facet has it */
} facet_search;

/* Whether all vertices of a facet have names. */
static int name_facet(const facet_search *search, const int *cell, const int *local, int size,
                      int *names) {
  for (int i = 0; i < size; i++)
    if ((names[i] = search->names[cell[local[i]]]) < 0)
      return 0;
  return 1;
}

/* Of the sides of an inner facet, FreeFEM takes the one that runs the same way, but in a solid
 * mesh, whose table turns facets inwards, the other one. */
static void find_sides(const vf_mesh *mesh, const facet_search *search, int *sides) {
  const vf_shape_info *info = &vf_shapes[mesh->shape];
  int size = mesh->facet_size;
  vf_keys *keys = vf_keys_new(size, search->name_count, search->count);
  int *latest = vf_scratch_zeroed(search->count, sizeof(int)); /* [key]: 1 + a facet */
  int *earlier = vf_scratch(search->count, sizeof(int));       /* [facet]: 1 + its twin, or 0 */
  for (int facet = 0; facet < search->count; facet++) {
    int key = vf_keys_add(keys, search->facets + (long)facet * size);
    earlier[facet] = latest[key];
    latest[key] = facet + 1;
    sides[facet] = -1;
  }
  for (int cell = 0; cell < mesh->cell_count; cell++) {
    const int *vertices = vf_mesh_cell(mesh, cell);
    int named = 0, names[4] = {0};
    for (int i = 0; i < mesh->cell_size; i++)
      named += search->names[vertices[i]] >= 0;
    for (int local = 0; named >= size && local < info->facet_count; local++) {
      if (!name_facet(search, vertices, info->facets[local], size, names))
        continue;
      int key = vf_keys_find(keys, names);
      for (int facet = key < 0 ? -1 : latest[key] - 1; facet >= 0; facet = earlier[facet] - 1)
        if (sides[facet] < 0 || vf_same_orientation(names, search->facets + (long)facet * size,
                                                    size) == (mesh->dim < 3))
          sides[facet] = cell * info->facet_count + local;
    }
  }
}

int *vf_mesh_find_boundary(const vf_mesh *mesh) {
  int *sides = vf_scratch(mesh->boundary_count, sizeof(int));
  long mark = vf_mark();
  int *names = vf_scratch(mesh->vertex_count, sizeof(int));
  memset(names, -1, mesh->vertex_count * sizeof(int));
  for (int i = 0; i < mesh->boundary_count * mesh->facet_size; i++)
    names[mesh->boundary[i]] = mesh->boundary[i];
  facet_search search = {mesh->boundary_count, mesh->vertex_count, mesh->boundary, names};
  find_sides(mesh, &search, sides);
  vf_unwind(mark);
  return sides;
}

static void *build_boundary_sides(const vf_mesh *mesh, vf_derived which) {
  (void)which;
  index_table *table = new_table(mesh->boundary_count);
  memcpy(table->items, vf_mesh_find_boundary(mesh), mesh->boundary_count * sizeof(int));
  for (int element = 0; element < mesh->boundary_count; element++)
    if (table->items[element] < 0)
      vf_fail("boundary element %d of the mesh is not a side of any %s", element,
              vf_shapes[mesh->shape].name);
  return table;
}

const int *vf_mesh_boundary_sides(const vf_mesh *mesh) {
  const index_table *table = vf_mesh_derived(mesh, VF_DERIVED_BOUNDARY_SIDES, build_boundary_sides);
  return table->items;
}

const int *vf_mesh_match_facets(const vf_mesh *mesh, const vf_mesh *skin) {
  int *sides = vf_scratch(skin->cell_count, sizeof(int));
  memset(sides, -1, skin->cell_count * sizeof(int));
  if (skin->shape != vf_shapes[mesh->shape].facet_shape)
    return sides;
  long mark = vf_mark();
  double range[2], x[3];
  vf_mesh_edge_range(skin, range);
  /* Loose enough for a mesh that went through a text file. */
  vf_point_set *set = vf_point_set_new(skin->vertex_count, 1e-3 * range[0]);
  int *facets = vf_scratch((size_t)skin->cell_count * skin->cell_size, sizeof(int));
  for (int i = 0; i < skin->cell_count * skin->cell_size; i++) {
    vf_mesh_point(skin, skin->cells[i], x);
    facets[i] = vf_point_set_add(set, x);
  }
  int *names = vf_scratch(mesh->vertex_count, sizeof(int));
  for (int vertex = 0; vertex < mesh->vertex_count; vertex++) {
    vf_mesh_point(mesh, vertex, x);
    names[vertex] = vf_point_set_find(set, x);
  }
  find_sides(mesh, &(facet_search){skin->cell_count, skin->vertex_count, facets, names}, sides);
  vf_unwind(mark);
  return sides;
}
