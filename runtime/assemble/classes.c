/* Sorts cells by their variants, and tabulates what an integrand takes of an element. */
#include "runtime/assemble/classes.h"

#include "runtime/core/memory.h"
#include "runtime/mesh/curved.h"

#include <limits.h>
#include <stdlib.h>

typedef struct sorted_cell {
  long key;
  int cell, label;
} sorted_cell;

static int compare_cells(const void *first, const void *second) {
  const sorted_cell *a = first, *b = second;
  return a->key != b->key ? (a->key > b->key) - (a->key < b->key) : a->cell - b->cell;
}

/* Sorts by the keys, and replaces each by its rank among them. Returns their number. */
static int rank_keys(sorted_cell *cells, long count) {
  long sorted = 1, last = -1, rank = -1;
  while (sorted < count && compare_cells(&cells[sorted - 1], &cells[sorted]) < 0)
    sorted++;
  if (sorted < count)
    qsort(cells, (size_t)count, sizeof *cells, compare_cells);
  for (long k = 0; k < count; k++) {
    rank += cells[k].key != last;
    last = cells[k].key;
    cells[k].key = rank;
  }
  return (int)rank + 1;
}

int vf_sort_into_classes(const vf_pulled *pulled, const vf_mesh *mesh, const vf_piece *cells,
                         vf_piece **classes) {
  sorted_cell *order = vf_scratch((size_t)cells->count, sizeof *order);
  const char *bent = vf_mesh_is_affine(mesh) ? NULL : vf_mesh_bent_cells(mesh);
  for (long k = 0; k < cells->count; k++) {
    int cell = cells->cells ? cells->cells[k] : (int)k;
    order[k] = (sorted_cell){bent && bent[cell], cell, cells->labels ? cells->labels[k] : 0};
  }
  int count = rank_keys(order, cells->count);
  const vf_space *last = NULL;
  for (int side = 0; side < 2; side++)
    for (int part = 0; part < pulled->part_counts[side]; part++) {
      const vf_space *space = pulled->parts[side][part].where.space;
      if (!space || !space->variants || space == last)
        continue;
      for (long k = 0; k < cells->count; k++)
        order[k].key = order[k].key * (UCHAR_MAX + 1) + space->variants[order[k].cell];
      count = rank_keys(order, cells->count);
      last = space;
    }
  int *listed = vf_scratch((size_t)cells->count, sizeof(int));
  int *labels = cells->labels ? vf_scratch((size_t)cells->count, sizeof(int)) : NULL;
  *classes = vf_scratch((size_t)count, sizeof **classes);
  for (long k = 0; k < cells->count; k++) {
    vf_piece *piece = &(*classes)[order[k].key];
    if (k == 0 || order[k].key != order[k - 1].key) {
      *piece = *cells;
      piece->cells = listed + k;
      piece->labels = labels ? labels + k : NULL;
      piece->count = 0;
    }
    listed[k] = order[k].cell;
    if (labels)
      labels[k] = order[k].label;
    piece->count++;
  }
  return count;
}

int vf_class_is_bent(const vf_mesh *mesh, const vf_piece *cells) {
  return !vf_mesh_is_affine(mesh) && vf_mesh_bent_cells(mesh)[cells->cells[0]];
}

const vf_element *vf_class_element(const vf_pulled_part *part, const vf_piece *cells) {
  const vf_space *space = part->where.space;
  return space ? vf_space_element(space, part->where.part, cells->cells[0]) : NULL;
}

vf_summands vf_summands_of(int take, int dim) {
  if (take == VF_TAKE_DIV)
    return (vf_summands){dim, {VF_TAKE_SLOPE, VF_TAKE_SLOPE + 4, VF_TAKE_SLOPE + 8}, {1, 1, 1}};
  if (take < VF_TAKE_CURL)
    return (vf_summands){1, {take}, {1}};
  int plane = take - VF_TAKE_CURL, a = plane / 2, r = plane + 1 - a;
  return (vf_summands){2, {VF_TAKE_SLOPE + 3 * r + a, VF_TAKE_SLOPE + 3 * a + r}, {1, -1}};
}

/* The element's values and first derivatives, each tabulated when it is first needed. */
typedef struct tabulation {
  const vf_element *element;
  const vf_rule *rule;
  double *tables[4];
} tabulation;

static void add_summand(tabulation *self, int take, int sign, double *sum) {
  const vf_element *element = self->element;
  long count = (long)self->rule->count * element->size;
  int is_value = take < VF_TAKE_SLOPE, component = is_value ? take : (take - VF_TAKE_SLOPE) / 3;
  vf_derivative derivative = is_value ? VF_VALUE : VF_DX + (take - VF_TAKE_SLOPE) % 3;
  if (!self->tables[derivative]) {
    self->tables[derivative] = vf_scratch((size_t)(count * element->components), sizeof(double));
    vf_element_tabulate(element, derivative, self->rule->count, self->rule->points,
                        self->tables[derivative]);
  }
  for (long k = 0; k < count; k++)
    sum[k] += sign * self->tables[derivative][k * element->components + component];
}

vf_array *vf_operand_table(const vf_element *element, unsigned takes, const vf_rule *rule) {
  long mark = vf_mark(), size = (long)rule->count * (element ? element->size : 1);
  vf_array *table = vf_array_new(VF_ITEM_REAL, size * __builtin_popcount(takes));
  double *operand = table->data;
  for (long k = 0; !element && k < size; k++)
    operand[k] = 1;
  tabulation tables = {element, rule, {NULL}};
  for (; element && takes; takes &= takes - 1, operand += size) {
    vf_summands sum = vf_summands_of(__builtin_ctz(takes), vf_shapes[rule->shape].dim);
    for (int k = 0; k < sum.count; k++)
      add_summand(&tables, sum.takes[k], sum.signs[k], operand);
  }
  return vf_unwind_keeping(mark, table);
}
