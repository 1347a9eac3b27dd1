/* Three ways to sum coefficient * test * trial over operands and points.
 *
 * gemm: one product of the cells' rows with a table of all products of shape functions. It wins
 * while that table is small, as it is when the points are summed beforehand.
 * btdb: for each cell, B' (D B), where B holds the shape functions and D the rows.
 * classical: the same sum, one entry at a time. */
#include "runtime/assemble/contraction.h"

#include "runtime/assemble/cache.h"
#include "runtime/assemble/classes.h"
#include "runtime/core/memory.h"
#include "runtime/linalg/blas.h"

#include <string.h>

enum { LARGEST_CACHED_TABLE = 1 << 16 /* doubles */, LONGEST_STRETCH = 128, PANEL = 48, TILE = 4 };

/* All that a table depends on. The members leave no padding. */
typedef struct table_key {
  const vf_element *elements[2];
  const vf_rule *rule;
  unsigned takes[2];
  int symmetric, pre_integrated;
  short rows[VF_TAKE_COUNT][VF_TAKE_COUNT];
} table_key;

/* A rule of degree 0, such as a script's own, may be gone while its address is not. */
static const vf_array *kept_table(const vf_space *space, const table_key *key) {
  return space && key->rule->degree > 0 ? vf_cached_table(space, key, sizeof *key) : NULL;
}

static const vf_array *keep_table(const vf_space *space, const table_key *key,
                                  const vf_array *table) {
  if (space && key->rule->degree > 0)
    vf_cache_table(space, key, sizeof *key, table);
  return table;
}

static const double *operands_of(const vf_space *space, const table_key *pair, int side) {
  table_key key = {{pair->elements[side]}, pair->rule, .takes = {pair->takes[side]}};
  const vf_array *table = kept_table(space, &key);
  if (!table)
    table = keep_table(space, &key, vf_operand_table(key.elements[0], key.takes[0], key.rule));
  return table->data;
}

/* Adds full[i][j] to the entries; with `mirrored`, full[j][i] too. */
static void add_entries(const vf_contraction *self, const double *full, int mirrored,
                        double *entries) {
  for (long i = 0; i < self->height; i++)
    for (long j = self->block->symmetric ? i : 0; j < self->width; j++)
      *entries++ += full[i * self->width + j] + (mirrored ? full[j * self->width + i] : 0);
}

/* The products of two operands: at each point, or if the rows have one point their weighted sum. */
static void add_operand_products(const vf_contraction *self, const vf_rule *rule, long a, long b,
                                 double *row) {
  long mark = vf_mark(), points = rule->count, summed = self->point_count == 1 ? points : 1;
  const double *test = self->test + a * points * self->height;
  double *trial = vf_scratch((size_t)(points * self->width), sizeof(double));
  double *full = vf_scratch((size_t)(self->height * self->width), sizeof(double));
  for (long q = 0; q < points; q++)
    for (long j = 0; j < self->width; j++)
      trial[q * self->width + j] =
          (summed > 1 ? rule->weights[q] : 1) * self->trial[(b * points + q) * self->width + j];
  for (long q = 0; q < self->point_count; q++) {
    vf_gemm(0, 'N', 'T', self->width, self->height, summed, 1, trial + q * self->width, self->width,
            test + q * self->height, self->height, 0, full, self->width);
    add_entries(self, full, self->block->symmetric && a != b, row + q * self->entry_count);
  }
  vf_unwind(mark);
}

static const double *products_of(vf_contraction *self, const vf_space *space,
                                 const table_key *key) {
  const vf_array *table = kept_table(space, key);
  if (table)
    return table->data;
  long row_size = self->point_count * self->entry_count;
  table = vf_array_new(VF_ITEM_REAL, self->block->row_count * row_size);
  self->test = operands_of(space, key, 0);
  self->trial = operands_of(space, key, 1);
  for (long a = 0; a < self->test_count; a++)
    for (long b = self->block->symmetric ? a : 0; b < self->trial_count; b++)
      if (self->block->rows[a][b] >= 0)
        add_operand_products(self, key->rule, a, b,
                             (double *)table->data + self->block->rows[a][b] * row_size);
  return keep_table(space, key, table)->data;
}

vf_contraction vf_contraction_new(const vf_pulled *pulled, const vf_pulled_block *block,
                                  const vf_piece *cells, const vf_rule *rule, int pre_integrated) {
  const vf_pulled_part *test = &pulled->parts[0][block->parts[0]];
  const vf_pulled_part *trial = &pulled->parts[1][block->parts[1]];
  long height = test->where.shape_count, width = trial->where.shape_count;
  vf_contraction self = {block,
                         vf_forced_plan(),
                         height,
                         width,
                         test->operand_count,
                         trial->operand_count,
                         pre_integrated ? 1 : rule->count,
                         .entry_count = height * width};
  long packed = block->symmetric ? height * (height + 1) / 2 : height * width;
  if (self.way == VF_FORCED_NONE)
    self.way = pre_integrated || width == 1 ||
                       block->row_count * self.point_count * packed <= LARGEST_CACHED_TABLE
                   ? VF_FORCED_GEMM
                   : VF_FORCED_BTDB;
  table_key key = {{vf_class_element(test, cells), vf_class_element(trial, cells)},
                   rule,
                   {test->takes, trial->takes},
                   block->symmetric,
                   .pre_integrated = pre_integrated};
  memcpy(key.rows, block->rows, sizeof key.rows);
  if (self.way == VF_FORCED_GEMM) {
    self.entry_count = packed > TILE ? (packed + TILE - 1) / TILE * TILE : packed;
    self.products = products_of(&self, test->where.space, &key);
  } else {
    self.test = operands_of(test->where.space, &key, 0);
    self.trial = operands_of(test->where.space, &key, 1);
  }
  return self;
}

