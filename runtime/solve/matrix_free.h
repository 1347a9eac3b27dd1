/* Products and iterative solves with a matrix that is only applied. Arrays are packed. */
#ifndef VF_SOLVE_MATRIX_FREE_H
#define VF_SOLVE_MATRIX_FREE_H

#include "runtime/solve/krylov.h"

/* y = A x with on() imposed; the `apply` of an operator. A real matrix takes complex arrays too. */
void vf_applied_multiply(void *applied, const vf_array *x, vf_array *y);

/* As vf_solve_iteratively. With no preconditioner the diagonal serves, if it is known. */
long vf_applied_solve(const vf_applied *applied, vf_method method, const vf_iteration *iteration,
                      const vf_array *b, vf_array *x);

#endif
