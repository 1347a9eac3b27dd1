/* Adaptive cross approximation with partial pivoting.
 *
 * The usual test, that the last cross is small, passes too early if the matrix has blocks of zeros:
 * the pivots never leave the part where they began. So some rows and columns are probes, which are
 * never pivots. The search goes on from a probe until each of them is approximated too. */
#ifndef VF_BEM_HMATRIX_ACA_H
#define VF_BEM_HMATRIX_ACA_H

#include "runtime/bem/hmatrix/low_rank.h"

/* End 0 counts the rows and end 1 the columns. */
typedef struct vf_aca_source {
  int is_complex;
  long sizes[2];
  int probe_counts[2]; /* the last ones of each end */

  /* Writes row or column `index`. */
  void (*line)(void *context, int end, long index, double *out);
  void *context;
} vf_aca_source;

/* Cross k is the residual of column pivots[1][k], times that of row pivots[0][k] over their common
 * entry. The cleanup stack owns it all. */
typedef struct vf_crosses {
  vf_low_rank sum;
  long *pivots[2];
} vf_crosses;

/* Returns 0 if `most_rank` crosses do not reach the relative `tolerance`. */
int vf_aca(const vf_aca_source *source, double tolerance, long most_rank, vf_crosses *crosses);

/* Turns the images of the pivots' lines under a linear map into the images of one end's factor. */
void vf_crosses_eliminate(const vf_crosses *crosses, int end, const vf_columns *images);

#endif
