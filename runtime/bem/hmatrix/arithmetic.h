/* Approximate sums and products of blocks, none of which is a mirror. */
#ifndef VF_BEM_HMATRIX_ARITHMETIC_H
#define VF_BEM_HMATRIX_ARITHMETIC_H

#include "runtime/bem/hmatrix/block.h"

/* The rows of `columns` that belong to one half of one end of a split block. */
vf_columns vf_block_half(const vf_block *block, int end, int half, const vf_columns *columns);

/* y += factor * A x, where x belongs to the end `from`; so with the test end, A is transposed. */
void vf_block_apply(const vf_block *block, int from, double factor, const vf_columns *x,
                    const vf_columns *y);

/* A leaf as a product of factors, which may be the leaf's own. */
vf_low_rank vf_block_as_low_rank(const vf_block *leaf);

/* C -= A B, with each low-rank block of C truncated to `tolerance`. */
void vf_block_subtract_product(vf_block *c, const vf_block *a, const vf_block *b, double tolerance);

/* Runs tasks on the threads if the block is large, and else in turn. */
void vf_block_share(const vf_block *block, int count, vf_task *task, void *context);

#endif
