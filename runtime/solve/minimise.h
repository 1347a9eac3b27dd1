/* Minimising a smooth function of a real vector. */
#ifndef VF_SOLVE_MINIMISE_H
#define VF_SOLVE_MINIMISE_H

#include "runtime/solve/krylov.h"

typedef struct vf_objective {
  const vf_operator *gradient;
  double (*value)(void *context, const vf_array *x); /* may be NULL */
  void *context;
  long most_trials; /* in one search along a line */
} vf_objective;

/* Both start from the packed `x`. The residual is the gradient, measured as by vf_cg. */
vf_convergence vf_nonlinear_cg(const vf_objective *objective, vf_array *x,
                               const vf_iteration *iteration);

/* With a limited memory. A relative tolerance is absolute if the first gradient is above 1. */
vf_convergence vf_bfgs(const vf_objective *objective, vf_array *x, const vf_iteration *iteration);

#endif
