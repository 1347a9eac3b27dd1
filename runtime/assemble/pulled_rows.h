/* The coefficients of a pulled-back integrand on a batch of cells: the geometry and the physical
 * coefficients together. */
#ifndef VF_ASSEMBLE_PULLED_ROWS_H
#define VF_ASSEMBLE_PULLED_ROWS_H

#include "runtime/assemble/pulled.h"
#include "runtime/space/frame.h"

/* One thread's buffers. The cleanup stack owns them. */
typedef struct vf_row_maker vf_row_maker;

vf_row_maker *vf_row_maker_new(const vf_pulled *pulled, vf_integral integral, const vf_rule *rule);

/* Writes rows[row][point], with the weights and the cells' measures in them. */
void vf_make_rows(vf_row_maker *maker, int count, const int *cells, vf_lanes *rows);

#endif
