/* The memory of blocks. */
#include "runtime/bem/hmatrix/block.h"

#include "runtime/core/memory.h"

void vf_block_split(vf_block *block) {
  block->quarters = vf_allocate_zeroed(4, sizeof *block->quarters);
  block->kind = VF_BLOCK_SPLIT;
  for (int i = 0; i < 2; i++)
    for (int j = 0; j < 2; j++) {
      vf_quarter(block, i, j)->clusters[0] = &block->clusters[0]->halves[i];
      vf_quarter(block, i, j)->clusters[1] = &block->clusters[1]->halves[j];
    }
}

void vf_block_clear(vf_block *block) {
  for (int k = 0; block->quarters && k < 4; k++)
    vf_block_clear(&block->quarters[k]);
  vf_free(block->quarters);
  vf_free(block->dense.values);
  vf_free(block->pivots);
  vf_free(block->low_rank.factors[0].values);
  vf_free(block->low_rank.factors[1].values);
  *block = (vf_block){.owner = block->owner, .clusters = {block->clusters[0], block->clusters[1]}};
}

void vf_block_keep_dense(vf_block *block, const vf_columns *entries) {
  vf_block_clear(block);
  vf_columns_keep(&block->dense, entries);
}

void vf_block_keep_low_rank(vf_block *block, const vf_low_rank *matrix) {
  vf_block_clear(block);
  block->kind = VF_BLOCK_LOW_RANK;
  for (int end = 0; end < 2; end++)
    vf_columns_keep(&block->low_rank.factors[end], &matrix->factors[end]);
}

void vf_block_leaves(vf_block *block, void (*visit)(void *context, vf_block *leaf), void *context) {
  if (block->kind == VF_BLOCK_DENSE || block->kind == VF_BLOCK_LOW_RANK)
    visit(context, block);
  for (int k = 0; block->kind == VF_BLOCK_SPLIT && k < 4; k++)
    vf_block_leaves(&block->quarters[k], visit, context);
}

long vf_block_entries(const vf_block *leaf) {
  long rows = vf_block_size(leaf, 0), columns = vf_block_size(leaf, 1);
  return leaf->kind == VF_BLOCK_DENSE ? rows * columns
                                      : (rows + columns) * leaf->low_rank.factors[0].count;
}

vf_columns vf_block_expand(const vf_block *leaf) {
  const vf_columns *factors = leaf->low_rank.factors;
  int is_dense = leaf->kind == VF_BLOCK_DENSE;
  vf_columns entries = vf_columns_new(is_dense ? leaf->dense.is_complex : factors->is_complex,
                                      vf_block_size(leaf, 0), vf_block_size(leaf, 1));
  if (is_dense)
    vf_columns_place(&entries, 0, 0, &leaf->dense);
  for (long j = 0; !is_dense && j < entries.count; j++)
    vf_columns_combine(&factors[0], 1, factors[1].values + j * (1 + entries.is_complex),
                       factors[1].stride, vf_column(&entries, j));
  return entries;
}
