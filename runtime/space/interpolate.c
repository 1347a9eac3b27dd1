/* Interpolation, over a whole mesh or on labelled facets. In FreeFEM the last cell or boundary
 * element that has a node decides its unknowns, so each node is computed from that one alone. */
#include <string.h>

#include "runtime/core/error.h"
#include "runtime/core/memory.h"
#include "runtime/core/profile.h"
#include "runtime/space/evaluator.h"
#include "runtime/space/stencil.h"

/* An item is a cell, or one of the chosen boundary elements. */
typedef struct interpolation {
  const vf_space *space;
  const vf_field *field;
  vf_array *values;
  const int *value_of; /* [component]: the field's value for it, or -1; NULL if they go in order */
  const char *skips;   /* [part], or NULL */
  int item_count;
  const unsigned *nodes;     /* [item]: a bit for each local node that it decides */
  const int *sides, *labels; /* [item]; NULL for cells */
  const int *side_labels;    /* [side], for cells; NULL if the field cannot see labels */
  const vf_stencil *stencils;
  vf_evaluators *team;
} interpolation;

/* One task's buffers. */
typedef struct workspace {
  vf_evaluator *evaluator;
  vf_places *places;
  vf_lanes *results, *spare; /* [unknown of a node] */
} workspace;

/* Returns the output with one part of the field's value for a component, or -1 if that is zero. */
static int output_for(const interpolation *job, int component, int imaginary) {
  int value = job->value_of ? job->value_of[component] : component;
  if (job->field->kernel->is_complex)
    return value < 0 ? -1 : 2 * value + imaginary;
  return imaginary ? -1 : value;
}

static void apply_terms(const interpolation *job, const workspace *room, const vf_stencil *stencil,
                        vf_lanes *outputs, int imaginary) {
  const vf_space *space = job->space;
  memset(room->results, 0, space->per_entity[stencil->node.dim] * sizeof(vf_lanes));
  for (int t = 0; t < stencil->term_count; t++) {
    const struct vf_stencil_term *term = &stencil->terms[t];
    const vf_space_part *part = &space->parts[term->part];
    for (int c = 0; c < vf_element_components(part->element, space->mesh->space_dim); c++) {
      int output = output_for(job, part->first_component + c, imaginary);
      if (output < 0)
        continue;
      vf_lanes weights;
      vf_stencil_weights(space, term, c, room->places, weights);
      const double *restrict value = outputs[output * stencil->point_count + term->point];
      double *restrict result = room->results[term->dof];
      VF_ACROSS(l, VF_LANES)
        result[l] += weights[l] * value[l];
    }
  }
}

static void store(const interpolation *job, const workspace *room, const vf_stencil *stencil,
                  double *values, long step) {
  const vf_space *space = job->space;
  const vf_places *places = room->places;
  if (stencil->node.dim > 0 && space->dofs != space->nodes)
    for (int l = 0; l < places->count; l++)
      vf_stencil_orient(space, stencil, places->cells[l], l, room->results, room->spare);
  for (int part = 0, dof = 0; part < space->part_count; part++)
    for (int k = 0; k < space->parts[part].element->per_entity[stencil->node.dim]; k++, dof++)
      for (int l = 0; !(job->skips && job->skips[part]) && l < places->count; l++)
        values[step * (vf_node_first_dof(space, places->cells[l], stencil->local) + dof)] =
            room->results[dof][l];
}

/* Inside the mesh, a vertex has its own label, a facet that of its boundary element, and N is 0. */
static int label_of_node(const interpolation *job, const vf_stencil *stencil, long cell) {
  const vf_mesh *mesh = job->space->mesh;
  if (stencil->node.dim == 0)
    return mesh->vertex_labels[mesh->cells[cell * mesh->cell_size + stencil->node.index]];
  long facet_count = vf_shapes[mesh->shape].facet_count;
  return stencil->facet < 0 ? 0 : job->side_labels[cell * facet_count + stencil->facet];
}

static void interpolate_batch(const interpolation *job, const workspace *room,
                              const vf_stencil *stencil, const int *items, int count) {
  static const double no_normals[3 * VF_LANES];
  const vf_mesh *mesh = job->space->mesh;
  int cells[VF_LANES], facets[VF_LANES], labels[VF_LANES];
  int facet_count = vf_shapes[mesh->shape].facet_count;
  for (int l = 0; l < count; l++) {
    cells[l] = job->sides ? job->sides[items[l]] / facet_count : items[l];
    facets[l] = job->sides ? job->sides[items[l]] % facet_count : stencil->facet;
    labels[l] = job->sides         ? job->labels[items[l]]
                : job->side_labels ? label_of_node(job, stencil, cells[l])
                                   : 0;
  }
  vf_batch batch = {mesh,
                    count,
                    cells,
                    job->sides || stencil->facet >= 0 ? facets : NULL,
                    labels,
                    stencil->point_count,
                    stencil->points,
                    NULL,
                    job->sides ? NULL : no_normals};
  vf_places_set(room->places, &batch);
  vf_lanes *outputs = vf_evaluator_run_places(room->evaluator, room->places);
  int step = job->values->item == VF_ITEM_COMPLEX ? 2 : 1;
  for (int imaginary = 0; imaginary < step; imaginary++) {
    apply_terms(job, room, stencil, outputs, imaginary);
    store(job, room, stencil, (double *)job->values->data + imaginary, step);
  }
}

