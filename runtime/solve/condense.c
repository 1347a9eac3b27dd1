/* The Schur complement S = A(K, K) - A(K, I) A(I, I)^-1 A(I, K), where A(I, I) has a block for each
 * cell. It works on the assembled matrix, so every kind of term is covered. */
#include "runtime/solve/condense.h"

#include "runtime/core/memory.h"
#include "runtime/core/threads.h"
#include "runtime/linalg/algebra.h"
#include "runtime/linalg/blas.h"
#include "runtime/linalg/builder.h"
#include "runtime/linalg/vector.h"
#include "runtime/solve/block.h"

#include <stdbool.h>
#include <string.h>

enum { KEPT = -1, TASKS_PER_THREAD = 4 };

typedef struct vf_interior {
  vf_block block;
  /* While S is built: A(I, I)^-1 A(I, K) by columns, on the kept unknowns that the cell touches. */
  int width, *columns;
  double *coupling;
} interior;

typedef struct job {
  vf_condensed *self;
  int *cell_of; /* for each unknown, or KEPT */
  int *number;  /* among the kept unknowns, or within its cell */
  int *kept, kept_count, tasks;
  vf_sparse **strips; /* of S, one for each task */
} job;

static bool is_private(const vf_sparse *matrix, const int *owner, int i) {
  const vf_pattern *pattern = matrix->pattern;
  for (int k = pattern->start[i]; k < pattern->start[i + 1]; k++)
    if (owner[pattern->index[k]] != KEPT && owner[pattern->index[k]] != owner[i])
      return false;
  long diagonal = vf_pattern_find(pattern, i, i);
  return diagonal >= 0 && vf_scalar_get(matrix->is_complex, matrix->values, diagonal) != 0;
}

static void choose_interiors(const job *work, const vf_pattern *interiors) {
  vf_condensed *self = work->self;
  int *next = self->unknowns;
  for (int i = 0; i < interiors->columns; i++)
    work->cell_of[i] = KEPT;
  for (int c = 0; c < interiors->rows; c++)
    for (int k = interiors->start[c]; k < interiors->start[c + 1]; k++)
      work->cell_of[interiors->index[k]] = c;
  for (int c = 0; c < interiors->rows; c++) {
    vf_block *block = &self->cells[c].block;
    block->unknowns = next;
    for (int k = interiors->start[c]; k < interiors->start[c + 1]; k++) {
      int i = interiors->index[k];
      if (work->cell_of[i] == c && is_private(self->whole, work->cell_of, i))
        next[block->size++] = i;
    }
    next += block->size;
  }
}

static void factorise_cells(void *context, int task, int thread) {
  const job *work = context;
  (void)thread;
  for (int c = task; c < work->self->cell_count; c += work->tasks) {
    vf_block *block = &work->self->cells[c].block;
    if (block->size && !vf_block_factorise(block, work->self->whole))
      block->size = 0;
  }
}

static void number_unknowns(job *work) {
  const vf_condensed *self = work->self;
  int size = self->whole->pattern->rows;
  for (int i = 0; i < size; i++)
    work->cell_of[i] = KEPT;
  for (int c = 0; c < self->cell_count; c++)
    for (int r = 0; r < self->cells[c].block.size; r++) {
      work->cell_of[self->cells[c].block.unknowns[r]] = c;
      work->number[self->cells[c].block.unknowns[r]] = r;
    }
  for (int i = 0; i < size; i++)
    if (work->cell_of[i] == KEPT) {
      work->number[i] = work->kept_count;
      work->kept[work->kept_count++] = i;
    }
}

/* `place` has a zero for each kept unknown, before and after. */
static void couple_cell(const job *work, interior *cell, int *place, int *found) {
  const vf_sparse *whole = work->self->whole;
  const int *start = whole->pattern->start, *index = whole->pattern->index;
  long n = cell->block.size;
  for (const int *i = cell->block.unknowns; i < cell->block.unknowns + n; i++)
    for (int k = start[*i]; k < start[*i + 1]; k++)
      if (work->cell_of[index[k]] == KEPT && !place[work->number[index[k]]]) {
        found[cell->width] = work->number[index[k]];
        place[work->number[index[k]]] = ++cell->width;
      }
  cell->columns = vf_duplicate(found, (size_t)cell->width, sizeof *found);
  cell->coupling = vf_allocate_zeroed((size_t)(n * cell->width), vf_scalar_size(whole->is_complex));
  for (long r = 0; r < n; r++)
    for (int k = start[cell->block.unknowns[r]]; k < start[cell->block.unknowns[r] + 1]; k++)
      if (work->cell_of[index[k]] == KEPT)
        vf_scalar_set(whole->is_complex, cell->coupling,
                      r + n * (place[work->number[index[k]]] - 1),
                      vf_scalar_get(whole->is_complex, whole->values, k));
  vf_block_solve(&cell->block, whole->is_complex, cell->width, cell->coupling);
  for (int j = 0; j < cell->width; j++)
    place[found[j]] = 0;
}

