/* The matrix object: its life, its entries and their editing. */
#include "runtime/script/matrices_private.h"

#include "runtime/core/error.h"
#include "runtime/core/memory.h"
#include "runtime/linalg/algebra.h"
#include "runtime/linalg/builder.h"

#include <stdbool.h>
#include <stdint.h>

typedef struct vf_addition {
  int is_used, row, column;
  vf_complex value;
} addition;

static void forget_derived(vf_matrix *self) {
  vf_store(&self->solver, NULL);
  vf_store(&self->system_solver, NULL);
  vf_store(&self->adjoint, NULL);
}

static void forget_additions(vf_matrix *self) {
  vf_free(self->additions.slots);
  self->additions = (vf_additions){NULL, 0, 0};
}

static void destroy_matrix(void *object) {
  vf_matrix *self = object;
  forget_derived(self);
  forget_additions(self);
  vf_release(self->sparse);
  vf_release(self->applied);
  vf_release(self->system);
  vf_release(self->petsc_options);
  vf_release(self->spaces);
}

vf_matrix *vf_matrix_from_sparse(vf_sparse *sparse) {
  vf_matrix *self = vf_object_new(sizeof *self, destroy_matrix);
  self->sparse = vf_retain(sparse);
  self->choice.tolerance = 1e-6;
  return self;
}

static vf_matrix *empty_matrix(long rows, long columns, int is_complex) {
  long mark = vf_mark();
  vf_sparse *sparse = vf_builder_start(rows, columns, is_complex, 0).matrix;
  return vf_unwind_keeping(mark, vf_matrix_from_sparse(sparse));
}

vf_matrix *vf_matrix_new_real(void) { return empty_matrix(0, 0, 0); }
vf_matrix *vf_matrix_new_complex(void) { return empty_matrix(0, 0, 1); }

vf_matrix *vf_matrix_new_real_sized(long rows, long columns) {
  return empty_matrix(rows, columns, 0);
}

vf_matrix *vf_matrix_new_complex_sized(long rows, long columns) {
  return empty_matrix(rows, columns, 1);
}

vf_matrix *vf_matrix_from_applied(vf_applied *applied) {
  vf_matrix *self = empty_matrix(applied->map.rows, applied->map.columns, applied->map.is_complex);
  self->applied = vf_retain(applied);
  return self;
}

void vf_matrix_require_entries(vf_matrix *matrix) {
  if (matrix->system)
    vf_matrix_replace(matrix, vf_system_gather(matrix->system, false));
  if (matrix->applied)
    vf_fail(
        "a matrix made with assemble=false has no entries; it can only multiply an array, or be "
        "solved by CG or GMRES");
}

void vf_matrix_replace(vf_matrix *matrix, const vf_sparse *sparse) {
  long mark = vf_mark();
  int is_complex = matrix->sparse->is_complex;
  vf_store(&matrix->sparse,
           sparse->is_complex == is_complex ? sparse : vf_sparse_copy(sparse, is_complex));
  matrix->is_adjoint = 0;
  vf_store(&matrix->applied, NULL);
  vf_store(&matrix->system, NULL);
  forget_additions(matrix);
  forget_derived(matrix);
  vf_unwind(mark);
}

void vf_matrix_merge(vf_matrix *matrix) {
  if (!matrix->additions.count)
    return;
  long mark = vf_mark();
  const vf_pattern *pattern = matrix->sparse->pattern;
  vf_triplets *triplets = vf_triplets_new(matrix->sparse->is_complex);
  for (long i = 0; i < matrix->additions.room; i++) {
    const addition *slot = &matrix->additions.slots[i];
    if (slot->is_used)
      vf_triplets_add(triplets, slot->row, slot->column, slot->value);
  }
  const vf_sparse *added = vf_sparse_from_triplets(pattern->rows, pattern->columns, 1, &triplets);
  vf_matrix_replace(matrix, vf_sparse_sum(1, matrix->sparse, 1, added));
  vf_unwind(mark);
}

