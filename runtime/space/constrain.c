/* on(): the unknowns on labelled facets, and their values. */
#include <string.h>

#include "runtime/core/error.h"
#include "runtime/core/memory.h"
#include "runtime/space/interpolate.h"

static int is_listed(const vf_array *labels, int label) {
  for (long k = 0; k < labels->n; k++)
    if (((const long *)labels->data)[k * labels->step] == label)
      return 1;
  return 0;
}

static void fix_node(const vf_interpolation *job, long cell, int local, int dim, char *fixed) {
  for (int part = 0; part < job->space->part_count; part++) {
    vf_dof_range dofs = vf_node_dofs(job->space, cell, local, dim, part);
    if (!job->skips[part])
      memset(fixed + dofs.first, 1, dofs.count);
  }
}

/* Lists the boundary elements with the labels, last first, and marks the unknowns on them. */
static void choose_facets(vf_interpolation *job, const vf_array *labels, char *fixed) {
  const vf_space *space = job->space;
  const vf_mesh *mesh = space->mesh;
  const vf_shape_info *info = &vf_shapes[mesh->shape];
  vf_local_node nodes[VF_MOST_LOCAL_NODES];
  int node_count = vf_local_nodes(mesh->shape, space->per_entity, nodes);
  const int *all_sides = vf_mesh_boundary_sides(mesh);
  char *seen = vf_scratch_zeroed(space->node_count, 1);
  int *sides = vf_scratch(mesh->boundary_count, sizeof *sides);
  int *side_labels = vf_scratch(mesh->boundary_count, sizeof *side_labels);
  unsigned *decided = vf_scratch_zeroed(mesh->boundary_count, sizeof *decided);
  for (int b = mesh->boundary_count - 1; b >= 0; b--) {
    if (!is_listed(labels, mesh->boundary_labels[b]))
      continue;
    int item = job->item_count++;
    long cell = all_sides[b] / info->facet_count;
    sides[item] = all_sides[b];
    side_labels[item] = mesh->boundary_labels[b];
    unsigned on_facet = 0;
    for (int k = 0; k < mesh->facet_size; k++)
      on_facet |= 1U << info->facets[all_sides[b] % info->facet_count][k];
    for (int n = 0; n < node_count; n++) {
      char *node_seen = &seen[space->nodes[cell * node_count + n]];
      if (*node_seen || nodes[n].vertex_bits & ~on_facet)
        continue;
      *node_seen = 1;
      decided[item] |= 1U << n;
      fix_node(job, cell, n, nodes[n].dim, fixed);
    }
  }
  job->sides = sides;
  job->labels = side_labels;
  job->nodes = decided;
}

void vf_space_constrain(const vf_space *space, const vf_array *labels, int component_count,
                        const int *components, const vf_field *field, char *fixed,
                        vf_array *values) {
  long mark = vf_mark();
  int *value_of =
      memset(vf_scratch(space->components, sizeof(int)), -1, space->components * sizeof(int));
  char *skips = memset(vf_scratch(space->part_count, 1), 1, space->part_count);
  for (int k = 0; k < component_count; k++) {
    if (components[k] < 0)
      continue;
    value_of[components[k]] = k;
    skips[vf_space_part_of(space, components[k]) - space->parts] = 0;
  }
  for (int component = 0; component < space->components; component++) {
    const vf_space_part *part = vf_space_part_of(space, component);
    if (value_of[component] < 0 && !skips[part - space->parts])
      vf_fail("on() needs a value for every component of the element %s", part->element->name);
  }
  vf_interpolation job = {space, field, values, value_of, .skips = skips};
  choose_facets(&job, labels, fixed);
  if (values)
    vf_interpolate_items(&job, job.item_count);
  vf_unwind(mark);
}
