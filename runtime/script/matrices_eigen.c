/* EigenValue: its arguments, and where its results go. */
#include "runtime/script/matrices_private.h"

#include "runtime/core/error.h"
#include "runtime/script/spaces.h"
#include "runtime/solve/eigen.h"

#include <complex.h>
#include <string.h>

/* A mode can also be named by the number of ARPACK's example driver for it. */
static long mode_of(const vf_values *options) {
  static const long modes[] = {VF_EIGEN_REGULAR,      VF_EIGEN_SHIFT_INVERT, VF_EIGEN_INVERSE_MASS,
                               VF_EIGEN_SHIFT_INVERT, VF_EIGEN_BUCKLING,     VF_EIGEN_CAYLEY};
  long driver = vf_option_int(options, "driver", 4);
  if (driver < 1 || driver > 6)
    vf_fail("driver= must be from 1 to 6, not %ld", driver);
  return vf_option_int(options, "mode", modes[driver - 1]);
}

/* The room in the first of the arrays that is given. */
static long room_for_results(const vf_values *options) {
  const vf_array *values = vf_option_object(options, "value");
  const vf_array *vectors = vf_option_object(options, "vector");
  const vf_array *table = vf_option_object(options, "rawvector");
  return values ? values->n : vectors ? vectors->n : table ? table->m : 0;
}

static void store_values(vf_array *target, const vf_eigenpairs *pairs, int imaginary_parts) {
  const vf_complex *values = pairs->values->data;
  for (long k = 0; target && k < target->n && k < pairs->count; k++)
    if (target->item == VF_ITEM_COMPLEX)
      ((vf_complex *)target->data)[k * target->step] = values[k];
    else
      ((double *)target->data)[k * target->step] =
          imaginary_parts ? cimag(values[k]) : creal(values[k]);
}

static vf_array *column_of(const vf_array *table, long k) {
  return vf_array_view(table, k * table->column_step, table->n, table->step);
}

static void store_vectors(const vf_value *option, const vf_eigenpairs *pairs) {
  const vf_array *targets = option->object;
  for (long k = 0; k < targets->n && k < pairs->count; k++) {
    void **item = (void **)targets->data + k * targets->step;
    vf_array *target = *item;
    if (strncmp(option->type, "function", strlen("function")) == 0) {
      vf_script_function_update(*item);
      target = vf_script_function_values(*item);
    }
    if (target->n && target->n != pairs->vectors->n)
      vf_fail("the eigenvectors have the size %ld, but those of vector= have the size %ld",
              pairs->vectors->n, target->n);
    vf_array_assign(target, column_of(pairs->vectors, k));
  }
}

static void store_table(vf_array *table, const vf_eigenpairs *pairs) {
  if (table->n == 0)
    vf_array_conform(table, pairs->vectors->n, pairs->count);
  for (long k = 0; k < table->m && k < pairs->count; k++)
    vf_array_assign(column_of(table, k), column_of(pairs->vectors, k));
}

static long solve(vf_eigenproblem *problem, const vf_values *options) {
  problem->mode = mode_of(options);
  problem->is_symmetric = vf_option_int(options, "sym", 0) && !problem->is_complex;
  problem->shift = vf_option_complex(options, "sigma", 0);
  problem->which = vf_option_text(options, "which", "LM");
  /* FreeFEM finds ten in a real problem however few it can store, and that decides which come
   * first. */
  long room = room_for_results(options);
  long asked = vf_option_int(options, "nev", problem->is_complex ? 1 : 10);
  problem->count = asked > room ? asked : room;
  problem->basis_size = vf_option_int(options, "ncv", 0);
  problem->most_restarts = vf_option_int(options, "maxit", 0);
  problem->tolerance = vf_option_real(options, "tol", 0);
  problem->start = vf_option_object(options, "resid");
  vf_eigenpairs pairs = vf_eigen_solve(problem);
  if (pairs.count < room)
    vf_warn("EigenValue found only %ld of the %ld eigenvalues", pairs.count, room);
  store_values(vf_option_object(options, "value"), &pairs, 0);
  store_values(vf_option_object(options, "ivalue"), &pairs, 1);
  if (vf_option(options, "vector"))
    store_vectors(vf_option(options, "vector"), &pairs);
  if (vf_option(options, "rawvector"))
    store_table(vf_option_object(options, "rawvector"), &pairs);
  return pairs.count;
}

long vf_script_eigen(vf_matrix *shifted, vf_matrix *mass, const vf_values *options) {
  vf_operator a = vf_matrix_operator(shifted), b = vf_matrix_operator(mass);
  if (a.rows != a.columns || b.rows != a.rows || b.columns != a.rows)
    vf_fail("EigenValue needs two square matrices of one size, not %ld by %ld and %ld by %ld",
            a.rows, a.columns, b.rows, b.columns);
  vf_operator inverse = vf_matrix_inverse_operator(shifted);
  vf_operator inverse_mass = vf_matrix_inverse_operator(mass);
  vf_eigenproblem problem = {.size = a.rows,
                             .is_complex = a.is_complex,
                             .matrix = &a,
                             .mass = &b,
                             .inverse = &inverse,
                             .inverse_mass = &inverse_mass};
  return solve(&problem, options);
}

static const vf_operator *operator_of(vf_operator *room, const vf_callback *callback, long size) {
  *room = vf_callback_operator(callback, size, 0);
  return callback ? room : NULL;
}

long vf_script_eigen_general(long size, const vf_callback *inverse, const vf_callback *mass,
                             const vf_values *options) {
  vf_operator room[4];
  vf_eigenproblem problem = {
      .size = size,
      .matrix = operator_of(&room[0], vf_option_object(options, "A"), size),
      .mass = operator_of(&room[1], mass ? mass : vf_option_object(options, "B"), size),
      .inverse = operator_of(&room[2], inverse ? inverse : vf_option_object(options, "A1"), size),
      .inverse_mass = operator_of(&room[3], vf_option_object(options, "B1"), size)};
  return solve(&problem, options);
}

long vf_script_eigen_standard(long size, const vf_callback *inverse, const vf_values *options) {
  return vf_script_eigen_general(size, inverse, NULL, options);
}

long vf_script_eigen_options(long size, const vf_values *options) {
  return vf_script_eigen_general(size, NULL, NULL, options);
}
