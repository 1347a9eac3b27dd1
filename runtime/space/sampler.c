/* Evaluates an FE function on batches: gathers its coefficients once, sums them against reference
 * tables, and maps the sums to the cells. */
#include "runtime/space/sampler.h"

#include <string.h>

#include "runtime/core/memory.h"
#include "runtime/space/coefficients.h"
#include "runtime/space/tabulate.h"

typedef struct request {
  int index, component;
  vf_derivative derivative;
  vf_chain chain;
} request;

/* The element at one set of reference points. */
typedef struct table {
  const vf_element *element;
  const double *reference;
  int point_count;
  double *values; /* [derivative of the sampler's list][point][shape][component] */
  int *shapes;    /* those that are not zero throughout */
  int shape_count;
} table;

struct vf_sampler {
  vf_object object;
  vf_space *space;
  vf_array *values;
  const vf_space_part *part;
  int imaginary;
  request *requests;
  int request_count;
  vf_derivative derivatives[VF_DERIVATIVE_COUNT]; /* the reference ones that the requests need */
  int derivative_count;
  table *tables;
  size_t table_count, table_capacity;
  vf_lane_groups groups; /* of the present batch */
  size_t group_tables[VF_LANES];
  vf_lanes *coefficients; /* [shape] */
  vf_lanes *basis;        /* [shape][component], at spread points */
};

static void destroy_sampler(void *self) {
  vf_sampler *sampler = self;
  for (size_t k = 0; k < sampler->table_count; k++) {
    vf_free(sampler->tables[k].values);
    vf_free(sampler->tables[k].shapes);
  }
  vf_free(sampler->tables);
  vf_free(sampler->requests);
  vf_free((void *)sampler->coefficients);
  vf_release(sampler->space);
  vf_release(sampler->values);
}

vf_sampler *vf_sampler_new(const vf_function *function, const vf_input *input) {
  vf_sampler *sampler = vf_object_new(sizeof *sampler, destroy_sampler);
  vf_check_coefficients(function->space, function->values);
  sampler->space = vf_retain(function->space);
  sampler->values = vf_retain(function->values);
  sampler->part = vf_space_part_of(function->space, input->component);
  sampler->imaginary = input->imaginary;
  const vf_element *element = sampler->part->element;
  sampler->coefficients = vf_allocate(element->size * (1L + element->components), sizeof(vf_lanes));
  sampler->basis = sampler->coefficients + element->size;
  return sampler;
}

static void need_order(vf_sampler *sampler, int order) {
  for (int k = 0; k < sampler->derivative_count; k++)
    if (vf_derivative_order(sampler->derivatives[k]) == order)
      return;
  for (vf_derivative d = VF_VALUE; d < VF_DERIVATIVE_COUNT; d++)
    if (vf_derivative_fits(d, order, sampler->space->mesh->dim))
      sampler->derivatives[sampler->derivative_count++] = d;
}

int vf_sampler_add(vf_sampler *sampler, const vf_input *input, int index) {
  if (input->imaginary != sampler->imaginary ||
      vf_space_part_of(sampler->space, input->component) != sampler->part)
    return 0;
  sampler->requests = vf_reallocate(sampler->requests, sampler->request_count + 1, sizeof(request));
  request *added = &sampler->requests[sampler->request_count++];
  added->index = index;
  added->component = input->component - sampler->part->first_component;
  added->derivative = input->derivative;
  int order = vf_derivative_order(input->derivative);
  need_order(sampler, order);
  if (!vf_mesh_is_affine(sampler->space->mesh) &&
      order > (sampler->part->element->mapping == VF_MAP_IDENTITY))
    need_order(sampler, order - 1);
  return 1;
}

const vf_mesh *vf_sampler_mesh(const vf_sampler *sampler) { return sampler->space->mesh; }

static void fill_table(const vf_sampler *sampler, table *made) {
  const vf_element *element = made->element;
  long width = (long)element->size * element->components, block = width * made->point_count;
  made->values = vf_allocate(sampler->derivative_count * block, sizeof(double));
  made->shapes = vf_allocate(element->size, sizeof(int));
  for (int d = 0; d < sampler->derivative_count; d++)
    vf_element_tabulate(element, sampler->derivatives[d], made->point_count, made->reference,
                        made->values + d * block);
  for (long i = 0; i < element->size; i++) {
    int is_used = 0;
    for (long at = 0; at < sampler->derivative_count * block; at += width)
      for (int c = 0; c < element->components; c++)
        is_used |= made->values[at + i * element->components + c] != 0;
    if (is_used)
      made->shapes[made->shape_count++] = (int)i;
  }
}

