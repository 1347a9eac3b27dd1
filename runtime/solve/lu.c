/* LU factorisations: sparse by UMFPACK, and full by LAPACK. */
#include "runtime/solve/factors.h"

#include "runtime/core/error.h"
#include "runtime/core/memory.h"
#include "runtime/linalg/algebra.h"
#include "runtime/linalg/blas.h"
#include "runtime/linalg/library.h"
#include "runtime/linalg/scalar.h"

#include <umfpack.h>

#define BOTH(X, name)                                                                              \
  X(dl_##name)                                                                                     \
  X(zl_##name)
#define ROUTINES(X)                                                                                \
  X(dl_defaults)                                                                                   \
  BOTH(X, symbolic) BOTH(X, numeric) BOTH(X, solve) BOTH(X, free_symbolic) BOTH(X, free_numeric)
#define DECLARE(name) __typeof__(umfpack_##name) *(name);
#define SYMBOL(name) {"umfpack_" #name, &umfpack.name},

static struct { ROUTINES(DECLARE) } umfpack;
static double control[UMFPACK_CONTROL];

static void load(void) {
  static const vf_symbol symbols[] = {ROUTINES(SYMBOL){NULL, NULL}};
  vf_blas_load();
  vf_library_load(VF_LIBRARY_FILE("umfpack", UMFPACK_MAIN_VERSION), symbols, NULL);
  umfpack.dl_defaults(control);
  control[UMFPACK_ORDERING] = UMFPACK_ORDERING_CHOLMOD;
  control[UMFPACK_IRSTEP] = 0; /* the caller refines, and only when it is needed */
}

static void check(long status) {
  if (status == UMFPACK_ERROR_out_of_memory)
    vf_fail("out of memory for the matrix's factors; solver=GMRES needs less");
  if (status < 0)
    vf_fail("the matrix cannot be factorised: UMFPACK gives the status %ld", status);
}

typedef struct analysis {
  vf_object object;
  int is_complex;
  SuiteSparse_long *start, *index; /* by columns */
  void *symbolic;
} analysis;

static void destroy_analysis(void *object) {
  analysis *self = object;
  vf_free(self->start);
  vf_free(self->index);
  (self->is_complex ? umfpack.zl_free_symbolic : umfpack.dl_free_symbolic)(&self->symbolic);
}

static SuiteSparse_long *widened(const int *items, long count) {
  SuiteSparse_long *wide = vf_allocate((size_t)count, sizeof *wide);
  for (long i = 0; i < count; i++)
    wide[i] = items[i];
  return wide;
}

static analysis *analyse(const vf_sparse *columns) {
  long n = columns->pattern->rows;
  analysis *self = vf_object_new(sizeof *self, destroy_analysis);
  self->is_complex = columns->is_complex;
  self->start = widened(columns->pattern->start, n + 1);
  self->index = widened(columns->pattern->index, vf_sparse_count(columns));
  check(self->is_complex ? umfpack.zl_symbolic(n, n, self->start, self->index, columns->values,
                                               NULL, &self->symbolic, control, NULL)
                         : umfpack.dl_symbolic(n, n, self->start, self->index, columns->values,
                                               &self->symbolic, control, NULL));
  return self;
}

typedef struct sparse_lu {
  vf_factors factors;
  int is_complex;
  void *numeric;
} sparse_lu;

static void destroy_sparse_lu(void *object) {
  sparse_lu *self = object;
  (self->is_complex ? umfpack.zl_free_numeric : umfpack.dl_free_numeric)(&self->numeric);
}

static void solve_sparse(const vf_factors *factors, vf_array *b) {
  const sparse_lu *self = (const sparse_lu *)factors;
  long mark = vf_mark();
  const double *side = vf_array_copy(b, b->item)->data;
  check(self->is_complex ? umfpack.zl_solve(UMFPACK_A, NULL, NULL, NULL, NULL, b->data, NULL, side,
                                            NULL, self->numeric, control, NULL)
                         : umfpack.dl_solve(UMFPACK_A, NULL, NULL, NULL, b->data, side,
                                            self->numeric, control, NULL));
  vf_unwind(mark);
}

vf_factors *vf_sparse_lu(const vf_sparse *matrix, vf_object **kept) {
  static atomic_int loaded;
  vf_library_once(&loaded, load);
  long mark = vf_mark();
  const vf_sparse *columns = vf_sparse_transpose(matrix, 0);
  if (!*kept || ((const analysis *)*kept)->is_complex != matrix->is_complex)
    vf_store(kept, analyse(columns));
  const analysis *plan = (const analysis *)*kept;
  sparse_lu *self = vf_object_new(sizeof *self, destroy_sparse_lu);
  double info[UMFPACK_INFO];
  self->is_complex = matrix->is_complex;
  long status = self->is_complex
                    ? umfpack.zl_numeric(plan->start, plan->index, columns->values, NULL,
                                         plan->symbolic, &self->numeric, control, info)
                    : umfpack.dl_numeric(plan->start, plan->index, columns->values, plan->symbolic,
                                         &self->numeric, control, info);
  check(status);
  self->factors =
      (vf_factors){self->factors.object, solve_sparse, 0, 0, info[UMFPACK_LNZ] + info[UMFPACK_UNZ]};
  return vf_unwind_keeping(mark, status == UMFPACK_WARNING_singular_matrix ? NULL : self);
}

typedef struct full_lu {
  vf_factors factors;
  vf_array *table;
  const vf_rows *rows;
  int *pivots;
} full_lu;

static void destroy_full_lu(void *object) {
  full_lu *self = object;
  vf_release(self->table);
  vf_release(self->rows);
  vf_free(self->pivots);
}

/* Pivots must be chosen among rows of one size. */
static void scale_rows(const vf_rows *rows, vf_array *table) {
  long width = table->item == VF_ITEM_COMPLEX ? 2 : 1;
  double *item = table->data;
  for (long j = 0; j < table->m; j++)
    for (long i = 0; i < table->n; i++)
      for (long part = 0; part < width; part++)
        *item++ /= rows->largest[i] > 0 ? rows->largest[i] : 1;
}

static void solve_full(const vf_factors *factors, vf_array *b) {
  const full_lu *self = (const full_lu *)factors;
  scale_rows(self->rows, b);
  vf_dense_lu_solve(b->item == VF_ITEM_COMPLEX, 'N', b->n, self->table->data, b->n, self->pivots, 1,
                    b->data, b->n);
}

vf_factors *vf_full_lu(const vf_sparse *matrix, const vf_rows *rows) {
  long mark = vf_mark(), n = matrix->pattern->rows;
  full_lu *self = vf_object_new(sizeof *self, destroy_full_lu);
  self->table = vf_retain(vf_sparse_to_dense(matrix));
  self->rows = vf_retain(rows);
  self->pivots = vf_allocate((size_t)n, sizeof *self->pivots);
  scale_rows(rows, self->table);
  if (!vf_dense_lu(matrix->is_complex, n, self->table->data, n, self->pivots))
    return vf_unwind_keeping(mark, NULL);
  self->factors = (vf_factors){self->factors.object, solve_full, 0, 0, (double)(n * n)};
  return vf_unwind_keeping(mark, self);
}
