/* Cholesky's factorisation by CHOLMOD, of the matrix without its fixed rows. */
#include "runtime/solve/factors.h"

#include "runtime/core/error.h"
#include "runtime/core/memory.h"
#include "runtime/linalg/blas.h"
#include "runtime/linalg/library.h"
#include "runtime/linalg/scalar.h"

#include <cholmod.h>
#include <stdbool.h>

#define ROUTINES(X)                                                                                \
  X(start) X(analyze) X(copy_factor) X(factorize) X(solve) X(free_factor) X(free_dense) X(free_work)
#define DECLARE(name) __typeof__(cholmod_l_##name) *(name);
#define SYMBOL(name) {"cholmod_l_" #name, &cholmod.name},

static struct { ROUTINES(DECLARE) } cholmod;
static cholmod_common common;

static void load(void) {
  static const vf_symbol symbols[] = {ROUTINES(SYMBOL){NULL, NULL}};
  /* CHOLMOD would start four spinning threads for loops that are too short to gain from them. */
  static const vf_setting settings[] = {{"OMP_THREAD_LIMIT", "1"}, {NULL, NULL}};
  vf_blas_load();
  vf_library_load(VF_LIBRARY_FILE("cholmod", CHOLMOD_MAIN_VERSION), symbols, settings);
  cholmod.start(&common);
  common.print = 0;
  common.final_ll = 1;
  common.quick_return_if_not_posdef = 1;
}

static void *checked(void *result) {
  if (!result || common.status < CHOLMOD_OK)
    vf_fail("out of memory for the matrix's factors; solver=CG needs much less");
  return result;
}

typedef struct analysis {
  vf_object object;
  int size;
  int *number;                     /* of each unknown in the reduced matrix, or -1 */
  int *unknown;                    /* the inverse */
  SuiteSparse_long *start, *index; /* the reduced lower triangle */
  cholmod_factor *symbolic;
  double operations, entries;
} analysis;

static void destroy_analysis(void *object) {
  analysis *self = object;
  vf_free(self->number);
  vf_free(self->unknown);
  vf_free(self->start);
  vf_free(self->index);
  cholmod.free_factor(&self->symbolic, &common);
}

/* Our rows are CHOLMOD's columns, so our lower triangle is its upper one. */
static cholmod_sparse reduced_matrix(const analysis *self, int kind, double *values) {
  return (cholmod_sparse){.nrow = (size_t)self->size,
                          .ncol = (size_t)self->size,
                          .nzmax = (size_t)self->start[self->size],
                          .p = self->start,
                          .i = self->index,
                          .x = values,
                          .stype = 1,
                          .itype = CHOLMOD_LONG,
                          .xtype = kind,
                          .dtype = CHOLMOD_DOUBLE,
                          .sorted = 1,
                          .packed = 1};
}

static analysis *analyse(const vf_pattern *pattern, const vf_rows *rows) {
  size_t n = (size_t)pattern->rows, room = 0, count = 0;
  analysis *self = vf_object_new(sizeof *self, destroy_analysis);
  self->number = vf_allocate(n, sizeof *self->number);
  self->unknown = vf_allocate(n, sizeof *self->unknown);
  self->start = vf_allocate_zeroed(n + 1, sizeof *self->start);
  vf_reserve(&self->index, &room, 1, sizeof *self->index);
  for (int i = 0; i < pattern->rows; i++) {
    self->number[i] = rows->is_fixed[i] ? -1 : self->size;
    if (rows->is_fixed[i])
      continue;
    vf_reserve(&self->index, &room, count + (size_t)(rows->diagonal[i] - pattern->start[i]) + 1,
               sizeof *self->index);
    for (int k = pattern->start[i]; k <= rows->diagonal[i]; k++)
      if (self->number[pattern->index[k]] >= 0)
        self->index[count++] = self->number[pattern->index[k]];
    self->unknown[self->size++] = i;
    self->start[self->size] = (SuiteSparse_long)count;
  }
  cholmod_sparse reduced = reduced_matrix(self, CHOLMOD_PATTERN, NULL);
  self->symbolic = checked(cholmod.analyze(&reduced, &common));
  self->operations = common.fl;
  self->entries = common.lnz;
  return self;
}

static bool has_same_fixed_rows(const analysis *self, const vf_rows *rows, int n) {
  for (int i = 0; i < n; i++)
    if (rows->is_fixed[i] != (self->number[i] < 0))
      return false;
  return true;
}

