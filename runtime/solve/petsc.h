/* Solving a structured matrix with PETSc, which is loaded on first use. All of this is collective.
 */
#ifndef VF_SOLVE_PETSC_H
#define VF_SOLVE_PETSC_H

#include "runtime/solve/petsc_module.h"
#include "runtime/solve/system.h"

/* An object. It retains the system. */
typedef struct vf_petsc vf_petsc;

bool vf_petsc_exists(bool is_complex);

/* The unknowns marked in `is_fixed` are taken out: their rows and columns become the identity's.
 * `options` are PETSc's, as on a command line. */
vf_petsc *vf_petsc_new(const vf_system *system, const char *is_fixed, const char *options);

vf_petsc_outcome vf_petsc_solve(vf_petsc *self, const vf_array *b, vf_array *x);

#endif
