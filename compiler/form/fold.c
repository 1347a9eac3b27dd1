/* Folds the reference tables into the graph. A term that is constant on the cell is integrated
 * now. Of one that varies, the coefficient is summed over the points before the geometry
 * multiplies it, so that entries share those sums. */
#include "compiler/form/node.h"
#include "compiler/form/reference_form.h"

#include <float.h>
#include <math.h>

/* Beyond these, a kernel takes longer to compile than it saves over GEMM. */
enum { MOST_TABLE_ITEMS = 6000, MOST_POINTS = 32, MOST_OPERATIONS = 520 };

/* Integrals of low-order shape functions are multiples of 1 / 7!. */
#define DENOMINATOR 5040.0
#define ROUNDING (8 * DBL_EPSILON)

typedef struct folder {
  vfl_context *context;
  vfc_graph *graph;
  const vf_rule *rule, *points;
  vfc_folded *folded;
  int known_count;
  double *known; /* the magnitudes in the tables so far */
} folder;

/* Numbers that differ only by rounding become one, so that their products are shared. */
static double tidied(folder *self, double value, double largest) {
  double magnitude = fabs(value), fraction = round(magnitude * DENOMINATOR) / DENOMINATOR;
  if (fabs(magnitude - fraction) <= ROUNDING * (fraction == 0 ? largest : fraction))
    return copysign(fraction, value);
  for (int k = 0; k < self->known_count; k++)
    if (fabs(magnitude - self->known[k]) <= ROUNDING * magnitude)
      return copysign(self->known[k], value);
  VFL_APPEND(self->context, self->known, self->known_count, magnitude);
  return value;
}

static const double *table_of(folder *self, const vfc_block *block,
                              const vfc_reference_term *term) {
  int count =
      vf_element_pair_entries(block->pair) * (term->product.varies ? self->points->count : 1);
  double *table = vfl_allocate(self->context, (size_t)count, sizeof *table), largest = 0;
  vf_reference_table_add(block->pair, &term->product,
                         term->product.varies ? self->points : self->rule, table,
                         vf_element_pair_entries(block->pair));
  for (int k = 0; k < count; k++)
    largest = fmax(largest, fabs(table[k]));
  for (int k = 0; k < count; k++)
    table[k] = tidied(self, table[k], largest);
  return table;
}

/* The sum of weights times nodes, with one product for each magnitude. It clears the weights. */
static vfc_scalar combination(vfc_graph *graph, int count, double *weights,
                              const vfc_scalar *nodes) {
  vfc_scalar total = vfc_graph_constant(graph, 0);
  double sign = 0;
  for (int first = 0; first < count; first++) {
    double weight = weights[first];
    if (weight == 0)
      continue;
    vfc_scalar sum = vfc_graph_constant(graph, 0);
    for (int k = first; k < count; k++)
      if (fabs(weights[k]) == fabs(weight)) {
        sum = vfc_graph_binary(graph, weights[k] == weight ? VFC_ADD : VFC_SUBTRACT, sum, nodes[k]);
        weights[k] = 0;
      }
    if (sign == 0)
      sign = copysign(1, weight);
    total = vfc_graph_add(graph, total,
                          vfc_graph_multiply(graph, vfc_graph_constant(graph, sign * weight), sum));
  }
  return sign < 0 ? vfc_graph_negate(graph, total) : total;
}

/* `column` starts at the entry's weight for the first point; those of the next are `step` apart. */
static vfc_scalar varying_part(folder *self, const vfc_reference_term *term, const double *column,
                               long step) {
  vfc_graph *graph = self->graph;
  vfc_folded *folded = self->folded;
  vfc_scalar sum = vfc_graph_constant(graph, 0), values[MOST_POINTS];
  double weights[MOST_POINTS];
  for (int k = 0; k < term->count; k++) {
    int index = vfc_graph_enlist(graph, &folded->coefficients, &folded->coefficient_count,
                                 term->summands[k].coefficient);
    for (int q = 0; q < self->points->count; q++) {
      weights[q] = column[q * step];
      values[q] = vfc_graph_symbol(
          graph, vfl_format(self->context, "at_points[%d][%d][lane]", index, q), VFC_RATE_CELL);
    }
    vfc_scalar moment = combination(graph, self->points->count, weights, values);
    sum = vfc_graph_add(graph, sum, vfc_graph_multiply(graph, term->summands[k].geometry, moment));
  }
  return sum;
}

static void fold_block(folder *self, const vfc_block *block) {
  size_t count = (size_t)block->term_count;
  const double **tables = vfl_allocate(self->context, count, sizeof *tables);
  double *weights = vfl_allocate(self->context, count, sizeof *weights);
  vfc_scalar *parts = vfl_allocate(self->context, count, sizeof *parts);
  for (size_t k = 0; k < count; k++)
    tables[k] = table_of(self, block, &block->terms[k]);
  int entry_count = vf_element_pair_entries(block->pair);
  for (int entry = 0; entry < entry_count; entry++) {
    for (size_t k = 0; k < count; k++) {
      const vfc_reference_term *term = &block->terms[k];
      weights[k] = term->product.varies ? 1 : tables[k][entry];
      parts[k] = term->product.varies ? varying_part(self, term, tables[k] + entry, entry_count)
                                      : term->value;
    }
    vfc_scalar value = combination(self->graph, block->term_count, weights, parts);
    VFL_APPEND(self->context, self->folded->entries, self->folded->entry_count, value);
  }
}

static double table_items(const vfc_reference_form *form, const vf_rule *points) {
  double items = 0;
  for (int index = 0; index < form->block_count; index++) {
    const vfc_block *block = &form->blocks[index];
    for (int k = 0; block->head.source == index && k < block->term_count; k++)
      items += (double)vf_element_pair_entries(block->pair) *
               (block->terms[k].product.varies ? points->count : 1);
  }
  return items;
}

int vfc_fold(const vfc_reference_form *form, const vf_rule *rule, const vf_rule *points,
             vfc_folded *folded) {
  if (points->count > MOST_POINTS || table_items(form, points) > MOST_TABLE_ITEMS)
    return 0;
  vfc_graph *graph = form->geometry.graph;
  *folded = (vfc_folded){0};
  folder self = {vfc_graph_context(graph), graph, rule, points, folded, 0, NULL};
  for (int index = 0; index < form->block_count; index++)
    if (form->blocks[index].head.source == index)
      fold_block(&self, &form->blocks[index]);
  return vfc_graph_operations(graph, folded->entry_count, folded->entries) <= MOST_OPERATIONS;
}
