/* A square sparse matrix, ready to solve systems with. */
#ifndef VF_SOLVE_SOLVER_H
#define VF_SOLVE_SOLVER_H

#include "runtime/assemble/space_list.h"
#include "runtime/linalg/sparse.h"
#include "runtime/solve/krylov.h"

typedef enum vf_builtin { VF_PRECON_JACOBI, VF_PRECON_DIRECT, VF_PRECON_MULTIGRID } vf_builtin;

typedef struct vf_solver_plan {
  vf_method method;
  vf_builtin builtin;   /* the preconditioner, unless the iteration has one */
  int condenses;        /* multigrid always does */
  vf_space_list spaces; /* of the unknowns, for condensation and multigrid */
  vf_iteration iteration;
} vf_solver_plan;

/* An object. It retains the matrix, which must not change, and prepares each method when it is
 * first needed. */
typedef struct vf_solver vf_solver;

vf_solver *vf_solver_new(const vf_sparse *matrix);

/* b and x are packed, of the matrix's kind, and do not overlap. See direct.h for `tolerant`. */
void vf_solve_directly(vf_solver *solver, const vf_array *b, vf_array *x, int tolerant);

/* Starts from x, and returns the number of iterations. Fails unless it converges. */
long vf_solve_iteratively(vf_solver *solver, const vf_solver_plan *strategy, const vf_array *b,
                          vf_array *x);

#endif
