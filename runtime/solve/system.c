/* Products with a structured matrix, and its entries. */
#include "runtime/solve/system.h"

#include "runtime/core/memory.h"
#include "runtime/core/processes.h"
#include "runtime/linalg/algebra.h"
#include "runtime/linalg/scalar.h"
#include "runtime/linalg/vector.h"

#include <string.h>

static void destroy(void *object) {
  vf_system *self = object;
  vf_release(self->sparse);
  for (int k = 0; k < self->compressed_count; k++)
    vf_release(self->compressed[k].matrix);
  vf_free(self->compressed);
  vf_free(self->owners);
  vf_free(self->field_start);
  vf_free(self->is_constrained);
}

static void clear_row(vf_sparse *matrix, int row) {
  size_t size = vf_scalar_size(matrix->is_complex);
  const int *start = matrix->pattern->start + row;
  memset((char *)matrix->values + (size_t)start[0] * size, 0, (size_t)(start[1] - start[0]) * size);
}

vf_system *vf_system_new(vf_sparse *sparse, int field_count, const int *field_start,
                         const uint8_t *owners) {
  vf_system *self = vf_object_new(sizeof *self, destroy);
  self->sparse = vf_retain(sparse);
  self->field_count = field_count;
  self->field_start = vf_duplicate(field_start, (size_t)field_count + 1, sizeof(int));
  self->owners = owners ? vf_duplicate(owners, (size_t)sparse->pattern->rows, 1) : NULL;
  for (int row = 0; owners && row < sparse->pattern->rows; row++)
    if (owners[row] != vf_process_rank())
      clear_row(sparse, row);
  return self;
}

void vf_system_add_compressed(vf_system *system, vf_compressed term) {
  system->compressed =
      vf_reallocate(system->compressed, (size_t)system->compressed_count + 1, sizeof term);
  vf_retain(term.matrix);
  system->compressed[system->compressed_count++] = term;
}

void vf_system_multiply(const vf_system *system, int row_field, int column_field, const vf_array *x,
                        vf_array *y) {
  long mark = vf_mark();
  bool is_complex = y->item == VF_ITEM_COMPLEX;
  vf_sparse_multiply(system->sparse, x, y);
  /* Each row has one term that is not zero, so the sum is exact. */
  if (system->owners)
    vf_processes_reduce(y->data, y->n * (1 + is_complex), false, VF_SUM);
  vf_array *image = system->compressed_count ? vf_vector_like(y) : NULL;
  for (int k = 0; k < system->compressed_count; k++) {
    if (!vf_compressed_meets(&system->compressed[k], row_field, column_field))
      continue;
    vf_hmatrix_multiply(system->compressed[k].matrix, 0, x, image);
    for (long row = 0; system->is_constrained && row < y->n; row++)
      if (system->is_constrained[row])
        vf_scalar_set(is_complex, image->data, row, 0);
    vf_vector_combine(1, image, 1, y);
  }
  vf_unwind(mark);
}

/* One process hands its rows to the others. */
static void share_rows(const vf_system *system, vf_sparse *whole, int rank) {
  long mark = vf_mark(), count = 0;
  const vf_sparse *own = system->sparse;
  const int *start = whole->pattern->start;
  size_t size = vf_scalar_size(whole->is_complex);
  for (int row = 0; row < whole->pattern->rows; row++)
    count += system->owners[row] == rank ? start[row + 1] - start[row] : 0;
  int *index = vf_scratch((size_t)count, sizeof *index);
  char *values = vf_scratch((size_t)count, size);
  for (long row = 0, next = 0; rank == vf_process_rank() && row < whole->pattern->rows; row++) {
    size_t length = system->owners[row] == rank ? (size_t)(start[row + 1] - start[row]) : 0;
    memcpy(index + next, own->pattern->index + own->pattern->start[row], length * sizeof *index);
    memcpy(values + (size_t)next * size,
           (const char *)own->values + (size_t)own->pattern->start[row] * size, length * size);
    next += (long)length;
  }
  vf_processes_broadcast(index, (size_t)count * sizeof *index, rank);
  vf_processes_broadcast(values, (size_t)count * size, rank);
  for (long row = 0, next = 0; row < whole->pattern->rows; row++) {
    size_t length = system->owners[row] == rank ? (size_t)(start[row + 1] - start[row]) : 0;
    memcpy(whole->pattern->index + start[row], index + next, length * sizeof *index);
    memcpy((char *)whole->values + (size_t)start[row] * size, values + (size_t)next * size,
           length * size);
    next += (long)length;
  }
  vf_unwind(mark);
}

static vf_sparse *gather_sparse(const vf_system *system) {
  const vf_pattern *own = system->sparse->pattern;
  long *lengths = vf_scratch((size_t)own->rows, sizeof *lengths), total = 0;
  for (int row = 0; row < own->rows; row++)
    lengths[row] =
        system->owners[row] == vf_process_rank() ? own->start[row + 1] - own->start[row] : 0;
  vf_processes_reduce(lengths, own->rows, true, VF_SUM);
  for (int row = 0; row < own->rows; row++)
    total += lengths[row];
  vf_pattern *pattern = vf_pattern_new(own->rows, own->columns, total);
  pattern->start[0] = 0;
  for (int row = 0; row < own->rows; row++)
    pattern->start[row + 1] = pattern->start[row] + (int)lengths[row];
  vf_sparse *whole = vf_sparse_new(pattern, system->sparse->is_complex);
  for (int rank = 0; rank < vf_process_count(); rank++)
    share_rows(system, whole, rank);
  return whole;
}

static vf_sparse *with_compressed(const vf_system *system, vf_sparse *matrix, bool near_only) {
  for (int k = 0; k < system->compressed_count; k++) {
    vf_sparse *entries = vf_hmatrix_entries(system->compressed[k].matrix, near_only);
    for (int row = 0; system->is_constrained && row < entries->pattern->rows; row++)
      if (system->is_constrained[row])
        clear_row(entries, row);
    matrix = vf_sparse_sum(1, matrix, 1, entries);
  }
  return matrix;
}

vf_sparse *vf_system_gather(const vf_system *system, bool near_only) {
  long mark = vf_mark();
  return vf_unwind_keeping(
      mark,
      with_compressed(system, system->owners ? gather_sparse(system) : system->sparse, near_only));
}

const vf_sparse *vf_system_own_entries(const vf_system *system) {
  long mark = vf_mark();
  return vf_unwind_keeping(mark, with_compressed(system, system->sparse, true));
}
