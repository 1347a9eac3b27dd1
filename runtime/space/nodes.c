/* Numbers the nodes of a space: vertices as the mesh does if they are the only nodes, else all in
 * the order that a sweep over the cells meets them. */
#include "runtime/space/nodes.h"

#include <limits.h>
#include <string.h>

#include "runtime/core/error.h"
#include "runtime/core/ints.h"
#include "runtime/core/memory.h"

int vf_local_nodes(vf_shape shape, const int per_entity[4],
                   vf_local_node nodes[VF_MOST_LOCAL_NODES]) {
  int count = 0;
  for (int dim = 0; dim < 4; dim++)
    for (int index = 0; per_entity[dim] && index < vf_entity_count(shape, dim); index++) {
      vf_local_node *node = &nodes[count++];
      *node = (vf_local_node){.dim = dim, .index = index};
      node->vertex_count = vf_entity_vertices(shape, dim, index, node->vertices);
      for (int k = 0; k < node->vertex_count; k++)
        node->vertex_bits |= 1U << node->vertices[k];
    }
  return count;
}

int vf_node_first_shape(const vf_element *element, const vf_local_node *node) {
  int shape = node->index * element->per_entity[node->dim];
  for (int dim = 0; dim < node->dim; dim++)
    shape += element->per_entity[dim] * vf_entity_count(element->shape, dim);
  return shape;
}

int vf_node_offset(const vf_space *space, int part, const vf_local_node *node) {
  int offset = 0;
  for (int before = 0; before < part; before++)
    offset += space->parts[before].element->per_entity[node->dim];
  return offset;
}

/* Glued vertices rank as one, so that both sides of a seam see the same order. */
void vf_rank_vertices(const vf_space *space, long cell, int count, const int *locals, int *ranks) {
  long keys[4];
  for (int k = 0; k < count; k++) {
    long vertex = vf_mesh_cell(space->mesh, cell)[locals[k]];
    keys[k] = vertex + (space->vertex_classes ? (long)space->vertex_classes[vertex] << 32 : 0);
  }
  for (int k = 0; k < count; k++) {
    ranks[k] = 0;
    for (int m = 0; m < count; m++)
      ranks[k] += keys[m] < keys[k];
  }
}

int vf_node_orientation(const vf_space *space, long cell, const vf_local_node *node) {
  int ranks[4] = {0};
  vf_rank_vertices(space, cell, node->vertex_count, node->vertices, ranks);
  return vf_orientation(node->vertex_count, ranks);
}

/* The mesh's entities of the dimensions that carry unknowns, laid end to end. */
typedef struct entity_list {
  int count;
  int first[5], per_cell[4];
  const int *of_cell[4]; /* NULL for the cells themselves */
  vf_local_node nodes[VF_MOST_LOCAL_NODES];
  int node_count;
} entity_list;

static void list_entities(const vf_space *space, entity_list *list) {
  const vf_mesh *mesh = space->mesh;
  long count = 0;
  *list = (entity_list){0};
  for (int dim = 0; dim < 4; dim++) {
    long here = 0;
    if (space->per_entity[dim] && dim == 0) {
      list->of_cell[dim] = mesh->cells;
      here = mesh->vertex_count;
    } else if (space->per_entity[dim] && dim < mesh->dim) {
      const vf_entities *entities = vf_mesh_entities(mesh, dim);
      list->of_cell[dim] = entities->of_cell;
      here = entities->count;
    } else if (space->per_entity[dim]) {
      here = mesh->cell_count;
    }
    list->per_cell[dim] = vf_entity_count(mesh->shape, dim);
    count += here;
    if (count > INT_MAX)
      vf_fail("this fespace would have more than %d unknowns", INT_MAX);
    list->first[dim + 1] = (int)count;
  }
  list->count = (int)count;
  list->node_count = vf_local_nodes(mesh->shape, space->per_entity, list->nodes);
}

static inline int entity_of(const entity_list *list, long cell, const vf_local_node *node) {
  const int *table = list->of_cell[node->dim];
  return list->first[node->dim] +
         (table ? table[cell * list->per_cell[node->dim] + node->index] : (int)cell);
}