static void form_adjoint(vf_matrix *self) {
  if (!self->is_adjoint)
    return;
  long mark = vf_mark();
  vf_matrix_replace(self, vf_sparse_transpose(self->sparse, 1));
  vf_unwind(mark);
}

const vf_sparse *vf_matrix_sparse(vf_matrix *matrix) {
  vf_matrix_require_entries(matrix);
  form_adjoint(matrix);
  vf_matrix_merge(matrix);
  return matrix->sparse;
}

/* The values of `sparse`, no longer shared. */
static double *writable_values(vf_matrix *self) {
  forget_derived(self);
  if (self->sparse->object.references > 1) {
    long mark = vf_mark();
    vf_store(&self->sparse, vf_sparse_copy(self->sparse, self->sparse->is_complex));
    vf_unwind(mark);
  }
  return self->sparse->values;
}

void vf_matrix_assign(vf_matrix *target, vf_matrix *source) {
  if (target == source)
    return;
  vf_hold(source); /* it may be the target's adjoint */
  bool stays_applied = (source->applied || source->system) &&
                       source->sparse->is_complex == target->sparse->is_complex;
  vf_matrix_replace(target, stays_applied ? source->sparse : vf_matrix_sparse(source));
  vf_store(&target->applied, source->applied);
  vf_store(&target->system, source->system);
  if (source->petsc_options)
    vf_store(&target->petsc_options, source->petsc_options);
  vf_store(&target->spaces, source->spaces);
  if (source->choice.is_set)
    target->choice = source->choice;
  if (target->sparse == source->sparse)
    vf_store(&target->solver, source->solver);
}

vf_matrix *vf_matrix_copy(vf_matrix *source) {
  vf_matrix *self = vf_matrix_from_sparse(source->sparse);
  vf_matrix_assign(self, source);
  return self;
}

long vf_matrix_rows(const vf_matrix *matrix) {
  return matrix->is_adjoint ? matrix->sparse->pattern->columns : matrix->sparse->pattern->rows;
}

long vf_matrix_columns(const vf_matrix *matrix) {
  return matrix->is_adjoint ? matrix->sparse->pattern->rows : matrix->sparse->pattern->columns;
}

long vf_matrix_count(vf_matrix *matrix) {
  vf_matrix_require_entries(matrix);
  return vf_sparse_count(matrix->sparse) + matrix->additions.count;
}

/* The slot that holds the entry, or the free one where it belongs. `room` is a power of two. */
static addition *slot_of(const vf_additions *table, long row, long column) {
  uint64_t hash = ((uint64_t)row << 32 | (uint64_t)column) * 0x9e3779b97f4a7c15U;
  for (uint64_t i = hash >> 32 ^ hash >> 13;; i++) {
    addition *slot = &table->slots[i & (uint64_t)(table->room - 1)];
    if (!slot->is_used || (slot->row == row && slot->column == column))
      return slot;
  }
}

static void grow(vf_additions *table) {
  long room = table->room ? 2 * table->room : 64;
  vf_additions grown = {vf_allocate_zeroed((size_t)room, sizeof(addition)), table->count, room};
  for (const addition *slot = table->slots; slot && slot < table->slots + table->room; slot++)
    if (slot->is_used)
      *slot_of(&grown, slot->row, slot->column) = *slot;
  vf_free(table->slots);
  *table = grown;
}

static long place_of(vf_matrix *self, long row, long column) {
  vf_matrix_require_entries(self);
  form_adjoint(self);
  const vf_pattern *pattern = self->sparse->pattern;
  if (row < 0 || row >= pattern->rows || column < 0 || column >= pattern->columns)
    vf_fail("the index (%ld, %ld) is out of range: the matrix's size is %d by %d", row, column,
            pattern->rows, pattern->columns);
  return vf_pattern_find(pattern, (int)row, (int)column);
}

vf_complex vf_matrix_get(vf_matrix *matrix, long row, long column) {
  long place = place_of(matrix, row, column);
  if (place >= 0)
    return vf_scalar_get(matrix->sparse->is_complex, matrix->sparse->values, place);
  return matrix->additions.count ? slot_of(&matrix->additions, row, column)->value : 0;
}

