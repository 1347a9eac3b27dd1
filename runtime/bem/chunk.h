/* The assemble-chunk loop for pairs of panels. */
#ifndef VF_BEM_CHUNK_H
#define VF_BEM_CHUNK_H

#include "runtime/bem/store.h"

/* Adds an integral to a tile. With `half`, the integral is symmetric and the tile lies on the
 * diagonal; it then gets a matrix that gives the whole when added to its own transpose. */
void vf_assemble_pairs(const vf_pair_integral *integral, const vf_tile *tile, int half);

#endif
