/* A form as an operator that does not store the matrices of its integrals over cells. */
#ifndef VF_ASSEMBLE_APPLIED_H
#define VF_ASSEMBLE_APPLIED_H

#include "runtime/assemble/assemble.h"
#include "runtime/linalg/operator.h"

/* The sum of bilinear integrals and of `others`, which says whether it is complex. `fixed`, which
 * may be NULL, is copied. */
vf_applied *vf_assemble_applied(int count, const vf_integral *integrals, vf_space_list test,
                                vf_space_list trial, const vf_sparse *others, const char *fixed);

#endif
