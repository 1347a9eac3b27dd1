/* mortar = true: integrals over the common refinement of the meshes that the integrand uses. */
#ifndef VF_ASSEMBLE_MORTAR_H
#define VF_ASSEMBLE_MORTAR_H

#include "runtime/assemble/assemble.h"

/* The same integral, on a domain that lists as its partners the other meshes of the unknown, the
 * test function and the FE functions in the integrand, if there are any. The cleanup stack holds
 * that domain. */
vf_integral vf_integral_with_partners(vf_integral integral, vf_space_list test,
                                      vf_space_list trial);

/* Single points that replace a piece of whole cells or facets. The rule is applied to parts that
 * each lie in one cell of every partner. */
vf_piece vf_mortar_points(const vf_domain *domain, const vf_piece *whole);

#endif
