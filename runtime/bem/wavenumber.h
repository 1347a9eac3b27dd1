/* How fast a kernel that the script wrote varies. */
#ifndef VF_BEM_WAVENUMBER_H
#define VF_BEM_WAVENUMBER_H

#include "runtime/bem/integral.h"

/* The wavenumber of a plane wave that is as hard to integrate as the kernel is away from its
 * singularity. The integral needs its code, but no rules yet. */
double vf_estimate_wavenumber(const vf_pair_integral *integral);

#endif
