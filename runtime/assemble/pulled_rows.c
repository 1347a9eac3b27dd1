/* At each point in turn, pulls each product back through the Jacobian there. */
#include "runtime/assemble/pulled_rows.h"

#include "runtime/assemble/measure.h"
#include "runtime/core/memory.h"
#include "runtime/space/evaluator.h"

#include <string.h>

struct vf_row_maker {
  const vf_pulled *pulled;
  const vf_rule *rule;
  vf_evaluator *evaluator;
  vf_places *places;
  const vf_frame *frame; /* at the present point */
};

/* A quantity as a sum over its part's operands. */
typedef struct expansion {
  int count;
  int operands[9];
  vf_lanes factors[9];
} expansion;

vf_row_maker *vf_row_maker_new(const vf_pulled *pulled, const vf_field *integrand,
                               const vf_rule *rule) {
  vf_row_maker *self = vf_scratch(1, sizeof *self);
  *self = (vf_row_maker){pulled, rule, vf_evaluator_new(integrand, rule->count),
                         .places = vf_places_new(rule->count)};
  return self;
}

VF_INLINE void curl_factor(const vf_frame *f, vf_quantity quantity, int plane, vf_lanes factor) {
  int a = plane / 2, r = plane + 1 - a, c = quantity.component, d = quantity.axis;
  VF_FOR_LANES factor[lane] = f->inverse[r][c][lane] * f->inverse[a][d][lane] -
                              f->inverse[r][d][lane] * f->inverse[a][c][lane];
}

VF_INLINE void plain_factor(const vf_frame *f, vf_mapping mapping, vf_quantity quantity, int take,
                            vf_lanes factor) {
  int r = take < VF_TAKE_SLOPE ? take : (take - VF_TAKE_SLOPE) / 3;
  if (mapping == VF_MAP_COVARIANT)
    VF_FOR_LANES factor[lane] = f->inverse[r][quantity.component][lane];
  else if (mapping == VF_MAP_CONTRAVARIANT)
    VF_FOR_LANES factor[lane] = f->jacobian[r][quantity.component][lane] * f->density[lane];
  else
    VF_FOR_LANES factor[lane] = 1;
  if (take >= VF_TAKE_SLOPE)
    VF_FOR_LANES factor[lane] *= f->inverse[(take - VF_TAKE_SLOPE) % 3][quantity.axis][lane];
}

VF_INLINE void expand(const vf_row_maker *self, int side, vf_quantity quantity, expansion *sum) {
  const vf_pulled_part *part = &self->pulled->parts[side][quantity.part];
  sum->count = 0;
  for (unsigned takes = vf_quantity_takes(self->pulled, side, quantity); takes;
       takes &= takes - 1) {
    int take = __builtin_ctz(takes);
    double *factor = sum->factors[sum->count];
    sum->operands[sum->count++] = vf_part_operand(part, take);
    if (take == VF_TAKE_DIV)
      VF_FOR_LANES factor[lane] = self->frame->density[lane];
    else if (take >= VF_TAKE_CURL)
      curl_factor(self->frame, quantity, take - VF_TAKE_CURL, factor);
    else
      plain_factor(self->frame, vf_part_mapping(part), quantity, take, factor);
  }
}

/* `rows` starts at the point's place in the first row. */
VF_INLINE void add_product(const vf_row_maker *self, const vf_pulled_product *product,
                           const vf_lanes weighted, vf_lanes *rows) {
  const vf_pulled_block *block = &self->pulled->blocks[product->block];
  expansion test, trial;
  expand(self, 0, product->sides[0], &test);
  expand(self, 1, product->sides[1], &trial);
  for (int i = 0; i < test.count; i++)
    for (int j = 0; j < trial.count; j++) {
      int a = test.operands[i], b = trial.operands[j];
      if (block->symmetric && b < a)
        continue;
      double *row = rows[(long)(block->first_row + block->rows[a][b]) * self->rule->count];
      VF_FOR_LANES row[lane] += weighted[lane] * test.factors[i][lane] * trial.factors[j][lane];
    }
}

VF_VECTORISED static void pull_back(vf_row_maker *self, vf_lanes *coefficients, vf_lanes *rows) {
  const vf_pulled *pulled = self->pulled;
  long points = self->rule->count;
  for (long q = 0; q < points; q++) {
    self->frame = vf_places_frame_at(self->places, (int)q);
    vf_lanes measures, weighted;
    vf_measure_places(self->places, (int)q, measures);
    VF_FOR_LANES measures[lane] *= self->rule->weights[q];
    for (const vf_pulled_product *p = pulled->products;
         p < pulled->products + pulled->product_count; p++) {
      if (pulled->blocks[p->block].mirror >= 0)
        continue;
      const double *values = coefficients[p->given->coefficient * points + q];
      VF_FOR_LANES weighted[lane] = p->given->sign * measures[lane] * values[lane];
      add_product(self, p, weighted, rows + q);
    }
  }
}

void vf_make_rows(vf_row_maker *maker, vf_batch batch, vf_lanes *rows) {
  const vf_rule *rule = maker->rule;
  batch.point_count = rule->count;
  batch.reference = rule->points;
  vf_places_set(maker->places, &batch);
  memset(rows, 0, (size_t)maker->pulled->row_count * (size_t)rule->count * sizeof *rows);
  pull_back(maker, vf_evaluator_run_places(maker->evaluator, maker->places), rows);
}
