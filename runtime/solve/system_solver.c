/* The methods for a structured matrix. Each works on the unknowns that on() leaves free, so that a
 * penalty spoils no test of convergence. */
#include "runtime/solve/system_solver.h"

#include "runtime/core/error.h"
#include "runtime/core/memory.h"
#include "runtime/core/processes.h"
#include "runtime/core/profile.h"
#include "runtime/core/string.h"
#include "runtime/linalg/scalar.h"
#include "runtime/linalg/vector.h"
#include "runtime/solve/petsc.h"
#include "runtime/solve/rows.h"
#include "runtime/solve/solver.h"

#include <string.h>

#define DIRECT_RESIDUAL 1e-9
#define COMPRESSED_RESIDUAL 1e-8
enum { MOST_ITERATIONS = 3000, RESTART = 300 };

/* Factors by MUMPS, and a few steps of refinement. */
static const char direct_options[] =
    "-ksp_type richardson -ksp_norm_type unpreconditioned -ksp_rtol 1e-10 -ksp_max_it 3";

struct vf_system_solver {
  vf_object object;
  vf_system *system;
  char *is_fixed;
  vf_array *diagonal; /* of the sparse part */
  vf_solver *near;
  vf_petsc *petsc;
  vf_string *petsc_options;
};

static void destroy(void *object) {
  vf_system_solver *self = object;
  vf_release(self->petsc);
  vf_release(self->petsc_options);
  vf_release(self->near);
  vf_release(self->diagonal);
  vf_release(self->system);
  vf_free(self->is_fixed);
}

vf_system_solver *vf_system_solver_new(const vf_system *system) {
  vf_system_solver *self = vf_object_new(sizeof *self, destroy);
  long mark = vf_mark();
  const vf_sparse *sparse = system->sparse;
  int size = sparse->pattern->rows, is_complex = sparse->is_complex;
  const vf_rows *rows = vf_rows_new(sparse);
  long *fixed = vf_scratch((size_t)size, sizeof *fixed);
  self->system = vf_retain(system);
  self->diagonal = vf_retain(vf_array_new(vf_scalar_item(is_complex), size));
  for (int i = 0; i < size; i++) {
    vf_complex value =
        rows->diagonal[i] < 0 ? 0 : vf_scalar_get(is_complex, sparse->values, rows->diagonal[i]);
    vf_scalar_set(is_complex, self->diagonal->data, i, value);
    fixed[i] = rows->is_fixed[i] && value != 0 &&
               (!system->compressed_count || (system->is_constrained && system->is_constrained[i]));
  }
  if (system->owners) {
    vf_processes_reduce(fixed, size, true, VF_SUM);
    vf_processes_reduce(self->diagonal->data, (long)size * (1 + is_complex), false, VF_SUM);
  }
  self->is_fixed = vf_allocate((size_t)size, 1);
  for (int i = 0; i < size; i++)
    self->is_fixed[i] = (char)fixed[i];
  vf_unwind(mark);
  return self;
}

static void clear_fixed(const vf_system_solver *self, vf_array *x) {
  for (long i = 0; i < x->n; i++)
    if (self->is_fixed[i])
      vf_scalar_set(x->item == VF_ITEM_COMPLEX, x->data, i, 0);
}

static vf_array *residual(const vf_system_solver *self, const vf_array *b, const vf_array *x) {
  vf_array *r = vf_vector_like(b);
  vf_system_multiply(self->system, -1, -1, x, r);
  vf_vector_combine(1, b, -1, r);
  return r;
}

/* Adds to each fixed unknown what its own row asks for. */
static void add_fixed(const vf_system_solver *self, const vf_array *r, vf_array *x) {
  int is_complex = x->item == VF_ITEM_COMPLEX;
  for (long i = 0; i < x->n; i++)
    if (self->is_fixed[i])
      vf_scalar_set(is_complex, x->data, i,
                    vf_scalar_get(is_complex, x->data, i) +
                        vf_scalar_get(is_complex, r->data, i) /
                            vf_scalar_get(is_complex, self->diagonal->data, i));
}

/* The system for the free unknowns. */
typedef struct reduced {
  vf_system_solver *solver;
  vf_array *b, *x, *fixed_values;
  const vf_operator *preconditioner;
  double start;
} reduced;

static reduced reduce(vf_system_solver *solver, const vf_array *b, const vf_array *x) {
  reduced self = {solver, .x = vf_array_copy(x, x->item), .fixed_values = vf_vector_like(b),
                  .start = vf_seconds()};
  add_fixed(solver, b, self.fixed_values);
  self.b = residual(solver, b, self.fixed_values);
  clear_fixed(solver, self.b);
  clear_fixed(solver, self.x);
  if (vf_vector_norm(self.b) == 0 || !isfinite(vf_vector_norm(self.x)))
    vf_vector_clear(self.x);
  return self;
}

