/* The assembly data of a space: the unknowns, weights or shares of each cell's shape functions. */
#include "runtime/core/memory.h"
#include "runtime/core/threads.h"
#include "runtime/space/nodes.h"

enum { CELLS_PER_TASK = 1 << 14 };

/* The shape functions of one part on one local node. */
typedef struct run {
  const vf_local_node *node;
  int part, local, first_shape, offset, count;
  const double *to_local; /* NULL if the orientation does not matter */
} run;

typedef struct listing {
  vf_space *space;
  vf_local_node nodes[VF_MOST_LOCAL_NODES];
  run *runs; /* by rising shape */
  int run_count;
  int *dofs;
  double *weights;
} listing;

static vf_twist list_runs(listing *job, int *shape_node) {
  const vf_space *space = job->space;
  int node_count = vf_local_nodes(space->mesh->shape, space->per_entity, job->nodes);
  vf_twist twist = VF_TWIST_NONE;
  job->runs = vf_scratch(space->size, sizeof(run));
  for (int part = 0, shape = 0; part < space->part_count; part++) {
    const vf_element *element = space->parts[part].element;
    twist = element->twist > twist ? element->twist : twist;
    for (int n = 0; n < node_count; n++) {
      const vf_local_node *node = &job->nodes[n];
      run shapes = {
          node, part, n, shape, vf_node_offset(space, part, node), element->per_entity[node->dim],
          NULL};
      if (vf_node_is_oriented(element, node))
        shapes.to_local = element->to_local[node->dim];
      if (shapes.count)
        job->runs[job->run_count++] = shapes;
      for (int k = 0; k < shapes.count; k++)
        shape_node[shape++] = n;
    }
  }
  return twist;
}

/* The weight of the run's j-th unknown in its i-th shape function. */
static double weight_of(const run *shapes, int orientation, int i, int j) {
  int n = shapes->count;
  return shapes->to_local ? shapes->to_local[(orientation * n + i) * n + j] : i == j;
}

static void list_single_shares(void *context, int task, int thread) {
  (void)thread;
  const listing *job = context;
  const vf_space *space = job->space;
  long first = (long)task * CELLS_PER_TASK;
  for (long cell = first; cell < first + CELLS_PER_TASK && cell < space->mesh->cell_count; cell++)
    for (const run *shapes = job->runs; shapes < job->runs + job->run_count; shapes++) {
      int dof = vf_node_first_dof(space, cell, shapes->local) + shapes->offset;
      int orientation = shapes->to_local ? vf_node_orientation(space, cell, shapes->node) : 0;
      long at = cell * space->size + shapes->first_shape;
      for (int i = 0; i < shapes->count; i++) {
        int j = shapes->to_local ? 0 : i;
        while (weight_of(shapes, orientation, i, j) == 0)
          j++;
        job->dofs[at + i] = dof + j;
        if (job->weights)
          job->weights[at + i] = weight_of(shapes, orientation, i, j);
      }
    }
}

/* Counts the shares into `start`, and writes them too unless `shares` is NULL. */
static long list_shares(const listing *job, long *start, vf_share *shares) {
  const vf_space *space = job->space;
  long count = 0;
  for (long cell = 0; cell < space->mesh->cell_count; cell++)
    for (const run *shapes = job->runs; shapes < job->runs + job->run_count; shapes++) {
      vf_dof_range dofs = vf_node_dofs(space, cell, shapes->local, shapes->node->dim, shapes->part);
      int orientation = shapes->to_local ? vf_node_orientation(space, cell, shapes->node) : 0;
      for (int i = 0; i < shapes->count; i++) {
        *start++ = count;
        for (int j = 0; j < dofs.count; j++) {
          double weight = weight_of(shapes, orientation, i, j);
          if (weight != 0 && shares)
            shares[count] = (vf_share){dofs.first + j, weight};
          count += weight != 0;
        }
      }
    }
  return *start = count;
}

void vf_list_dofs(vf_space *space) {
  long mark = vf_mark();
  listing job = {.space = space};
  int *shape_node = vf_allocate(space->size, sizeof *shape_node);
  space->shape_node = shape_node;
  vf_twist twist = list_runs(&job, shape_node);
  size_t shapes = (size_t)space->mesh->cell_count * space->size;
  if (twist == VF_TWIST_MIXES || space->node_counts) {
    long *start = vf_allocate(shapes + 1, sizeof *start);
    space->share_start = start;
    vf_share *shares = vf_allocate(list_shares(&job, start, NULL), sizeof *shares);
    space->shares = shares;
    list_shares(&job, start, shares);
  } else if (space->part_count == 1 && !space->node_start && !twist) {
    space->dofs = space->nodes;
  } else {
    space->dofs = job.dofs = vf_allocate(shapes, sizeof(int));
    if (twist == VF_TWIST_SCALES)
      space->weights = job.weights = vf_allocate(shapes, sizeof(double));
    vf_parallel(space->mesh->cell_count / CELLS_PER_TASK + 1, list_single_shares, &job);
  }
  vf_unwind(mark);
}
