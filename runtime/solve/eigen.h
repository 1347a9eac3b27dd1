/* A few eigenvalues of A x = lambda B x, by ARPACK. */
#ifndef VF_SOLVE_EIGEN_H
#define VF_SOLVE_EIGEN_H

#include "runtime/linalg/operator.h"

/* ARPACK's modes. The last two are for symmetric problems. */
enum {
  VF_EIGEN_REGULAR = 1,
  VF_EIGEN_INVERSE_MASS,
  VF_EIGEN_SHIFT_INVERT,
  VF_EIGEN_BUCKLING,
  VF_EIGEN_CAYLEY
};

typedef struct vf_eigenproblem {
  long size, mode;
  int is_complex, is_symmetric; /* not both */
  /* A, B, (A - shift B)^-1 and B^-1. B is NULL for the identity, and any other if the mode does not
   * need it. In the first two modes `matrix` is A - shift B. */
  const vf_operator *matrix, *mass, *inverse, *inverse_mass;
  vf_complex shift;
  const char *which;
  long count, basis_size, most_restarts; /* the last two are 0 for the defaults */
  double tolerance;                      /* 0 for the precision of a double */
  const vf_array *start;                 /* may be NULL */
} vf_eigenproblem;

/* Symmetric values rise; others go outwards from the shift. A vector has length 1 in B's norm,
 * where B gives it one. In a real problem, a conjugate pair's two columns are the real and
 * imaginary part of the first one's vector. */
typedef struct vf_eigenpairs {
  long count;
  vf_array *values;  /* complex */
  vf_array *vectors; /* a table, of the problem's kind */
} vf_eigenpairs;

vf_eigenpairs vf_eigen_solve(const vf_eigenproblem *problem);

#endif
