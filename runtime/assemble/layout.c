/* Builds a pattern on nodes, not on unknowns: a node's rows are all alike. Each node gathers the
 * nodes of the cells around it, sorts them, and tells those cells where they went. */
#include "runtime/assemble/layout.h"

#include "runtime/core/error.h"
#include "runtime/core/ints.h"
#include "runtime/core/memory.h"
#include "runtime/core/threads.h"
#include "runtime/core/vectorise.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

enum { GROUP = 6, RANKED_TOGETHER = 8, LONGEST_RANKED = 192, FEWEST_NODES_OF_A_TASK = 4096 };

/* The rows of some nodes. Their columns go to a stretch of the index that surely has room. */
typedef struct node_range {
  int first, end;
  long start, length;
  int too_long; /* whether a row has outgrown the offsets */
} node_range;

typedef struct builder {
  const vf_space *test, *trial;
  const int *neighbours; /* or NULL */
  int facet_count;
  vf_layout *layout;
  int *use_start; /* [test node + 1] */
  int *uses;      /* the places in test->nodes that hold each node */
  int most_uses;
  node_range *ranges;
} builder;

/* What a task knows of a trial node. */
typedef struct column_node {
  int seen_by; /* one more than the last test node that met it */
  int offset;
} column_node;

static void destroy_layout(void *object) {
  vf_layout *self = object;
  vf_release(self->pattern);
  vf_free(self->offsets);
}

static void find_uses(builder *self, const char *covered) {
  const vf_space *test = self->test;
  int cell_count = test->mesh->cell_count, size = test->nodes_per_cell;
  if ((long)cell_count * size > INT_MAX)
    vf_fail("this fespace is too large for a matrix");
  int *start = vf_scratch((size_t)test->node_count + 2, sizeof(int));
  memset(start, 0, ((size_t)test->node_count + 2) * sizeof(int));
  for (int cell = 0; cell < cell_count; cell++)
    if (!covered || covered[cell])
      for (int place = cell * size; place < (cell + 1) * size; place++)
        start[test->nodes[place] + 2]++;
  for (int node = 0; node < test->node_count; node++) {
    if (start[node + 2] > self->most_uses)
      self->most_uses = start[node + 2];
    start[node + 2] += start[node + 1];
  }
  int *uses = vf_scratch((size_t)start[test->node_count + 1], sizeof(int));
  for (int cell = 0; cell < cell_count; cell++)
    if (!covered || covered[cell])
      for (int place = cell * size; place < (cell + 1) * size; place++)
        uses[start[test->nodes[place] + 1]++] = place;
  self->use_start = start;
  self->uses = uses;
}

/* The numbers differ, so the rank of one is how many are smaller: that needs no branch. `found` has
 * room for RANKED_TOGETHER more. */
VF_INLINE void sort_distinct(int count, const int *restrict found, int *restrict sorted) {
  if (count > LONGEST_RANKED) {
    memcpy(sorted, found, (size_t)count * sizeof(int));
    qsort(sorted, (size_t)count, sizeof(int), vf_compare_ints);
    return;
  }
  for (int first = 0; first < count; first += RANKED_TOGETHER) {
    int ranks[RANKED_TOGETHER] = {0};
    for (int other = 0; other < count; other++)
      for (int k = 0; k < RANKED_TOGETHER; k++)
        ranks[k] += found[other] < found[first + k];
    for (int k = 0; k < RANKED_TOGETHER && first + k < count; k++)
      sorted[ranks[k]] = found[first + k];
  }
}

/* Appends the nodes that are new. Loads and stores go in separate loops, since a processor may hold
 * back every load until it knows where the stores before it go. */
VF_INLINE int gather_group(const int *nodes, int size, int mark, column_node *columns, int *found,
                           int count) {
  int group[GROUP], is_new[GROUP];
#pragma GCC unroll 6
  for (int j = 0; j < size; j++)
    group[j] = nodes[j];
#pragma GCC unroll 6
  for (int j = 0; j < size; j++) {
    is_new[j] = columns[group[j]].seen_by != mark;
    columns[group[j]].seen_by = mark;
  }
#pragma GCC unroll 6
  for (int j = 0; j < size; j++) {
    found[count] = group[j];
    count += is_new[j];
  }
  return count;
}

VF_INLINE int gather_cell(const int *nodes, int size, int mark, column_node *columns, int *found,
                          int count) {
  for (; size >= GROUP; size -= GROUP, nodes += GROUP)
    count = gather_group(nodes, GROUP, mark, columns, found, count);
  return gather_group(nodes, size, mark, columns, found, count);
}

/* The trial nodes that a test node meets. The sizes are the nodes in a cell. */
VF_INLINE int gather(const builder *self, int node, int test_size, int size, column_node *columns,
                     int *found) {
  const int *nodes = self->trial->nodes;
  int count = 0;
  for (int use = self->use_start[node], end = self->use_start[node + 1]; use < end; use++) {
    long cell = (unsigned)self->uses[use] / (unsigned)test_size;
    count = gather_cell(nodes + cell * size, size, node + 1, columns, found, count);
    for (int facet = 0; self->neighbours && facet < self->facet_count; facet++) {
      int side = self->neighbours[cell * self->facet_count + facet];
      if (side >= 0)
        count = gather_cell(nodes + (long)(side / self->facet_count) * size, size, node + 1,
                            columns, found, count);
    }
  }
  return count;
}

VF_INLINE int write_columns(const vf_space *trial, int count, const int *sorted,
                            column_node *columns, int *row) {
  const int *start = trial->node_start;
  int length = 0;
  for (int k = 0; k < count; k++) {
    int node = sorted[k];
    columns[node].offset = length;
    if (!start)
      row[length++] = node;
    else
      for (int column = start[node], end = start[node + 1]; column < end; column++)
        row[length++] = column;
  }
  return length;
}