static void couple_cells(void *context, int task, int thread) {
  const job *work = context;
  int *place = vf_scratch_zeroed((size_t)work->kept_count, sizeof *place);
  int *found = vf_scratch((size_t)work->kept_count, sizeof *found);
  (void)thread;
  for (int c = task; c < work->self->cell_count; c += work->tasks)
    if (work->self->cells[c].block.size)
      couple_cell(work, &work->self->cells[c], place, found);
}

/* Takes from the builder's row what its entries from k on, all inside one cell, bring. Returns the
 * end of those entries. */
static int eliminate_run(const job *work, vf_builder *builder, int k, int end, double *room) {
  const vf_sparse *whole = work->self->whole;
  const int *index = whole->pattern->index;
  int is_complex = whole->is_complex, c = work->cell_of[index[k]];
  const interior *cell = &work->self->cells[c];
  double *products = room + (is_complex ? 2L : 1L) * cell->block.size;
  memset(room, 0, (size_t)cell->block.size * vf_scalar_size(is_complex));
  for (; k < end && work->cell_of[index[k]] == c; k++)
    vf_scalar_set(is_complex, room, work->number[index[k]],
                  vf_scalar_get(is_complex, whole->values, k));
  vf_gemv(is_complex, 'T', cell->block.size, cell->width, -1, cell->coupling, cell->block.size,
          room, 0, products);
  for (int j = 0; j < cell->width; j++)
    vf_builder_add(builder, cell->columns[j], vf_scalar_get(is_complex, products, j));
  return k;
}

static void build_strip(void *context, int task, int thread) {
  const job *work = context;
  const vf_sparse *whole = work->self->whole;
  const int *start = whole->pattern->start, *index = whole->pattern->index;
  long first = (long)work->kept_count * task / work->tasks, expected = 0;
  long end = (long)work->kept_count * (task + 1) / work->tasks;
  (void)thread;
  for (long r = first; r < end; r++)
    expected += start[work->kept[r] + 1] - start[work->kept[r]];
  vf_builder builder = vf_builder_start(end - first, work->kept_count, whole->is_complex, expected);
  double *room = vf_scratch((size_t)whole->pattern->rows, vf_scalar_size(whole->is_complex));
  for (const int *i = work->kept + first; i < work->kept + end; i++) {
    for (int k = start[*i]; k < start[*i + 1]; k++)
      if (work->cell_of[index[k]] == KEPT)
        vf_builder_add(&builder, work->number[index[k]],
                       vf_scalar_get(whole->is_complex, whole->values, k));
    for (int k = start[*i]; k < start[*i + 1];)
      k = work->cell_of[index[k]] == KEPT ? k + 1
                                          : eliminate_run(work, &builder, k, start[*i + 1], room);
    vf_builder_end_row(&builder);
  }
  work->strips[task] = vf_retain(builder.matrix);
}

static void release_work(void *context) {
  const job *work = context;
  for (int task = 0; task < work->tasks; task++)
    vf_release(work->strips[task]);
  for (int c = 0; c < work->self->cell_count; c++) {
    vf_free(work->self->cells[c].columns);
    vf_free(work->self->cells[c].coupling);
  }
}

/* Puts the strips one below another, and releases each at once. */
static vf_sparse *join_strips(const job *work) {
  long count = 0, row = 0;
  for (int task = 0; task < work->tasks; task++)
    count += vf_sparse_count(work->strips[task]);
  vf_pattern *pattern = vf_pattern_new(work->kept_count, work->kept_count, count);
  vf_sparse *joined = vf_sparse_new(pattern, work->self->whole->is_complex);
  size_t item = vf_scalar_size(joined->is_complex);
  for (int task = 0; task < work->tasks; task++) {
    const vf_sparse *strip = work->strips[task];
    size_t first = (size_t)pattern->start[row], length = (size_t)vf_sparse_count(strip);
    memcpy(pattern->index + first, strip->pattern->index, length * sizeof(int));
    memcpy((char *)joined->values + first * item, strip->values, length * item);
    for (int r = 1; r <= strip->pattern->rows; r++)
      pattern->start[++row] = (int)first + strip->pattern->start[r];
    vf_store(&work->strips[task], NULL);
  }
  return joined;
}

