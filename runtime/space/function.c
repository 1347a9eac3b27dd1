/* FE functions, and their values at single points. */
#include "runtime/space/function.h"

#include "runtime/core/error.h"
#include "runtime/core/memory.h"
#include "runtime/linalg/scalar.h"
#include "runtime/space/coefficients.h"
#include "runtime/space/places.h"

enum { SMALL_TABLE = 160 };

static void destroy_function(void *self) {
  vf_function *function = self;
  vf_release(function->space);
  vf_release(function->values);
  vf_release(function->home);
}

vf_function *vf_function_new(const vf_space *space, int is_complex) {
  vf_function *function = vf_object_new(sizeof *function, destroy_function);
  long mark = vf_mark();
  function->space = vf_retain(space);
  function->values = vf_retain(vf_array_new(vf_scalar_item(is_complex), space->dof_count));
  vf_unwind(mark);
  return function;
}

void vf_check_coefficients(const vf_space *space, const vf_array *values) {
  if (!space->mesh->cell_count)
    vf_fail("this FE function cannot be evaluated: its mesh is empty");
  if (values->n != space->dof_count)
    vf_fail("the array of an FE function has %ld items, but its fespace has %d unknowns", values->n,
            space->dof_count);
}

/* Sums one reference component of the tabulated shape functions, with their coefficients. */
static vf_complex combine(const vf_function *function, const vf_space_part *part, long cell,
                          const double *table, int component) {
  const vf_space *space = function->space;
  const vf_element *element = part->element;
  int step = function->values->item == VF_ITEM_COMPLEX ? 2 : 1;
  double sums[2] = {0};
  for (int k = 0; k < step; k++)
    for (int i = 0; i < element->size; i++)
      sums[k] += table[i * element->components + component] *
                 vf_coefficient(space, (const double *)function->values->data + k, step,
                                cell * space->size + part->first_shape + i);
  return vf_scalar_make(sums[0], sums[1]);
}

static void chain_at(const vf_mesh *mesh, int cell, const double reference[3],
                     const vf_element *element, int component, vf_derivative derivative,
                     vf_chain *chain) {
  if (!vf_mesh_is_affine(mesh)) {
    vf_places *places = vf_places_new(1);
    vf_places_set(places, &(vf_batch){mesh, 1, &cell, .scattered = reference});
    vf_places_chain(places, 0, element, component, derivative, chain);
    return;
  }
  vf_frame frame;
  for (int k = 0; k < 9; k++)
    frame.jacobian[k / 3][k % 3][0] = frame.inverse[k / 3][k % 3][0] = 0;
  for (int vertex = 0; vertex <= mesh->dim; vertex++)
    vf_frame_load(&frame, mesh, &cell, vertex, 1);
  vf_frame_complete(&frame, mesh, 1);
  vf_chain_build(chain, &frame, element, component, derivative, 1);
}

static vf_complex chained_value(const vf_function *function, int cell, const double reference[3],
                                int component, vf_derivative derivative, double *table) {
  const vf_space_part *part = vf_space_part_of(function->space, component);
  const vf_element *element = vf_space_element(function->space, part, cell);
  vf_chain chain;
  chain_at(function->space->mesh, cell, reference, element, component - part->first_component,
           derivative, &chain);
  vf_complex sum = 0;
  for (int k = 0; k < chain.count; k++) {
    if (k == 0 || chain.terms[k].derivative != chain.terms[k - 1].derivative)
      vf_element_evaluate(element, chain.terms[k].derivative, 1, reference, table);
    sum += chain.weights[k][0] * combine(function, part, cell, table, chain.terms[k].component);
  }
  return sum;
}

vf_complex vf_function_value(const vf_function *function, int cell, const double reference[3],
                             int component, vf_derivative derivative) {
  vf_check_coefficients(function->space, function->values);
  const vf_space_part *part = vf_space_part_of(function->space, component);
  long mark = vf_mark(), size = (long)part->element->size * part->element->components;
  double small[SMALL_TABLE], *table = size > SMALL_TABLE ? vf_scratch(size, sizeof *table) : small;
  vf_complex value;
  if (vf_chain_is_plain(part->element, derivative)) {
    vf_element_evaluate(vf_space_element(function->space, part, cell), VF_VALUE, 1, reference,
                        table);
    value = combine(function, part, cell, table, component - part->first_component);
  } else {
    value = chained_value(function, cell, reference, component, derivative, table);
  }
  vf_unwind(mark);
  return value;
}
