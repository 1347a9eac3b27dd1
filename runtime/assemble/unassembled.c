/* For each batch of cells: gathers x, takes it to the points, multiplies by the kept rows, and
 * takes the result back. Threads fill a buffer of the cells' results, which one then adds up in
 * order. */
#include "runtime/assemble/unassembled.h"

#include "runtime/assemble/basis_map.h"
#include "runtime/assemble/classes.h"
#include "runtime/assemble/pulled_rows.h"
#include "runtime/core/memory.h"
#include "runtime/core/profile.h"
#include "runtime/core/threads.h"
#include "runtime/space/coefficients.h"
#include "runtime/space/evaluate.h"

#include <string.h>

typedef struct batch {
  int class, count;
  int cells[VF_LANES];
} batch;

/* The parts of the test or of the trial spaces, one after the other. */
typedef struct side {
  vf_space_list spaces;
  long *first_shapes, *first_operands; /* [part + 1] */
  vf_basis_map **maps;                 /* [class][part] */
} side;

struct vf_unassembled {
  vf_object object;
  const char *where;
  vf_pulled *pulled;
  side sides[2];
  int class_count, has_imaginary, is_factorised;
  long point_count, batch_count, room;
  batch *batches;
  vf_lanes *rows; /* [batch][row][point] */
};

static void destroy_unassembled(void *object) {
  vf_unassembled *self = object;
  for (int s = 0; s < 2; s++) {
    side *of = &self->sides[s];
    for (int k = 0; k < of->spaces.count; k++)
      vf_release(of->spaces.spaces[k]);
    for (int k = 0; of->maps && k < self->class_count * self->pulled->part_counts[s]; k++)
      vf_release(of->maps[k]);
    vf_free((void *)of->spaces.spaces);
    vf_free(of->first_shapes);
    vf_free(of->first_operands);
    vf_free(of->maps);
  }
  vf_release(self->pulled);
  vf_free(self->batches);
  vf_free(self->rows);
}

static void build_side(vf_unassembled *self, int s, vf_space_list spaces, const vf_piece *classes,
                       const vf_rule *rule) {
  side *built = &self->sides[s];
  const vf_pulled_part *parts = self->pulled->parts[s];
  int count = self->pulled->part_counts[s];
  built->spaces.spaces = vf_duplicate(spaces.spaces, (size_t)spaces.count, sizeof(vf_space *));
  for (; built->spaces.count < spaces.count; built->spaces.count++)
    vf_retain(spaces.spaces[built->spaces.count]);
  built->first_shapes = vf_allocate_zeroed((size_t)count + 1, sizeof(long));
  built->first_operands = vf_allocate_zeroed((size_t)count + 1, sizeof(long));
  for (int p = 0; p < count; p++) {
    built->first_shapes[p + 1] = built->first_shapes[p] + parts[p].where.shape_count;
    built->first_operands[p + 1] =
        built->first_operands[p] + (long)parts[p].operand_count * rule->count;
  }
  built->maps =
      vf_allocate_zeroed((size_t)self->class_count * (size_t)count, sizeof(vf_basis_map *));
  for (int k = 0; k < self->class_count * count; k++) {
    const vf_pulled_part *part = &parts[k % count];
    vf_basis_map *map =
        vf_basis_map_new(vf_class_element(part, &classes[k / count]), part->takes, rule);
    built->maps[k] = vf_retain(map);
    self->is_factorised |= vf_basis_map_is_factorised(map);
    if (vf_basis_map_room(map) > self->room)
      self->room = vf_basis_map_room(map);
  }
}

static vf_lanes *rows_of(const vf_unassembled *self, long index, const vf_pulled_block *block) {
  return self->rows + (index * self->pulled->row_count + block->first_row) * self->point_count;
}

static void make_batches(vf_unassembled *self, vf_integral integral, const vf_piece *classes) {
  long count = 0;
  for (int k = 0; k < self->class_count; k++)
    count += (classes[k].count + VF_LANES - 1) / VF_LANES;
  self->batches = vf_allocate((size_t)count, sizeof(batch));
  self->rows = vf_allocate((size_t)(count * self->pulled->row_count),
                           (size_t)self->point_count * sizeof(vf_lanes));
  vf_field_prepare(integral.integrand, (double)(count * VF_LANES * self->point_count));
  vf_row_maker *maker = vf_row_maker_new(self->pulled, integral.integrand, integral.domain->rule);
  for (int k = 0; k < self->class_count; k++)
    for (long first = 0; first < classes[k].count; first += VF_LANES, self->batch_count++) {
      batch *made = &self->batches[self->batch_count];
      long left = classes[k].count - first;
      *made = (batch){.class = k, .count = left < VF_LANES ? (int)left : VF_LANES};
      for (int lane = 0; lane < VF_LANES; lane++)
        made->cells[lane] = classes[k].cells[first + (lane < made->count ? lane : 0)];
      vf_make_rows(maker, (vf_batch){integral.domain->mesh, made->count, .cells = made->cells},
                   rows_of(self, self->batch_count, self->pulled->blocks));
    }
}

