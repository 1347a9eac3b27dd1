/* The store for matrices with known patterns: one matrix for each pair of spaces. */
#include "runtime/assemble/cache.h"
#include "runtime/assemble/store.h"
#include "runtime/core/memory.h"
#include "runtime/core/threads.h"
#include "runtime/core/vectorise.h"

#include <string.h>

enum { DOUBLES_IN_A_LINE = 8, DOUBLES_IN_A_PAGE = 512, PAGES_OF_A_TASK = 2048 };
enum { WIDEST_CELL = 4096, GROUP = 10 };

typedef struct block {
  const vf_space *test, *trial;
  const uint16_t *offsets;   /* NULL if entries must be searched for */
  vf_sparse *matrix;         /* NULL if the block is empty */
  int copies;                /* of a plain element, that each space consists of; or 0 */
  const int *shapes_by_node; /* the test shape functions, with those of a node together */
} block;

typedef struct sparse_store {
  vf_local_store store;
  block *blocks; /* [test][trial] */
} sparse_store;

/* One part of a block's values, and the rows of it that a chunk may add to. */
typedef struct target {
  const block *block;
  double *values;
  long step;
  const uint8_t *owners;
  int chunk;
} target;

static void add_by_search(void *context, int row, int column, double value) {
  const target *to = context;
  to->values[to->step * vf_pattern_find(to->block->matrix->pattern, row, column)] += value;
}

/* row[places[j]] += values[slots[j]]. The places are read first, since a processor may hold
 * back every load until it knows where the stores before it go. */
VF_INLINE void add_group(int count, const long *places, const int *slots, const double *values,
                         double *row) {
#pragma GCC unroll 10
  for (int j = 0; j < count; j++)
    row[places[j]] += values[slots[j]];
}

/* In three dimensions the rows of all but the smallest elements outgrow the cache before a cell
 * comes back to them, so the next cell's are fetched while this one's are added. */
VF_INLINE void fetch_rows(const target *to, const vf_local *local, int lane) {
  const vf_space *test = to->block->test;
  if (test->mesh->dim < 3 || lane >= local->count || local->test_cells[lane] < 0)
    return;
  const int *start = to->block->matrix->pattern->start;
  const int *rows = test->dofs + (long)local->test_cells[lane] * test->size;
  for (int i = 0; i < test->size; i++) {
    if (to->owners && to->owners[rows[i]] != to->chunk)
      continue;
    long end = to->step * start[rows[i] + 1];
    for (long k = to->step * start[rows[i]]; k < end; k += DOUBLES_IN_A_LINE)
      __builtin_prefetch(to->values + k, 1, 2);
  }
}

/* For a constant `width` of at most GROUP. */
VF_INLINE void add_plain(const target *to, const vf_local *local, int width) {
  const int *start = to->block->matrix->pattern->start, *dofs = to->block->test->dofs;
  const uint8_t *owners = to->owners;
  long height = to->block->test->size, places[GROUP];
  for (int lane = 0; lane < local->count; lane++) {
    long cell = local->test_cells[lane];
    const double *values = local->values + lane * local->lane_step;
    if (width == GROUP)
      fetch_rows(to, local, lane + 1);
    for (long i = 0; cell >= 0 && i < height; i++) {
      int unknown = dofs[cell * height + i];
      if (owners && owners[unknown] != to->chunk)
        continue;
      const uint16_t *offsets = to->block->offsets + (cell * height + i) * width;
#pragma GCC unroll 10
      for (int j = 0; j < width; j++)
        places[j] = offsets[j];
      add_group(width, places, local->slots + i * width, values, to->values + start[unknown]);
    }
  }
}

/* Adds the square blocks of one test node, whose first row starts at `row`. */
VF_INLINE void add_node_blocks(long copies, long count, long length, const uint16_t *offsets,
                               const int *slots, const double *values, double *row) {
  for (long b = 0; b < count; b++) {
    double *corner = row + offsets[b];
#pragma GCC unroll 3
    for (long r = 0; r < copies; r++)
#pragma GCC unroll 3
      for (long c = 0; c < copies; c++)
        corner[r * length + c] += values[slots[(r * copies * count + c) * count + b]];
  }
}

/* For a constant number of copies of a plain element, of one size in both spaces. */
VF_INLINE void add_copies(const target *to, const vf_local *local, long copies) {
  const vf_space *test = to->block->test;
  const int *start = to->block->matrix->pattern->start;
  long count = test->nodes_per_cell;
  for (int lane = 0; lane < local->count; lane++) {
    long cell = local->test_cells[lane];
    if (count >= GROUP)
      fetch_rows(to, local, lane + 1);
    for (long a = 0; cell >= 0 && a < count; a++) {
      int unknown = test->dofs[cell * test->size + a];
      if (!to->owners || to->owners[unknown] == to->chunk)
        add_node_blocks(copies, count, start[unknown + 1] - start[unknown],
                        to->block->offsets + (cell * count + a) * count,
                        local->slots + a * test->size, local->values + lane * local->lane_step,
                        to->values + start[unknown]);
    }
  }
}

