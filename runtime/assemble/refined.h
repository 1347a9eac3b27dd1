/* Integrals of functions that live on a refinement of the integral's mesh, as those of BC0S do. */
#ifndef VF_ASSEMBLE_REFINED_H
#define VF_ASSEMBLE_REFINED_H

#include "runtime/assemble/assemble.h"

/* The same integral over the cells of that refinement, if one of the spaces or of the integrand's
 * functions has one. The cleanup stack holds its domain. */
vf_integral vf_integral_refined(vf_integral integral, vf_space_list test, vf_space_list trial);

#endif