void vf_matrix_put(vf_matrix *matrix, long row, long column, vf_complex value) {
  long place = place_of(matrix, row, column);
  int is_complex = matrix->sparse->is_complex;
  if (place >= 0) {
    vf_scalar_set(is_complex, writable_values(matrix), place, value);
    return;
  }
  forget_derived(matrix);
  if (2 * matrix->additions.count >= matrix->additions.room)
    grow(&matrix->additions);
  addition *slot = slot_of(&matrix->additions, row, column);
  matrix->additions.count += !slot->is_used;
  *slot = (addition){1, (int)row, (int)column, is_complex ? value : creal(value)};
}

static const vf_pattern *pattern_with_entry(vf_matrix *self, long entry) {
  if (entry >= vf_sparse_count(vf_matrix_sparse(self)))
    vf_fail("the matrix lost entries while a loop was going through them");
  return self->sparse->pattern;
}

long vf_matrix_entry_row(vf_matrix *matrix, long entry) {
  const vf_pattern *pattern = pattern_with_entry(matrix, entry);
  long low = 0;
  for (long high = pattern->rows; high - low > 1;) {
    long middle = (low + high) / 2;
    *(pattern->start[middle] <= entry ? &low : &high) = middle;
  }
  return low;
}

long vf_matrix_entry_column(vf_matrix *matrix, long entry) {
  return pattern_with_entry(matrix, entry)->index[entry];
}

void *vf_matrix_entry_value(vf_matrix *matrix, long entry) {
  pattern_with_entry(matrix, entry);
  return writable_values(matrix) + (matrix->sparse->is_complex ? 2 * entry : entry);
}

vf_array *vf_matrix_coefficients(vf_matrix *matrix) {
  int is_complex = vf_matrix_sparse(matrix)->is_complex;
  vf_array whole = {.data = writable_values(matrix), .item = vf_scalar_item(is_complex)};
  whole.buffer = &matrix->sparse->object;
  return vf_array_view(&whole, 0, vf_sparse_count(matrix->sparse), 1);
}

static long diagonal_length(const vf_matrix *self) {
  const vf_pattern *pattern = self->sparse->pattern;
  return pattern->rows < pattern->columns ? pattern->rows : pattern->columns;
}

vf_array *vf_matrix_diagonal(vf_matrix *matrix) {
  int is_complex = matrix->sparse->is_complex;
  vf_array *diagonal = vf_array_new(vf_scalar_item(is_complex), diagonal_length(matrix));
  for (long i = 0; i < diagonal->n; i++)
    vf_scalar_set(is_complex, diagonal->data, i, vf_matrix_get(matrix, i, i));
  return diagonal;
}

void vf_matrix_set_diagonal(vf_matrix *matrix, const vf_array *diagonal) {
  if (diagonal->n != diagonal_length(matrix))
    vf_fail("the matrix's diagonal has the size %ld, but the array has the size %ld",
            diagonal_length(matrix), diagonal->n);
  const vf_complex *values = vf_array_copy(diagonal, VF_ITEM_COMPLEX)->data;
  for (long i = 0; i < diagonal->n; i++)
    vf_matrix_put(matrix, i, i, values[i]);
}

void vf_matrix_fill_diagonal(vf_matrix *matrix, vf_complex value) {
  for (long i = 0; i < diagonal_length(matrix); i++)
    vf_matrix_put(matrix, i, i, value);
}

void vf_matrix_resize(vf_matrix *matrix, long rows, long columns) {
  vf_matrix_replace(matrix, vf_sparse_trimmed(vf_matrix_sparse(matrix), rows, columns, -1));
}

void vf_matrix_clear(vf_matrix *matrix) {
  vf_matrix_replace(matrix, empty_matrix(vf_matrix_rows(matrix), vf_matrix_columns(matrix),
                                         matrix->sparse->is_complex)
                                ->sparse);
}

void vf_matrix_threshold(vf_matrix *matrix, double threshold) {
  vf_matrix_replace(matrix, vf_sparse_trimmed(vf_matrix_sparse(matrix), vf_matrix_rows(matrix),
                                              vf_matrix_columns(matrix), threshold));
}
