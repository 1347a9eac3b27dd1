/* Ranges, and the parts of an array that share its items. */
#include "runtime/script/arrays.h"

#include "runtime/core/error.h"

#include <limits.h>
#include <stdlib.h>

vf_range vf_range_all(void) { return (vf_range){.step = 1, .all = 1}; }

vf_range vf_range_of(long first, long step, long last) {
  if (!step)
    vf_fail("the step of a range cannot be 0");
  return (vf_range){first, step, last, 0};
}

typedef struct span {
  long first, step, count;
} span;

static void check_index(long index, long size) {
  if (index < 0 || index >= size)
    vf_fail("the index %ld is out of range: the size is %ld", index, size);
}

long vf_range_count(vf_range range, long size) {
  if (range.all)
    return size;
  long length;
  if (__builtin_sub_overflow(range.last, range.first, &length) || labs(length / 2) > LONG_MAX / 4)
    vf_fail("the range from %ld to %ld is too long", range.first, range.last);
  long count = (length + 1) / range.step;
  if (count <= 0)
    return 0;
  check_index(range.first, size);
  check_index(range.first + (count - 1) * range.step, size);
  return count;
}

static span span_of(vf_range range, long size) {
  long count = vf_range_count(range, size);
  return (span){count ? range.first : 0, count > 1 ? range.step : 1, count};
}

vf_array *vf_array_slice(const vf_array *array, vf_range range) {
  span rows = span_of(range, array->n);
  return vf_array_view(array, rows.first * array->step, rows.count, rows.step * array->step);
}

vf_array *vf_array_part(const vf_array *array, long first, long n) {
  return vf_array_slice(array, vf_range_of(first, 1, first + n - 1));
}

vf_array *vf_array_row(const vf_array *table, long row, vf_range columns) {
  check_index(row, table->n);
  return vf_array_slice(vf_array_view(table, row * table->step, table->m, table->column_step),
                        columns);
}

vf_array *vf_array_column(const vf_array *table, vf_range rows, long column) {
  check_index(column, table->m);
  return vf_array_slice(vf_array_view(table, column * table->column_step, table->n, table->step),
                        rows);
}

vf_array *vf_array_block(const vf_array *table, vf_range rows, vf_range columns) {
  span i = span_of(rows, table->n), j = span_of(columns, table->m);
  return vf_array_view_table(table, i.first * table->step + j.first * table->column_step, i.count,
                             i.step * table->step, j.count, j.step * table->column_step);
}

vf_array *vf_array_diagonal(const vf_array *table) {
  return vf_array_view(table, 0, table->n < table->m ? table->n : table->m,
                       table->step + table->column_step);
}

vf_array *vf_array_flat(const vf_array *table) {
  if (table->m > 1 && table->column_step != table->n * table->step)
    vf_fail("only a whole table can be seen as one array");
  return vf_array_view(table, 0, table->n * table->m, table->step);
}

static vf_array *complex_part(const vf_array *array, long part) {
  vf_array *view =
      vf_array_view_table(array, 0, array->n, 2 * array->step, array->m, 2 * array->column_step);
  view->item = VF_ITEM_REAL;
  view->rank = array->rank;
  view->data = (double *)view->data + part;
  return view;
}

vf_array *vf_array_real_part(const vf_array *array) { return complex_part(array, 0); }

vf_array *vf_array_imaginary_part(const vf_array *array) { return complex_part(array, 1); }

vf_array *vf_array_transposed(const vf_array *array) {
  return vf_array_view_table(array, 0, array->m, array->column_step, array->n, array->step);
}

vf_array *vf_array_spread(const vf_array *array, long as_rows) {
  return as_rows ? vf_array_view_table(array, 0, -1, 0, array->n, array->step)
                 : vf_array_view_table(array, 0, array->n, array->step, -1, 0);
}
