/* The coefficients of a pulled-back integrand on a batch of cells: the geometry and the physical
 * coefficients together. */
#ifndef VF_ASSEMBLE_PULLED_ROWS_H
#define VF_ASSEMBLE_PULLED_ROWS_H

#include "runtime/assemble/pulled.h"
#include "runtime/space/frame.h"

/* One thread's buffers. The cleanup stack owns them. */
typedef struct vf_row_maker vf_row_maker;

vf_row_maker *vf_row_maker_new(const vf_pulled *pulled, const vf_field *integrand,
                               const vf_rule *rule);

/* Writes rows[row][point], with the weights and the measures in them. The points are the rule's. */
void vf_make_rows(vf_row_maker *maker, vf_batch batch, vf_lanes *rows);

#endif
