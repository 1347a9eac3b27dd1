/* The polynomial degree of an integrand, from the orders that its functions have at run time. */
#ifndef VF_ASSEMBLE_DEGREE_H
#define VF_ASSEMBLE_DEGREE_H

#include "runtime/assemble/assemble.h"

/* Whether all its coefficients are constant on each cell that is not bent. */
int vf_integral_is_constant(vf_integral integral);

/* The integral itself; or, if it names no rule and has hierarchical elements or cells that are not
 * affine, the same with a rule of the degree that it needs. The cleanup stack owns the domain. */
vf_integral vf_integral_with_rule(vf_integral integral, vf_space_list test, vf_space_list trial);

#endif
