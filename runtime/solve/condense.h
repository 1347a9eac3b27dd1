/* Static condensation: the unknowns inside each cell are eliminated, and recovered after a solve.
 */
#ifndef VF_SOLVE_CONDENSE_H
#define VF_SOLVE_CONDENSE_H

#include "runtime/linalg/sparse.h"

typedef struct vf_condensed {
  vf_object object;
  vf_sparse *matrix;    /* the Schur complement, on the unknowns that are kept */
  vf_sparse *extension; /* puts those among all the unknowns */
  const vf_sparse *whole;
  int cell_count;
  struct vf_interior *cells;
  int *unknowns; /* of all the cells */
} vf_condensed;

/* `interiors` is from vf_layout_interiors. An unknown stays if it is coupled to the inside of
 * another cell or has no diagonal entry, and so do all those of a cell whose block is singular. */
vf_condensed *vf_condense(const vf_sparse *matrix, const vf_pattern *interiors);

/* The kept items of a packed array. */
vf_array *vf_condensed_part(const vf_condensed *condensed, const vf_array *x);

/* The right side of the condensed system. */
vf_array *vf_condensed_side(const vf_condensed *condensed, const vf_array *b);

/* The whole solution x, from that of the condensed system. */
void vf_condensed_recover(const vf_condensed *condensed, const vf_array *b, const vf_array *kept,
                          vf_array *x);

#endif
