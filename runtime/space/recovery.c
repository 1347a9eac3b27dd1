/* Recovers a continuous flux by averaging at the nodes of an equispaced lattice, on any shape.
 *
 * A point of a reference cell has the coordinates of a simplex, or x and 1 - x for each axis of a
 * box. A node gives each coordinate a whole number of steps. */
#include "runtime/space/recovery.h"

#include "runtime/core/memory.h"
#include "runtime/mesh/geometry.h"
#include "runtime/quadrature/rule.h"
#include "runtime/space/evaluator.h"
#include "runtime/space/function.h"

#include <stdint.h>

enum { HIGHEST_DEGREE = 10, MOST_COORDINATES = 6, CELLS_PER_TASK = 16 * VF_LANES };

typedef struct lattice {
  vf_shape shape;
  int degree, count;
  double (*points)[3];
  int (*steps)[MOST_COORDINATES];
  int (*shares)[8]; /* [node][vertex]: the vertex's weight there, as a whole number */
} lattice;

typedef struct recovery {
  const vf_mesh *mesh;
  lattice nodes;
  int width;
  vf_evaluators *team;
  double *values; /* [cell][node][output] */
  const vf_rule *rule;
  const double *basis; /* [point of the rule][node] */
  double *errors;
} recovery;

static int degree_of(const vf_field *flux) {
  int highest = 1;
  for (int slot = 0; slot < flux->kernel->function_count; slot++) {
    const vf_space *space = flux->functions[slot]->space;
    for (int part = 0; part < space->part_count; part++) {
      int degree = space->parts[part].element->degree;
      if (degree > highest && degree != VF_PIECEWISE_DEGREE)
        highest = degree;
    }
  }
  return highest < HIGHEST_DEGREE ? highest : HIGHEST_DEGREE;
}

/* Returns their count. */
static int find_coordinates(vf_shape shape, const double point[3], double *coordinates) {
  int dim = vf_shapes[shape].dim;
  for (int axis = 0; axis < dim; axis++) {
    coordinates[axis] = point[axis];
    coordinates[dim + axis] = 1 - point[axis];
  }
  if (!vf_shape_is_simplex(shape))
    return 2 * dim;
  for (int axis = 1; axis < dim; axis++)
    coordinates[dim] -= point[axis];
  return dim + 1;
}

/* The product of the node's steps in the coordinates that are 1 at the vertex. */
static int share_of(vf_shape shape, const int *steps, int vertex) {
  double coordinates[MOST_COORDINATES] = {0};
  int share = 1, count = find_coordinates(shape, vf_shapes[shape].vertices[vertex], coordinates);
  for (int k = 0; k < count; k++)
    if (coordinates[k] > 0)
      share *= steps[k];
  return share;
}

/* Adds the point, unless it is outside the cell. */
static void add_node(lattice *nodes, const double point[3]) {
  double coordinates[MOST_COORDINATES] = {0};
  int count = find_coordinates(nodes->shape, point, coordinates),
      *steps = nodes->steps[nodes->count];
  for (int k = 0; k < count; k++) {
    steps[k] = (int)lround(coordinates[k] * nodes->degree);
    if (steps[k] < 0)
      return;
  }
  for (int vertex = 0; vertex < vf_shapes[nodes->shape].vertex_count; vertex++)
    nodes->shares[nodes->count][vertex] = share_of(nodes->shape, steps, vertex);
  for (int axis = 0; axis < 3; axis++)
    nodes->points[nodes->count][axis] = point[axis];
  nodes->count++;
}

static lattice make_lattice(vf_shape shape, int degree) {
  int side = degree + 1, most = 1;
  for (int axis = 0; axis < vf_shapes[shape].dim; axis++)
    most *= side;
  lattice nodes = {.shape = shape, .degree = degree};
  nodes.points = vf_scratch(most, sizeof *nodes.points);
  nodes.steps = vf_scratch(most, sizeof *nodes.steps);
  nodes.shares = vf_scratch(most, sizeof *nodes.shares);
  for (int index = 0; index < most; index++) {
    double point[3];
    for (int axis = 0, rest = index; axis < 3; axis++, rest /= side)
      point[axis] = (double)(rest % side) / degree;
    add_node(&nodes, point);
  }
  return nodes;
}

static double *tabulate_basis(const lattice *nodes, const vf_rule *rule) {
  double *basis = vf_scratch(rule->count, nodes->count * sizeof *basis), *next = basis;
  for (long point = 0; point < rule->count; point++) {
    double coordinates[MOST_COORDINATES] = {0};
    int count = find_coordinates(nodes->shape, rule->points + 3 * point, coordinates);
    for (int node = 0; node < nodes->count; node++, next++) {
      *next = 1;
      for (int k = 0; k < count; k++)
        for (int step = 0; step < nodes->steps[node][k]; step++)
          *next *= (nodes->degree * coordinates[k] - step) / (step + 1);
    }
  }
  return basis;
}

static int task_end(const recovery *job, int task) {
  long end = (task + 1L) * CELLS_PER_TASK;
  return end < job->mesh->cell_count ? (int)end : job->mesh->cell_count;
}

