/* Feeds the kernel of an element-wise expression. Packed arrays go to it as they are; strided ones
 * pass through small buffers, so no temporary array is ever made unless the target overlaps. */
#include "runtime/script/arrays.h"

#include "runtime/core/memory.h"

#include <stdbool.h>
#include <string.h>

enum { CHUNK = 256, FEW_ARRAYS = 8 };

static bool is_packed(const vf_array *array) {
  return array->step == 1 && (array->m == 1 || array->column_step == array->n);
}

static char *item_at(const vf_array *array, long i, long j) {
  return (char *)array->data +
         (i * array->step + j * array->column_step) * vf_item_size(array->item);
}

static void copy_items(void *to, long to_step, const void *from, long from_step, long n,
                       vf_item item) {
  if (item == VF_ITEM_COMPLEX)
    for (long i = 0; i < n; i++)
      ((vf_complex *)to)[i * to_step] = ((const vf_complex *)from)[i * from_step];
  else
    for (long i = 0; i < n; i++)
      memcpy((double *)to + i * to_step, (const double *)from + i * from_step, sizeof(double));
}

void vf_array_fill(vf_array *target, const vf_number *number) {
  for (long j = 0; j < target->m; j++)
    copy_items(item_at(target, 0, j), target->step, number, 0, target->n, target->item);
}

/* The sizes that the arrays agree on. A size of -1 suits any. */
static void common_sizes(int count, const vf_array *const *arrays, long *n, long *m) {
  *n = *m = -1;
  for (int k = 0; k < count; k++) {
    const vf_array *array = arrays[k];
    long rows = array->n < 0 ? *n : array->n, columns = array->m < 0 ? *m : array->m;
    if ((*n >= 0 && rows != *n) || (*m >= 0 && columns != *m))
      vf_array_size_error(array->rank, *n, *m, rows, columns);
    *n = rows;
    *m = columns;
  }
}

/* Item by item, a target may be its own operand; any other overlap needs a copy. */
static const vf_array *safe_operand(const vf_array *target, const vf_array *array) {
  if (array->buffer != target->buffer ||
      (array->data == target->data && array->item == target->item && array->step == target->step &&
       (array->m == 1 || array->column_step == target->column_step)))
    return array;
  if (array->n >= 0 && array->m >= 0)
    return vf_array_copy(array, array->item);
  bool as_rows = array->n < 0;
  const vf_array *line = vf_array_view(array, 0, as_rows ? array->m : array->n,
                                       as_rows ? array->column_step : array->step);
  return vf_array_spread(vf_array_copy(line, line->item), as_rows);
}

static void run_in_chunks(vf_code_function *run, vf_loop_arguments arguments,
                          const vf_array *target, int count, const vf_array *const *arrays,
                          const void **items) {
  vf_complex *buffers = vf_scratch((size_t)(count + 1) * CHUNK, sizeof *buffers);
  for (long j = 0; j < target->m; j++)
    for (long i = 0; i < target->n; i += CHUNK) {
      arguments.n = target->n - i < CHUNK ? target->n - i : CHUNK;
      for (long k = 0; k < count; k++) {
        items[k] = item_at(arrays[k], i, j);
        if (arrays[k]->step == 1)
          continue;
        copy_items(buffers + (k + 1) * CHUNK, 1, items[k], arrays[k]->step, arguments.n,
                   arrays[k]->item);
        items[k] = buffers + (k + 1) * CHUNK;
      }
      arguments.target = target->step == 1 ? (void *)item_at(target, i, j) : buffers;
      run(&arguments);
      if (target->step != 1)
        copy_items(item_at(target, i, j), target->step, buffers, 1, arguments.n, target->item);
    }
}

vf_array *vf_array_loop(vf_code *code, int operations, vf_array *target, vf_item item, int count,
                        const vf_array *const *arrays, const vf_number *numbers) {
  long n, m;
  common_sizes(count, arrays, &n, &m);
  if (target)
    vf_array_conform(target, n, m);
  else
    target = arrays[0]->rank == 1 ? vf_array_new(item, n) : vf_array_new_table(item, n, m);
  const vf_array *few_operands[FEW_ARRAYS];
  const void *few_items[FEW_ARRAYS];
  const vf_array **operands =
      count > FEW_ARRAYS ? vf_scratch((size_t)count, sizeof(void *)) : few_operands;
  const void **items = count > FEW_ARRAYS ? vf_scratch((size_t)count, sizeof(void *)) : few_items;
  bool all_packed = is_packed(target);
  for (int k = 0; k < count; k++) {
    operands[k] = safe_operand(target, arrays[k]);
    items[k] = operands[k]->data;
    all_packed &= is_packed(operands[k]);
  }
  vf_code_function *run = vf_code_prepare(code, (double)operations * (double)n * (double)m);
  vf_loop_arguments arguments = {n * m, target->data, items, numbers};
  if (all_packed)
    run(&arguments);
  else
    run_in_chunks(run, arguments, target, count, operands, items);
  return target;
}
