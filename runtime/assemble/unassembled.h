/* A bilinear integral over cells that is applied to vectors without its matrix. It keeps the
 * pulled-back coefficients at the points, so later changes to its functions do not show. */
#ifndef VF_ASSEMBLE_UNASSEMBLED_H
#define VF_ASSEMBLE_UNASSEMBLED_H

#include "runtime/assemble/assemble.h"

/* An object. It retains the spaces. */
typedef struct vf_unassembled vf_unassembled;

/* NULL if the integral must be assembled. Unless `diagonal` is NULL, adds the matrix's diagonal to
 * that packed array; the two lists must then hold the same spaces. */
vf_unassembled *vf_unassembled_new(vf_integral integral, vf_space_list test, vf_space_list trial,
                                   vf_array *diagonal);

/* y += A x, on packed arrays; both are complex if the integral or one of them is. */
void vf_unassembled_add(const vf_unassembled *self, const vf_array *x, vf_array *y);

#endif