static void interpolate_task(void *context, int task, int thread) {
  const interpolation *job = context;
  const vf_space *space = job->space;
  workspace room = {vf_evaluators_get(job->team, thread), vf_places_new(1),
                    vf_scratch(space->size, sizeof(vf_lanes)),
                    vf_scratch(space->size, sizeof(vf_lanes))};
  for (int n = 0; n < space->nodes_per_cell; n++) {
    int items[VF_ITEMS_PER_TASK + 1];
    int count = vf_items_with_node(job->nodes, job->item_count, task, n, items);
    for (int done = 0; done < count; done += VF_LANES)
      interpolate_batch(job, &room, &job->stencils[n], items + done,
                        count - done < VF_LANES ? count - done : VF_LANES);
  }
}

static void run_interpolation(interpolation *job, double node_count) {
  int most_points;
  job->stencils = vf_stencils_new(job->space, &most_points);
  job->team = vf_evaluators_new(job->field, most_points, node_count * most_points);
  vf_evaluators_share(job->team, vf_task_count(job->item_count), interpolate_task, job);
}

static int sees_labels(const vf_field *field) {
  for (int k = 0; k < field->kernel->input_count; k++)
    if (field->kernel->inputs[k].kind == VF_INPUT_LABEL)
      return 1;
  return field->kernel->callback_count > 0;
}

static const int *labels_of_sides(const vf_mesh *mesh) {
  int *labels =
      vf_scratch_zeroed(mesh->cell_count, vf_shapes[mesh->shape].facet_count * sizeof(int));
  const int *sides = vf_mesh_boundary_sides(mesh), *neighbours = vf_mesh_neighbours(mesh);
  for (int b = 0; b < mesh->boundary_count; b++) {
    labels[sides[b]] = mesh->boundary_labels[b];
    if (neighbours[sides[b]] >= 0)
      labels[neighbours[sides[b]]] = mesh->boundary_labels[b];
  }
  return labels;
}

/* Script code with side effects, such as a random number, must meet the vertices in order. */
static void interpolate_in_vertex_order(const interpolation *job) {
  const double *outputs = vf_field_at_vertices(job->field, job->space->mesh);
  int step = job->values->item == VF_ITEM_COMPLEX ? 2 : 1;
  double *next = job->values->data;
  for (int v = 0; v < job->space->node_count; v++, outputs += vf_field_output_count(job->field))
    for (int k = 0; k < step * job->space->components; k++) {
      int output = output_for(job, k / step, k % step);
      *next++ = output < 0 ? 0 : outputs[output];
    }
}

void vf_space_interpolate(const vf_space *space, const vf_field *field, vf_array *values) {
  if (field->kernel->value_count != space->components)
    vf_fail("this fespace has %d components, but is given %d", space->components,
            field->kernel->value_count);
  long mark = vf_mark();
  double start = vf_seconds();
  const vf_mesh *mesh = space->mesh;
  interpolation job = {space, field, values, .item_count = mesh->cell_count};
  if (space->nodes == mesh->cells && vf_field_is_serial(field)) {
    interpolate_in_vertex_order(&job);
  } else {
    job.nodes = vf_space_last_nodes(space);
    if (sees_labels(field))
      job.side_labels = labels_of_sides(mesh);
    run_interpolation(&job, space->node_count);
  }
  vf_profile_phase("interpolate", start);
  vf_unwind(mark);
}

static int is_listed(const vf_array *labels, int label) {
  for (long k = 0; k < labels->n; k++)
    if (((const long *)labels->data)[k * labels->step] == label)
      return 1;
  return 0;
}

static void fix_node(const interpolation *job, const vf_local_node *node, int dof, char *fixed) {
  for (int part = 0; part < job->space->part_count; part++)
    for (int k = 0; k < job->space->parts[part].element->per_entity[node->dim]; k++, dof++)
      if (!job->skips[part])
        fixed[dof] = 1;
}

/* Lists the boundary elements with the labels, last first, and marks the unknowns on them. */
static void choose_facets(interpolation *job, const vf_array *labels, char *fixed) {
  const vf_space *space = job->space;
  const vf_mesh *mesh = space->mesh;
  const vf_shape_info *info = &vf_shapes[mesh->shape];
  vf_local_node nodes[VF_MOST_NODES];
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
      fix_node(job, &nodes[n], vf_node_first_dof(space, cell, n), fixed);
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
  interpolation job = {space, field, values, value_of, .skips = skips};
  choose_facets(&job, labels, fixed);
  if (values)
    run_interpolation(&job, job.item_count);
  vf_unwind(mark);
}
