/* A finite element space: a list of elements on one mesh, with FreeFEM's numbering. A space never
 * changes. */
#ifndef VF_SPACE_SPACE_H
#define VF_SPACE_SPACE_H

#include "runtime/core/array.h"
#include "runtime/element/element.h"
#include "runtime/mesh/mesh.h"
#include "runtime/space/field.h"

/* One entry of the element list, as in [P2, P2, P1]. */
typedef struct vf_space_part {
  const vf_element *element;
  int first_component, first_shape;
} vf_space_part;

/* One share of a local shape function in a global basis function. */
typedef struct vf_share {
  int dof;
  double weight;
} vf_share;

typedef struct vf_space {
  vf_object object;
  long serial; /* different for every space of the process: a key for caches */
  vf_mesh *mesh;
  vf_mesh *coarse; /* the mesh of the script, if `mesh` is a refinement of it; else NULL */
  int part_count;
  vf_space_part *parts;
  int components;
  int size; /* shape functions on a cell: those of each part in turn */
  int dof_count;

  /* Assembly data. With one share for each shape, `dofs` and `weights` hold it. Otherwise shape
   * s = cell * size + i has shares[share_start[s]] up to shares[share_start[s + 1]]. */
  const int *dofs;         /* [cell][size] */
  const double *weights;   /* [cell][size], or NULL if all are 1 */
  const long *share_start; /* NULL in the common case */
  const vf_share *shares;

  /* A node is a vertex, edge, face or cell that carries unknowns; they are consecutive. */
  int node_count, nodes_per_cell;
  const int *nodes;      /* [cell][nodes_per_cell] */
  const int *node_start; /* [node + 1]: its first unknown; NULL if node and unknown are one */
  const int *shape_node; /* [size]: the local node of each shape */

  /* [cell]: for vf_element_variant, which every table of a part's element must go through. NULL if
   * no part has variants. */
  const unsigned char *variants;

  vf_object *assembly_cache; /* the assemble layer's; released with the space */

  /* The space layer's own. A space that another layer fills in leaves these zero. */
  int per_entity[4];    /* the unknowns of a node, by its dimension */
  int *vertex_classes;  /* [vertex]: the lowest vertex that is glued to it; or NULL */
  int *node_counts;     /* [node][part]: its unknowns, if the order varies by cell; else NULL */
  unsigned *last_nodes; /* [cell]: a bit for each local node that no later cell has; or NULL */
} vf_space;

vf_space *vf_space_new(const vf_mesh *mesh, int part_count, const vf_element *const *elements);

/* With its parts only: the caller fills in the unknowns, and the space frees each of their tables.
 * Such a space cannot interpolate or constrain. */
vf_space *vf_space_new_blank(const vf_mesh *mesh, int part_count,
                             const vf_element *const *elements);

/* Two facets that a periodic space makes one: their cells, and the local vertices that meet. */
typedef struct vf_seam {
  int cells[2];
  int vertices[2][4];
} vf_seam;

typedef struct vf_space_options {
  int seam_count;
  const vf_seam *seams;

  /* [part][cell]: an order up to that of the part's hierarchical element; NULL where it is that
   * order everywhere. An edge or a face takes the lowest order of its cells. The shapes beyond
   * their order have no share. */
  const int *const *orders;
} vf_space_options;

vf_space *vf_space_new_with(const vf_mesh *mesh, int part_count, const vf_element *const *elements,
                            const vf_space_options *options);

/* The unknown that a script sees as Vh(cell, shape); -1 for a shape beyond the cell's order. */
int vf_space_dof(const vf_space *space, int cell, int shape);

static inline const vf_element *vf_space_element(const vf_space *space, const vf_space_part *part,
                                                 long cell) {
  return space->variants ? vf_element_variant(part->element, space->variants[cell]) : part->element;
}

/* What solvers need to know of an unknown. */
typedef struct vf_dof_kind {
  int part;
  char dim;       /* of its node: the mesh's own for an unknown inside a cell */
  char is_lowest; /* it belongs to H1(1), Hcurl(0), Hdiv(0) or L2(0), or to a FreeFEM element */
} vf_dof_kind;

/* [unknown]. The cleanup stack owns the table. */
vf_dof_kind *vf_space_dof_kinds(const vf_space *space);

/* The part that holds a component. */
const vf_space_part *vf_space_part_of(const vf_space *space, int component);

/* The physical value or derivative of one component of every local shape function, before the
 * assembly data's weights: values[point][shape][lane]. The batch is on the space's mesh. */
void vf_space_tabulate(const vf_space *space, const vf_batch *batch, int component,
                       vf_derivative derivative, double *values);

/* The unknowns that interpolate a field, into a packed real or complex array. */
void vf_space_interpolate(const vf_space *space, const vf_field *field, vf_array *values);

/* on(labels, ...). Marks `fixed[dof]` for the unknowns of the listed components on the boundary
 * elements with those labels. Unless `values` is NULL, also sets them there by interpolating the
 * field, which has one value for each listed component. A negative one is passed over. */
void vf_space_constrain(const vf_space *space, const vf_array *labels, int component_count,
                        const int *components, const vf_field *field, char *fixed,
                        vf_array *values);

#endif
