/* Solving a structured matrix without gathering or expanding it. All of this is collective. */
#ifndef VF_SOLVE_SYSTEM_SOLVER_H
#define VF_SOLVE_SYSTEM_SOLVER_H

#include "runtime/solve/krylov.h"
#include "runtime/solve/system.h"

/* An object. It retains the system, which is square, and keeps what each method prepares. */
typedef struct vf_system_solver vf_system_solver;

vf_system_solver *vf_system_solver_new(const vf_system *system);

/* In all three, b and x are packed, of the system's kind, and do not overlap. */

/* To the accuracy of the entries: by MUMPS if the rows are spread, or by GMRES on the factors of
 * the near field if blocks are compressed. Returns false if the whole matrix must be factorised. */
bool vf_system_solve(vf_system_solver *solver, const vf_array *b, vf_array *x);

/* Starts from x, and returns the number of iterations. */
long vf_system_iterate(vf_system_solver *solver, vf_method method, const vf_iteration *iteration,
                       const vf_array *b, vf_array *x);

/* With PETSc's own options. Returns the number of iterations. */
long vf_system_solve_by_petsc(vf_system_solver *solver, const char *options, const vf_array *b,
                              vf_array *x);

#endif