static void glue_seam(const vf_mesh *mesh, const entity_list *list, const vf_seam *seam,
                      int *parents) {
  for (int n = 0; n < list->node_count; n++) {
    const vf_local_node *node = &list->nodes[n];
    unsigned left = node->vertex_bits, image = 0;
    for (int k = 0; k < mesh->facet_size; k++)
      if (left >> seam->vertices[0][k] & 1) {
        left ^= 1U << seam->vertices[0][k];
        image |= 1U << seam->vertices[1][k];
      }
    for (int m = 0; !left && m < list->node_count; m++)
      if (list->nodes[m].vertex_bits == image)
        vf_sets_unite(parents, entity_of(list, seam->cells[0], node),
                      entity_of(list, seam->cells[1], &list->nodes[m]));
  }
}

/* [entity]: the lowest entity that is glued to it. The cleanup stack owns the table. */
static int *glue(const vf_mesh *mesh, const entity_list *list, int seam_count,
                 const vf_seam *seams) {
  int *parents = vf_scratch(list->count, sizeof *parents);
  for (int entity = 0; entity < list->count; entity++)
    parents[entity] = entity;
  for (int s = 0; s < seam_count; s++)
    glue_seam(mesh, list, &seams[s], parents);
  for (int entity = 0; entity < list->count; entity++)
    parents[entity] = parents[parents[entity]];
  return parents;
}

static void classify_vertices(vf_space *space, int seam_count, const vf_seam *seams) {
  vf_space vertices_only = {.mesh = space->mesh, .per_entity = {1}};
  entity_list list;
  list_entities(&vertices_only, &list);
  space->vertex_classes =
      vf_duplicate(glue(space->mesh, &list, seam_count, seams), list.count, sizeof(int));
}

/* Returns [node]: its dimension. */
static char *number_by_sweep(vf_space *space, const entity_list *list, const int *classes) {
  int *numbers = memset(vf_scratch(list->count, sizeof(int)), -1, list->count * sizeof(int));
  char *dims = vf_scratch(list->count, 1);
  int *next = vf_allocate((size_t)space->mesh->cell_count * list->node_count, sizeof *next);
  int count = 0;
  space->nodes = next;
  for (long cell = 0; cell < space->mesh->cell_count; cell++)
    for (int n = 0; n < list->node_count; n++) {
      int entity = entity_of(list, cell, &list->nodes[n]);
      int *number = &numbers[classes ? classes[entity] : entity];
      if (*number < 0) {
        dims[count] = (char)list->nodes[n].dim;
        *number = count++;
      }
      *next++ = *number;
    }
  space->node_count = count;
  return dims;
}

void vf_count_dofs(vf_space *space, const char *dims) {
  int most = 0;
  for (int dim = 0; dim < 4; dim++)
    most = space->per_entity[dim] > most ? space->per_entity[dim] : most;
  space->dof_count = space->node_count;
  if (most == 1)
    return;
  int *start = vf_allocate(space->node_count + 1L, sizeof *start);
  space->node_start = start;
  start[0] = 0;
  for (int node = 0; node < space->node_count; node++) {
    long end = (long)start[node] + space->per_entity[dims ? dims[node] : 0];
    if (end > INT_MAX)
      vf_fail("this fespace would have more than %d unknowns", INT_MAX);
    start[node + 1] = (int)end;
  }
  space->dof_count = start[space->node_count];
}

void vf_count_per_entity(vf_space *space) {
  for (int part = 0; part < space->part_count; part++)
    for (int dim = 0; dim < 4; dim++)
      space->per_entity[dim] += space->parts[part].element->per_entity[dim];
}

void vf_number_nodes(vf_space *space, int seam_count, const vf_seam *seams) {
  long mark = vf_mark();
  const vf_mesh *mesh = space->mesh;
  entity_list list;
  list_entities(space, &list);
  space->nodes_per_cell = list.node_count;
  const char *dims = NULL;
  if (seam_count) {
    classify_vertices(space, seam_count, seams);
    dims = number_by_sweep(space, &list, glue(mesh, &list, seam_count, seams));
  } else if (list.nodes[list.node_count - 1].dim > 0) {
    dims = number_by_sweep(space, &list, NULL);
  } else {
    space->nodes = mesh->cells;
    space->node_count = mesh->vertex_count;
  }
  vf_count_dofs(space, dims);
  vf_unwind(mark);
}
