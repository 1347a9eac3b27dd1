/* A square sparse matrix, ready to solve systems with. */
#ifndef VF_SOLVE_SOLVER_H
#define VF_SOLVE_SOLVER_H

#include "runtime/linalg/sparse.h"
#include "runtime/solve/krylov.h"

typedef enum vf_method { VF_METHOD_DIRECT, VF_METHOD_CG, VF_METHOD_GMRES } vf_method;

/* An object. It retains the matrix, which must not change, and factorises it when first needed. */
typedef struct vf_solver vf_solver;

vf_solver *vf_solver_new(const vf_sparse *matrix);

/* b and x are packed, of the matrix's kind, and do not overlap. See direct.h for `tolerant`. */
void vf_solve_directly(vf_solver *solver, const vf_array *b, vf_array *x, int tolerant);

/* Starts from x. With no preconditioner, the diagonal serves. Fails unless it converges. */
void vf_solve_iteratively(vf_solver *solver, vf_method method, const vf_iteration *iteration,
                          const vf_array *b, vf_array *x);

#endif
