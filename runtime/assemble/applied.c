/* What cannot be applied unassembled, such as a boundary term, goes into one sparse matrix. */
#include "runtime/assemble/applied.h"

#include "runtime/assemble/unassembled.h"
#include "runtime/core/memory.h"
#include "runtime/linalg/algebra.h"
#include "runtime/linalg/scalar.h"

#include <string.h>

typedef struct applied_form {
  vf_applied applied;
  vf_sparse *stored;
  int count;
  vf_unassembled *terms[];
} applied_form;

static void destroy_applied(void *object) {
  applied_form *self = object;
  vf_release(self->applied.diagonal);
  vf_free((void *)self->applied.fixed);
  vf_release(self->stored);
  for (int k = 0; k < self->count; k++)
    vf_release(self->terms[k]);
}

static void apply(void *context, const vf_array *x, vf_array *y) {
  const applied_form *self = context;
  vf_sparse_multiply(self->stored, x, y);
  for (int k = 0; k < self->count; k++)
    vf_unassembled_add(self->terms[k], x, y);
}

static void add_diagonal(const vf_sparse *matrix, vf_array *diagonal) {
  int is_complex = matrix->is_complex;
  for (int row = 0; row < diagonal->n; row++) {
    long place = vf_pattern_find(matrix->pattern, row, row);
    if (place >= 0)
      vf_scalar_set(is_complex, diagonal->data, row,
                    vf_scalar_get(is_complex, diagonal->data, row) +
                        vf_scalar_get(is_complex, matrix->values, place));
  }
}

vf_applied *vf_assemble_applied(int count, const vf_integral *integrals, vf_space_list test,
                                vf_space_list trial, const vf_sparse *others, const char *fixed) {
  long mark = vf_mark();
  int rows = others->pattern->rows, is_complex = others->is_complex, stored_count = 0;
  int is_same = test.count == trial.count &&
                memcmp(test.spaces, trial.spaces, (size_t)test.count * sizeof(vf_space *)) == 0;
  vf_array *diagonal = is_same ? vf_array_new(vf_scalar_item(is_complex), rows) : NULL;
  applied_form *self =
      vf_object_new(sizeof *self + (size_t)count * sizeof(vf_unassembled *), destroy_applied);
  self->applied.map = (vf_operator){rows, others->pattern->columns, is_complex, apply, self};
  self->applied.diagonal = vf_retain(diagonal);
  self->applied.fixed = fixed ? vf_duplicate(fixed, (size_t)rows, 1) : NULL;
  vf_integral *stored = vf_scratch((size_t)count, sizeof *stored);
  for (int k = 0; k < count; k++) {
    /* Between different spaces, only the matrix can tell the diagonal that on() replaces. */
    vf_unassembled *term =
        diagonal || !fixed ? vf_unassembled_new(integrals[k], test, trial, diagonal) : NULL;
    if (term)
      self->terms[self->count++] = vf_retain(term);
    else
      stored[stored_count++] = integrals[k];
  }
  self->stored = vf_retain(vf_sparse_sum(
      1, vf_assemble_matrix(stored_count, stored, test, trial, is_complex), 1, others));
  if (!diagonal && fixed)
    self->applied.diagonal = vf_retain(diagonal = vf_array_new(vf_scalar_item(is_complex), rows));
  if (diagonal)
    add_diagonal(self->stored, diagonal);
  return vf_unwind_keeping(mark, self);
}