/* Returns 0 if there is no version for these blocks. */
static int add_plain_by_size(const target *to, const vf_local *local) {
  int applies =
      to->block->copies && to->step == 1 &&
      memcmp(local->test_cells, local->trial_cells, (size_t)local->count * sizeof(int)) == 0;
  switch (applies ? to->block->copies : 0) {
  case 1: break;
  case 2: add_copies(to, local, 2); return 1;
  case 3: add_copies(to, local, 3); return 1;
  default: return 0;
  }
  switch (to->block->trial->size) {
  case 3: add_plain(to, local, 3); return 1;
  case 4: add_plain(to, local, 4); return 1;
  case 6: add_plain(to, local, 6); return 1;
  case 10: add_plain(to, local, 10); return 1;
  default: return 0;
  }
}

VF_INLINE void add_run(int count, const int *columns, const int *slots, const double *values,
                       double *row) {
  long places[GROUP];
#pragma GCC unroll 10
  for (int j = 0; j < count; j++)
    // NOLINTNEXTLINE(clang-analyzer-core.*): the first node of a cell sets the columns
    places[j] = columns[j];
  add_group(count, places, slots, values, row);
}

VF_INLINE void add_row(int width, const int *columns, const int *slots, const double *values,
                       double *row) {
  int j = 0;
  for (; j + 6 <= width; j += 6)
    add_run(6, columns + j, slots + j, values, row);
  if (j + 3 <= width) {
    add_run(3, columns + j, slots + j, values, row);
    j += 3;
  }
  for (; j < width; j++)
    add_run(1, columns + j, slots + j, values, row);
}

/* The layout's offsets from a test node to the trial nodes of a lane. For those of another cell
 * than its own it has none, so they are searched for in one of the node's rows. */
static const uint16_t *node_offsets(const block *of, const vf_local *local, int lane, int node,
                                    int row, uint16_t *found) {
  long cell = local->trial_cells[lane], count = of->trial->nodes_per_cell;
  if (cell == local->test_cells[lane])
    return of->offsets + (cell * of->test->nodes_per_cell + node) * count;
  const vf_pattern *pattern = of->matrix->pattern;
  for (long k = 0; k < count; k++) {
    int column = vf_node_start(of->trial, of->trial->nodes[cell * count + k]);
    found[k] = (uint16_t)(vf_pattern_find(pattern, row, column) - pattern->start[row]);
  }
  return found;
}

/* For cells whose nodes may have several unknowns, or whose shape functions have weights. */
static void add_by_nodes(const target *to, const vf_local *local, int lane) {
  const vf_space *test = to->block->test, *trial = to->block->trial;
  const int *start = to->block->matrix->pattern->start, *column_nodes = trial->shape_node;
  const double *values = local->values + lane * local->lane_step;
  long first_row = (long)local->test_cells[lane] * test->size, cell = local->trial_cells[lane];
  int width = trial->size, step = (int)to->step, within[WIDEST_CELL], columns[WIDEST_CELL];
  uint16_t found[WIDEST_CELL];
  const int *nodes = trial->nodes + cell * trial->nodes_per_cell;
  if (width >= GROUP)
    fetch_rows(to, local, lane + 1);
  for (int j = 0; j < width; j++)
    within[j] = trial->dofs[cell * width + j] - vf_node_start(trial, nodes[column_nodes[j]]);
  for (int k = 0, node = -1; k < test->size; k++) {
    int i = to->block->shapes_by_node[k], unknown = test->dofs[first_row + i];
    if (to->owners && to->owners[unknown] != to->chunk)
      continue;
    if (test->shape_node[i] != node) {
      node = test->shape_node[i];
      const uint16_t *offsets = node_offsets(to->block, local, lane, node, unknown, found);
      for (int j = 0; j < width; j++)
        columns[j] = step * (offsets[column_nodes[j]] + within[j]);
    }
    const int *slots = local->slots + (long)i * width;
    double *row = to->values + to->step * start[unknown];
    if (!test->weights && !trial->weights) {
      add_row(width, columns, slots, values, row);
      continue;
    }
    double weight = test->weights ? test->weights[first_row + i] : 1;
    for (int j = 0; j < width; j++)
      // NOLINTNEXTLINE(clang-analyzer-core.*): the first node of a cell sets the columns
      row[columns[j]] +=
          values[slots[j]] * (trial->weights ? weight * trial->weights[cell * width + j] : weight);
  }
}

static void add_to_sparse(vf_local_store *store, const vf_chunk *chunk, const vf_local *local) {
  const block *to_block =
      &((sparse_store *)store)->blocks[local->test * store->trial.count + local->trial];
  target to = {to_block, to_block->matrix->values + local->imaginary, store->is_complex ? 2 : 1,
               vf_chunk_owners(chunk, local->test), chunk->index};
  if (!to_block->offsets) {
    vf_local_spread(store, chunk, local, add_by_search, &to);
  } else if (!add_plain_by_size(&to, local)) {
    for (int lane = 0; lane < local->count; lane++)
      if (local->test_cells[lane] >= 0 && local->trial_cells[lane] >= 0)
        add_by_nodes(&to, local, lane);
  }
}

