/* Solving systems with a hierarchical matrix. */
#ifndef VF_SOLVE_HIERARCHICAL_H
#define VF_SOLVE_HIERARCHICAL_H

#include "runtime/bem/hmatrix/lu.h"
#include "runtime/solve/krylov.h"

typedef enum vf_hierarchical_method {
  VF_HIERARCHICAL_AUTOMATIC, /* Jacobi, and the coarse factors if that is slow */
  VF_HIERARCHICAL_JACOBI,
  VF_HIERARCHICAL_BLOCK_JACOBI,
  VF_HIERARCHICAL_COARSE_LU,
  VF_HIERARCHICAL_LU, /* factors as accurate as the matrix; GMRES only checks and refines */
  VF_HIERARCHICAL_METHOD_COUNT
} vf_hierarchical_method;

/* An object. It retains the matrix, and keeps each preconditioner that it builds. */
typedef struct vf_hierarchical_solver vf_hierarchical_solver;

vf_hierarchical_solver *vf_hierarchical_solver_new(const vf_hmatrix *matrix);

/* Runs GMRES from x = 0, on arrays as for vf_hmatrix_multiply. Fails unless it converges. */
vf_convergence vf_hierarchical_solve(vf_hierarchical_solver *solver, vf_hierarchical_method method,
                                     const vf_iteration *iteration, const vf_array *b, vf_array *x);

#endif
