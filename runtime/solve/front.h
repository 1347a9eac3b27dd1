/* Gaussian elimination of the leading unknowns of a dense front. */
#ifndef VF_SOLVE_FRONT_H
#define VF_SOLVE_FRONT_H

#include "runtime/linalg/scalar.h"

/* Cholesky works on the lower triangle, but reads and spoils this many diagonals above it. */
enum { VF_FRONT_BAND = 256 };

typedef struct vf_front {
  int is_complex, is_hermitian;
  long size;
  long summed;         /* the leading rows and columns, which are whole and may give pivots */
  double *items;       /* by columns */
  int *rows, *columns; /* the unknown of each; they follow the exchanges */
} vf_front;

/* Returns the number of pivots. They leave L, and U unless Hermitian, and the Schur complement in
 * the rest. LU stops short if no other pivot is stable, Cholesky if one is not positive. The
 * diagonal holds the inverses of the pivots; that of L in LU is 1. */
long vf_front_eliminate(const vf_front *front);

#endif
