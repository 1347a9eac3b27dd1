/* Cross approximation and recompression, on matrices whose entries are known. */
#include "runtime/bem/hmatrix/aca.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>

enum { ROWS = 83, COLUMNS = 70, FIRST_FACE = 60 };

/* A smooth kernel, which is 0 between two points of the same face if `has_faces`. */
static vf_columns kernel_matrix(int is_complex, int has_faces) {
  vf_columns entries = vf_columns_new(is_complex, ROWS, COLUMNS);
  for (long j = 0; j < COLUMNS; j++)
    for (long i = 0; i < ROWS; i++) {
      double distance = 1.2 + (double)i / ROWS - (double)j / COLUMNS;
      if (!has_faces || (i < FIRST_FACE) != (j < FIRST_FACE))
        vf_columns_set(&entries, i, j, cexp(3 * I * distance) / distance);
    }
  return entries;
}

static double relative_error(const vf_columns *entries, const vf_low_rank *approximation) {
  vf_columns rest = vf_columns_copy(entries);
  vf_columns_multiply(&rest, -1, 'N', &approximation->factors[0], 'T', &approximation->factors[1]);
  double error = 0, norm = 0;
  for (long j = 0; j < entries->count; j++) {
    error += vf_column_squared_norm(&rest, j);
    norm += vf_column_squared_norm(entries, j);
  }
  return sqrt(error / norm);
}

static void compressors_come_close_to_the_best_rank(void **state) {
  (void)state;
  vf_compressor *const compressors[] = {vf_compress_by_svd, vf_compress_by_full_pivots,
                                        vf_compress_by_partial_pivots};
  long mark = vf_mark();
  for (int variant = 0; variant < 12; variant++) {
    vf_columns entries = kernel_matrix(variant % 2, variant / 2 % 2);
    double tolerance = (double[]){1e-3, 1e-7, 1e-11}[variant / 4];
    vf_low_rank found[3];
    for (int k = 0; k < 3; k++) {
      assert_true(compressors[k](&entries, tolerance, &found[k]));
      assert_true(relative_error(&entries, &found[k]) <= tolerance);
      assert_in_range(found[k].factors[0].count, found[0].factors[0].count,
                      found[0].factors[0].count + 3);
    }
  }
  vf_unwind(mark);
}

static void line_of(void *context, int end, long index, double *out) {
  const vf_columns *entries = context;
  for (long k = 0; k < (end ? ROWS : COLUMNS); k++)
    vf_scalar_set(1, out, k,
                  end ? vf_columns_get(entries, k, index) : vf_columns_get(entries, index, k));
}

/* The last row sees one of the two blocks that are not zero, and the last column the other. */
static void probes_lead_out_of_the_first_block(void **state) {
  (void)state;
  long mark = vf_mark();
  vf_columns entries = kernel_matrix(1, 1);
  vf_crosses crosses;
  assert_true(
      vf_aca(&(vf_aca_source){1, {ROWS, COLUMNS}, {1, 0}, line_of, &entries}, 1e-4, 30, &crosses));
  assert_true(relative_error(&entries, &crosses.sum) > 0.01);
  assert_true(
      vf_aca(&(vf_aca_source){1, {ROWS, COLUMNS}, {1, 1}, line_of, &entries}, 1e-4, 30, &crosses));
  assert_true(relative_error(&entries, &crosses.sum) < 1e-4);
  vf_unwind(mark);
}

static void zeros_have_no_rank_and_the_identity_no_useful_one(void **state) {
  (void)state;
  long mark = vf_mark();
  vf_columns entries = vf_columns_new(0, ROWS, COLUMNS);
  vf_low_rank found;
  assert_true(vf_compress_by_partial_pivots(&entries, 1e-3, &found));
  assert_int_equal(found.factors[0].count, 0);
  for (long k = 0; k < COLUMNS; k++)
    vf_columns_set(&entries, k, k, 1);
  assert_false(vf_compress_by_partial_pivots(&entries, 1e-3, &found));
  vf_unwind(mark);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(compressors_come_close_to_the_best_rank),
      cmocka_unit_test(probes_lead_out_of_the_first_block),
      cmocka_unit_test(zeros_have_no_rank_and_the_identity_no_useful_one),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
