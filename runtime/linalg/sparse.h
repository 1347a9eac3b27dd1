/* Sparse matrices in compressed rows, real or complex. */
#ifndef VF_LINALG_SPARSE_H
#define VF_LINALG_SPARSE_H

#include "runtime/core/array.h"

/* Shared between matrices, and never changed once filled. Columns rise within a row. */
typedef struct vf_pattern {
  vf_object object;
  int rows, columns;
  int *start;          /* [rows + 1] */
  int *index;          /* [start[rows]] */
  vf_object *analysis; /* the solve layer's symbolic factorisation; released with the pattern */
} vf_pattern;

typedef struct vf_sparse {
  vf_object object;
  vf_pattern *pattern;
  int is_complex;
  double *values; /* one double for each entry, or two if complex */
} vf_sparse;

/* With `start` and `index` for the caller to fill. */
vf_pattern *vf_pattern_new(int rows, int columns, long entries);

/* The place of entry (row, column), or -1. */
long vf_pattern_find(const vf_pattern *pattern, int row, int column);

int vf_pattern_equal(const vf_pattern *a, const vf_pattern *b);

/* All values are zero. */
vf_sparse *vf_sparse_new(const vf_pattern *pattern, int is_complex);

/* The same entries on the same pattern. A real copy of a complex matrix has its real parts. */
vf_sparse *vf_sparse_copy(const vf_sparse *matrix, int is_complex);

long vf_sparse_count(const vf_sparse *matrix);

/* A growing list of entries; an object. */
typedef struct vf_triplets vf_triplets;
vf_triplets *vf_triplets_new(int is_complex);
void vf_triplets_add(vf_triplets *triplets, int row, int column, vf_complex value);

/* Sums repeated entries in the order given. */
vf_sparse *vf_sparse_from_triplets(int rows, int columns, int list_count,
                                   vf_triplets *const *lists);

/* A matrix placed, scaled, inside a larger one. */
typedef struct vf_sparse_block {
  const vf_sparse *matrix;
  int row, column;
  vf_complex scale;
} vf_sparse_block;

/* The sum of blocks, which may overlap. */
vf_sparse *vf_sparse_from_blocks(int rows, int columns, int is_complex, int count,
                                 const vf_sparse_block *blocks);

/* Every entry of a real or complex table, zeros too if `keep_zeros`. */
vf_sparse *vf_sparse_from_dense(const vf_array *table, int keep_zeros);

/* What on() puts on the diagonal. A negative tgv clears the rest of the row, and may the column. */
double vf_tgv_diagonal(double tgv);
int vf_tgv_clears_columns(double tgv);

/* on(): imposes the rows marked in `fixed` as FreeFEM does for each kind of `tgv`. It may give the
 * matrix a new pattern, if a diagonal entry is missing. */
void vf_sparse_constrain(vf_sparse *matrix, const char *fixed, double tgv);

/* y = A x, on packed arrays that do not overlap; x and y are both complex if A is. */
void vf_sparse_multiply(const vf_sparse *matrix, const vf_array *x, vf_array *y);

/* Likewise, with the conjugate transpose of A. */
void vf_sparse_multiply_adjoint(const vf_sparse *matrix, const vf_array *x, vf_array *y);

#endif
