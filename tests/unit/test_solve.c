/* The direct and iterative solvers and the eigensolver, on finite differences over a grid. */
#include "runtime/core/error.h"
#include "runtime/core/memory.h"
#include "runtime/linalg/algebra.h"
#include "runtime/linalg/scalar.h"
#include "runtime/linalg/vector.h"
#include "runtime/solve/eigen.h"
#include "runtime/solve/matrix_free.h"
#include "runtime/solve/solver.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>

enum { SIDE = 40, SIZE = SIDE * SIDE };

static int unwind(void **state) {
  (void)state;
  vf_unwind(0);
  return 0;
}

/* The grid's Laplacian plus `mass` on the diagonal; `skew` is added above it and taken away below.
 */
static vf_sparse *grid_matrix(vf_complex mass, vf_complex skew) {
  vf_triplets *entries = vf_triplets_new(cimag(mass) != 0 || cimag(skew) != 0);
  for (int i = 0; i < SIZE; i++) {
    vf_triplets_add(entries, i, i, mass);
    for (int step = 1; step <= SIDE; step += SIDE - 1) {
      int j = i + step;
      if (j >= SIZE || (step == 1 && j % SIDE == 0))
        continue;
      vf_triplets_add(entries, i, i, 1);
      vf_triplets_add(entries, j, j, 1);
      vf_triplets_add(entries, i, j, skew - 1);
      vf_triplets_add(entries, j, i, -skew - 1);
    }
  }
  return vf_sparse_from_triplets(SIZE, SIZE, 1, &entries);
}

static vf_array *wave(const vf_sparse *matrix) {
  vf_array *x = vf_array_new(vf_scalar_item(matrix->is_complex), matrix->pattern->rows);
  for (long i = 0; i < x->n; i++)
    vf_scalar_set(matrix->is_complex, x->data, i, cexp(I * (double)(i * i % 101)));
  return x;
}

static vf_array *times(const vf_sparse *matrix, const vf_array *x) {
  vf_array *y = vf_vector_like(x);
  vf_sparse_multiply(matrix, x, y);
  return y;
}

static double distance(const vf_array *x, const vf_array *y) {
  vf_array *gap = vf_array_copy(x, x->item);
  vf_vector_combine(-1, y, 1, gap);
  return vf_vector_norm(gap) / vf_vector_norm(y);
}

static vf_array *solved(const vf_sparse *matrix, vf_method method, const vf_array *b) {
  vf_array *x = vf_vector_like(b);
  vf_iteration iteration = {.tolerance = 1e-12, .most_iterations = 5000, .restart = 40};
  if (method == VF_METHOD_DIRECT)
    vf_solve_directly(vf_solver_new(matrix), b, x, 0);
  else
    vf_solve_iteratively(vf_solver_new(matrix),
                         &(vf_solver_plan){.method = method, .iteration = iteration}, b, x);
  return x;
}

static void assert_recovers(const vf_sparse *matrix, vf_method method) {
  const vf_array *exact = wave(matrix);
  assert_true(distance(solved(matrix, method, times(matrix, exact)), exact) < 1e-9);
}

static void every_kind_of_matrix_is_solved(void **state) {
  (void)state;
  assert_recovers(grid_matrix(0.1, 0), VF_METHOD_DIRECT);
  assert_recovers(vf_sparse_scaled(grid_matrix(0.1, 0), -1), VF_METHOD_DIRECT);
  assert_recovers(grid_matrix(-1.234, 0), VF_METHOD_DIRECT);
  assert_recovers(grid_matrix(-3.999, 0), VF_METHOD_DIRECT);
  assert_recovers(grid_matrix(0.1, 5), VF_METHOD_DIRECT);
  assert_recovers(grid_matrix(1, 0.2 * I), VF_METHOD_DIRECT);
  assert_recovers(grid_matrix(-1 + I, 0.3), VF_METHOD_DIRECT);
  assert_recovers(grid_matrix(1, 0.2 * I), VF_METHOD_CG);
  assert_recovers(grid_matrix(1 + I, 0.3), VF_METHOD_GMRES);
}

static void every_tgv_gives_the_same_solution(void **state) {
  (void)state;
  char fixed[SIZE] = {0};
  memset(fixed, 1, SIDE);
  for (vf_method method = VF_METHOD_DIRECT; method <= VF_METHOD_GMRES; method++)
    for (int kind = 0; kind < 3; kind++) {
      vf_sparse *matrix = grid_matrix(0.05, 0);
      vf_sparse_constrain(matrix, fixed, kind ? -kind : 1e30);
      assert_recovers(matrix, method);
    }
}

static void multiply(void *matrix, const vf_array *x, vf_array *y) {
  vf_sparse_multiply(matrix, x, y);
}