/* Adds values[shape] of a test part, times the weights of its assembly data or their squares. */
static void scatter(const vf_unassembled *self, const batch *cells, int part, vf_lanes *values,
                    int squares_weights, double *y, long step) {
  const vf_component *where = &self->pulled->parts[0][part].where;
  const vf_space *space = where->space;
  y += step * vf_space_list_start(self->sides[0].spaces, where->index);
  for (int lane = 0; lane < cells->count; lane++) {
    long place = (long)cells->cells[lane] * space->size + where->first_shape;
    for (long i = 0; i < where->shape_count; i++, place++) {
      double weight = space->weights ? space->weights[place] : 1;
      y[step * space->dofs[place]] += (squares_weights ? weight : 1) * weight * values[i][lane];
    }
  }
}

/* sums[shape] += rows[point] * test[point][shape] * trial[point][shape] */
VF_VECTORISED static void add_squares(long points, long size, vf_lanes *rows, const double *test,
                                      const double *trial, vf_lanes *sums) {
  for (long q = 0; q < points; q++)
    for (long i = 0; i < size; i++)
      VF_FOR_LANES sums[i][lane] += rows[q][lane] * (test[q * size + i] * trial[q * size + i]);
}

static void add_diagonal(const vf_unassembled *self, const vf_pulled_block *block,
                         const vf_piece *classes, int class, const vf_rule *rule,
                         vf_array *diagonal) {
  const vf_pulled_part *test = &self->pulled->parts[0][block->parts[0]];
  const vf_pulled_part *trial = &self->pulled->parts[1][block->parts[1]];
  if (test->where.index != trial->where.index || test->where.part != trial->where.part)
    return;
  long mark = vf_mark(), points = rule->count, size = test->where.shape_count;
  const vf_element *element = vf_class_element(test, &classes[class]);
  const double *left = vf_operand_table(element, test->takes, rule)->data;
  const double *right = vf_operand_table(element, trial->takes, rule)->data;
  vf_lanes *sums = vf_scratch((size_t)size, sizeof *sums);
  for (long k = 0; k < self->batch_count; k++) {
    if (self->batches[k].class != class)
      continue;
    memset(sums, 0, (size_t)size * sizeof *sums);
    for (long a = 0; a < test->operand_count; a++)
      for (long b = 0; b < trial->operand_count; b++)
        if (block->rows[a][b] >= 0)
          add_squares(points, size, rows_of(self, k, block) + block->rows[a][b] * points,
                      left + a * points * size, right + b * points * size, sums);
    scatter(self, &self->batches[k], block->parts[0], sums, 1,
            (double *)diagonal->data + block->imaginary, diagonal->item == VF_ITEM_COMPLEX ? 2 : 1);
  }
  vf_unwind(mark);
}

/* With several shares to a shape function, the diagonal is not made of the cells' diagonals. */
static int has_shares(const vf_pulled *pulled) {
  for (int part = 0; part < pulled->part_counts[0]; part++)
    if (pulled->parts[0][part].where.space->share_start)
      return 1;
  return 0;
}

vf_unassembled *vf_unassembled_new(vf_integral integral, vf_space_list test, vf_space_list trial,
                                   vf_array *diagonal) {
  long mark = vf_mark();
  integral = vf_integral_prepared(integral, test, trial);
  vf_pulled *pulled =
      integral.domain->kind == VF_DOMAIN_CELLS ? vf_pulled_new(integral, test, trial) : NULL;
  vf_pieces pieces = pulled ? vf_domain_pieces(integral.domain) : (vf_pieces){0};
  if (!pieces.count || has_shares(pulled)) {
    vf_unwind(mark);
    return NULL;
  }
  const vf_rule *rule = integral.domain->rule;
  vf_unassembled *self = vf_object_new(sizeof *self, destroy_unassembled);
  vf_piece *classes;
  self->where = integral.integrand->kernel->where;
  self->pulled = vf_retain(pulled);
  self->point_count = rule->count;
  self->class_count = vf_sort_into_classes(pulled, integral.domain->mesh, pieces.items, &classes);
  build_side(self, 0, test, classes, rule);
  build_side(self, 1, trial, classes, rule);
  make_batches(self, integral, classes);
  for (int k = 0; k < pulled->block_count; k++) {
    self->has_imaginary |= pulled->blocks[k].imaginary;
    for (int class = 0; diagonal && class < self->class_count; class ++)
      add_diagonal(self, &pulled->blocks[k], classes, class, rule, diagonal);
  }
  return vf_unwind_keeping(mark, self);
}

