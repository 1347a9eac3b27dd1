/* The spaces of a form's test or trial function: one, or the parts of a composite, whose unknowns
 * and components follow one another. */
#ifndef VF_ASSEMBLE_SPACE_LIST_H
#define VF_ASSEMBLE_SPACE_LIST_H

#include "runtime/space/space.h"

/* Borrowed. It is empty where there is no such function. */
typedef struct vf_space_list {
  int count;
  vf_space *const *spaces;
} vf_space_list;

/* The first unknown of one of the spaces; for `list.count`, the number of all. */
int vf_space_list_start(vf_space_list list, int index);

/* Where a component of the list lies. In an empty list it has no space, and one shape function. */
typedef struct vf_component {
  int index; /* of its space */
  const vf_space *space;
  int component; /* within the space */
  const vf_space_part *part;
  int first_shape, shape_count; /* of its element */
  int size;                     /* the shape functions of the whole space */
} vf_component;

vf_component vf_space_list_component(vf_space_list list, int component);

/* vf_space_constrain, for a packed array of components that count through the whole list. Each
 * space's mesh gives the labels that `names` stand for. */
void vf_space_list_constrain(vf_space_list list, const vf_array *labels, const vf_array *names,
                             const vf_array *components, const vf_field *field, char *fixed,
                             vf_array *values);

#endif
