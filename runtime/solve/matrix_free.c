/* on() for a matrix that is only applied: in its products, and by taking the fixed rows out. */
#include "runtime/solve/matrix_free.h"

#include "runtime/core/error.h"
#include "runtime/linalg/scalar.h"
#include "runtime/linalg/sparse.h"
#include "runtime/linalg/vector.h"

#include <stdbool.h>

/* From here on, a penalty fixes its unknown to rounding. */
static const double HUGE_PENALTY = 1e18;

static bool is_fixed(const vf_applied *self, long i) {
  return self->fixed && i < self->map.rows && i < self->map.columns && self->fixed[i];
}

static void clear_fixed(const vf_applied *self, vf_array *x) {
  for (long i = 0; i < x->n; i++)
    if (is_fixed(self, i))
      vf_scalar_set(self->map.is_complex, x->data, i, 0);
}

static void multiply(const vf_applied *self, const vf_array *x, vf_array *y) {
  int is_complex = self->map.is_complex;
  vf_array *input = vf_array_copy(x, x->item);
  if (vf_tgv_clears_columns(self->tgv))
    clear_fixed(self, input);
  self->map.apply(self->map.context, input, y);
  if (self->fixed && self->tgv >= 0 && self->tgv < HUGE_PENALTY && !self->diagonal)
    vf_fail("with assemble=false, tgv must be negative or huge here");
  for (long i = 0; i < y->n; i++) {
    if (!is_fixed(self, i))
      continue;
    vf_complex own = vf_scalar_get(is_complex, x->data, i), others = 0;
    if (self->tgv >= 0)
      others = vf_scalar_get(is_complex, y->data, i) -
               (self->diagonal ? vf_scalar_get(is_complex, self->diagonal->data, i) * own : 0);
    vf_scalar_set(is_complex, y->data, i, vf_tgv_diagonal(self->tgv) * own + others);
  }
}

void vf_applied_multiply(void *applied, const vf_array *x, vf_array *y) {
  const vf_applied *self = applied;
  long mark = vf_mark();
  if (self->map.is_complex || x->item != VF_ITEM_COMPLEX) {
    multiply(self, x, y);
  } else {
    vf_array *result = vf_array_new(VF_ITEM_REAL, y->n);
    for (long part = 0; part < 2; part++) {
      multiply(self, vf_array_packed(vf_vector_part(x, part), VF_ITEM_REAL), result);
      vf_array_assign(vf_vector_part(y, part), result);
    }
  }
  vf_unwind(mark);
}

typedef struct reduced_system {
  const vf_applied *applied;
  const vf_operator *preconditioner;
} reduced_system;

static void multiply_free(void *context, const vf_array *x, vf_array *y) {
  const vf_applied *applied = ((const reduced_system *)context)->applied;
  applied->map.apply(applied->map.context, x, y);
  clear_fixed(applied, y);
}

static void precondition_free(void *context, const vf_array *x, vf_array *y) {
  const reduced_system *self = context;
  const vf_array *diagonal = self->applied->diagonal;
  int is_complex = self->applied->map.is_complex;
  if (self->preconditioner)
    self->preconditioner->apply(self->preconditioner->context, x, y);
  for (long i = 0; i < x->n && !self->preconditioner; i++) {
    vf_complex item = vf_scalar_get(is_complex, x->data, i);
    vf_complex divisor = diagonal ? vf_scalar_get(is_complex, diagonal->data, i) : 0;
    vf_scalar_set(is_complex, y->data, i,
                  divisor == 0 ? item
                  : is_complex ? item / divisor
                               : item / creal(divisor));
  }
  clear_fixed(self->applied, y);
}

long vf_applied_solve(const vf_applied *applied, vf_method method, const vf_iteration *iteration,
                      const vf_array *b, vf_array *x) {
  long mark = vf_mark();
  int is_complex = applied->map.is_complex;
  double diagonal = vf_tgv_diagonal(applied->tgv);
  if (applied->fixed && (diagonal == 0 || (applied->tgv >= 0 && applied->tgv < HUGE_PENALTY)))
    vf_fail("with assemble=false, a system needs a tgv that is -1, -2 or huge");
  vf_array *rest = vf_array_copy(x, x->item), *side = vf_vector_like(b);
  for (long i = 0; i < x->n; i++)
    vf_scalar_set(is_complex, x->data, i,
                  is_fixed(applied, i) ? vf_scalar_get(is_complex, b->data, i) / diagonal : 0);
  multiply(applied, x, side);
  vf_vector_combine(1, b, -1, side);
  clear_fixed(applied, side);
  clear_fixed(applied, rest);
  if (vf_vector_norm(side) == 0)
    vf_vector_clear(rest);

  reduced_system system = {applied, iteration->preconditioner};
  vf_operator matrix = {b->n, b->n, is_complex, multiply_free, &system};
  vf_operator preconditioner = {b->n, b->n, is_complex, precondition_free, &system};
  vf_iteration reduced = *iteration;
  reduced.preconditioner = &preconditioner;
  long count = vf_iterate(method, &matrix, side, rest, &reduced);
  vf_vector_combine(1, rest, 1, x);
  vf_unwind(mark);
  return count;
}