/* The real or imaginary part of the matrix times that of a vector. */
typedef struct product {
  const vf_unassembled *matrix;
  int imaginary, task_count;
  const double *x;
  long step;
  double sign;
  vf_lanes *results; /* [batch][test shape] */
} product;

static void gather(const product *self, const batch *cells, int part, vf_lanes *shapes) {
  const vf_component *where = &self->matrix->pulled->parts[1][part].where;
  const double *x =
      self->x + self->step * vf_space_list_start(self->matrix->sides[1].spaces, where->index);
  for (int lane = 0; lane < VF_LANES; lane++) {
    long first = (long)cells->cells[lane] * where->size + where->first_shape;
    for (long i = 0; i < where->shape_count; i++)
      shapes[i][lane] = self->sign * vf_coefficient(where->space, x, self->step, first + i);
  }
}

VF_VECTORISED static void add_block(const vf_unassembled *self, long index,
                                    const vf_pulled_block *block, vf_lanes *trial, vf_lanes *test) {
  const vf_pulled *pulled = self->pulled;
  const vf_pulled_block *source = block->mirror < 0 ? block : &pulled->blocks[block->mirror];
  long points = self->point_count;
  test += self->sides[0].first_operands[block->parts[0]];
  trial += self->sides[1].first_operands[block->parts[1]];
  for (long a = 0; a < pulled->parts[0][block->parts[0]].operand_count; a++)
    for (long b = 0; b < pulled->parts[1][block->parts[1]].operand_count; b++) {
      long row = source == block ? block->rows[a][b] : source->rows[b][a];
      for (long q = 0; row >= 0 && q < points; q++) {
        const double *coefficient = rows_of(self, index, source)[row * points + q];
        VF_FOR_LANES test[a * points + q][lane] += coefficient[lane] * trial[b * points + q][lane];
      }
    }
}

static void multiply_batches(void *context, int task, int thread) {
  (void)thread;
  const product *self = context;
  const vf_unassembled *matrix = self->matrix;
  const vf_pulled *pulled = matrix->pulled;
  const side *test = &matrix->sides[0], *trial = &matrix->sides[1];
  long tests = pulled->part_counts[0], trials = pulled->part_counts[1];
  vf_lanes *shapes = vf_scratch((size_t)trial->first_shapes[trials], sizeof(vf_lanes));
  vf_lanes *in = vf_scratch((size_t)trial->first_operands[trials], sizeof(vf_lanes));
  vf_lanes *out = vf_scratch((size_t)test->first_operands[tests], sizeof(vf_lanes));
  vf_lanes *room = vf_scratch((size_t)matrix->room, sizeof(vf_lanes));
  for (long k = task; k < matrix->batch_count; k += self->task_count) {
    const batch *cells = &matrix->batches[k];
    for (int p = 0; p < trials; p++) {
      gather(self, cells, p, shapes);
      vf_basis_map_apply(trial->maps[cells->class * trials + p], shapes,
                         in + trial->first_operands[p], room);
    }
    memset(out, 0, (size_t)test->first_operands[tests] * sizeof *out);
    for (int b = 0; b < pulled->block_count; b++)
      if (pulled->blocks[b].imaginary == self->imaginary)
        add_block(matrix, k, &pulled->blocks[b], in, out);
    for (int p = 0; p < tests; p++)
      vf_basis_map_transpose(test->maps[cells->class * tests + p], out + test->first_operands[p],
                             self->results + k * test->first_shapes[tests] + test->first_shapes[p],
                             room);
  }
}

void vf_unassembled_add(const vf_unassembled *self, const vf_array *x, vf_array *y) {
  long mark = vf_mark(), step = x->item == VF_ITEM_COMPLEX ? 2 : 1;
  double start = vf_seconds();
  const long *first_shapes = self->sides[0].first_shapes;
  int parts = self->pulled->part_counts[0];
  int tasks = self->batch_count < vf_thread_count() ? (int)self->batch_count : vf_thread_count();
  vf_lanes *results =
      vf_scratch((size_t)(self->batch_count * first_shapes[parts]), sizeof *results);
  for (int imaginary = 0; imaginary <= self->has_imaginary; imaginary++)
    for (int plane = 0; plane < step; plane++) {
      vf_parallel(tasks, multiply_batches,
                  &(product){self, imaginary, tasks, (const double *)x->data + plane, step,
                             imaginary && plane ? -1 : 1, results});
      for (long k = 0; k < self->batch_count; k++)
        for (int p = 0; p < parts; p++)
          scatter(self, &self->batches[k], p, results + k * first_shapes[parts] + first_shapes[p],
                  0, (double *)y->data + (imaginary ^ plane), step);
    }
  vf_profile_term(self->where, self->is_factorised ? "sum-factorised" : "matrix-free", "cc", start);
  vf_unwind(mark);
}
