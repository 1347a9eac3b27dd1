/* Collects the terms of each block. Sums are taken in an order that does not depend on how the
 * script wrote them, so terms that mirror each other get one node: that shows the symmetry. */
#include "compiler/form/reference_form.h"

#include "compiler/form/node.h"

#include <stdlib.h>

static vfc_block *block_for(vfc_reference_form *form, vfc_element_operand test,
                            vfc_element_operand trial, int imaginary) {
  for (int k = 0; k < form->block_count; k++) {
    const vf_term_block *head = &form->blocks[k].head;
    if (head->test_component == test.first_component &&
        head->trial_component == trial.first_component && head->imaginary == imaginary)
      return &form->blocks[k];
  }
  vfc_block block = {.head = {.test_component = test.first_component,
                              .trial_component = trial.first_component,
                              .test_element = test.element ? test.element->name : NULL,
                              .trial_element = trial.element ? trial.element->name : NULL,
                              .imaginary = imaginary,
                              .source = form->block_count},
                     .pair = {test.element, trial.element, 0}};
  VFL_APPEND(vfc_graph_context(form->geometry.graph), form->blocks, form->block_count, block);
  return &form->blocks[form->block_count - 1];
}

static int is_same_operand(vf_operand a, vf_operand b) {
  return a.component == b.component && a.derivative == b.derivative;
}

static vfc_reference_term *find_term(const vfc_block *block, vf_operand test, vf_operand trial,
                                     int varies) {
  for (int k = 0; k < block->term_count; k++) {
    const vf_reference_product *product = &block->terms[k].product;
    if (is_same_operand(product->test, test) && is_same_operand(product->trial, trial) &&
        product->varies == varies)
      return &block->terms[k];
  }
  return NULL;
}

void vfc_reference_form_add(vfc_reference_form *form, vfc_element_operand test,
                            vfc_element_operand trial, int imaginary, vfc_scalar coefficient) {
  vfc_graph *graph = form->geometry.graph;
  vfl_context *context = vfc_graph_context(graph);
  vfc_pulled left = vfc_pull_back(&form->geometry, test.element, test.component, test.derivative);
  vfc_pulled right =
      vfc_pull_back(&form->geometry, trial.element, trial.component, trial.derivative);
  vfc_scalar magnitude = vfc_graph_unsigned(graph, coefficient);
  int varies = vfc_graph_node(graph, coefficient)->rate == VFC_RATE_POINT;
  for (int i = 0; i < left.count; i++)
    for (int j = 0; j < right.count; j++) {
      vfc_block *block = block_for(form, test, trial, imaginary);
      vfc_reference_term *term = find_term(block, left.operands[i], right.operands[j], varies);
      if (!term) {
        vfc_reference_term new = {.product = {left.operands[i], right.operands[j], varies, 1, 0}};
        VFL_APPEND(context, block->terms, block->term_count, new);
        term = &block->terms[block->term_count - 1];
      }
      vfc_scalar geometry = vfc_graph_multiply(graph, left.factors[i], right.factors[j]);
      vfc_pulled_coefficient summand = {
          magnitude, magnitude == coefficient ? geometry : vfc_graph_negate(graph, geometry)};
      VFL_APPEND(context, term->summands, term->count, summand);
    }
}

static int compare_summands(const void *first, const void *second) {
  const vfc_pulled_coefficient *a = first, *b = second;
  return a->coefficient != b->coefficient ? a->coefficient - b->coefficient
                                          : a->geometry - b->geometry;
}

/* Leaves one summand for each coefficient, with the cell's measure in its geometry. */
static void sum_term(const vfc_geometry *geometry, vfc_reference_term *term) {
  vfc_graph *graph = geometry->graph;
  vfc_pulled_coefficient *summands = term->summands;
  qsort(summands, (size_t)term->count, sizeof *summands, compare_summands);
  int count = 1;
  for (int k = 1; k < term->count; k++) {
    vfc_pulled_coefficient *last = &summands[count - 1];
    if (summands[k].coefficient == last->coefficient)
      last->geometry = vfc_graph_add(graph, last->geometry, summands[k].geometry);
    else
      summands[count++] = summands[k];
  }
  term->count = count;
  term->value = vfc_graph_constant(graph, 0);
  for (int k = 0; k < count; k++) {
    summands[k].geometry = vfc_graph_multiply(graph, summands[k].geometry, geometry->measure);
    term->value =
        vfc_graph_add(graph, term->value,
                      vfc_graph_multiply(graph, summands[k].coefficient, summands[k].geometry));
  }
}

static int is_equal(const vfc_block *a, const vfc_block *b, int transposed) {
  if (a->term_count != b->term_count ||
      a->pair.test != (transposed ? b->pair.trial : b->pair.test) ||
      a->pair.trial != (transposed ? b->pair.test : b->pair.trial))
    return 0;
  for (int k = 0; k < a->term_count; k++) {
    const vf_reference_product *product = &a->terms[k].product;
    const vfc_reference_term *other =
        find_term(b, transposed ? product->trial : product->test,
                  transposed ? product->test : product->trial, product->varies);
    if (!other || other->value != a->terms[k].value)
      return 0;
  }
  return 1;
}

static void find_source(vfc_reference_form *form, int index) {
  vfc_block *block = &form->blocks[index];
  for (int earlier = 0; earlier < index; earlier++)
    for (int transposed = 0; transposed < 2; transposed++)
      if (form->blocks[earlier].head.source == earlier &&
          is_equal(block, &form->blocks[earlier], transposed)) {
        block->head.source = earlier;
        block->head.transposed = transposed;
        return;
      }
  block->head.symmetric = block->pair.symmetric = is_equal(block, block, 1);
}

void vfc_reference_form_finish(vfc_reference_form *form) {
  for (int index = 0; index < form->block_count; index++) {
    for (int k = 0; k < form->blocks[index].term_count; k++)
      sum_term(&form->geometry, &form->blocks[index].terms[k]);
    find_source(form, index);
  }
}
