/* Interpolation matrices: the target's functionals applied to the source's shape functions. */
#include "runtime/space/transfer.h"

#include <string.h>

#include "runtime/core/error.h"
#include "runtime/core/memory.h"
#include "runtime/core/threads.h"
#include "runtime/space/stencil.h"

/* A value this small beside the largest of its cell is the rounding error of a zero. */
static const double negligible = 1e-12;

/* The source's shape functions at one point in each lane, and the matrix's entries so far. */
typedef struct reader {
  const vf_transfer *transfer;
  vf_places *found;
  vf_lanes *shapes;
  vf_triplets *entries;
} reader;

static reader reader_new(const vf_transfer *transfer, vf_triplets *entries) {
  return (reader){transfer, vf_places_new(1), vf_scratch(transfer->source->size, sizeof(vf_lanes)),
                  entries};
}

static void add_entry(const reader *from, int row, int column, double value) {
  if (from->transfer->transposed)
    vf_triplets_add(from->entries, column, row, value);
  else
    vf_triplets_add(from->entries, row, column, value);
}

/* Adds one lane's shape functions, scaled, to a row. */
static void add_shapes(const reader *from, int lane, int row, double scale) {
  const vf_space *source = from->transfer->source;
  if (scale == 0 || (from->transfer->inside_only && from->found->outside[lane]))
    return;
  double largest = 0;
  for (int i = 0; i < source->size; i++)
    largest = fmax(largest, fabs(from->shapes[i][lane]));
  for (int i = 0; i < source->size; i++) {
    long at = (long)from->found->cells[lane] * source->size + i;
    double value = scale * from->shapes[i][lane];
    if (fabs(from->shapes[i][lane]) <= negligible * largest)
      continue;
    if (!source->share_start)
      add_entry(from, row, source->dofs[at], source->weights ? value * source->weights[at] : value);
    else
      for (long k = source->share_start[at]; k < source->share_start[at + 1]; k++)
        add_entry(from, row, source->shares[k].dof, value * source->shares[k].weight);
  }
}

static vf_sparse *finish(const vf_transfer *transfer, int rows, int count,
                         vf_triplets *const *lists) {
  int columns = transfer->source->dof_count;
  return vf_sparse_from_triplets(transfer->transposed ? columns : rows,
                                 transfer->transposed ? rows : columns, count, lists);
}

vf_sparse *vf_transfer_to_points(const vf_transfer *transfer, int count, const double *points) {
  long mark = vf_mark();
  reader from = reader_new(transfer, vf_triplets_new(0));
  vf_places *bare = vf_places_new(1);
  for (int first = 0; first < count; first += VF_LANES) {
    vf_batch batch = {.count = count - first < VF_LANES ? count - first : VF_LANES,
                      .scattered = points + 3L * first};
    vf_places_set(bare, &batch);
    vf_places_locate(from.found, transfer->source->mesh, bare, bare->spread[0], 0);
    vf_tabulate_places(transfer->source, from.found, transfer->components[0], transfer->derivative,
                       from.shapes);
    for (int l = 0; l < batch.count; l++)
      add_shapes(&from, l, first + l, 1);
  }
  return vf_unwind_keeping(mark, finish(transfer, count, 1, &from.entries));
}

typedef struct job {
  const vf_transfer *transfer;
  const vf_space *target;
  const vf_stencil *stencils;
  const unsigned *nodes;
  vf_triplets **lists; /* [task] */
} job;

typedef struct workspace {
  const vf_space *target;
  const vf_stencil *stencils;
  reader from;
  vf_places *places;
  vf_lanes *rows, *spare; /* [unknown of a node] */
} workspace;

/* Sets the places to one point of the stencil, and finds it in the source's mesh. */
static void find_point(const workspace *room, const vf_batch *batch) {
  const vf_mesh *mesh = room->from.transfer->source->mesh;
  vf_places_set(room->places, batch);
  if (mesh == batch->mesh) {
    vf_places_set(room->from.found, batch);
    return;
  }
  vf_lanes x[3];
  for (int axis = 0; axis < 3; axis++)
    vf_places_axis(room->places, axis, &x[axis], 1);
  vf_places_locate(room->from.found, mesh, room->places, x, 0);
}

static void add_term(const workspace *room, const vf_stencil *stencil,
                     const struct vf_stencil_term *term, int component) {
  const vf_space *target = room->target;
  const vf_transfer *transfer = room->from.transfer;
  int read = transfer->components[target->parts[term->part].first_component + component];
  int count = target->per_entity[stencil->node.dim];
  if (read < 0)
    return;
  vf_tabulate_places(transfer->source, room->from.found, read, transfer->derivative,
                     room->from.shapes);
  memset(room->rows, 0, count * sizeof *room->rows);
  vf_stencil_weights(target, term, component, room->places, room->rows[term->dof]);
  for (int l = 0; l < room->places->count; l++) {
    int cell = room->places->cells[l], first = vf_node_first_dof(target, cell, stencil->local);
    vf_stencil_orient(target, stencil, cell, l, room->rows, room->spare);
    for (int k = 0; k < count; k++)
      add_shapes(&room->from, l, first + k, room->rows[k][l]);
  }
}

static void add_batch(void *context, int local, const int *cells, int count) {
  const workspace *room = context;
  const vf_stencil *stencil = &room->stencils[local];
  const vf_space *target = room->target;
  for (int p = 0; p < stencil->point_count; p++) {
    find_point(room, &(vf_batch){target->mesh, count, cells, .point_count = 1,
                                 .reference = stencil->points + 3L * p});
    for (int t = 0; t < stencil->term_count; t++) {
      const struct vf_stencil_term *term = &stencil->terms[t];
      int components =
          vf_element_components(target->parts[term->part].element, target->mesh->space_dim);
      for (int c = 0; term->point == p && c < components; c++)
        add_term(room, stencil, term, c);
    }
  }
}

static void transfer_task(void *context, int task, int thread) {
  (void)thread;
  const job *work = context;
  const vf_space *target = work->target;
  workspace room = {target,
                    work->stencils,
                    reader_new(work->transfer, work->lists[task]),
                    vf_places_new(1),
                    vf_scratch(target->size, sizeof(vf_lanes)),
                    vf_scratch(target->size, sizeof(vf_lanes))};
  vf_visit_nodes(work->nodes, target->mesh->cell_count, task, add_batch, &room);
}

vf_sparse *vf_transfer_to_space(const vf_transfer *transfer, const vf_space *target) {
  for (int part = 0; part < target->part_count; part++)
    if (target->parts[part].element->is_hierarchical)
      vf_fail("an interpolation matrix into %s is not supported; assign the function instead",
              target->parts[part].element->name);
  long mark = vf_mark();
  int most_points, tasks = vf_task_count(target->mesh->cell_count);
  job work = {transfer, target, vf_stencils_new(target, &most_points), vf_space_last_nodes(target),
              (vf_triplets **)vf_scratch(tasks, sizeof(vf_triplets *))};
  for (int task = 0; task < tasks; task++)
    work.lists[task] = vf_triplets_new(0);
  vf_parallel(tasks, transfer_task, &work);
  return vf_unwind_keeping(mark, finish(transfer, target->dof_count, tasks, work.lists));
}
