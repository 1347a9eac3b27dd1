/* Small dense matrices by columns, real or complex, and the few operations on them that are done
 * too often for a library's overhead. */
#ifndef VF_BEM_HMATRIX_COLUMNS_H
#define VF_BEM_HMATRIX_COLUMNS_H

#include "runtime/linalg/scalar.h"

/* Each column goes on with zeros to a whole number of quads. */
typedef struct vf_columns {
  int is_complex;
  long rows, count;
  long stride; /* in doubles */
  double *values;
} vf_columns;

/* Zeros, and a copy of any view. The cleanup stack owns them. */
vf_columns vf_columns_new(int is_complex, long rows, long count);
vf_columns vf_columns_copy(const vf_columns *source);

/* Replaces what `target` owns by a copy of `source`. The caller frees `target->values`. */
void vf_columns_keep(vf_columns *target, const vf_columns *source);

static inline double *vf_column(const vf_columns *columns, long index) {
  return columns->values + index * columns->stride;
}

static inline vf_complex vf_columns_get(const vf_columns *columns, long row, long column) {
  return vf_scalar_get(columns->is_complex, vf_column(columns, column), row);
}

static inline void vf_columns_set(const vf_columns *columns, long row, long column,
                                  vf_complex value) {
  vf_scalar_set(columns->is_complex, vf_column(columns, column), row, value);
}

/* Copies all of `source` into `target`, from a place on. Both are real, or both complex. */
void vf_columns_place(const vf_columns *target, long row, long column, const vf_columns *source);

/* Views of some columns, and of some rows. Only the first keeps the zeros after each column. */
vf_columns vf_columns_range(const vf_columns *columns, long first, long count);
vf_columns vf_columns_rows(const vf_columns *columns, long first, long count);

/* The vectors below are as long as a column with its zeros, or have an item for each column. */

/* y += sign * A c. The items of c are `step` doubles apart. */
void vf_columns_combine(const vf_columns *a, double sign, const double *c, long step, double *y);

/* c += A' x, with A conjugated if asked. */
void vf_columns_project(const vf_columns *a, int conjugate, const double *x, double *c);

/* Takes factor * x from a column, and returns the squared norm of the rest. */
double vf_column_subtract(const vf_columns *a, long index, vf_complex factor, const double *x);

void vf_column_scale(const vf_columns *a, long index, vf_complex factor);
double vf_column_squared_norm(const vf_columns *a, long index);

/* The row of a column's largest entry among those whose `weights` are not 0, or -1 if all are 0. */
long vf_column_largest(const vf_columns *a, long index, const double *weights);

/* c += factor * op(a) op(b), by BLAS. All may be views. */
void vf_columns_multiply(const vf_columns *c, double factor, char op_a, const vf_columns *a,
                         char op_b, const vf_columns *b);

#endif
