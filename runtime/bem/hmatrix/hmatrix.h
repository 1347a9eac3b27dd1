/* Hierarchical matrices: blocks between clusters that lie apart are stored with a low rank. */
#ifndef VF_BEM_HMATRIX_HMATRIX_H
#define VF_BEM_HMATRIX_HMATRIX_H

#include "runtime/bem/hmatrix/block.h"

typedef struct vf_hmatrix_settings {
  double eps; /* the relative error of each block */
  double eta; /* a block is compressed if its clusters' diameters are within eta times their gap */
  int leaf_size;
  double most_entries;       /* a larger block is split */
  vf_compressor *compressor; /* for blocks computed whole; NULL to compute as few as it can */
} vf_hmatrix_settings;

/* An object that never changes. A real operator is stored as real. */
typedef struct vf_hmatrix {
  vf_object object;
  vf_hmatrix_settings settings;
  int is_complex, is_symmetric;
  vf_cluster_tree *trees[2];
  vf_block root;
  long leaf_count;
  vf_block **leaves;
  double entries; /* that the leaves hold */
} vf_hmatrix;

vf_hmatrix *vf_hmatrix_assemble(vf_pair_operator *source, const vf_hmatrix_settings *settings);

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

vf_complex vf_hmatrix_entry(const vf_hmatrix *matrix, int row, int column);

/* All entries, as a packed table of `item`. */
vf_array *vf_hmatrix_table(const vf_hmatrix *matrix, vf_item item);

#endif
