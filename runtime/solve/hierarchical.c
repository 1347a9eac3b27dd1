/* GMRES on a hierarchical matrix, with its preconditioners. */
#include "runtime/solve/hierarchical.h"

#include "runtime/core/error.h"
#include "runtime/core/memory.h"
#include "runtime/core/profile.h"

#include <stdlib.h>
#include <string.h>

/* The coarse factorisation costs about as much as this many products. */
enum { MOST_JACOBI_STEPS = 100, JACOBI_BLOCK = 256 };

#define COARSE_TOLERANCE 1e-2

/* A diagonal entry this many times the others' size is a penalty. */
#define PENALTY 1e9

struct vf_hierarchical_solver {
  vf_object object;
  vf_hmatrix *matrix;
  vf_array *inverse_diagonal;
  vf_array *row_scales; /* real: 1, but for the rows that on() has penalised */
  vf_hierarchical_lu *factors[VF_HIERARCHICAL_METHOD_COUNT];
};

static void destroy(void *object) {
  vf_hierarchical_solver *solver = object;
  vf_release(solver->matrix);
  vf_release(solver->inverse_diagonal);
  vf_release(solver->row_scales);
  for (int method = 0; method < VF_HIERARCHICAL_METHOD_COUNT; method++)
    vf_release(solver->factors[method]);
}

static int by_rising_size(const void *first, const void *second) {
  double a = *(const double *)first, b = *(const double *)second;
  return (a > b) - (a < b);
}

/* A penalised row would swamp the residual, so it is scaled to the size of the others. */
static void find_row_scales(vf_hierarchical_solver *solver, const double *sizes) {
  long count = solver->inverse_diagonal->n;
  double *sorted = vf_scratch(count, sizeof *sorted), *scales = solver->row_scales->data;
  memcpy(sorted, sizes, count * sizeof *sorted);
  qsort(sorted, count, sizeof *sorted, by_rising_size);
  long last = count - 1;
  while (last > 0 &&
         !(sorted[last] > 1 && sorted[last] > PENALTY * sorted[last - 1] && sorted[last - 1] > 0))
    last--;
  for (long i = 0; i < count; i++)
    scales[i] = last > 0 && sizes[i] >= sorted[last] ? sorted[last - 1] / sizes[i] : 1;
}

vf_hierarchical_solver *vf_hierarchical_solver_new(const vf_hmatrix *matrix) {
  vf_hierarchical_solver *solver = vf_object_new(sizeof *solver, destroy);
  long mark = vf_mark(), count = vf_block_size(&matrix->root, 0);
  solver->matrix = vf_retain(matrix);
  solver->inverse_diagonal = vf_retain(vf_hmatrix_diagonal(matrix));
  solver->row_scales = vf_retain(vf_array_new(VF_ITEM_REAL, count));
  double *sizes = vf_scratch(count, sizeof *sizes);
  for (int i = 0; i < count; i++) {
    vf_complex entry = vf_scalar_get(1, solver->inverse_diagonal->data, i);
    sizes[i] = cabs(entry);
    vf_scalar_set(1, solver->inverse_diagonal->data, i, entry != 0 ? 1 / entry : 1);
  }
  find_row_scales(solver, sizes);
  vf_unwind(mark);
  return solver;
}

static void scale_rows(const vf_hierarchical_solver *solver, int undo, vf_array *x) {
  const double *scales = solver->row_scales->data;
  long parts = x->item == VF_ITEM_COMPLEX ? 2 : 1;
  for (long k = 0; k < x->n * parts; k++)
    ((double *)x->data)[k] *= undo ? 1 / scales[k / parts] : scales[k / parts];
}

static void apply_matrix(void *context, const vf_array *x, vf_array *y) {
  const vf_hierarchical_solver *solver = context;
  vf_hmatrix_multiply(solver->matrix, 0, x, y);
  scale_rows(solver, 0, y);
}

typedef struct preconditioner {
  const vf_hierarchical_solver *solver;
  const vf_hierarchical_lu *factors; /* NULL for Jacobi */
} preconditioner;

