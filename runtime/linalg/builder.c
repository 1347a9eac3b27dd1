/* The row-by-row builder, and the matrices made with it: from triplets, blocks and tables. */
#include "runtime/linalg/builder.h"

#include "runtime/core/error.h"
#include "runtime/core/memory.h"

#include <limits.h>
#include <stdbool.h>
#include <stdlib.h>

enum { SHORT_ROW = 96 };

vf_builder vf_builder_start(long rows, long columns, int is_complex, long expected) {
  if (rows < 0 || columns < 0 || rows >= INT_MAX || columns >= INT_MAX)
    vf_fail("a matrix cannot have the size %ld by %ld", rows, columns);
  size_t room = (size_t)(expected < INT_MAX ? expected : INT_MAX);
  vf_pattern *pattern = vf_pattern_new((int)rows, (int)columns, (long)room);
  pattern->start[rows] = 0;
  vf_builder builder = {.matrix = vf_sparse_new(pattern, is_complex), .index_room = room};
  vf_reserve(&builder.matrix->values, &builder.value_room, room, vf_scalar_size(is_complex));
  builder.present = vf_scratch((size_t)columns, sizeof(int));
  builder.last_row = vf_scratch_zeroed((size_t)columns, sizeof(int));
  builder.sums = vf_scratch((size_t)columns, sizeof(vf_complex));
  return builder;
}

void vf_builder_add_row(vf_builder *builder, const vf_sparse *matrix, int row, int shift,
                        vf_complex scale) {
  const vf_pattern *pattern = matrix->pattern;
  int is_complex = builder->matrix->is_complex;
  for (int k = pattern->start[row]; k < pattern->start[row + 1]; k++) {
    vf_complex value = vf_scalar_get(matrix->is_complex, matrix->values, k);
    vf_builder_add(builder, pattern->index[k] + shift, vf_scalar_times(is_complex, scale, value));
  }
}

static int compare_columns(const void *a, const void *b) {
  return *(const int *)a - *(const int *)b;
}

static void sort_columns(int *columns, int count) {
  int i = 1;
  while (i < count && columns[i - 1] < columns[i])
    i++;
  if (i < count && count > SHORT_ROW) {
    qsort(columns, (size_t)count, sizeof *columns, compare_columns);
    return;
  }
  for (; i < count; i++) {
    int column = columns[i], place = i;
    for (; place > 0 && columns[place - 1] > column; place--)
      columns[place] = columns[place - 1];
    columns[place] = column;
  }
}

void vf_builder_end_row(vf_builder *builder) {
  vf_sparse *matrix = builder->matrix;
  vf_pattern *pattern = matrix->pattern;
  long first = pattern->start[builder->row], end = first + builder->count;
  if (end > INT_MAX)
    vf_fail("a matrix cannot have more than %d entries", INT_MAX);
  vf_reserve(&pattern->index, &builder->index_room, (size_t)end, sizeof(int));
  vf_reserve(&matrix->values, &builder->value_room, (size_t)end,
             vf_scalar_size(matrix->is_complex));
  sort_columns(builder->present, builder->count);
  for (int i = 0; i < builder->count; i++) {
    int column = builder->present[i];
    pattern->index[first + i] = column;
    vf_scalar_set(matrix->is_complex, matrix->values, first + i, builder->sums[column]);
  }
  pattern->start[++builder->row] = (int)end;
  builder->count = 0;
}

typedef struct triplet {
  int row, column;
  vf_complex value;
} triplet;

struct vf_triplets {
  vf_object object;
  int is_complex;
  size_t count, room;
  triplet *items;
};

static void destroy_triplets(void *object) { vf_free(((vf_triplets *)object)->items); }

vf_triplets *vf_triplets_new(int is_complex) {
  vf_triplets *self = vf_object_new(sizeof *self, destroy_triplets);
  self->is_complex = is_complex;
  return self;
}

void vf_triplets_add(vf_triplets *triplets, int row, int column, vf_complex value) {
  if (triplets->count == triplets->room)
    vf_reserve(&triplets->items, &triplets->room, triplets->count + 1, sizeof(triplet));
  triplets->items[triplets->count++] = (triplet){row, column, value};
}

