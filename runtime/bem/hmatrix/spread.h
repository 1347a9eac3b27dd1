/* A hierarchical matrix on several processes. Each knows the whole block tree, with the kind and
 * the rank of every leaf, but holds the numbers of its own leaves only. */
#ifndef VF_BEM_HMATRIX_SPREAD_H
#define VF_BEM_HMATRIX_SPREAD_H

#include "runtime/bem/hmatrix/hmatrix.h"

/* Gives each block's leaves to one process, so that the costs are even. Moves this process's blocks
 * to the front, in their order, and returns their count. */
long vf_spread_blocks(long count, vf_block **blocks, const double *costs);

/* Collective: tells every process what the leaves have become. */
void vf_spread_shapes(vf_hmatrix *matrix);

/* Collective if the matrix is spread: the leaf with its numbers, for reading. The cleanup stack may
 * own them. */
vf_block vf_hmatrix_fetch(const vf_hmatrix *matrix, const vf_block *leaf);

#endif
