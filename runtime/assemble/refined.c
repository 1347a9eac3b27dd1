/* Such a function is a polynomial only on the fine cells, so the rule must be applied to those. */
#include "runtime/assemble/refined.h"

#include "runtime/space/function.h"

#include <stddef.h>

static const vf_mesh *refinement_in(int count, vf_space *const *spaces, const vf_mesh *mesh) {
  for (int k = 0; k < count; k++)
    if (spaces[k]->coarse == mesh)
      return spaces[k]->mesh;
  return NULL;
}

vf_integral vf_integral_refined(vf_integral integral, vf_space_list test, vf_space_list trial) {
  const vf_domain *domain = integral.domain;
  const vf_mesh *fine = refinement_in(test.count, test.spaces, domain->mesh);
  if (!fine)
    fine = refinement_in(trial.count, trial.spaces, domain->mesh);
  for (int slot = 0; !fine && slot < integral.integrand->kernel->function_count; slot++)
    if (integral.integrand->functions[slot])
      fine = refinement_in(1, &integral.integrand->functions[slot]->space, domain->mesh);
  if (!fine || domain->kind != VF_DOMAIN_CELLS)
    return integral;
  vf_domain *refined = vf_domain_new(fine, VF_DOMAIN_CELLS);
  refined->labels = vf_retain(domain->labels);
  refined->rule = domain->rule;
  refined->has_own_rule = domain->has_own_rule;
  refined->rule_owner = vf_retain(domain->rule_owner);
  return (vf_integral){refined, integral.integrand};
}
