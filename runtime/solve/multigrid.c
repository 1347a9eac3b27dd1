/* The patches have colours, and no two of one colour are coupled. So the threads can share a
 * colour, and the result does not depend on how many they are. */
#include "runtime/solve/multigrid.h"

#include "runtime/core/error.h"
#include "runtime/core/memory.h"
#include "runtime/core/threads.h"
#include "runtime/linalg/algebra.h"
#include "runtime/linalg/row.h"
#include "runtime/linalg/vector.h"
#include "runtime/solve/block.h"
#include "runtime/solve/direct.h"

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

enum { COLOURS_AT_ONCE = 64, ENTRIES_PER_TASK = 40000, PATCHES_PER_TASK = 32 };

struct vf_multigrid {
  vf_object object;
  const vf_sparse *matrix;
  const vf_sparse *restriction, *prolongation, *coarse;
  vf_direct *direct; /* of `coarse`, unless that is empty */
  int *unknowns;     /* of all the patches */
  int patch_count, colour_count, largest_patch;
  vf_block *patches; /* by colour */
  int *colour_start;
  double entries; /* of the matrix, in the rows of an average patch */
};

static vf_block *free_patches(vf_multigrid *self, const vf_rows *rows, const vf_pattern *patches,
                              int *count) {
  const int *start = self->matrix->pattern->start;
  vf_block *blocks = vf_scratch_zeroed((size_t)patches->rows + 1, sizeof *blocks), *block = blocks;
  int *next = self->unknowns = vf_allocate((size_t)patches->start[patches->rows], sizeof *next);
  for (int p = 0; p < patches->rows; p++) {
    block->unknowns = next;
    for (int k = patches->start[p]; k < patches->start[p + 1]; k++) {
      int i = patches->index[k];
      if (rows->is_fixed[i] || rows->largest[i] == 0)
        continue;
      next[block->size++] = i;
      self->entries += start[i + 1] - start[i];
    }
    next += block->size;
    self->largest_patch = block->size > self->largest_patch ? block->size : self->largest_patch;
    block += block->size > 0;
  }
  *count = (int)(block - blocks);
  self->entries /= *count ? *count : 1;
  return blocks;
}

/* Takes the first colour in which no patch writes what this one reads, or reads what it writes.
 * Returns -1 if there is none. */
static int take_colour(const vf_pattern *pattern, const vf_block *patch, uint64_t *written,
                       uint64_t *read) {
  const int *end = patch->unknowns + patch->size;
  uint64_t taken = 0;
  for (const int *i = patch->unknowns; i < end; i++) {
    taken |= written[*i] | read[*i];
    for (int k = pattern->start[*i]; k < pattern->start[*i + 1]; k++)
      taken |= written[pattern->index[k]];
  }
  if (taken == UINT64_MAX)
    return -1;
  int colour = __builtin_ctzll(~taken);
  for (const int *i = patch->unknowns; i < end; i++) {
    written[*i] |= UINT64_C(1) << colour;
    for (int k = pattern->start[*i]; k < pattern->start[*i + 1]; k++)
      read[pattern->index[k]] |= UINT64_C(1) << colour;
  }
  return colour;
}

static void sort_by_colour(vf_multigrid *self, const vf_block *patches, int count) {
  const vf_pattern *pattern = self->matrix->pattern;
  size_t size = (size_t)pattern->rows;
  uint64_t *marks = vf_scratch(2 * size, sizeof *marks);
  int *colours = vf_scratch_zeroed((size_t)count, sizeof *colours); /* from 1 */
  for (int base = 0, left = count; left > 0; base += COLOURS_AT_ONCE) {
    memset(marks, 0, 2 * size * sizeof *marks);
    for (int p = 0; p < count; p++) {
      int colour = colours[p] ? -1 : take_colour(pattern, &patches[p], marks, marks + size);
      if (colour < 0)
        continue;
      colours[p] = base + colour + 1;
      self->colour_count = colours[p] > self->colour_count ? colours[p] : self->colour_count;
      left--;
    }
  }
  self->colour_start = vf_allocate_zeroed((size_t)self->colour_count + 2, sizeof(int));
  self->patches = vf_allocate((size_t)count, sizeof *self->patches);
  for (int p = 0; p < count; p++)
    self->colour_start[colours[p] + 1]++;
  for (int c = 0; c <= self->colour_count; c++)
    self->colour_start[c + 1] += self->colour_start[c];
  for (int p = 0; p < count; p++)
    self->patches[self->colour_start[colours[p]]++] = patches[p];
  self->patch_count = count;
}

static void factorise_patches(void *context, int task, int thread) {
  const vf_multigrid *self = context;
  (void)thread;
  for (int p = task * PATCHES_PER_TASK; p < (task + 1) * PATCHES_PER_TASK && p < self->patch_count;
       p++)
    if (!vf_block_factorise(&self->patches[p], self->matrix))
      vf_fail("precon=multigrid needs a definite problem, but the matrix is singular near its row "
              "%d; add a small mass term, or use a direct solver",
              self->patches[p].unknowns[0]);
}

