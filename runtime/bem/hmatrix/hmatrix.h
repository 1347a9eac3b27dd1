/* Hierarchical matrices: blocks between clusters that lie apart are stored with a low rank. */
#ifndef VF_BEM_HMATRIX_HMATRIX_H
#define VF_BEM_HMATRIX_HMATRIX_H

#include "runtime/bem/hmatrix/block.h"
#include "runtime/core/processes.h"

typedef struct vf_hmatrix_settings {
  double eps; /* the relative error of each block */
  double eta; /* a block is compressed if its narrower cluster is within eta times their gap */
  int leaf_size;
  double most_entries;       /* a larger block is split */
  vf_compressor *compressor; /* for blocks computed whole; NULL to compute as few as it can */
} vf_hmatrix_settings;

/* An object that never changes. A real operator is stored as real. While the processes are in step
 * they share its leaves, and the functions here are collective. */
typedef struct vf_hmatrix {
  vf_object object;
  vf_hmatrix_settings settings;
  int sizes[2];
  int is_complex, is_symmetric, is_spread;
  vf_cluster_tree *trees[2]; /* with no sparse part, they have only the unknowns on panels */
  vf_block root;
  long leaf_count;
  vf_block **leaves;
  double entries, own_entries; /* that the leaves hold; those of this process */
} vf_hmatrix;

vf_hmatrix *vf_hmatrix_assemble(vf_pair_operator *source, const vf_hmatrix_settings *settings);

static inline int vf_hmatrix_holds(const vf_hmatrix *matrix, const vf_block *leaf) {
  return !matrix->is_spread || leaf->owner == vf_process_rank();
}

/* Whether a leaf stands for its transpose too. */
static inline int vf_hmatrix_mirrors(const vf_hmatrix *matrix, const vf_block *leaf) {
  return matrix->is_symmetric && leaf->clusters[0] != leaf->clusters[1];
}

/* y = A x or, if `transposed`, A' x without conjugation. The arrays are packed, and both complex if
 * the matrix is. */
void vf_hmatrix_multiply(const vf_hmatrix *matrix, int transposed, const vf_array *x, vf_array *y);

/* A linear map on one column in the order of the clusters. It adds its result to `y`. */
typedef void vf_ordered_map(const void *context, const vf_columns *x, const vf_columns *y);

/* Applies such a map, which starts from the end `from`, to arrays in the order of the unknowns. */
void vf_hmatrix_in_order(const vf_hmatrix *matrix, int from, vf_ordered_map *map,
                         const void *context, const vf_array *x, vf_array *y);

/* As complex numbers. */
vf_array *vf_hmatrix_diagonal(const vf_hmatrix *matrix);

/* The entries of all leaves, or of the dense ones only, whole on every process. */
vf_sparse *vf_hmatrix_entries(const vf_hmatrix *matrix, int near_only);

/* All entries, as a packed table of `item`. */
vf_array *vf_hmatrix_table(const vf_hmatrix *matrix, vf_item item);

#endif
