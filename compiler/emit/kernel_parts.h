/* The parts that all kernels share: fields, integrals and double integrals. */
#ifndef VFC_EMIT_KERNEL_PARTS_H
#define VFC_EMIT_KERNEL_PARTS_H

#include "compiler/emit/kernel.h"

/* The inputs of a kernel, in the order that the runtime fills them. */
typedef struct vfc_inputs {
  int count;
  vf_input *items;
} vfc_inputs;

/* Adds `void NAME(const void *raw)` to the output, under a comment with the script's line and
 * `what` it computes. The body sees `arguments`, a pointer to the type `argument_type`. */
void vfc_add_kernel(vfc_output *output, const vfc_kernel_head *head, const char *name,
                    const char *what, const char *argument_type, const char *body);

/* Takes back the kernel that was added last if an earlier one has its code, as for each use of one
 * varf, so that it is compiled once. Returns the name of the function to call. */
const char *vfc_share_last_kernel(vfc_output *output);

/* The symbol for row `index` of `array`, which is [row][point][lane] with `stride` between rows. At
 * the rate of cells it is read at the first point. */
const char *vfc_row_text(vfl_context *context, const char *array, int index, vfc_rate rate);

/* Adds the kernel vfc_pointwise_name, which takes vf_kernel_arguments and writes `outputs` at
 * points. Returns its inputs. */
vfc_inputs vfc_add_pointwise_kernel(vfc_output *output, const vfc_kernel_head *head,
                                    const char *what, int count, const vfc_scalar *outputs);

/* What a vf_kernel holds besides its head. */
typedef struct vfc_descriptor {
  const char *function; /* the kernel function, or NULL if there is none */
  int operations, value_count, is_complex;
  vfc_inputs inputs;
  const char *term; /* the name of a static variable, or NULL */
} vfc_descriptor;

/* Defines `static vf_kernel NAME`. */
void vfc_add_descriptor(vfc_output *output, const vfc_kernel_head *head,
                        const vfc_descriptor *descriptor);

/* The name of the pointwise kernel's C function. */
const char *vfc_pointwise_name(vfl_context *context, const vfc_kernel_head *head);

#endif