/* The lowest-order functions that vanish at the fixed unknowns. */
static vf_sparse *free_functions(const vf_sparse *lowest, const vf_rows *rows) {
  const vf_pattern *pattern = lowest->pattern;
  vf_triplets *list = vf_triplets_new(0);
  int count = 0;
  for (int f = 0; f < pattern->rows; f++) {
    bool is_free = pattern->start[f] < pattern->start[f + 1];
    for (int k = pattern->start[f]; k < pattern->start[f + 1]; k++)
      is_free = is_free && !rows->is_fixed[pattern->index[k]];
    for (int k = pattern->start[f]; k < pattern->start[f + 1] && is_free; k++)
      vf_triplets_add(list, count, pattern->index[k], lowest->values[k]);
    count += is_free;
  }
  return vf_sparse_from_triplets(count, pattern->columns, 1, &list);
}

static void destroy_multigrid(void *object) {
  vf_multigrid *self = object;
  for (int p = 0; p < self->patch_count; p++)
    vf_block_free(&self->patches[p]);
  vf_free(self->patches);
  vf_free(self->unknowns);
  vf_free(self->colour_start);
  vf_release(self->matrix);
  vf_release(self->restriction);
  vf_release(self->prolongation);
  vf_release(self->coarse);
  vf_release(self->direct);
}

vf_multigrid *vf_multigrid_new(const vf_sparse *matrix, const vf_rows *rows,
                               const vf_pattern *patches, const vf_sparse *lowest) {
  long mark = vf_mark();
  vf_multigrid *self = vf_object_new(sizeof *self, destroy_multigrid);
  self->matrix = vf_retain(matrix);
  self->restriction = vf_retain(free_functions(lowest, rows));
  self->prolongation = vf_retain(vf_sparse_transpose(self->restriction, 0));
  self->coarse = vf_retain(
      vf_sparse_product(vf_sparse_product(self->restriction, matrix), self->prolongation));
  if (self->coarse->pattern->rows)
    self->direct = vf_retain(vf_direct_new(self->coarse));
  int count = 0;
  const vf_block *blocks = free_patches(self, rows, patches, &count);
  sort_by_colour(self, blocks, count);
  vf_parallel((count + PATCHES_PER_TASK - 1) / PATCHES_PER_TASK, factorise_patches, self);
  return vf_unwind_keeping(mark, self);
}

typedef struct sweep {
  const vf_multigrid *multigrid;
  const double *b;
  double *x;
  long first, count, tasks;
} sweep;

static void relax_patches(void *context, int task, int thread) {
  const sweep *self = context;
  const vf_sparse *matrix = self->multigrid->matrix;
  int is_complex = matrix->is_complex;
  double *local = vf_scratch((size_t)self->multigrid->largest_patch, vf_scalar_size(is_complex));
  (void)thread;
  for (long p = self->count * task / self->tasks; p < self->count * (task + 1) / self->tasks; p++) {
    const vf_block *patch = &self->multigrid->patches[self->first + p];
    for (int r = 0; r < patch->size; r++) {
      int i = patch->unknowns[r];
      vf_scalar_set(is_complex, local, r,
                    vf_scalar_get(is_complex, self->b, i) -
                        (is_complex ? vf_row_product(matrix, i, self->x, 1, 1)
                                    : vf_row_product(matrix, i, self->x, 0, 0)));
    }
    vf_block_solve(patch, is_complex, 1, local);
    for (int r = 0; r < patch->size; r++)
      vf_scalar_add(is_complex, self->x, patch->unknowns[r], vf_scalar_get(is_complex, local, r));
  }
}

static void relax_colour(const vf_multigrid *self, int colour, const vf_array *b, vf_array *x) {
  int first = self->colour_start[colour], count = self->colour_start[colour + 1] - first;
  int tasks = (int)fmin(count, 1 + count * self->entries / ENTRIES_PER_TASK);
  vf_parallel(tasks, relax_patches, &(sweep){self, b->data, x->data, first, count, tasks});
}

static void correct(const vf_multigrid *self, const vf_array *b, vf_array *x) {
  vf_array *residual = vf_sparse_residual(self->matrix, b, x);
  vf_array *side = vf_array_new(b->item, self->coarse->pattern->rows),
           *change = vf_vector_like(side);
  vf_sparse_multiply(self->restriction, residual, side);
  vf_direct_solve(self->direct, self->coarse, side, change, 1);
  vf_sparse_multiply(self->prolongation, change, residual);
  vf_vector_combine(1, residual, 1, x);
}

void vf_multigrid_cycle(void *multigrid, const vf_array *b, vf_array *x) {
  const vf_multigrid *self = multigrid;
  long mark = vf_mark();
  vf_vector_clear(x);
  for (int colour = 0; colour < self->colour_count; colour++)
    relax_colour(self, colour, b, x);
  if (self->direct)
    correct(self, b, x);
  for (int colour = self->colour_count - 1; colour >= 0; colour--)
    relax_colour(self, colour, b, x);
  vf_unwind(mark);
}
