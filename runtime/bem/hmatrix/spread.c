/* Who holds each leaf, and how the others get it. */
#include "runtime/bem/hmatrix/spread.h"

#include "runtime/core/memory.h"
#include "runtime/core/processes.h"

static void set_owner(void *owner, vf_block *leaf) { leaf->owner = *(const int *)owner; }

long vf_spread_blocks(long count, vf_block **blocks, const double *costs) {
  double *loads = vf_scratch_zeroed(vf_process_count(), sizeof *loads);
  long own = 0;
  for (long k = 0; k < count; k++) {
    int idlest = 0;
    for (int process = 1; process < vf_process_count(); process++)
      idlest = loads[process] < loads[idlest] ? process : idlest;
    loads[idlest] += costs[k];
    vf_block_leaves(blocks[k], set_owner, &idlest);
    if (idlest == vf_process_rank())
      blocks[own++] = blocks[k];
  }
  return own;
}

void vf_spread_shapes(vf_hmatrix *matrix) {
  long *shapes =
      vf_scratch_zeroed(matrix->leaf_count, sizeof *shapes); /* 0 if dense, else rank + 1 */
  for (long k = 0; k < matrix->leaf_count; k++)
    if (vf_hmatrix_holds(matrix, matrix->leaves[k]) && matrix->leaves[k]->kind == VF_BLOCK_LOW_RANK)
      shapes[k] = matrix->leaves[k]->low_rank.factors[0].count + 1;
  vf_processes_reduce(shapes, matrix->leaf_count, true, VF_SUM);
  for (long k = 0; k < matrix->leaf_count; k++) {
    vf_block *leaf = matrix->leaves[k];
    leaf->kind = shapes[k] ? VF_BLOCK_LOW_RANK : VF_BLOCK_DENSE;
    leaf->low_rank.factors[0].count = leaf->low_rank.factors[1].count =
        shapes[k] ? shapes[k] - 1 : 0;
  }
}

static void broadcast(const vf_columns *columns, int owner) {
  vf_processes_broadcast(columns->values, columns->count * columns->stride * sizeof(double), owner);
}

vf_block vf_hmatrix_fetch(const vf_hmatrix *matrix, const vf_block *leaf) {
  vf_block whole = *leaf;
  long rows = vf_block_size(leaf, 0), columns = vf_block_size(leaf, 1);
  if (!matrix->is_spread)
    return whole;
  if (leaf->kind == VF_BLOCK_DENSE) {
    if (!vf_hmatrix_holds(matrix, leaf))
      whole.dense = vf_columns_new(matrix->is_complex, rows, columns);
    broadcast(&whole.dense, leaf->owner);
    return whole;
  }
  if (!vf_hmatrix_holds(matrix, leaf))
    whole.low_rank =
        vf_low_rank_new(matrix->is_complex, rows, columns, leaf->low_rank.factors[0].count);
  for (int end = 0; end < 2; end++)
    broadcast(&whole.low_rank.factors[end], leaf->owner);
  return whole;
}
