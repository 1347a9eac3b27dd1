/* A matrix with its factors, and the iterative solvers on a matrix without its fixed rows. */
#include "runtime/solve/solver.h"

#include "runtime/core/memory.h"
#include "runtime/core/profile.h"
#include "runtime/linalg/scalar.h"
#include "runtime/linalg/vector.h"
#include "runtime/solve/direct.h"

struct vf_solver {
  vf_object object;
  const vf_sparse *matrix;
  vf_direct *direct;
  const vf_rows *rows;
  double *inverse_diagonal;
};

static void destroy_solver(void *object) {
  vf_solver *self = object;
  vf_release(self->matrix);
  vf_release(self->direct);
  vf_release(self->rows);
  vf_free(self->inverse_diagonal);
}

vf_solver *vf_solver_new(const vf_sparse *matrix) {
  vf_solver *self = vf_object_new(sizeof *self, destroy_solver);
  self->matrix = vf_retain(matrix);
  return self;
}

void vf_solve_directly(vf_solver *solver, const vf_array *b, vf_array *x, int tolerant) {
  if (b->n == 0)
    return;
  long mark = vf_mark();
  if (!solver->direct)
    solver->direct = vf_retain(vf_direct_new(solver->matrix));
  double start = vf_seconds();
  vf_direct_solve(solver->direct, solver->matrix, b, x, tolerant);
  vf_profile_phase("solve", start);
  vf_unwind(mark);
}

static void prepare_iteration(vf_solver *self) {
  const vf_sparse *matrix = self->matrix;
  int is_complex = matrix->is_complex;
  vf_store(&self->rows, vf_rows_new(matrix));
  self->inverse_diagonal = vf_allocate((size_t)matrix->pattern->rows, vf_scalar_size(is_complex));
  for (int i = 0; i < matrix->pattern->rows; i++) {
    int place = self->rows->diagonal[i];
    vf_complex value = place < 0 ? 0 : vf_scalar_get(is_complex, matrix->values, place);
    vf_scalar_set(is_complex, self->inverse_diagonal, i,
                  value == 0   ? 1
                  : is_complex ? 1 / value
                               : 1 / creal(value));
  }
}

typedef struct reduced_system {
  const vf_solver *solver;
  const vf_operator *preconditioner;
} reduced_system;

static void multiply(void *context, const vf_array *x, vf_array *y) {
  const vf_solver *solver = ((const reduced_system *)context)->solver;
  vf_sparse_multiply(solver->matrix, x, y);
  vf_rows_clear_fixed(solver->rows, y);
}

static void precondition(void *context, const vf_array *x, vf_array *y) {
  const reduced_system *self = context;
  const double *inverse = self->solver->inverse_diagonal, *from = x->data;
  double *to = y->data;
  if (self->preconditioner)
    self->preconditioner->apply(self->preconditioner->context, x, y);
  else if (x->item == VF_ITEM_COMPLEX)
    for (long i = 0; i < x->n; i++)
      vf_scalar_set(1, to, i,
                    vf_scalar_times(1, vf_scalar_get(1, inverse, i), vf_scalar_get(1, from, i)));
  else
    for (long i = 0; i < x->n; i++)
      to[i] = inverse[i] * from[i];
  vf_rows_clear_fixed(self->solver->rows, y);
}

void vf_solve_iteratively(vf_solver *solver, vf_method method, const vf_iteration *iteration,
                          const vf_array *b, vf_array *x) {
  double start = vf_seconds();
  long mark = vf_mark();
  if (!solver->inverse_diagonal)
    prepare_iteration(solver);
  vf_array *rest = vf_array_copy(x, x->item);
  const vf_array *side = vf_rows_lift(solver->rows, solver->matrix, b, x);
  vf_rows_clear_fixed(solver->rows, rest);
  if (vf_vector_norm(side) == 0 || !isfinite(vf_vector_norm(rest)))
    vf_vector_clear(rest);

  reduced_system system = {solver, iteration->preconditioner};
  vf_operator matrix = {b->n, b->n, solver->matrix->is_complex, multiply, &system};
  vf_operator preconditioner = {b->n, b->n, solver->matrix->is_complex, precondition, &system};
  vf_iteration reduced = *iteration;
  reduced.preconditioner = &preconditioner;
  if (method == VF_METHOD_CG)
    vf_require_convergence("CG", vf_cg(&matrix, side, rest, &reduced));
  else
    vf_require_convergence("GMRES", vf_gmres(&matrix, side, rest, &reduced));

  vf_vector_combine(1, rest, 1, x);
  vf_rows_settle(solver->rows, solver->matrix, b, x);
  vf_profile_phase("solve", start);
  vf_unwind(mark);
}