VF_INLINE void write_offsets(const builder *self, int node, int test_size, int size,
                             const column_node *columns) {
  for (int use = self->use_start[node], end = self->use_start[node + 1]; use < end; use++) {
    unsigned place = (unsigned)self->uses[use];
    const int *nodes = self->trial->nodes + (long)(place / (unsigned)test_size) * size;
    uint16_t *offsets = self->layout->offsets + (long)place * size;
#pragma GCC unroll 10
    for (int j = 0; j < size; j++)
      offsets[j] = (uint16_t)columns[nodes[j]].offset;
  }
}

/* Leaves the length of each row in the place of the next one's start. */
VF_INLINE void build_range(const builder *self, node_range *range, int test_size, int size) {
  size_t room =
      (size_t)self->most_uses * (size_t)(size * (self->facet_count + 1)) + RANKED_TOGETHER;
  int *found = vf_scratch_zeroed(room, sizeof(int)), *sorted = vf_scratch(room, sizeof(int));
  column_node *columns = vf_scratch((size_t)self->trial->node_count, sizeof *columns);
  memset(columns, 0, (size_t)self->trial->node_count * sizeof *columns);
  vf_pattern *pattern = self->layout->pattern;
  int *next = pattern->index + range->start;
  for (int node = range->first; node < range->end; node++) {
    int first = vf_node_start(self->test, node), end = vf_node_start(self->test, node + 1);
    if (first == end)
      continue;
    int count = gather(self, node, test_size, size, columns, found);
    sort_distinct(count, found, sorted);
    int length = write_columns(self->trial, count, sorted, columns, next);
    range->too_long |= length > UINT16_MAX;
    write_offsets(self, node, test_size, size, columns);
    for (int row = first; row < end; row++, next += length) {
      pattern->start[row + 1] = length;
      if (row > first)
        memcpy(next, next - length, (size_t)length * sizeof(int));
    }
  }
  range->length = next - pattern->index - range->start;
}

VF_VECTORISED static void build_rows(const builder *self, node_range *range) {
  int test_size = self->test->nodes_per_cell, size = self->trial->nodes_per_cell;
  if (test_size == 3 && size == 3)
    build_range(self, range, 3, 3);
  else if (test_size == 4 && size == 4)
    build_range(self, range, 4, 4);
  else if (test_size == 6 && size == 6)
    build_range(self, range, 6, 6);
  else if (test_size == 10 && size == 10)
    build_range(self, range, 10, 10);
  else
    build_range(self, range, test_size, size);
}

static void build_task(void *context, int task, int thread) {
  (void)thread;
  const builder *self = context;
  build_rows(self, &self->ranges[task]);
}

/* Shares out the nodes by their uses. Returns the room that all ranges need. */
static long plan_ranges(builder *self, int count) {
  const vf_space *test = self->test;
  long cell_width = (long)self->trial->size * (self->neighbours ? self->facet_count + 1 : 1);
  long room = 0, use_count = self->use_start[test->node_count];
  self->ranges = vf_scratch_zeroed((size_t)count, sizeof(node_range));
  int node = 0;
  for (int task = 0; task < count; task++) {
    self->ranges[task] = (node_range){.first = node, .start = room};
    for (; node < test->node_count && self->use_start[node] <= use_count * (task + 1) / count;
         node++)
      room += cell_width * (self->use_start[node + 1] - self->use_start[node]) *
              (vf_node_start(test, node + 1) - vf_node_start(test, node));
    self->ranges[task].end = node;
  }
  return room;
}

static void join_ranges(const builder *self, int count) {
  vf_layout *layout = self->layout;
  vf_pattern *pattern = layout->pattern;
  long entries = 0;
  for (const node_range *range = self->ranges; range < self->ranges + count; range++) {
    if (range->start > entries)
      memmove(pattern->index + entries, pattern->index + range->start,
              (size_t)range->length * sizeof(int));
    entries += range->length;
    if (range->too_long) {
      vf_free(layout->offsets);
      layout->offsets = NULL;
    }
  }
  if (entries > INT_MAX)
    vf_fail("this matrix would have more than %d entries", INT_MAX);
  pattern->index = vf_reallocate(pattern->index, (size_t)entries, sizeof(int));
  for (int row = 0; row < pattern->rows; row++)
    pattern->start[row + 1] += pattern->start[row];
}

vf_layout *vf_layout_new(const vf_space *test, const vf_space *trial, vf_coverage coverage) {
  long mark = vf_mark();
  const vf_mesh *mesh = test->mesh;
  vf_layout *layout = vf_object_new(sizeof *layout, destroy_layout);
  builder self = {.test = test,
                  .trial = trial,
                  .neighbours = coverage.neighbours ? vf_mesh_neighbours(mesh) : NULL,
                  .facet_count = vf_shapes[mesh->shape].facet_count,
                  .layout = layout};
  find_uses(&self, coverage.cells);
  int count = test->node_count / FEWEST_NODES_OF_A_TASK + 1;
  if (count > vf_thread_count())
    count = vf_thread_count();
  layout->pattern = vf_retain(vf_pattern_new(test->dof_count, trial->dof_count, 0));
  /* Most of this room is never touched, and so costs no memory. */
  layout->pattern->index =
      vf_reallocate(layout->pattern->index, (size_t)plan_ranges(&self, count), sizeof(int));
  layout->offsets = vf_allocate((size_t)mesh->cell_count * (size_t)test->nodes_per_cell,
                                (size_t)trial->nodes_per_cell * sizeof(uint16_t));
  vf_parallel(count, build_task, &self);
  join_ranges(&self, count);
  return vf_unwind_keeping(mark, layout);
}
