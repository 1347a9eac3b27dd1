/* Products of a hierarchical matrix with vectors. */
#include "runtime/bem/hmatrix/hmatrix.h"

#include "runtime/bem/quad.h"
#include "runtime/core/memory.h"
#include "runtime/core/processes.h"

#include <string.h>

/* A smaller matrix is not worth waking the threads for. */
enum { LEAST_SHARED_ENTRIES = 100000 };

/* Each task takes a fixed run of leaves, and has its own column of `sums`. */
typedef struct product {
  const vf_hmatrix *matrix;
  int from; /* the end of x */
  const vf_columns *x;
  vf_columns sums;
  long *first_leaves;
} product;

static void apply_leaf(const vf_block *leaf, int from, const double *x, double *y, double *inner) {
  const vf_columns *factors = leaf->low_rank.factors;
  long parts = 1 + (leaf->kind == VF_BLOCK_DENSE ? leaf->dense.is_complex : factors->is_complex);
  x += parts * leaf->clusters[from]->span.begin;
  y += parts * leaf->clusters[!from]->span.begin;
  if (leaf->kind == VF_BLOCK_LOW_RANK) {
    memset(inner, 0, parts * factors->count * sizeof *inner);
    vf_columns_project(&factors[from], 0, x, inner);
    vf_columns_combine(&factors[!from], 1, inner, parts, y);
  } else if (from == VF_TRIAL_END) {
    vf_columns_combine(&leaf->dense, 1, x, parts, y);
  } else {
    vf_columns_project(&leaf->dense, 0, x, y);
  }
}

static void apply_leaves(void *context, int task, int thread) {
  (void)thread;
  const product *self = context;
  double *inner = vf_scratch(self->x->stride, sizeof *inner), *y = vf_column(&self->sums, task);
  for (long k = self->first_leaves[task]; k < self->first_leaves[task + 1]; k++) {
    const vf_block *leaf = self->matrix->leaves[k];
    if (!vf_hmatrix_holds(self->matrix, leaf))
      continue;
    apply_leaf(leaf, self->from, self->x->values, y, inner);
    if (vf_hmatrix_mirrors(self->matrix, leaf))
      apply_leaf(leaf, !self->from, self->x->values, y, inner);
  }
}

static void multiply_in_order(const void *context, const vf_columns *x, const vf_columns *y) {
  product self = *(const product *)context;
  const vf_hmatrix *matrix = self.matrix;
  int tasks = matrix->own_entries < LEAST_SHARED_ENTRIES ? 1 : vf_thread_count();
  self.x = x;
  self.sums = vf_columns_new(matrix->is_complex, y->rows + VF_QUAD, tasks);
  self.first_leaves = vf_scratch_zeroed(tasks + 1L, sizeof(long));
  double entries = 0;
  long leaf = 0;
  for (int task = 1; task < tasks; task++) {
    for (; leaf < matrix->leaf_count && entries < matrix->own_entries * task / tasks; leaf++)
      if (vf_hmatrix_holds(matrix, matrix->leaves[leaf]))
        entries += (double)vf_block_entries(matrix->leaves[leaf]);
    self.first_leaves[task] = leaf;
  }
  self.first_leaves[tasks] = matrix->leaf_count;
  vf_parallel(tasks, apply_leaves, &self);
  for (int task = 0; task < tasks; task++)
    for (long k = 0; k < y->rows * (1 + y->is_complex); k++)
      y->values[k] += vf_column(&self.sums, task)[k];
  if (matrix->is_spread)
    vf_processes_reduce(y->values, y->rows * (1 + y->is_complex), false, VF_SUM);
}

/* A leaf reads a little beyond its rows, where it has zeros. */
static vf_columns vector_of(const vf_hmatrix *matrix, int end) {
  long size = matrix->trees[end]->root->span.count;
  vf_columns vector = vf_columns_new(matrix->is_complex, size + VF_QUAD, 1);
  vector.rows = size;
  return vector;
}

/* A real matrix takes the two parts of a complex vector in turn. */
void vf_hmatrix_in_order(const vf_hmatrix *matrix, int from, vf_ordered_map *map,
                         const void *context, const vf_array *x, vf_array *y) {
  long parts = 1 + matrix->is_complex, step = x->item == VF_ITEM_COMPLEX ? 2 : 1;
  memset(y->data, 0, y->n * step * sizeof(double));
  for (long first = 0; first < step; first += parts) {
    long mark = vf_mark();
    vf_columns source = vector_of(matrix, from), image = vector_of(matrix, !from);
    const double *in = (const double *)x->data + first;
    double *out = (double *)y->data + first;
    int is_zero = 1;
    for (long k = 0; k < source.rows * parts; k++) {
      source.values[k] = in[matrix->trees[from]->dofs[k / parts] * step + k % parts];
      is_zero &= source.values[k] == 0;
    }
    if (!is_zero)
      map(context, &source, &image);
    for (long k = 0; k < image.rows * parts; k++)
      out[matrix->trees[!from]->dofs[k / parts] * step + k % parts] = image.values[k];
    vf_unwind(mark);
  }
}

void vf_hmatrix_multiply(const vf_hmatrix *matrix, int transposed, const vf_array *x, vf_array *y) {
  product self = {.matrix = matrix, .from = transposed ? VF_TEST_END : VF_TRIAL_END};
  vf_hmatrix_in_order(matrix, self.from, multiply_in_order, &self, x, y);
}