static size_t table_for(vf_sampler *sampler, const vf_element *element, const vf_places *places) {
  for (size_t k = 0; k < sampler->table_count; k++)
    if (sampler->tables[k].reference == places->reference &&
        sampler->tables[k].element == element &&
        sampler->tables[k].point_count == places->point_count)
      return k;
  vf_reserve((void *)&sampler->tables, &sampler->table_capacity, sampler->table_count + 1,
             sizeof(table));
  table *made = &sampler->tables[sampler->table_count++];
  *made = (table){element, places->reference, .point_count = places->point_count};
  fill_table(sampler, made);
  return sampler->table_count - 1;
}

/* Reads the coefficients of the listed shapes, or of the first ones if there is no list. */
VF_INLINE void gather_plain(const vf_sampler *sampler, const double *values, long step,
                            const int *cells, int count, const int *shapes) {
  vf_lanes *restrict out = sampler->coefficients;
  const int *dofs = sampler->space->dofs + sampler->part->first_shape;
  long size = sampler->space->size;
  for (long l = 0; l < VF_LANES; l++) {
    const int *own = dofs + cells[l] * size;
    for (long k = 0; k < count; k++)
      out[shapes ? shapes[k] : k][l] = values[step * own[shapes ? shapes[k] : k]];
  }
}

static void gather(const vf_sampler *sampler, const int *cells, const table *shared) {
  const vf_space *space = sampler->space;
  int size = sampler->part->element->size;
  long step = sampler->values->item == VF_ITEM_COMPLEX ? 2 : 1;
  const double *values = (const double *)sampler->values->data + sampler->imaginary;
  if (sampler->imaginary >= step)
    memset(sampler->coefficients, 0, size * sizeof(vf_lanes));
  else if (space->weights || space->share_start)
    for (long l = 0; l < VF_LANES; l++)
      for (int i = 0; i < size; i++)
        sampler->coefficients[i][l] = vf_coefficient(
            space, values, step, (long)cells[l] * space->size + sampler->part->first_shape + i);
  else if (shared && shared->shape_count < size)
    gather_plain(sampler, values, step, cells, shared->shape_count, shared->shapes);
  else if (size == 3)
    gather_plain(sampler, values, step, cells, 3, NULL);
  else
    gather_plain(sampler, values, step, cells, size, NULL);
}

typedef vf_lanes reference_sums[VF_DERIVATIVE_COUNT][3];

VF_INLINE void sum_shared(const vf_sampler *sampler, const table *shared, long point, int d,
                          vf_lanes *restrict sums) {
  const vf_element *element = sampler->part->element;
  const double *row = shared->values +
                      (d * (long)shared->point_count + point) * element->size * element->components;
  for (int c = 0; c < element->components; c++) {
    vf_lanes sum;
    vf_lanes_begin_sum(sum);
    for (int k = 0; k < shared->shape_count; k++) {
      double value = row[shared->shapes[k] * element->components + c];
      const double *coefficient = sampler->coefficients[shared->shapes[k]];
      if (value != 0)
        VF_ACROSS(l, VF_LANES)
          sum[l] += value * coefficient[l];
    }
    vf_lanes_end_sum(sums[c], sum);
  }
}

/* Each group's table is applied to all lanes, and its own lanes are kept. */
VF_INLINE void sum_groups(const vf_sampler *sampler, long point, int d, vf_lanes *restrict sums) {
  sum_shared(sampler, &sampler->tables[sampler->group_tables[0]], point, d, sums);
  for (int group = 1; group < sampler->groups.count; group++) {
    vf_lanes own[3];
    sum_shared(sampler, &sampler->tables[sampler->group_tables[group]], point, d, own);
    for (int l = 0; l < VF_LANES; l++)
      for (int c = 0; sampler->groups.of_lane[l] == group && c < sampler->part->element->components;
           c++)
        sums[c][l] = own[c][l];
  }
}

VF_INLINE void sum_spread(const vf_sampler *sampler, const vf_places *places, int point, int d,
                          vf_lanes *restrict sums) {
  const vf_element *element = sampler->part->element;
  vf_evaluate_spread(&sampler->groups, places, point, sampler->derivatives[d], sampler->basis);
  for (int c = 0; c < element->components; c++) {
    vf_lanes sum;
    vf_lanes_begin_sum(sum);
    for (int i = 0; i < element->size; i++) {
      const double *value = sampler->basis[i * element->components + c];
      VF_ACROSS(l, VF_LANES)
        sum[l] += value[l] * sampler->coefficients[i][l];
    }
    vf_lanes_end_sum(sums[c], sum);
  }
}