double vf_contraction_operations(const vf_contraction *self) {
  long terms = self->way == VF_FORCED_GEMM ? self->block->row_count : self->test_count;
  return 2.0 * (double)(terms * self->point_count) * (double)self->entry_count;
}

/* The points go in equal stretches, so that D B stays in the cache. */
static long stretch_length(const vf_contraction *self) {
  long count = (self->point_count + LONGEST_STRETCH - 1) / LONGEST_STRETCH;
  return (self->point_count + count - 1) / count;
}

long vf_contraction_room(const vf_contraction *self) {
  return self->way == VF_FORCED_GEMM ? 0 : stretch_length(self) * self->width;
}

/* Some rows of B and of D B: one test operand's, at points from `first` on. */
typedef struct stretch {
  long operand, first, count;
} stretch;

/* Writes weighted[point][trial shape]. Operands mostly come in threes, which take one pass. */
VF_VECTORISED static void weigh_trial(const vf_contraction *self, vf_lanes *rows, int lane,
                                      stretch part, double *weighted) {
  long points = self->point_count, width = self->width, used[VF_TAKE_COUNT], count = 0;
  const short *row_of = self->block->rows[part.operand];
  for (long b = 0; b < self->trial_count; b++)
    if (row_of[b] >= 0)
      used[count++] = b;
  for (long q = part.first; q < part.first + part.count; q++, weighted += width) {
    double *restrict sum = weighted, d[VF_TAKE_COUNT];
    const double *b[VF_TAKE_COUNT];
    for (long k = 0; k < count; k++) {
      d[k] = rows[row_of[used[k]] * points + q][lane];
      b[k] = self->trial + (used[k] * points + q) * width;
    }
    long k = count < 3 ? 0 : 3;
    if (k)
      for (long j = 0; j < width; j++)
        sum[j] = d[0] * b[0][j] + d[1] * b[1][j] + d[2] * b[2][j];
    else
      memset(sum, 0, (size_t)width * sizeof *sum);
    for (; k < count; k++)
      for (long j = 0; j < width; j++)
        sum[j] += d[k] * b[k][j];
  }
}

/* A symmetric block goes in panels of rows, each from the diagonal on. */
static void add_in_panels(const vf_contraction *self, const double *test, const double *weighted,
                          long count, double *entries) {
  long height = self->height, width = self->width;
  long panel = self->block->symmetric && height > PANEL * 3 / 2 ? PANEL : height;
  for (long first = 0; first < height; first += panel)
    vf_gemm(0, 'N', 'T', width - first, first + panel < height ? panel : height - first, count, 1,
            weighted + first, width, test + first, height, 1, entries + first * width + first,
            width);
}

static const double *transposed(const double *table, long count, long size) {
  double *columns = vf_scratch((size_t)(count * size), sizeof(double));
  for (long q = 0; q < count; q++)
    for (long i = 0; i < size; i++)
      columns[i * count + q] = table[q * size + i];
  return columns;
}

/* Each sum reads consecutive memory, so that this loop is a fair rival. */
static void add_each_entry(const vf_contraction *self, const double *test, const double *weighted,
                           long count, double *entries) {
  long mark = vf_mark();
  const double *left = transposed(test, count, self->height);
  const double *right = transposed(weighted, count, self->width);
  for (long i = 0; i < self->height; i++)
    for (long j = self->block->symmetric ? i : 0; j < self->width; j++) {
      double sum = 0;
      for (long q = 0; q < count; q++)
        sum += left[i * count + q] * right[j * count + q];
      entries[i * self->width + j] += sum;
    }
  vf_unwind(mark);
}

static void contract_cell(const vf_contraction *self, vf_lanes *rows, int lane, double *room,
                          double *entries) {
  long points = self->point_count, length = stretch_length(self);
  memset(entries, 0, (size_t)self->entry_count * sizeof *entries);
  for (long first = 0; first < points; first += length)
    for (long a = 0; a < self->test_count; a++) {
      stretch part = {a, first, first + length < points ? length : points - first};
      const double *test = self->test + (a * points + first) * self->height;
      weigh_trial(self, rows, lane, part, room);
      if (self->way == VF_FORCED_BTDB)
        add_in_panels(self, test, room, part.count, entries);
      else
        add_each_entry(self, test, room, part.count, entries);
    }
}

void vf_contract(const vf_contraction *self, vf_lanes *rows, int first, int count, double *room,
                 double *entries, long stride) {
  if (self->way == VF_FORCED_GEMM) {
    vf_gemm(0, 'N', 'T', self->entry_count, count, self->block->row_count * self->point_count, 1,
            self->products, self->entry_count, &rows[0][first], VF_LANES, 0, entries, stride);
    return;
  }
  for (int k = 0; k < count; k++)
    contract_cell(self, rows, first + k, room, entries + k * stride);
}