static void applied_matrix_acts_as_the_stored_one(void **state) {
  (void)state;
  char fixed[SIZE] = {0};
  memset(fixed, 1, SIDE);
  for (int kind = 0; kind < 3; kind++) {
    vf_sparse *plain = grid_matrix(0.05, 0), *stored = vf_sparse_copy(plain, 0);
    vf_applied applied = {
        .map = {SIZE, SIZE, 0, multiply, plain}, .fixed = fixed, .tgv = kind ? -kind : 1e30};
    vf_sparse_constrain(stored, fixed, applied.tgv);
    vf_array *exact = wave(plain), *b = vf_vector_like(exact), *x = vf_vector_like(exact);
    vf_applied_multiply(&applied, exact, b);
    assert_true(distance(b, times(stored, exact)) < 1e-15);
    vf_applied_solve(&applied, VF_METHOD_CG,
                     &(vf_iteration){.tolerance = 1e-12, .most_iterations = 500}, b, x);
    assert_true(distance(x, exact) < 1e-9);
  }
}

static void saddle_point_is_solved(void **state) {
  (void)state;
  vf_triplets *entries = vf_triplets_new(0);
  for (int i = 0; i < SIZE / 2; i++) {
    vf_triplets_add(entries, i, 2 * i, 1);
    vf_triplets_add(entries, i, 2 * i + 1, -1);
  }
  const vf_sparse *constraints = vf_sparse_from_triplets(SIZE / 2, SIZE, 1, &entries);
  const vf_sparse_block blocks[] = {{grid_matrix(0.1, 0), 0, 0, 1},
                                    {constraints, SIZE, 0, 1},
                                    {vf_sparse_transpose(constraints, 0), 0, SIZE, 1}};
  assert_recovers(vf_sparse_from_blocks(SIZE * 3 / 2, SIZE * 3 / 2, 0, 3, blocks),
                  VF_METHOD_DIRECT);
}

static void solve_for_ones(void *matrix) {
  vf_array *b = wave(matrix);
  for (long i = 0; i < b->n; i++)
    ((double *)b->data)[i] = 1;
  solved(matrix, VF_METHOD_DIRECT, b);
}

static void singular_system_is_solved_only_if_consistent(void **state) {
  (void)state;
  vf_sparse *matrices[] = {grid_matrix(0, 0),
                           vf_sparse_trimmed(grid_matrix(1, 0), SIZE + 1, SIZE + 1, 0),
                           vf_sparse_trimmed(grid_matrix(0, 0), 2, 2, 0)};
  matrices[2]->values[0] = matrices[2]->values[3] = 1;
  for (int i = 0; i < 3; i++) {
    const vf_array *b = times(matrices[i], wave(matrices[i]));
    assert_true(distance(times(matrices[i], solved(matrices[i], VF_METHOD_DIRECT, b)), b) < 1e-10);
    assert_false(vf_try(solve_for_ones, matrices[i]));
    assert_non_null(strstr(vf_error_message(), "singular"));
  }
}

static void changed_values_are_factorised_again(void **state) {
  (void)state;
  vf_sparse *matrix = grid_matrix(1, 0);
  for (int step = 0; step < 12; step++) {
    assert_recovers(matrix, VF_METHOD_DIRECT);
    matrix = vf_sparse_copy(matrix, step > 8);
    matrix->values[step % 2] += step % 3;
  }
}

static void apply_inverse(void *solver, const vf_array *x, vf_array *y) {
  vf_solve_directly(solver, x, y, 1);
}

static void eigenvalues_match_the_closed_form(void **state) {
  (void)state;
  vf_operator inverse = {SIZE, SIZE, 0, apply_inverse, vf_solver_new(grid_matrix(0.01, 0))};
  for (int is_symmetric = 0; is_symmetric < 2; is_symmetric++) {
    vf_eigenproblem problem = {.size = SIZE,
                               .mode = VF_EIGEN_SHIFT_INVERT,
                               .is_symmetric = is_symmetric,
                               .inverse = &inverse,
                               .shift = -0.01,
                               .which = "LM",
                               .count = 4};
    vf_eigenpairs pairs = vf_eigen_solve(&problem);
    const vf_complex *values = pairs.values->data;
    assert_int_equal(pairs.count, 4);
    assert_true(cabs(values[0]) < 1e-12);
    assert_true(cabs(values[1] - (2 - 2 * cos(M_PI / SIDE))) < 1e-12);
  }
}

static void solve_a_few(void *unused) {
  (void)unused;
  assert_recovers(grid_matrix(0.5, 0), VF_METHOD_DIRECT);
  assert_recovers(grid_matrix(0.5, 1), VF_METHOD_DIRECT);
}

static void failed_allocation_is_an_error(void **state) {
  (void)state;
  int is_done = 0;
  for (long count = 0; !is_done; count += 3) {
    vf_fail_allocation_after(count);
    is_done = vf_try(solve_a_few, NULL);
    vf_fail_allocation_after(-1);
    assert_true(is_done || strstr(vf_error_message(), "out of memory"));
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test_teardown(every_kind_of_matrix_is_solved, unwind),
      cmocka_unit_test_teardown(every_tgv_gives_the_same_solution, unwind),
      cmocka_unit_test_teardown(applied_matrix_acts_as_the_stored_one, unwind),
      cmocka_unit_test_teardown(saddle_point_is_solved, unwind),
      cmocka_unit_test_teardown(singular_system_is_solved_only_if_consistent, unwind),
      cmocka_unit_test_teardown(changed_values_are_factorised_again, unwind),
      cmocka_unit_test_teardown(eigenvalues_match_the_closed_form, unwind),
      cmocka_unit_test_teardown(failed_allocation_is_an_error, unwind),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
