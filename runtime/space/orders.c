/* What hierarchical elements add to a space: the variant of each cell, orders that vary from cell
 * to cell, and the kinds of the unknowns. */
#include <limits.h>
#include <string.h>

#include "runtime/core/error.h"
#include "runtime/core/memory.h"
#include "runtime/space/nodes.h"

void vf_choose_variants(vf_space *space) {
  int needed = 0;
  for (int part = 0; part < space->part_count; part++)
    needed |= space->parts[part].element->variant_count;
  if (!needed)
    return;
  unsigned char *variants = vf_allocate(space->mesh->cell_count, 1);
  space->variants = variants;
  for (long cell = 0; cell < space->mesh->cell_count; cell++) {
    int ranks[4];
    vf_rank_vertices(space, cell, 4, (int[]){0, 1, 2, 3}, ranks);
    variants[cell] = (unsigned char)vf_variant_of_ranks(ranks);
  }
}

/* How many of an element's shapes on the node an order has. */
static int count_at_order(const vf_element *element, const vf_local_node *node, int order) {
  const unsigned char *levels = element->levels + vf_node_first_shape(element, node);
  int count = 0;
  while (count < element->per_entity[node->dim] && levels[count] <= order)
    count++;
  return count;
}

static void limit_part(vf_space *space, int part, const int *orders) {
  const vf_element *element = space->parts[part].element;
  if (!element->is_hierarchical)
    vf_fail("%s cannot be in one fespace with an order that varies by cell; use H1(p) or L2(p)",
            element->name);
  vf_local_node nodes[VF_MOST_LOCAL_NODES];
  int node_count = vf_local_nodes(space->mesh->shape, space->per_entity, nodes);
  for (int n = 0; n < node_count; n++) {
    int counts[VF_MOST_ORDER + 1];
    for (int order = 0; order <= VF_MOST_ORDER; order++)
      counts[order] = count_at_order(element, &nodes[n], order);
    for (long cell = 0; cell < space->mesh->cell_count; cell++) {
      int *count =
          &space->node_counts[(long)space->nodes[cell * node_count + n] * space->part_count + part];
      int own = counts[orders ? orders[cell] : element->order];
      *count = *count < 0 || own < *count ? own : *count;
    }
  }
}

void vf_limit_orders(vf_space *space, const int *const *orders) {
  size_t size = (size_t)space->node_count * space->part_count;
  space->node_counts = memset(vf_allocate(size, sizeof(int)), -1, size * sizeof(int));
  for (int part = 0; part < space->part_count; part++)
    limit_part(space, part, orders[part]);
  int *start = vf_allocate(space->node_count + 1L, sizeof *start), *count = space->node_counts;
  vf_free((void *)space->node_start);
  space->node_start = start;
  start[0] = 0;
  for (int node = 0; node < space->node_count; node++) {
    start[node + 1] = start[node];
    for (int part = 0; part < space->part_count; part++, count++)
      start[node + 1] += *count = *count < 0 ? 0 : *count;
  }
  space->dof_count = start[space->node_count];
}

vf_dof_range vf_node_dofs(const vf_space *space, long cell, int local, int dim, int part) {
  vf_dof_range range = {vf_node_first_dof(space, cell, local), 0};
  long node = space->nodes[cell * space->nodes_per_cell + local];
  for (int k = 0; k <= part; k++) {
    range.first += range.count;
    range.count = space->node_counts ? space->node_counts[node * space->part_count + k]
                                     : space->parts[k].element->per_entity[dim];
  }
  return range;
}

vf_dof_kind *vf_space_dof_kinds(const vf_space *space) {
  vf_dof_kind *kinds = vf_scratch(space->dof_count, sizeof *kinds);
  for (int dof = 0; dof < space->dof_count; dof++)
    kinds[dof] = (vf_dof_kind){.is_lowest = 1};
  vf_local_node nodes[VF_MOST_LOCAL_NODES];
  int node_count = vf_local_nodes(space->mesh->shape, space->per_entity, nodes);
  for (int k = 0; k < space->part_count * node_count; k++) {
    int part = k / node_count, n = k % node_count;
    const vf_element *element = space->parts[part].element;
    int lowest = element->levels ? count_at_order(element, &nodes[n], element->levels[0]) : INT_MAX;
    for (long cell = 0; cell < space->mesh->cell_count; cell++) {
      vf_dof_range range = vf_node_dofs(space, cell, n, nodes[n].dim, part);
      for (int i = 0; i < range.count; i++)
        kinds[range.first + i] = (vf_dof_kind){part, (char)nodes[n].dim, (char)(i < lowest)};
    }
  }
  return kinds;
}