static vf_sparse *extension_of(const job *work) {
  vf_builder builder =
      vf_builder_start(work->self->whole->pattern->rows, work->kept_count, 0, work->kept_count);
  for (int i = 0; i < work->self->whole->pattern->rows; i++) {
    if (work->cell_of[i] == KEPT)
      vf_builder_add(&builder, work->number[i], 1);
    vf_builder_end_row(&builder);
  }
  return builder.matrix;
}

static void destroy_condensed(void *object) {
  vf_condensed *self = object;
  for (int c = 0; c < self->cell_count; c++)
    vf_block_free(&self->cells[c].block);
  vf_free(self->cells);
  vf_free(self->unknowns);
  vf_release(self->matrix);
  vf_release(self->extension);
  vf_release(self->whole);
}

vf_condensed *vf_condense(const vf_sparse *matrix, const vf_pattern *interiors) {
  long mark = vf_mark();
  size_t size = (size_t)matrix->pattern->rows;
  vf_condensed *self = vf_object_new(sizeof *self, destroy_condensed);
  self->whole = vf_retain(matrix);
  self->unknowns = vf_allocate(size, sizeof *self->unknowns);
  self->cells = vf_allocate_zeroed((size_t)interiors->rows, sizeof *self->cells);
  self->cell_count = interiors->rows;
  job work = {.self = self, .tasks = TASKS_PER_THREAD * vf_thread_count()};
  work.cell_of = vf_scratch(size, sizeof(int));
  work.number = vf_scratch(size, sizeof(int));
  work.kept = vf_scratch(size, sizeof(int));
  work.strips = (vf_sparse **)vf_scratch_zeroed((size_t)work.tasks, sizeof(void *));
  vf_defer(release_work, &work);
  choose_interiors(&work, interiors);
  vf_parallel(work.tasks, factorise_cells, &work);
  number_unknowns(&work);
  self->extension = vf_retain(extension_of(&work));
  if (work.kept_count < matrix->pattern->rows) {
    vf_parallel(work.tasks, couple_cells, &work);
    vf_parallel(work.tasks, build_strip, &work);
    matrix = join_strips(&work);
  }
  self->matrix = vf_retain(matrix);
  return vf_unwind_keeping(mark, self);
}

vf_array *vf_condensed_part(const vf_condensed *condensed, const vf_array *x) {
  vf_array *part = vf_array_new(x->item, condensed->matrix->pattern->rows);
  vf_sparse_multiply_adjoint(condensed->extension, x, part);
  return part;
}

/* x(I) = A(I, I)^-1 b(I) */
static void solve_interiors(const vf_condensed *self, const vf_array *b, vf_array *x) {
  int is_complex = self->whole->is_complex;
  double *local = vf_vector_like(b)->data;
  for (const interior *cell = self->cells; cell < self->cells + self->cell_count; cell++) {
    const vf_block *block = &cell->block;
    if (block->size == 0)
      continue;
    for (int r = 0; r < block->size; r++)
      vf_scalar_set(is_complex, local, r, vf_scalar_get(is_complex, b->data, block->unknowns[r]));
    vf_block_solve(block, is_complex, 1, local);
    for (int r = 0; r < block->size; r++)
      vf_scalar_set(is_complex, x->data, block->unknowns[r], vf_scalar_get(is_complex, local, r));
  }
}

vf_array *vf_condensed_side(const vf_condensed *condensed, const vf_array *b) {
  vf_array *inside = vf_vector_like(b);
  solve_interiors(condensed, b, inside);
  return vf_condensed_part(condensed, vf_sparse_residual(condensed->whole, b, inside));
}

void vf_condensed_recover(const vf_condensed *condensed, const vf_array *b, const vf_array *kept,
                          vf_array *x) {
  vf_sparse_multiply(condensed->extension, kept, x);
  solve_interiors(condensed, vf_sparse_residual(condensed->whole, b, x), x);
}
