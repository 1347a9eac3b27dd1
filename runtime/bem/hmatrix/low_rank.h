/* Matrices of low rank, and the ways to find them. The cleanup stack owns every result.
 * Tolerances are relative, in the Frobenius norm. */
#ifndef VF_BEM_HMATRIX_LOW_RANK_H
#define VF_BEM_HMATRIX_LOW_RANK_H

#include "runtime/bem/hmatrix/columns.h"

/* factors[0] times the transpose of factors[1], which is not conjugated. */
typedef struct vf_low_rank {
  vf_columns factors[2];
} vf_low_rank;

vf_low_rank vf_low_rank_new(int is_complex, long rows, long columns, long rank);

/* The highest rank that takes less room than the entries. */
static inline long vf_useful_rank(long rows, long columns) {
  return rows > 0 && columns > 0 ? (rows * columns - 1) / (rows + columns) : 0;
}

/* The same matrix with a lower rank. The argument's factors are overwritten. */
vf_low_rank vf_low_rank_truncate(const vf_low_rank *matrix, double tolerance);

/* The same for a rank many times too high, which it first lowers by cross approximation. */
vf_low_rank vf_low_rank_shrink(const vf_low_rank *matrix, double tolerance);

/* Approximates known entries, and returns 0 if no useful rank is enough. */
typedef int vf_compressor(const vf_columns *entries, double tolerance, vf_low_rank *result);
vf_compressor vf_compress_by_partial_pivots, vf_compress_by_full_pivots, vf_compress_by_svd;

#endif
