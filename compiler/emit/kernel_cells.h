/* Kernels over whole cells, for the pre-integrated, quadrature and GEMM plans. */
#ifndef VFC_EMIT_KERNEL_CELLS_H
#define VFC_EMIT_KERNEL_CELLS_H

#include "compiler/emit/kernel_parts.h"
#include "compiler/form/factorise.h"

/* Adds the cell kernel and its tables, and returns the C initialiser of the vf_cell_plan; or adds
 * nothing and returns NULL, if only the general plan serves the integral. `inputs` are those of its
 * pointwise kernel. */
const char *vfc_add_cell_kernel(vfc_output *output, const vfc_kernel_head *head,
                                const vfc_integral *integral, vfc_factors factors,
                                vfc_inputs inputs);

#endif
