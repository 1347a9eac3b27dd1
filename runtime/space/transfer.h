/* Interpolation as a matrix. */
#ifndef VF_SPACE_TRANSFER_H
#define VF_SPACE_TRANSFER_H

#include "runtime/linalg/sparse.h"
#include "runtime/space/space.h"

/* What is read from a space's shape functions. */
typedef struct vf_transfer {
  const vf_space *source;
  const int *components; /* [component of the target]: that of the source, or -1 for zero */
  vf_derivative derivative;
  int inside_only; /* a point outside the source's mesh gives zero, not the nearest value */
  int transposed;
} vf_transfer;

/* Takes the unknowns of the source to those of their interpolant in `target`. */
vf_sparse *vf_transfer_to_space(const vf_transfer *transfer, const vf_space *target);

/* Takes them to the values at points[count][3], of the first listed component. */
vf_sparse *vf_transfer_to_points(const vf_transfer *transfer, int count, const double *points);

#endif
