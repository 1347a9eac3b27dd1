/* The block tree of a hierarchical matrix. */
#ifndef VF_BEM_HMATRIX_BLOCK_H
#define VF_BEM_HMATRIX_BLOCK_H

#include "runtime/bem/cluster.h"
#include "runtime/bem/hmatrix/low_rank.h"

typedef enum vf_block_kind {
  VF_BLOCK_DENSE,
  VF_BLOCK_LOW_RANK,
  VF_BLOCK_SPLIT,
  VF_BLOCK_MIRROR /* below the diagonal of a symmetric matrix: the transpose of its sibling */
} vf_block_kind;

/* A block owns its numbers and its quarters. */
typedef struct vf_block {
  vf_block_kind kind;
  int owner; /* of a leaf of a matrix that is spread over the processes */
  const vf_cluster *clusters[2];
  vf_columns dense;
  int *pivots; /* of a factorised dense block */
  vf_low_rank low_rank;
  struct vf_block *quarters; /* four, by rows */
} vf_block;

static inline vf_block *vf_quarter(const vf_block *block, int row_half, int column_half) {
  return &block->quarters[2 * row_half + column_half];
}

static inline long vf_block_size(const vf_block *block, int end) {
  return block->clusters[end]->span.count;
}

/* Where a half of one end begins, within the block. */
static inline long vf_block_offset(const vf_block *block, int end, int half) {
  return half ? block->clusters[end]->halves[0].span.count : 0;
}

/* Gives the block four quarters with nothing in them. */
void vf_block_split(vf_block *block);

/* Frees what the block owns. */
void vf_block_clear(vf_block *block);

/* Both copy their argument. */
void vf_block_keep_dense(vf_block *block, const vf_columns *entries);
void vf_block_keep_low_rank(vf_block *block, const vf_low_rank *matrix);

/* Calls `visit` for each dense or low-rank block, in a fixed order. */
void vf_block_leaves(vf_block *block, void (*visit)(void *context, vf_block *leaf), void *context);

/* The numbers that a leaf holds. */
long vf_block_entries(const vf_block *leaf);

/* The entries of a leaf. The cleanup stack owns them. */
vf_columns vf_block_expand(const vf_block *leaf);

#endif
