/* The physical values of a space's shape functions on a batch. */
#include "runtime/space/tabulate.h"

#include <string.h>

#include "runtime/core/memory.h"

void vf_group_lanes(vf_lane_groups *groups, const vf_space *space, const vf_space_part *part,
                    const vf_places *places) {
  groups->count = 1;
  groups->elements[0] = vf_space_element(space, part, places->cells[0]);
  memset(groups->of_lane, 0, sizeof groups->of_lane);
  for (int l = 1; part->element->variant_count && l < places->count; l++) {
    const vf_element *element = vf_space_element(space, part, places->cells[l]);
    int group = 0;
    while (group < groups->count && groups->elements[group] != element)
      group++;
    groups->elements[group] = element;
    groups->count += group == groups->count;
    groups->of_lane[l] = (unsigned char)group;
  }
}

void vf_evaluate_spread(const vf_lane_groups *groups, const vf_places *places, int point,
                        vf_derivative derivative, vf_lanes *values) {
  const vf_element *first = groups->elements[0];
  if (!first->is_hierarchical) {
    vf_element_evaluate(first, derivative, VF_LANES, places->spread[point][0], (double *)values);
    return;
  }
  long mark = vf_mark(), rows = (long)first->size * first->components;
  double points[3 * VF_LANES], *packed = vf_scratch(rows * places->count, sizeof *packed);
  memset(values, 0, rows * sizeof *values);
  for (int group = 0; group < groups->count; group++) {
    int lanes[VF_LANES], count = 0;
    for (int l = 0; l < places->count; l++)
      if (groups->of_lane[l] == group)
        lanes[count++] = l;
    for (int k = 0; k < 3 * count; k++)
      points[k] = places->spread[point][k / count][lanes[k % count]];
    vf_element_evaluate(groups->elements[group], derivative, count, points, packed);
    for (long row = 0; row < rows; row++)
      for (int k = 0; k < count; k++)
        values[row][lanes[k]] = packed[row * count + k];
  }
  vf_unwind(mark);
}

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

typedef struct tabulation {
  vf_places *places;
  vf_lane_groups groups;
  vf_chain chain;
  double *tables[VF_LANES][VF_DERIVATIVE_COUNT]; /* [group]: at the shared points, once needed */
} tabulation;

static void add_shared_term(tabulation *job, int point, int k, vf_lanes *values) {
  for (int group = 0; group < job->groups.count; group++) {
    const vf_element *element = job->groups.elements[group];
    long width = (long)element->size * element->components;
    double **table = &job->tables[group][job->chain.terms[k].derivative];
    if (!*table) {
      *table = vf_scratch(job->places->point_count * width, sizeof(double));
      vf_element_tabulate(element, job->chain.terms[k].derivative, job->places->point_count,
                          job->places->reference, *table);
    }
    vf_lanes weight;
    for (int l = 0; l < VF_LANES; l++)
      weight[l] = job->groups.of_lane[l] == group ? job->chain.weights[k][l] : 0;
    add_term(element, *table + point * width, 1, job->chain.terms[k].component, weight, values);
  }
}

static void make_plain(vf_chain *chain, int component) {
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
  tabulation job;
  job.places = places;
  vf_group_lanes(&job.groups, space, part, places);
  memset((void *)job.tables, 0, job.groups.count * sizeof *job.tables);
  vf_lanes *spread =
      vf_scratch(places->reference ? 0 : element->size * element->components, sizeof *spread);
  memset(values, 0, sizeof(vf_lanes) * places->point_count * space->size);
  for (int p = 0; p < places->point_count; p++) {
    vf_lanes *own = values + (long)p * space->size + part->first_shape;
    if (vf_chain_is_plain(element, derivative))
      make_plain(&job.chain, component - part->first_component);
    else if (p == 0 || vf_places_is_bent(places))
      vf_places_chain(places, p, element, component - part->first_component, derivative,
                      &job.chain);
    for (int k = 0; k < job.chain.count; k++) {
      vf_derivative wanted = job.chain.terms[k].derivative;
      if (places->reference) {
        add_shared_term(&job, p, k, own);
        continue;
      }
      if (k == 0 || wanted != job.chain.terms[k - 1].derivative)
        vf_evaluate_spread(&job.groups, places, p, wanted, spread);
      add_term(element, (double *)spread, 0, job.chain.terms[k].component, job.chain.weights[k],
               own);
    }
  }
  vf_unwind(mark);
}

void vf_space_tabulate(const vf_space *space, const vf_batch *batch, int component,
                       vf_derivative derivative, double *values) {
  long mark = vf_mark();
  vf_places *places = vf_places_new(1);
  vf_places_set(places, batch);
  vf_tabulate_places(space, places, component, derivative, (vf_lanes *)values);
  vf_unwind(mark);
}