VF_INLINE void answer(const request *wanted, const vf_element *element, reference_sums sums,
                      double *restrict out) {
  if (vf_chain_is_plain(element, wanted->derivative)) {
    VF_ACROSS(l, VF_LANES)
      out[l] = sums[VF_VALUE][wanted->component][l];
    return;
  }
  const vf_chain *chain = &wanted->chain;
  vf_lanes total;
  vf_lanes_begin_sum(total);
  for (int k = 0; k < chain->count; k++) {
    const double *sum = sums[chain->terms[k].derivative][chain->terms[k].component];
    VF_ACROSS(l, VF_LANES)
      total[l] += chain->weights[k][l] * sum[l];
  }
  vf_lanes_end_sum(out, total);
}

VF_VECTORISED static void sample_points(vf_sampler *sampler, vf_places *places, vf_lanes *out,
                                        long step) {
  const vf_element *element = sampler->part->element;
  request *first = sampler->requests, *end = first + sampler->request_count;
  /* On an affine cell, derivatives of this order and above are the same at all points. */
  int is_bent = vf_places_is_bent(places), steady = is_bent ? 3 : element->degree;
  _Alignas(64) reference_sums sums;
  for (int p = 0; p < places->point_count; p++) {
    for (int d = 0; d < sampler->derivative_count; d++) {
      if (p > 0 && vf_derivative_order(sampler->derivatives[d]) >= steady)
        continue;
      if (places->reference)
        sum_groups(sampler, p, d, sums[sampler->derivatives[d]]);
      else
        sum_spread(sampler, places, p, d, sums[sampler->derivatives[d]]);
    }
    for (request *wanted = first; wanted < end; wanted++) {
      vf_lanes *row = out + wanted->index * step;
      if ((p == 0 || is_bent) && !vf_chain_is_plain(element, wanted->derivative))
        vf_places_chain(places, p, element, wanted->component, wanted->derivative, &wanted->chain);
      if (p > 0 && vf_derivative_order(wanted->derivative) >= steady)
        memcpy(row[p], row[0], sizeof *row);
      else
        answer(wanted, element, sums, row[p]);
    }
  }
}

/* The commonest reading at points of their own: the value of a P1 function. */
VF_INLINE void sample_linear(const vf_sampler *sampler, const vf_places *places,
                             vf_lanes *restrict out, int dim) {
  const int *dofs = sampler->space->dofs + sampler->part->first_shape;
  const double *values = sampler->values->data;
  long size = sampler->space->size;
  for (long p = 0; p < places->point_count; p++) {
    for (long l = 0; l < places->count; l++) {
      const int *own = dofs + places->cells[l] * size;
      double sum = 0, rest = 1;
      VF_ACROSS(r, dim) {
        sum += places->spread[p][r][l] * values[own[r + 1]];
        rest -= places->spread[p][r][l];
      }
      out[p][l] = sum + rest * values[own[0]];
    }
    for (long l = places->count; l < VF_LANES; l++)
      out[p][l] = out[p][0];
  }
}

static int wants_linear_value(const vf_sampler *sampler) {
  const vf_element *element = sampler->part->element;
  return vf_element_total_degree(element) == 1 && element->per_entity[0] == 1 &&
         !sampler->space->share_start && sampler->request_count == 1 &&
         sampler->requests->derivative == VF_VALUE && sampler->values->item == VF_ITEM_REAL &&
         !sampler->imaginary;
}

void vf_sampler_run(vf_sampler *sampler, vf_places *places, vf_lanes *out, long step) {
  vf_check_coefficients(sampler->space, sampler->values);
  int dim = places->mesh->dim;
  if (!places->reference && dim > 1 && wants_linear_value(sampler)) {
    if (dim == 2)
      sample_linear(sampler, places, out + sampler->requests->index * step, 2);
    else
      sample_linear(sampler, places, out + sampler->requests->index * step, 3);
    return;
  }
  vf_group_lanes(&sampler->groups, sampler->space, sampler->part, places);
  for (int group = 0; places->reference && group < sampler->groups.count; group++)
    sampler->group_tables[group] = table_for(sampler, sampler->groups.elements[group], places);
  int has_one_table = places->reference && sampler->groups.count == 1;
  gather(sampler, places->cells, has_one_table ? &sampler->tables[sampler->group_tables[0]] : NULL);
  sample_points(sampler, places, out, step);
}
