/* The nodes of a space, as the files of this layer see them. */
#ifndef VF_SPACE_NODES_H
#define VF_SPACE_NODES_H

#include "runtime/space/space.h"

enum { VF_MOST_LOCAL_NODES = 27 };

/* A node of the reference cell. */
typedef struct vf_local_node {
  int dim, index; /* of its entity */
  int vertex_count, vertices[8];
  unsigned vertex_bits;
} vf_local_node;

/* Lists the local nodes, by rising dimension, for these unknowns on each entity. */
int vf_local_nodes(vf_shape shape, const int per_entity[4],
                   vf_local_node nodes[VF_MOST_LOCAL_NODES]);

/* Where one part's shape functions on a node are: in its element, and among the node's unknowns. */
int vf_node_first_shape(const vf_element *element, const vf_local_node *node);
int vf_node_offset(const vf_space *space, int part, const vf_local_node *node);

static inline int vf_node_first_dof(const vf_space *space, long cell, int local) {
  int node = space->nodes[cell * space->nodes_per_cell + local];
  return space->node_start ? space->node_start[node] : node;
}

/* Whether an element's unknowns on the node depend on the cell that it is seen from; and how. */
static inline int vf_node_is_oriented(const vf_element *element, const vf_local_node *node) {
  return element->twist && node->dim < 3 && element->to_local[node->dim];
}
int vf_node_orientation(const vf_space *space, long cell, const vf_local_node *node);

/* Ranks up to four local vertices of a cell, from 0. */
void vf_rank_vertices(const vf_space *space, long cell, int count, const int *locals, int *ranks);

/* The facet that a node is, or -1. */
static inline int vf_node_facet(const vf_mesh *mesh, const vf_local_node *node) {
  return node->dim > 0 && node->dim == mesh->dim - 1 ? node->index : -1;
}

typedef struct vf_dof_range {
  int first, count;
} vf_dof_range;

/* The unknowns of one part on a local node, whose dimension is `dim`. */
vf_dof_range vf_node_dofs(const vf_space *space, long cell, int local, int dim, int part);

void vf_choose_variants(vf_space *space);

/* Counts the unknowns of the numbered nodes again, for these orders by part and cell. */
void vf_limit_orders(vf_space *space, const int *const *orders);

/* Sums the unknowns of the parts on each kind of entity. */
void vf_count_per_entity(vf_space *space);

/* Counts the unknowns of numbered nodes, from dims[node]; NULL if they are all vertices. */
void vf_count_dofs(vf_space *space, const char *dims);

/* Fills in the space's nodes and counts its unknowns. */
void vf_number_nodes(vf_space *space, int seam_count, const vf_seam *seams);

/* Fills in the assembly data, from the nodes. */
void vf_list_dofs(vf_space *space);

#endif
