/* Sums the parts of an operator into a tile. */
#include "runtime/bem/operator.h"

#include "runtime/bem/chunk.h"
#include "runtime/core/error.h"
#include "runtime/core/memory.h"
#include "runtime/linalg/scalar.h"
#include "runtime/space/evaluate.h"

vf_pair_integral *vf_pair_operator_extend(vf_pair_operator *self) {
  vf_pair_integral **longer = vf_scratch(self->integral_count + 1L, sizeof *longer);
  for (int k = 0; k < self->integral_count; k++)
    longer[k] = self->integrals[k];
  vf_pair_integral *integral = vf_scratch_zeroed(1, sizeof *integral);
  integral->accuracy.tolerance = self->tolerance;
  integral->strategy = self->strategy;
  longer[self->integral_count++] = integral;
  self->integrals = longer;
  return integral;
}

static int is_symmetric(const vf_sparse *matrix) {
  const vf_pattern *pattern = matrix->pattern;
  for (int row = 0; row < pattern->rows; row++)
    for (long k = pattern->start[row]; k < pattern->start[row + 1]; k++) {
      long mirror = vf_pattern_find(pattern, pattern->index[k], row);
      vf_complex value = vf_scalar_get(matrix->is_complex, matrix->values, k);
      vf_complex other = mirror < 0 ? 0 : vf_scalar_get(matrix->is_complex, matrix->values, mirror);
      if (cabs(value - other) > 1e-14 * cabs(value))
        return 0;
    }
  return 1;
}

static int has_imaginary_part(const vf_sparse *matrix) {
  for (long k = 0; matrix->is_complex && k < matrix->pattern->start[matrix->pattern->rows]; k++)
    if (matrix->values[2 * k + 1] != 0)
      return 1;
  return 0;
}

void vf_pair_operator_prepare(vf_pair_operator *self, double most_partners) {
  self->is_complex = self->local && has_imaginary_part(self->local);
  self->is_symmetric =
      self->sizes[0] == self->sizes[1] && (!self->local || is_symmetric(self->local));
  for (int k = 0; k < self->integral_count; k++) {
    vf_pair_integral *integral = self->integrals[k];
    double partners = fmin(integral->traces[VF_TRIAL_END]->panel_count, most_partners);
    vf_pair_integral_prepare(integral, integral->traces[VF_TEST_END]->panel_count * partners);
    self->is_complex |= vf_pair_integral_is_complex(integral);
    self->is_symmetric &= integral->is_symmetric;
  }
}

static void add_transpose(const vf_tile *tile) {
  long size = tile->spans[0].count, parts = 1 + tile->is_complex;
  for (long j = 0; j < size; j++)
    for (long i = 0; i <= j; i++)
      for (long part = 0; part < parts; part++) {
        double *upper = tile->values + (j * size + i) * parts + part;
        double *lower = tile->values + (i * size + j) * parts + part;
        *lower = *upper = *upper + *lower;
      }
}

static void add_local(const vf_sparse *local, const vf_tile *tile) {
  const vf_span *rows = &tile->spans[VF_TEST_END];
  for (long i = 0; i < rows->count; i++) {
    const int *start = local->pattern->start + rows->dofs[rows->begin + i];
    for (long k = start[0]; k < start[1]; k++) {
      long j = vf_span_index(&tile->spans[VF_TRIAL_END], local->pattern->index[k]);
      if (j >= 0)
        vf_scalar_add(tile->is_complex, tile->values, j * rows->count + i,
                      vf_scalar_get(local->is_complex, local->values, k));
    }
  }
}

static void check_finite(const vf_tile *tile) {
  long count = (1L + tile->is_complex) * tile->spans[0].count * tile->spans[1].count;
  for (long k = 0; k < count; k++)
    if (!isfinite(tile->values[k]))
      vf_fail("a double integral or a potential is not a finite number");
}

void vf_pair_operator_fill(const vf_pair_operator *self, const vf_tile *tile) {
  const vf_span *spans = tile->spans;
  int on_diagonal = spans[0].dofs == spans[1].dofs && spans[0].begin == spans[1].begin &&
                    spans[0].count == spans[1].count;
  int halves = 0;
  for (int k = 0; on_diagonal && k < self->integral_count; k++)
    if (self->integrals[k]->is_symmetric) {
      vf_assemble_pairs(self->integrals[k], tile, 1);
      halves++;
    }
  if (halves)
    add_transpose(tile);
  for (int k = 0; k < self->integral_count; k++)
    if (!on_diagonal || !self->integrals[k]->is_symmetric)
      vf_assemble_pairs(self->integrals[k], tile, 0);
  check_finite(tile);
  if (self->local)
    add_local(self->local, tile);
}

void vf_pair_operator_share(const vf_pair_operator *self, int count, vf_task *task, void *context) {
  int is_serial = 0;
  for (int k = 0; k < self->integral_count; k++)
    is_serial |= vf_field_is_serial(self->integrals[k]->field);
  if (!is_serial) {
    vf_parallel(count, task, context);
    return;
  }
  for (int index = 0; index < count; index++) {
    long mark = vf_mark();
    task(context, index, 0);
    vf_unwind(mark);
  }
}
