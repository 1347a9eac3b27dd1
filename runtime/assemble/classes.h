/* Classes of cells that share their reference tables, and those tables. */
#ifndef VF_ASSEMBLE_CLASSES_H
#define VF_ASSEMBLE_CLASSES_H

#include "runtime/assemble/pulled.h"

/* Sorts cells into pieces in which the elements have one orientation and one order, and the cells
 * are all bent or all affine. Returns their number. The cleanup stack owns them. */
int vf_sort_into_classes(const vf_pulled *pulled, const vf_mesh *mesh, const vf_piece *cells,
                         vf_piece **classes);

int vf_class_is_bent(const vf_mesh *mesh, const vf_piece *cells);

/* The part's element on those cells; NULL for the constant 1. */
const vf_element *vf_class_element(const vf_pulled_part *part, const vf_piece *cells);

/* What a curl or a divergence is the sum of. */
typedef struct vf_summands {
  int count;
  int takes[3], signs[3];
} vf_summands;

/* For any other bit of a vf_pulled_part, itself. */
vf_summands vf_summands_of(int take, int dim);

/* An element's operands at a rule's points, [operand][point][shape], as a packed array. */
vf_array *vf_operand_table(const vf_element *element, unsigned takes, const vf_rule *rule);

#endif
