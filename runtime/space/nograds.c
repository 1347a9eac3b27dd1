/* Interpolation in Hcurl without its gradients. A fit in that smaller space would spoil the curl,
 * so the fit is made in the whole space, and the gradients are then dropped. */
#include "runtime/core/memory.h"
#include "runtime/space/coefficients.h"
#include "runtime/space/interpolate.h"

/* A space with the same nodes, for elements that have shapes on the same entities. */
static vf_space *space_alike(const vf_space *space, const vf_element *const *elements) {
  const vf_mesh *mesh = space->mesh;
  vf_space *twin = vf_space_new_blank(mesh, space->part_count, elements);
  vf_count_per_entity(twin);
  size_t places = (size_t)mesh->cell_count * space->nodes_per_cell;
  twin->nodes = vf_duplicate(space->nodes, places, sizeof(int));
  twin->nodes_per_cell = space->nodes_per_cell;
  twin->node_count = space->node_count;
  if (space->vertex_classes)
    twin->vertex_classes = vf_duplicate(space->vertex_classes, mesh->vertex_count, sizeof(int));
  vf_local_node nodes[VF_MOST_LOCAL_NODES];
  vf_local_nodes(mesh->shape, space->per_entity, nodes);
  char *dims = vf_scratch_zeroed(space->node_count, 1);
  for (size_t k = 0; k < places; k++)
    dims[space->nodes[k]] = (char)nodes[k % space->nodes_per_cell].dim;
  vf_count_dofs(twin, dims);
  vf_choose_variants(twin);
  vf_list_dofs(twin);
  return twin;
}

static void drop_gradients(const vf_interpolation *job, const vf_interpolation *whole, int part) {
  const vf_space *space = job->space;
  const vf_space_part *own = &space->parts[part];
  int *counterparts = vf_scratch(own->element->size, sizeof *counterparts);
  vf_element_with_gradients(own->element, counterparts);
  long step = job->values->item == VF_ITEM_COMPLEX ? 2 : 1;
  for (int item = 0; item < job->item_count; item++) {
    long cell = vf_cell_of_item(job, item);
    long first = cell * whole->space->size + whole->space->parts[part].first_shape;
    for (int i = 0; i < own->element->size; i++) {
      vf_share share = vf_only_share(space, cell * space->size + own->first_shape + i);
      if (share.weight == 0 || !(job->nodes[item] >> space->shape_node[own->first_shape + i] & 1))
        continue;
      for (long k = 0; k < step; k++)
        ((double *)job->values->data)[step * share.dof + k] =
            vf_coefficient(whole->space, (double *)whole->values->data + k, step,
                           first + counterparts[i]) /
            share.weight;
    }
  }
}

void vf_project_items(const vf_interpolation *job, double node_count) {
  const vf_space *space = job->space;
  int count = space->part_count, plain_count = 0, reduced_count = 0;
  const vf_element **elements = (const vf_element **)vf_scratch(count, sizeof(vf_element *));
  char *not_plain = vf_scratch(count, 1), *not_reduced = vf_scratch(count, 1);
  for (int part = 0; part < count; part++) {
    elements[part] = vf_element_with_gradients(space->parts[part].element, NULL);
    int is_wanted = elements[part]->is_hierarchical && !(job->skips && job->skips[part]);
    int is_reduced = elements[part] != space->parts[part].element;
    not_plain[part] = (char)!(is_wanted && !is_reduced);
    not_reduced[part] = (char)!(is_wanted && is_reduced);
    plain_count += !not_plain[part];
    reduced_count += !not_reduced[part];
  }
  vf_interpolation plain = *job, whole = *job;
  plain.skips = not_plain;
  if (plain_count)
    vf_fit_items(&plain, node_count);
  if (!reduced_count)
    return;
  whole.space = space_alike(space, elements);
  whole.values = vf_array_new(job->values->item, whole.space->dof_count);
  whole.skips = not_reduced;
  vf_fit_items(&whole, node_count);
  for (int part = 0; part < count; part++)
    if (!not_reduced[part])
      drop_gradients(job, &whole, part);
}