typedef struct cholesky {
  vf_factors factors;
  const analysis *analysis;
  cholmod_factor *numeric;
  int sign;
} cholesky;

static void destroy_cholesky(void *object) {
  cholesky *self = object;
  cholmod.free_factor(&self->numeric, &common);
  vf_release(self->analysis);
}

static void solve(const vf_factors *factors, vf_array *b) {
  const cholesky *self = (const cholesky *)factors;
  const int *unknown = self->analysis->unknown;
  long mark = vf_mark();
  int is_complex = b->item == VF_ITEM_COMPLEX, n = self->analysis->size;
  cholmod_dense side = {.nrow = (size_t)n,
                        .ncol = 1,
                        .nzmax = (size_t)n,
                        .d = (size_t)n,
                        .x = vf_scratch((size_t)n, vf_scalar_size(is_complex)),
                        .xtype = is_complex ? CHOLMOD_COMPLEX : CHOLMOD_REAL,
                        .dtype = CHOLMOD_DOUBLE};
  for (int i = 0; i < n; i++)
    vf_scalar_set(is_complex, side.x, i,
                  (double)self->sign * vf_scalar_get(is_complex, b->data, unknown[i]));
  cholmod_dense *x = checked(cholmod.solve(CHOLMOD_A, self->numeric, &side, &common));
  for (int i = 0; i < n; i++)
    vf_scalar_set(is_complex, b->data, unknown[i], vf_scalar_get(is_complex, x->x, i));
  cholmod.free_dense(&x, &common);
  vf_unwind(mark);
}

/* Conjugated, because CHOLMOD sees the transpose. */
static double *reduced_values(const analysis *self, const vf_sparse *matrix, const vf_rows *rows,
                              double sign) {
  int is_complex = matrix->is_complex;
  double *values = vf_scratch((size_t)self->start[self->size], vf_scalar_size(is_complex));
  long count = 0;
  for (int r = 0; r < self->size; r++) {
    int i = self->unknown[r];
    for (int k = matrix->pattern->start[i]; k <= rows->diagonal[i]; k++)
      if (self->number[matrix->pattern->index[k]] >= 0)
        vf_scalar_set(is_complex, values, count++,
                      sign * conj(vf_scalar_get(is_complex, matrix->values, k)));
  }
  return values;
}

static double smallest_pivot(const cholesky *self, const vf_sparse *matrix, const vf_rows *rows) {
  const cholmod_factor *factor = self->numeric;
  const SuiteSparse_long *first = factor->super, *rows_at = factor->pi, *values_at = factor->px;
  const SuiteSparse_long *order = factor->Perm, *columns_at = factor->p;
  double smallest = 1;
  for (long j = 0, s = 0; j < self->analysis->size; j++) {
    s += factor->is_super && j == first[s + 1];
    long place = factor->is_super
                     ? values_at[s] + (j - first[s]) * (rows_at[s + 1] - rows_at[s] + 1)
                     : columns_at[j];
    double root = vf_scalar_magnitude(matrix->is_complex, factor->x, place);
    smallest = fmin(smallest, root * root / rows->largest[self->analysis->unknown[order[j]]]);
  }
  return smallest;
}

vf_factors *vf_cholesky(const vf_sparse *matrix, const vf_rows *rows, int sign, vf_object **kept) {
  static atomic_int loaded;
  vf_library_once(&loaded, load);
  long mark = vf_mark();
  if (!*kept || !has_same_fixed_rows((const analysis *)*kept, rows, matrix->pattern->rows))
    vf_store(kept, analyse(matrix->pattern, rows));
  cholesky *self = vf_object_new(sizeof *self, destroy_cholesky);
  self->analysis = vf_retain(*kept);
  self->sign = sign;
  self->numeric = checked(cholmod.copy_factor(self->analysis->symbolic, &common));
  cholmod_sparse reduced =
      reduced_matrix(self->analysis, matrix->is_complex ? CHOLMOD_COMPLEX : CHOLMOD_REAL,
                     reduced_values(self->analysis, matrix, rows, sign));
  vf_blas_use_threads(self->analysis->operations / 50); /* most of its calls are small */
  cholmod.factorize(&reduced, self->numeric, &common);
  checked(self->numeric);
  cholmod.free_work(&common);
  if (self->numeric->minor < self->numeric->n)
    return vf_unwind_keeping(mark, NULL);
  self->factors = (vf_factors){self->factors.object, solve, 1, smallest_pivot(self, matrix, rows),
                               self->analysis->entries};
  return vf_unwind_keeping(mark, self);
}