/* The fixed rows are solved again at the end, since scripts read reactions from them. */
static void restore(const reduced *self, const vf_array *b, vf_array *x) {
  vf_array_assign(x, self->x);
  vf_vector_combine(1, self->fixed_values, 1, x);
  add_fixed(self->solver, residual(self->solver, b, x), x);
  vf_profile_phase("solve", self->start);
}

static void multiply(void *context, const vf_array *x, vf_array *y) {
  const reduced *self = context;
  vf_system_multiply(self->solver->system, -1, -1, x, y);
  clear_fixed(self->solver, y);
}

static void precondition(void *context, const vf_array *x, vf_array *y) {
  const reduced *self = context;
  const vf_system_solver *solver = self->solver;
  int is_complex = x->item == VF_ITEM_COMPLEX;
  if (self->preconditioner)
    self->preconditioner->apply(self->preconditioner->context, x, y);
  else if (solver->near)
    vf_solve_directly(solver->near, x, y, 1);
  for (long i = 0; !self->preconditioner && !solver->near && i < x->n; i++) {
    vf_complex value = vf_scalar_get(is_complex, x->data, i),
               diagonal = vf_scalar_get(is_complex, solver->diagonal->data, i);
    vf_scalar_set(is_complex, y->data, i,
                  diagonal == 0 ? value
                  : is_complex  ? value / diagonal
                                : creal(value) / creal(diagonal));
  }
  clear_fixed(solver, y);
}

long vf_system_iterate(vf_system_solver *solver, vf_method method, const vf_iteration *iteration,
                       const vf_array *b, vf_array *x) {
  long mark = vf_mark();
  if (solver->system->compressed_count && !solver->near && !iteration->preconditioner)
    solver->near = vf_retain(vf_solver_new(vf_system_gather(solver->system, true)));
  reduced system = reduce(solver, b, x);
  system.preconditioner = iteration->preconditioner;
  vf_operator matrix = {b->n, b->n, b->item == VF_ITEM_COMPLEX, multiply, &system},
              preconditioner = matrix;
  preconditioner.apply = precondition;
  vf_iteration settings = *iteration;
  settings.preconditioner = &preconditioner;
  /* The factors of a near field are not definite. */
  bool is_cg = method == VF_METHOD_CG && !solver->system->compressed_count;
  vf_convergence outcome = (is_cg ? vf_cg : vf_gmres)(&matrix, system.b, system.x, &settings);
  vf_require_convergence(is_cg ? "CG" : "GMRES", outcome);
  restore(&system, b, x);
  vf_unwind(mark);
  return outcome.iterations;
}

static vf_petsc_outcome run_petsc(vf_system_solver *self, const char *options, reduced *system) {
  if (!self->petsc || strcmp(self->petsc_options->text, options) != 0) {
    vf_store(&self->petsc, NULL);
    vf_store(&self->petsc_options, vf_string_from(options));
    vf_store(&self->petsc, vf_petsc_new(self->system, self->is_fixed, options));
  }
  return vf_petsc_solve(self->petsc, system->b, system->x);
}

long vf_system_solve_by_petsc(vf_system_solver *solver, const char *options, const vf_array *b,
                              vf_array *x) {
  long mark = vf_mark();
  reduced system = reduce(solver, b, x);
  vf_petsc_outcome outcome = run_petsc(solver, options, &system);
  if (!outcome.converged || !isfinite(vf_vector_norm(system.x)))
    vf_fail("PETSc did not converge (%s): the residual is %g after %d iterations; is the system "
            "singular?",
            outcome.reason, outcome.residual, outcome.iterations);
  if (*outcome.unused_option)
    vf_warn("PETSc did not use the option -%s", outcome.unused_option);
  restore(&system, b, x);
  vf_unwind(mark);
  return outcome.iterations;
}

bool vf_system_solve(vf_system_solver *solver, const vf_array *b, vf_array *x) {
  if (solver->system->compressed_count) {
    vf_vector_clear(x);
    vf_system_iterate(solver, VF_METHOD_GMRES,
                      &(vf_iteration){COMPRESSED_RESIDUAL, MOST_ITERATIONS, .restart = RESTART}, b,
                      x);
    return true;
  }
  long mark = vf_mark();
  bool is_solved = solver->system->owners && vf_petsc_exists(b->item == VF_ITEM_COMPLEX);
  if (is_solved) {
    reduced system = reduce(solver, b, x);
    /* What to make of a singular matrix is for the whole matrix's solver to say. */
    run_petsc(solver, direct_options, &system);
    vf_array *rest = residual(solver, system.b, system.x);
    clear_fixed(solver, rest);
    is_solved = vf_vector_norm(rest) <= DIRECT_RESIDUAL * vf_vector_norm(system.b);
    if (is_solved)
      restore(&system, b, x);
  }
  vf_unwind(mark);
  return is_solved;
}
