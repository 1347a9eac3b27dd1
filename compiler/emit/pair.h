/* C for the kernels of double integrals and potentials: the pair plan.
 *
 * A pair kernel is the pointwise part of its integrand, over a batch of point pairs. The runtime
 * chooses the points and applies the shape functions, so a kernel depends on no element or rule. */
#ifndef VFC_EMIT_PAIR_H
#define VFC_EMIT_PAIR_H

#include "compiler/emit/kernel.h"

/* A double integral written in the script. The integrand is linear in the test function, which has
 * side HERE, and in the trial function, which has side SOURCE. Defines `static vf_kernel NAME`,
 * whose `term` is a vf_pair_term. */
void vfc_emit_pair(vfc_output *output, const vfc_kernel_head *head, vfc_complex integrand);

/* The built-in Green's functions for boundaries of dimension `dim`, 1 or 2. They are written on
 * first use. Returns a C expression of type `const vf_green_table *`. */
const char *vfc_emit_green(vfc_output *output, vfl_position at, int dim);

#endif