/* A stable counting sort. Row i ends at `ends[i]`. */
static const triplet **sort_by_row(int rows, int columns, int list_count, vf_triplets *const *lists,
                                   size_t *ends) {
  for (int list = 0; list < list_count; list++)
    for (size_t k = 0; k < lists[list]->count; k++) {
      const triplet *item = &lists[list]->items[k];
      if (item->row < 0 || item->row >= rows || item->column < 0 || item->column >= columns)
        vf_fail("the entry (%d, %d) is outside a matrix of size %d by %d", item->row, item->column,
                rows, columns);
      ends[item->row + 1]++;
    }
  for (int i = 0; i < rows; i++)
    ends[i + 1] += ends[i];
  const triplet **sorted = (const triplet **)vf_scratch(ends[rows], sizeof(void *));
  for (int list = 0; list < list_count; list++)
    for (size_t k = 0; k < lists[list]->count; k++)
      sorted[ends[lists[list]->items[k].row]++] = &lists[list]->items[k];
  return sorted;
}

vf_sparse *vf_sparse_from_triplets(int rows, int columns, int list_count,
                                   vf_triplets *const *lists) {
  long mark = vf_mark();
  int is_complex = 0;
  for (int list = 0; list < list_count; list++)
    is_complex |= lists[list]->is_complex;
  vf_builder builder = vf_builder_start(rows, columns, is_complex, 0);
  size_t *ends = vf_scratch_zeroed((size_t)rows + 1, sizeof *ends), k = 0;
  const triplet **sorted = sort_by_row(rows, columns, list_count, lists, ends);
  for (int i = 0; i < rows; i++) {
    for (; k < ends[i]; k++)
      vf_builder_add(&builder, sorted[k]->column, sorted[k]->value);
    vf_builder_end_row(&builder);
  }
  return vf_unwind_keeping(mark, builder.matrix);
}

static bool share_pattern(int rows, int columns, int count, const vf_sparse_block *blocks) {
  for (int b = 0; b < count; b++) {
    const vf_pattern *pattern = blocks[b].matrix->pattern;
    if (pattern->rows != rows || pattern->columns != columns ||
        !vf_pattern_equal(pattern, blocks[0].matrix->pattern))
      return false;
  }
  return count > 0;
}

static void add_values(vf_sparse *sum, const vf_sparse *term, vf_complex scale) {
  long count = vf_sparse_count(sum);
  if (!sum->is_complex && !term->is_complex)
    for (long k = 0; k < count; k++)
      sum->values[k] += creal(scale) * term->values[k];
  else
    for (long k = 0; k < count; k++)
      vf_scalar_add(sum->is_complex, sum->values, k,
                    vf_scalar_times(1, scale, vf_scalar_get(term->is_complex, term->values, k)));
}

vf_sparse *vf_sparse_from_blocks(int rows, int columns, int is_complex, int count,
                                 const vf_sparse_block *blocks) {
  if (share_pattern(rows, columns, count, blocks)) {
    vf_sparse *sum = vf_sparse_new(blocks[0].matrix->pattern, is_complex);
    for (int b = 0; b < count; b++)
      add_values(sum, blocks[b].matrix, blocks[b].scale);
    return sum;
  }
  long mark = vf_mark(), expected = 0;
  for (int b = 0; b < count; b++)
    expected += vf_sparse_count(blocks[b].matrix);
  vf_builder builder = vf_builder_start(rows, columns, is_complex, expected);
  for (int i = 0; i < rows; i++) {
    for (const vf_sparse_block *block = blocks; block < blocks + count; block++)
      if (i >= block->row && i - block->row < block->matrix->pattern->rows)
        vf_builder_add_row(&builder, block->matrix, i - block->row, block->column, block->scale);
    vf_builder_end_row(&builder);
  }
  return vf_unwind_keeping(mark, builder.matrix);
}

vf_sparse *vf_sparse_from_dense(const vf_array *table, int keep_zeros) {
  long mark = vf_mark();
  int is_complex = table->item == VF_ITEM_COMPLEX;
  if (table->item == VF_ITEM_INT)
    table = vf_array_copy(table, VF_ITEM_REAL);
  vf_builder builder =
      vf_builder_start(table->n, table->m, is_complex, keep_zeros ? table->n * table->m : 0);
  for (long i = 0; i < table->n; i++) {
    for (int j = 0; j < table->m; j++) {
      vf_complex value =
          vf_scalar_get(is_complex, table->data, i * table->step + j * table->column_step);
      if (keep_zeros || value != 0)
        vf_builder_add(&builder, j, value);
    }
    vf_builder_end_row(&builder);
  }
  return vf_unwind_keeping(mark, builder.matrix);
}
