/* Counting through a list of spaces. */
#include "runtime/assemble/space_list.h"

#include "runtime/assemble/domain.h"
#include "runtime/core/error.h"
#include "runtime/core/memory.h"

#include <limits.h>

int vf_space_list_start(vf_space_list list, int index) {
  long start = 0;
  for (int i = 0; i < index; i++)
    start += list.spaces[i]->dof_count;
  if (start > INT_MAX)
    vf_fail("a form cannot have more than %d unknowns", INT_MAX);
  return (int)start;
}

vf_component vf_space_list_component(vf_space_list list, int component) {
  if (!list.count)
    return (vf_component){.shape_count = 1, .size = 1};
  int index = 0;
  while (index < list.count && component >= list.spaces[index]->components)
    component -= list.spaces[index++]->components;
  if (index == list.count)
    vf_fail("the form has more components than the fespace");
  const vf_space *space = list.spaces[index];
  const vf_space_part *part = vf_space_part_of(space, component);
  return (vf_component){index,      space, component, part, part->first_shape, part->element->size,
                        space->size};
}

void vf_space_list_constrain(vf_space_list list, const vf_array *labels, const vf_array *names,
                             const vf_array *components, const vf_field *field, char *fixed,
                             vf_array *values) {
  long mark = vf_mark();
  int count = (int)components->n, *own = vf_scratch((size_t)count, sizeof(int));
  for (int index = 0; index < list.count; index++) {
    int any = 0, start = vf_space_list_start(list, index);
    for (int k = 0; k < count; k++) {
      vf_component where = vf_space_list_component(list, (int)((const long *)components->data)[k]);
      own[k] = where.index == index ? where.component : -1;
      any |= own[k] >= 0;
    }
    const vf_space *space = list.spaces[index];
    if (any)
      vf_space_constrain(
          space, vf_labels_with_names(labels, names, space->mesh, space->mesh->dim - 1), count, own,
          field, fixed + start, values ? vf_array_view(values, start, space->dof_count, 1) : NULL);
  }
  vf_unwind(mark);
}