static void evaluate_task(void *context, int task, int thread) {
  const recovery *job = context;
  long nodes = job->nodes.count;
  for (int first = task * CELLS_PER_TASK, end = task_end(job, task); first < end;
       first += VF_LANES) {
    int cells[VF_LANES], count = end - first < VF_LANES ? end - first : VF_LANES;
    for (int lane = 0; lane < count; lane++)
      cells[lane] = first + lane;
    vf_batch batch = {job->mesh, count, cells, .point_count = (int)nodes,
                      .reference = job->nodes.points[0]};
    const double *outputs = vf_evaluator_run(vf_evaluators_get(job->team, thread), &batch);
    double *next = job->values + first * nodes * job->width;
    for (int lane = 0; lane < count; lane++)
      for (long node = 0; node < nodes; node++)
        for (int k = 0; k < job->width; k++)
          *next++ = outputs[(k * nodes + node) * VF_LANES + lane];
  }
}

static uint64_t scramble(uint64_t bits) {
  for (int round = 0; round < 3; round++)
    bits = (bits ^ bits >> 31) * 0x9E3779B97F4A7C15U + 1;
  return bits ^ bits >> 29;
}

/* The same from every cell of a region that has the node, whatever its orientation. */
static uint64_t node_key(const recovery *job, int cell, int node) {
  const int *vertices = vf_mesh_cell(job->mesh, cell);
  uint64_t region = (uint64_t)(uint32_t)job->mesh->regions[cell] << 32, key = 0;
  for (int i = 0; i < job->mesh->cell_size; i++)
    if (job->nodes.shares[node][i])
      key += (uint64_t)job->nodes.shares[node][i] * scramble(region | (uint64_t)vertices[i]);
  return key;
}

/* [cell][node]: a number for each distinct node. Returns their count. */
static long number_nodes(const recovery *job, long *numbers) {
  long mark = vf_mark(), count = 0, total = (long)job->mesh->cell_count * job->nodes.count;
  size_t size = (size_t)(total + total / 2 + 1);
  struct {
    uint64_t key;
    long number_from_one;
  } *table = vf_scratch_zeroed(size, sizeof *table);
  for (int cell = 0; cell < job->mesh->cell_count; cell++)
    for (int node = 0; node < job->nodes.count; node++) {
      uint64_t key = node_key(job, cell, node);
      size_t slot = key % size;
      while (table[slot].number_from_one && table[slot].key != key)
        slot = (slot + 1) % size;
      table[slot].key = key;
      if (!table[slot].number_from_one)
        table[slot].number_from_one = ++count;
      *numbers++ = table[slot].number_from_one - 1;
    }
  vf_unwind(mark);
  return count;
}

/* Takes from each value the mean at its node, weighted by the cells' measures. */
static void subtract_means(const recovery *job, const double *measures) {
  long total = (long)job->mesh->cell_count * job->nodes.count, width = job->width;
  long *numbers = vf_scratch(total, sizeof *numbers), count = number_nodes(job, numbers);
  double *sums = vf_scratch_zeroed(count, (width + 1) * sizeof *sums);
  for (long at = 0; at < total; at++) {
    double *sum = sums + numbers[at] * (width + 1), measure = measures[at / job->nodes.count];
    for (long k = 0; k < width; k++)
      sum[k] += measure * job->values[at * width + k];
    sum[width] += measure;
  }
  for (long at = 0; at < total; at++) {
    const double *sum = sums + numbers[at] * (width + 1);
    for (long k = 0; k < width; k++)
      job->values[at * width + k] -= sum[k] / sum[width];
  }
}

static double mean_square(const recovery *job, const double *values) {
  double sum = 0;
  for (long point = 0; point < job->rule->count; point++)
    for (int k = 0; k < job->width; k++) {
      double value = 0;
      for (long node = 0; node < job->nodes.count; node++)
        value += job->basis[point * job->nodes.count + node] * values[node * job->width + k];
      sum += job->rule->weights[point] * value * value;
    }
  return sum;
}

/* The errors hold the cells' measures so far. */
static void integrate_task(void *context, int task, int thread) {
  (void)thread;
  const recovery *job = context;
  for (long cell = (long)task * CELLS_PER_TASK; cell < task_end(job, task); cell++)
    job->errors[cell] *= mean_square(job, job->values + cell * job->nodes.count * job->width);
}

void vf_recovery_errors(const vf_mesh *mesh, const vf_field *flux, double *errors) {
  long mark = vf_mark();
  recovery job = {.mesh = mesh, .width = vf_field_output_count(flux), .errors = errors};
  job.nodes = make_lattice(mesh->shape, degree_of(flux));
  job.rule = vf_rule_of_degree(mesh->shape, 2 * job.nodes.degree);
  job.basis = tabulate_basis(&job.nodes, job.rule);
  long total = (long)mesh->cell_count * job.nodes.count;
  job.values = vf_scratch(total, job.width * sizeof *job.values);
  job.team = vf_evaluators_new(flux, job.nodes.count, (double)total);
  int tasks = (mesh->cell_count + CELLS_PER_TASK - 1) / CELLS_PER_TASK;
  vf_evaluators_share(job.team, tasks, evaluate_task, &job);
  for (int cell = 0; cell < mesh->cell_count; cell++)
    errors[cell] = vf_mesh_cell_measure(mesh, cell);
  subtract_means(&job, errors);
  vf_parallel(tasks, integrate_task, &job);
  vf_unwind(mark);
}