/* An element is plain if its shape function i is the only one of the cell's node i. */
static int plain_copies(const vf_space *space) {
  int plain = !space->weights && space->size == space->part_count * space->nodes_per_cell;
  for (int i = 0; plain && i < space->size; i++)
    plain = space->shape_node[i] == i % space->nodes_per_cell &&
            space->parts[i / space->nodes_per_cell].element == space->parts->element;
  return plain ? space->part_count : 0;
}

static int common_copies(const vf_space *test, const vf_space *trial) {
  int copies = plain_copies(test);
  return copies == plain_copies(trial) && (copies == 1 || test->size == trial->size) ? copies : 0;
}

static const int *shapes_by_node(const vf_space *space) {
  int *shapes = vf_scratch((size_t)space->size, sizeof(int)), count = 0;
  for (int node = 0; node < space->nodes_per_cell; node++)
    for (int i = 0; i < space->size; i++)
      if (space->shape_node[i] == node)
        shapes[count++] = i;
  return shapes;
}

static long double_count(const vf_sparse *matrix) {
  return vf_sparse_count(matrix) * (matrix->is_complex ? 2 : 1);
}

/* A fresh page that is read before it is written faults twice, and is no longer a huge one. */
static void touch_pages(void *context, int task, int thread) {
  (void)thread;
  vf_sparse *matrix = context;
  long stretch = (long)DOUBLES_IN_A_PAGE * PAGES_OF_A_TASK, count = double_count(matrix);
  for (long k = task * stretch; k < count && k < (task + 1) * stretch; k += DOUBLES_IN_A_PAGE)
    matrix->values[k] = 0;
}

static block new_block(const vf_space *test, const vf_space *trial, const vf_layout *layout,
                       int is_complex) {
  int is_direct = !test->share_start && !trial->share_start && trial->size <= WIDEST_CELL;
  vf_sparse *matrix = vf_sparse_new(layout->pattern, is_complex);
  vf_parallel((int)(double_count(matrix) / DOUBLES_IN_A_PAGE / PAGES_OF_A_TASK) + 1, touch_pages,
              matrix);
  return (block){test,
                 trial,
                 is_direct ? layout->offsets : NULL,
                 matrix,
                 is_direct ? common_copies(test, trial) : 0,
                 is_direct ? shapes_by_node(test) : NULL};
}

vf_local_store *vf_sparse_store_new(vf_space_list test, vf_space_list trial, int is_complex,
                                    const vf_layout *const *layouts) {
  sparse_store *self = vf_scratch(1, sizeof *self);
  int count = test.count * trial.count;
  *self = (sparse_store){{add_to_sparse, is_complex, 0, test, trial},
                         vf_scratch_zeroed((size_t)count, sizeof(block))};
  for (int k = 0; k < count; k++)
    if (layouts[k])
      self->blocks[k] = new_block(test.spaces[k / trial.count], trial.spaces[k % trial.count],
                                  layouts[k], is_complex);
  return &self->store;
}

/* Copies a row of a block to the place `next` of the whole. Returns the place after it. */
static int append_row(vf_sparse *whole, int next, const vf_sparse *part, int row, int shift) {
  long step = whole->is_complex ? 2 : 1;
  int first = part->pattern->start[row], length = part->pattern->start[row + 1] - first;
  const int *restrict columns = part->pattern->index + first;
  int *restrict index = whole->pattern->index + next;
  for (int k = 0; k < length; k++)
    index[k] = columns[k] + shift;
  memcpy(whole->values + step * next, part->values + step * first,
         (size_t)(step * length) * sizeof(double));
  return next + length;
}

vf_sparse *vf_sparse_store_matrix(const vf_local_store *store) {
  const block *blocks = ((const sparse_store *)store)->blocks;
  vf_space_list test = store->test, trial = store->trial;
  if (test.count * trial.count == 1 && blocks->matrix)
    return blocks->matrix;
  long entries = 0;
  for (int k = 0; k < test.count * trial.count; k++)
    entries += blocks[k].matrix ? vf_sparse_count(blocks[k].matrix) : 0;
  vf_pattern *pattern = vf_pattern_new(vf_space_list_start(test, test.count),
                                       vf_space_list_start(trial, trial.count), entries);
  vf_sparse *whole = vf_sparse_new(pattern, store->is_complex);
  int next = 0, *start = pattern->start;
  for (int s = 0; s < test.count; s++, blocks += trial.count)
    for (int row = 0; row < test.spaces[s]->dof_count; row++) {
      *start++ = next;
      for (int t = 0, shift = 0; t < trial.count; shift += trial.spaces[t++]->dof_count)
        if (blocks[t].matrix)
          next = append_row(whole, next, blocks[t].matrix, row, shift);
    }
  vf_share_pattern(test.spaces[0], whole);
  return whole;
}