static void apply_preconditioner(void *context, const vf_array *x, vf_array *y) {
  const preconditioner *self = context;
  const vf_complex *inverses = self->solver->inverse_diagonal->data;
  int is_complex = x->item == VF_ITEM_COMPLEX;
  long mark = vf_mark();
  vf_array *b = vf_array_copy(x, x->item);
  scale_rows(self->solver, 1, b);
  if (self->factors)
    vf_hierarchical_lu_solve(self->factors, b, y);
  for (long i = 0; !self->factors && i < b->n; i++)
    vf_scalar_set(is_complex, y->data, i,
                  vf_scalar_times(is_complex, inverses[i], vf_scalar_get(is_complex, b->data, i)));
  vf_unwind(mark);
}

/* NULL if a pivot is zero. */
static vf_hierarchical_lu *factors_for(vf_hierarchical_solver *solver,
                                       vf_hierarchical_method method) {
  if (solver->factors[method])
    return solver->factors[method];
  double start = vf_seconds(), eps = solver->matrix->settings.eps;
  double tolerance = method == VF_HIERARCHICAL_COARSE_LU ? fmax(eps, COARSE_TOLERANCE) : eps;
  long size = method == VF_HIERARCHICAL_BLOCK_JACOBI ? JACOBI_BLOCK
                                                     : vf_block_size(&solver->matrix->root, 0);
  solver->factors[method] = vf_retain(vf_hierarchical_lu_new(solver->matrix, tolerance, size));
  vf_profile_phase("factorise", start);
  return solver->factors[method];
}

static vf_convergence iterate(vf_hierarchical_solver *solver, vf_hierarchical_method method,
                              vf_iteration iteration, const vf_array *b, vf_array *x) {
  preconditioner inverse = {solver, NULL};
  if (method != VF_HIERARCHICAL_JACOBI) {
    inverse.factors = factors_for(solver, method);
    if (!inverse.factors)
      vf_fail("the HMatrix, or a block on its diagonal, is singular");
  }
  int is_complex = b->item == VF_ITEM_COMPLEX;
  vf_operator matrix = {b->n, b->n, is_complex, apply_matrix, solver};
  iteration.preconditioner = &(vf_operator){b->n, b->n, is_complex, apply_preconditioner, &inverse};
  return vf_gmres(&matrix, b, x, &iteration);
}

/* Goes from cheap to dear while the steps allowed for a method do not converge. */
static vf_convergence iterate_automatically(vf_hierarchical_solver *solver, vf_iteration iteration,
                                            const vf_array *b, vf_array *x) {
  static const vf_hierarchical_method order[] = {VF_HIERARCHICAL_JACOBI, VF_HIERARCHICAL_COARSE_LU,
                                                 VF_HIERARCHICAL_LU};
  int stage = solver->factors[order[2]] ? 2 : solver->factors[order[1]] ? 1 : 0;
  long most = iteration.most_iterations, done = 0;
  for (;; stage++) {
    int is_last = stage == 2 || most - done <= MOST_JACOBI_STEPS;
    int is_usable = stage == 0 || factors_for(solver, order[stage]);
    iteration.most_iterations = is_last || !is_usable ? most - done : MOST_JACOBI_STEPS;
    vf_convergence outcome = iterate(solver, is_usable ? order[stage] : order[0], iteration, b, x);
    outcome.iterations = done += outcome.iterations;
    if (outcome.converged || is_last || !is_usable)
      return outcome;
  }
}

vf_convergence vf_hierarchical_solve(vf_hierarchical_solver *solver, vf_hierarchical_method method,
                                     const vf_iteration *iteration, const vf_array *b,
                                     vf_array *x) {
  long mark = vf_mark();
  vf_array *scaled = vf_array_copy(b, b->item);
  scale_rows(solver, 0, scaled);
  memset(x->data, 0, x->n * vf_item_size(x->item));
  vf_convergence outcome = method == VF_HIERARCHICAL_AUTOMATIC
                               ? iterate_automatically(solver, *iteration, scaled, x)
                               : iterate(solver, method, *iteration, scaled, x);
  vf_require_convergence("GMRES", outcome);
  vf_unwind(mark);
  return outcome;
}
