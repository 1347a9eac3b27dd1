/* Buffa-Christiansen functions, the dual of RT0S. */
#ifndef VF_BEM_DUAL_H
#define VF_BEM_DUAL_H

#include "runtime/space/space.h"

/* The space BC0S of a closed, oriented surface. Its mesh is the barycentric refinement, and its
 * functions are assembly data over RT0S there. Function k carries unit flux along the edge of RT0S
 * function k, in the direction of Ns times that function. */
vf_space *vf_dual_space_new(const vf_mesh *surface);

#endif
