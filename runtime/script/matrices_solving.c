/* set() and A^-1 b. */
#include "runtime/script/matrices_private.h"

#include "runtime/core/error.h"
#include "runtime/linalg/scalar.h"
#include "runtime/linalg/vector.h"

#include <string.h>
#include <strings.h>

vf_string *vf_default_solvers[3];

/* All direct solvers give one answer, so the matrix's values choose among them, not the name. */
static vf_method method_called(const char *name) {
  static const char *const direct[] = {"sparsesolver", "sparsesolverSym", "LU",        "Crout",
                                       "Cholesky",     "UMFPACK",         "UMFPACK64", "CHOLMOD",
                                       "MUMPS",        "MUMPSSEQ",        "SuperLU",   "PARDISO"};
  for (size_t i = 0; i < sizeof direct / sizeof *direct; i++)
    if (strcasecmp(name, direct[i]) == 0)
      return VF_METHOD_DIRECT;
  if (strcasecmp(name, "CG") == 0)
    return VF_METHOD_CG;
  if (strcasecmp(name, "GMRES") != 0)
    vf_fail("there is no solver called \"%s\"; use sparsesolver, CG or GMRES", name);
  return VF_METHOD_GMRES;
}

static vf_method default_method(const vf_values *options) {
  int kind =
      vf_option_int(options, "sym", 0) ? 1 + (vf_option_int(options, "positive", 0) != 0) : 0;
  const vf_string *name = vf_default_solvers[kind];
  return vf_string_length(name) ? method_called(name->text) : VF_METHOD_DIRECT;
}

void vf_matrix_set(vf_matrix *matrix, const vf_values *options) {
  vf_solver_choice *choice = &matrix->choice;
  const char *name = vf_option_text(options, "solver", NULL);
  const vf_value *preconditioner = vf_option(options, "precon");
  if (name)
    choice->method = method_called(name);
  else if (!choice->is_set)
    choice->method = default_method(options);
  choice->is_set = 1;
  choice->tolerance = vf_option_real(options, "eps", choice->tolerance);
  choice->most_iterations = vf_option_int(options, "nbiter", choice->most_iterations);
  choice->restart = vf_option_int(options, "dimKrylov", choice->restart);
  if (!preconditioner)
    return;
  if ((strstr(preconditioner->type, "complex") != NULL) != matrix->sparse->is_complex)
    vf_fail("precon= needs a func on %s arrays here",
            matrix->sparse->is_complex ? "complex" : "real");
  choice->preconditioner = *(const vf_callback *)preconditioner->object;
}

static void apply_callback(void *context, const vf_array *x, vf_array *y) {
  const vf_callback *callback = context;
  long mark = vf_mark();
  const vf_array *result = callback->map(callback->captured, vf_array_copy(x, x->item));
  if (!result || result->n != y->n)
    vf_fail("the solver's func must return an array of size %ld, not %ld", y->n,
            result ? result->n : 0);
  vf_array_assign(y, result);
  vf_unwind(mark);
}

vf_operator vf_callback_operator(const vf_callback *callback, long size, int is_complex) {
  return (vf_operator){size, size, is_complex, apply_callback, (void *)callback};
}

/* b and x are packed, of the matrix's kind, and do not overlap. */
static void solve_packed(vf_matrix *matrix, const vf_array *b, vf_array *x, int tolerant) {
  long mark = vf_mark();
  const vf_sparse *sparse = vf_matrix_sparse(matrix);
  if (!matrix->solver)
    vf_store(&matrix->solver, vf_solver_new(sparse));
  /* Held and copied, since the preconditioner may change the matrix. */
  vf_solver *solver = vf_hold(matrix->solver);
  vf_solver_choice choice = matrix->choice;
  vf_operator preconditioner =
      vf_callback_operator(&choice.preconditioner, b->n, sparse->is_complex);
  vf_iteration iteration = {.tolerance = choice.tolerance,
                            .most_iterations = choice.most_iterations > 0 ? choice.most_iterations
                                                                          : 1000 + 4 * b->n,
                            .restart = choice.restart,
                            .preconditioner = choice.preconditioner.map ? &preconditioner : NULL};
  if (choice.method == VF_METHOD_DIRECT)
    vf_solve_directly(solver, b, x, tolerant);
  else
    vf_solve_iteratively(solver, choice.method, &iteration, b, x);
  vf_unwind(mark);
}

static void apply_inverse(void *matrix, const vf_array *x, vf_array *y) {
  vf_vector_clear(y);
  solve_packed(matrix, x, y, 1);
}

vf_operator vf_matrix_inverse_operator(vf_matrix *matrix) {
  long size = vf_matrix_rows(matrix);
  return (vf_operator){size, size, matrix->sparse->is_complex, apply_inverse, matrix};
}

/* The real parts of a complex array, or with `part` 1 the imaginary ones. */
static vf_array *part_of(const vf_array *array, long part) {
  vf_array reals = *array;
  reals.item = VF_ITEM_REAL;
  return vf_array_view(&reals, part, array->n, 2 * array->step);
}

void vf_matrix_solve(vf_matrix *matrix, const vf_array *b, vf_array *x) {
  long mark = vf_mark(), size = vf_matrix_rows(matrix);
  if (size != vf_matrix_columns(matrix))
    vf_fail("a system needs a square matrix, not one of size %ld by %ld", size,
            vf_matrix_columns(matrix));
  if (b->n != size)
    vf_fail("the matrix has the size %ld, but the right-hand side has the size %ld", size, b->n);
  vf_array_conform(x, size, 1);
  vf_item item = vf_scalar_item(matrix->sparse->is_complex);
  if (x->item == VF_ITEM_COMPLEX && item == VF_ITEM_REAL) {
    b = vf_array_packed(b, VF_ITEM_COMPLEX);
    for (long part = 0; part < 2; part++)
      vf_matrix_solve(matrix, part_of(b, part), part_of(x, part));
  } else {
    vf_array *result = vf_array_copy(x, item);
    solve_packed(matrix, vf_array_packed(b, item), result, 0);
    vf_array_assign(x, result);
  }
  vf_unwind(mark);
}

struct vf_solution {
  vf_object object;
  vf_matrix *matrix;
  const vf_array *b;
};

vf_matrix *vf_matrix_inverse(vf_matrix *matrix, long power) {
  if (power != -1)
    vf_fail("a matrix can only have the power -1, as in A^-1*b");
  return matrix;
}

static void destroy_solution(void *object) {
  vf_solution *self = object;
  vf_release(self->matrix);
  vf_release(self->b);
}

vf_solution *vf_solution_new(vf_matrix *matrix, const vf_array *b) {
  vf_solution *self = vf_object_new(sizeof *self, destroy_solution);
  self->matrix = vf_retain(matrix);
  self->b = vf_retain(b);
  return self;
}

vf_array *vf_solution_value(const vf_solution *solution) {
  int is_complex = solution->matrix->sparse->is_complex || solution->b->item == VF_ITEM_COMPLEX;
  vf_array *x = vf_array_new(vf_scalar_item(is_complex), solution->b->n);
  vf_solution_assign(x, solution);
  return x;
}

void vf_solution_assign(vf_array *target, const vf_solution *solution) {
  vf_matrix_solve(solution->matrix, solution->b, target);
}
