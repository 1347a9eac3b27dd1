/* The recursive arithmetic of hierarchical matrices. */
#include "runtime/bem/hmatrix/arithmetic.h"

enum { LEAST_SHARED_SIZE = 96 };

vf_columns vf_block_half(const vf_block *block, int end, int half, const vf_columns *columns) {
  return vf_columns_rows(columns, vf_block_offset(block, end, half),
                         block->clusters[end]->halves[half].span.count);
}

void vf_block_apply(const vf_block *block, int from, double factor, const vf_columns *x,
                    const vf_columns *y) {
  if (x->count == 0)
    return;
  if (block->kind == VF_BLOCK_DENSE) {
    vf_columns_multiply(y, factor, from == VF_TRIAL_END ? 'N' : 'T', &block->dense, 'N', x);
  } else if (block->kind == VF_BLOCK_LOW_RANK) {
    const vf_columns *factors = block->low_rank.factors;
    long mark = vf_mark();
    vf_columns inner = vf_columns_new(x->is_complex, factors->count, x->count);
    vf_columns_multiply(&inner, 1, 'T', &factors[from], 'N', x);
    vf_columns_multiply(y, factor, 'N', &factors[!from], 'N', &inner);
    vf_unwind(mark);
  } else {
    for (int k = 0; k < 4; k++) {
      int halves[2] = {k / 2, k % 2};
      vf_columns source = vf_block_half(block, from, halves[from], x);
      vf_columns image = vf_block_half(block, !from, halves[!from], y);
      vf_block_apply(&block->quarters[k], from, factor, &source, &image);
    }
  }
}

vf_low_rank vf_block_as_low_rank(const vf_block *leaf) {
  if (leaf->kind == VF_BLOCK_LOW_RANK)
    return leaf->low_rank;
  vf_columns identity =
      vf_columns_new(leaf->dense.is_complex, leaf->dense.count, leaf->dense.count);
  for (long k = 0; k < identity.count; k++)
    vf_columns_set(&identity, k, k, 1);
  return (vf_low_rank){{leaf->dense, identity}};
}

/* The factors side by side, in a block of the given size. Each term has its own place there. */
static vf_low_rank joined(int count, const vf_low_rank *terms, long (*offsets)[2], long rows,
                          long columns) {
  long rank = 0;
  for (int k = 0; k < count; k++)
    rank += terms[k].factors[0].count;
  vf_low_rank sum = vf_low_rank_new(terms->factors[0].is_complex, rows, columns, rank);
  rank = 0;
  for (int k = 0; k < count; rank += terms[k++].factors[0].count)
    for (int end = 0; end < 2; end++)
      vf_columns_place(&sum.factors[end], offsets ? offsets[k][end] : 0, rank,
                       &terms[k].factors[end]);
  return sum;
}

static vf_low_rank truncated_sum(const vf_low_rank terms[2], double tolerance) {
  vf_low_rank sum = joined(2, terms, NULL, terms->factors[0].rows, terms->factors[1].rows);
  return vf_low_rank_truncate(&sum, tolerance);
}

static void add_low_rank(vf_block *block, const vf_low_rank *term, double tolerance) {
  long mark = vf_mark();
  if (block->kind == VF_BLOCK_DENSE) {
    vf_columns_multiply(&block->dense, 1, 'N', &term->factors[0], 'T', &term->factors[1]);
  } else if (block->kind == VF_BLOCK_LOW_RANK) {
    vf_low_rank sum = truncated_sum((vf_low_rank[]){block->low_rank, *term}, tolerance);
    vf_block_keep_low_rank(block, &sum);
  } else {
    for (int k = 0; k < 4; k++) {
      vf_low_rank part = {{vf_block_half(block, 0, k / 2, &term->factors[0]),
                           vf_block_half(block, 1, k % 2, &term->factors[1])}};
      add_low_rank(&block->quarters[k], &part, tolerance);
    }
  }
  vf_unwind(mark);
}

static long rank_bound(const vf_block *block) {
  return block->kind == VF_BLOCK_SPLIT   ? vf_block_size(block, 0) + vf_block_size(block, 1)
         : block->kind == VF_BLOCK_DENSE ? block->dense.count
                                         : block->low_rank.factors[0].count;
}

/* -A B. One factor may be that of A or B. */
static vf_low_rank negated_product(const vf_block *a, const vf_block *b, double tolerance) {
  if (a->kind != VF_BLOCK_SPLIT || b->kind != VF_BLOCK_SPLIT) {
    int use_first =
        b->kind == VF_BLOCK_SPLIT || (a->kind != VF_BLOCK_SPLIT && rank_bound(a) <= rank_bound(b));
    int changed = use_first ? VF_TRIAL_END : VF_TEST_END;
    const vf_block *other = use_first ? b : a;
    vf_low_rank result = vf_block_as_low_rank(use_first ? a : b);
    vf_columns inner = result.factors[changed];
    result.factors[changed] =
        vf_columns_new(inner.is_complex, vf_block_size(other, changed), inner.count);
    vf_block_apply(other, !changed, -1, &inner, &result.factors[changed]);
    return result;
  }
  vf_low_rank quarters[4];
  long offsets[4][2];
  for (int k = 0; k < 4; k++) {
    vf_low_rank terms[2];
    for (int middle = 0; middle < 2; middle++)
      terms[middle] =
          negated_product(vf_quarter(a, k / 2, middle), vf_quarter(b, middle, k % 2), tolerance);
    quarters[k] = truncated_sum(terms, tolerance);
    offsets[k][0] = vf_block_offset(a, 0, k / 2);
    offsets[k][1] = vf_block_offset(b, 1, k % 2);
  }
  vf_low_rank whole = joined(4, quarters, offsets, vf_block_size(a, 0), vf_block_size(b, 1));
  return vf_low_rank_truncate(&whole, tolerance);
}

void vf_block_share(const vf_block *block, int count, vf_task *task, void *context) {
  if (vf_block_size(block, 0) >= LEAST_SHARED_SIZE)
    vf_parallel(count, task, context);
  else
    for (int index = 0; index < count; index++)
      task(context, index, 0);
}

typedef struct update {
  vf_block *c;
  const vf_block *a, *b;
  double tolerance;
} update;

static void update_quarter(void *context, int task, int thread) {
  (void)thread;
  const update *self = context;
  for (int middle = 0; middle < 2; middle++)
    vf_block_subtract_product(&self->c->quarters[task], vf_quarter(self->a, task / 2, middle),
                              vf_quarter(self->b, middle, task % 2), self->tolerance);
}

void vf_block_subtract_product(vf_block *c, const vf_block *a, const vf_block *b,
                               double tolerance) {
  if (rank_bound(a) == 0 || rank_bound(b) == 0)
    return;
  if (c->kind == a->kind && c->kind == b->kind && c->kind == VF_BLOCK_SPLIT) {
    vf_block_share(c, 4, update_quarter, &(update){c, a, b, tolerance});
  } else if (c->kind == a->kind && c->kind == b->kind && c->kind == VF_BLOCK_DENSE) {
    vf_columns_multiply(&c->dense, -1, 'N', &a->dense, 'N', &b->dense);
  } else {
    long mark = vf_mark();
    vf_low_rank term = negated_product(a, b, tolerance);
    add_low_rank(c, &term, tolerance);
    vf_unwind(mark);
  }
}
