/* The physical values of a space's shape functions on a batch. */
#include <string.h>

#include "runtime/core/memory.h"
#include "runtime/space/places.h"

/* values[shape] += weight * table[shape][component], with a table for all lanes or for each. */
VF_VECTORISED static void add_term(const vf_element *element, const double *restrict table,
                                   int is_shared, int component, const double *restrict weight,
                                   vf_lanes *restrict values) {
  for (long i = 0; i < element->size; i++) {
    long row = i * element->components + component;
    if (is_shared)
      VF_ACROSS(l, VF_LANES)
        values[i][l] += weight[l] * table[row];
    else
      VF_ACROSS(l, VF_LANES)
        values[i][l] += weight[l] * table[row * VF_LANES + l];
  }
}

VF_VECTORISED static void build_chain(vf_chain *chain, vf_places *places, const vf_element *element,
                                      int component, vf_derivative derivative) {
  if (!vf_chain_is_plain(element, derivative)) {
    vf_chain_build(chain, vf_places_frame(places), element, component, derivative, VF_LANES);
    return;
  }
  chain->count = 1;
  chain->terms[0].derivative = VF_VALUE;
  chain->terms[0].component = component;
  VF_ACROSS(l, VF_LANES)
    chain->weights[0][l] = 1;
}

void vf_tabulate_places(const vf_space *space, vf_places *places, int component,
                        vf_derivative derivative, vf_lanes *values) {
  long mark = vf_mark();
  const vf_space_part *part = vf_space_part_of(space, component);
  const vf_element *element = part->element;
  vf_chain chain;
  build_chain(&chain, places, element, component - part->first_component, derivative);
  double *table = vf_scratch((size_t)element->size * element->components, sizeof(vf_lanes));
  memset(values, 0, sizeof(vf_lanes) * places->point_count * space->size);
  for (long p = 0; p < places->point_count; p++)
    for (int k = 0; k < chain.count; k++) {
      vf_derivative wanted = chain.terms[k].derivative;
      int is_new = k == 0 || wanted != chain.terms[k - 1].derivative;
      if (is_new && places->reference)
        vf_element_tabulate(element, wanted, 1, places->reference + 3 * p, table);
      else if (is_new)
        vf_element_evaluate(element, wanted, VF_LANES, (double *)places->spread[p], table);
      add_term(element, table, places->reference != NULL, chain.terms[k].component,
               chain.weights[k], values + p * space->size + part->first_shape);
    }
  vf_unwind(mark);
}

void vf_space_tabulate(const vf_space *space, const vf_batch *batch, int component,
                       vf_derivative derivative, double *values) {
  vf_lanes spread[1][3];
  vf_places places;
  places.spread = spread;
  vf_places_set(&places, batch);
  vf_tabulate_places(space, &places, component, derivative, (vf_lanes *)values);
}
