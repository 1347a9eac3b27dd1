/* Reading a function's unknowns through its space's assembly data. */
#ifndef VF_SPACE_COEFFICIENTS_H
#define VF_SPACE_COEFFICIENTS_H

#include "runtime/space/function.h"

/* The coefficient of shape function `at` = cell * size + shape. Unknown k is values[k * step]. */
static inline double vf_coefficient(const vf_space *space, const double *values, long step,
                                    long at) {
  if (!space->share_start) {
    double value = values[step * space->dofs[at]];
    return space->weights ? space->weights[at] * value : value;
  }
  double sum = 0;
  for (long k = space->share_start[at]; k < space->share_start[at + 1]; k++)
    sum += space->shares[k].weight * values[step * space->shares[k].dof];
  return sum;
}

/* The one share of a hierarchical shape function, with a weight of 0 if it is beyond its node's
 * order. */
static inline vf_share vf_only_share(const vf_space *space, long at) {
  if (!space->share_start)
    return (vf_share){space->dofs[at], space->weights ? space->weights[at] : 1};
  return space->share_start[at] < space->share_start[at + 1] ? space->shares[space->share_start[at]]
                                                             : (vf_share){0};
}

/* Whether the function was declared before its mesh, and is still zero everywhere. */
static inline int vf_function_awaits_mesh(const vf_function *function) {
  return function->is_untouched && !function->space->mesh->cell_count;
}

/* Fails if the function has no cells, or if the script has resized its array. */
void vf_check_coefficients(const vf_space *space, const vf_array *values);

#endif
