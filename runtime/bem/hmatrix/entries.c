/* The entries of a hierarchical matrix, in the order of the unknowns. */
#include "runtime/bem/hmatrix/spread.h"

#include "runtime/core/processes.h"

static vf_complex entry_of(const vf_hmatrix *matrix, long i, long j) {
  if (matrix->is_symmetric && i > j)
    return entry_of(matrix, j, i);
  const vf_block *block = &matrix->root;
  while (block->kind == VF_BLOCK_SPLIT)
    block = vf_quarter(block, i >= block->clusters[0]->halves[1].span.begin,
                       j >= block->clusters[1]->halves[1].span.begin);
  if (!vf_hmatrix_holds(matrix, block))
    return 0;
  i -= block->clusters[0]->span.begin;
  j -= block->clusters[1]->span.begin;
  if (block->kind == VF_BLOCK_DENSE)
    return vf_columns_get(&block->dense, i, j);
  const vf_columns *factors = block->low_rank.factors;
  vf_complex sum = 0;
  for (long k = 0; k < factors->count; k++)
    sum += vf_columns_get(&factors[0], i, k) * vf_columns_get(&factors[1], j, k);
  return sum;
}

vf_array *vf_hmatrix_diagonal(const vf_hmatrix *matrix) {
  vf_array *diagonal =
      vf_array_new(VF_ITEM_COMPLEX, matrix->sizes[matrix->sizes[1] < matrix->sizes[0]]);
  for (long dof = 0; dof < diagonal->n; dof++) {
    long i = matrix->trees[0]->places[dof], j = matrix->trees[1]->places[dof];
    if (i >= 0 && j >= 0)
      vf_scalar_set(1, diagonal->data, dof, entry_of(matrix, i, j));
  }
  if (matrix->is_spread)
    vf_processes_reduce(diagonal->data, 2 * diagonal->n, false, VF_SUM);
  return diagonal;
}

typedef void entry_taker(void *target, int row, int column, vf_complex value);

static void visit_entries(const vf_hmatrix *matrix, int dense_only, entry_taker *take,
                          void *target) {
  for (long k = 0; k < matrix->leaf_count; k++) {
    if (dense_only && matrix->leaves[k]->kind != VF_BLOCK_DENSE)
      continue;
    long mark = vf_mark();
    vf_block leaf = vf_hmatrix_fetch(matrix, matrix->leaves[k]);
    const vf_span *rows = &leaf.clusters[0]->span, *columns = &leaf.clusters[1]->span;
    vf_columns entries = vf_block_expand(&leaf);
    for (long j = 0; j < columns->count; j++)
      for (long i = 0; i < rows->count; i++) {
        int row = rows->dofs[rows->begin + i], column = columns->dofs[columns->begin + j];
        take(target, row, column, vf_columns_get(&entries, i, j));
        if (vf_hmatrix_mirrors(matrix, &leaf))
          take(target, column, row, vf_columns_get(&entries, i, j));
      }
    vf_unwind(mark);
  }
}

static void set_in_table(void *target, int row, int column, vf_complex value) {
  const vf_array *table = target;
  vf_scalar_set(table->item == VF_ITEM_COMPLEX, table->data, column * table->n + row, value);
}

vf_array *vf_hmatrix_table(const vf_hmatrix *matrix, vf_item item) {
  vf_array *table = vf_array_new_table(item, matrix->sizes[0], matrix->sizes[1]);
  visit_entries(matrix, 0, set_in_table, table);
  return table;
}

static void add_triplet(void *target, int row, int column, vf_complex value) {
  vf_triplets_add(target, row, column, value);
}

vf_sparse *vf_hmatrix_entries(const vf_hmatrix *matrix, int near_only) {
  long mark = vf_mark();
  vf_triplets *triplets = vf_triplets_new(matrix->is_complex);
  visit_entries(matrix, near_only, add_triplet, triplets);
  return vf_unwind_keeping(
      mark, vf_sparse_from_triplets(matrix->sizes[0], matrix->sizes[1], 1, &triplets));
}
