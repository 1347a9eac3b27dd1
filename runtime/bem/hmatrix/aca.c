/* A line of end 0 is a row: it is indexed by end 0 and runs along end 1. */
#include "runtime/bem/hmatrix/aca.h"

#include "runtime/core/memory.h"

enum { FIRST_ROOM = 24, MOST_MISSES = 4 };

typedef struct search {
  const vf_aca_source *source;
  vf_crosses *crosses;
  vf_columns *factors;
  long room;
  vf_columns probes[2]; /* their residuals */
  double *allowed[2];   /* [index]: 1 if it may still be a pivot, or 0 */
  double norm, last; /* squared: of the sum, taking the crosses as orthogonal; of the last cross */
} search;

/* A residual line, whose largest entry leads to the next pivot. */
typedef struct lead {
  const vf_columns *lines;
  long index;
  int along;
  double error; /* squared, if all the lines were like it */
} lead;

static long first_probe(const search *self, int end) {
  return self->source->sizes[end] - self->source->probe_counts[end];
}

static void start_end(search *self, int end, long most_rank) {
  const vf_aca_source *source = self->source;
  self->factors[end] = vf_columns_new(source->is_complex, source->sizes[end], self->room);
  self->factors[end].count = 0;
  self->crosses->pivots[end] = vf_scratch(most_rank, sizeof(long));
  self->allowed[end] = vf_scratch(source->sizes[end], sizeof(double));
  for (long index = 0; index < source->sizes[end]; index++)
    self->allowed[end][index] = index < first_probe(self, end);
  self->probes[end] =
      vf_columns_new(source->is_complex, source->sizes[!end], source->probe_counts[end]);
  for (long k = 0; k < source->probe_counts[end]; k++)
    source->line(source->context, end, first_probe(self, end) + k,
                 vf_column(&self->probes[end], k));
}

static void make_room(search *self) {
  if (self->factors[0].count < self->room)
    return;
  self->room *= 2;
  for (int end = 0; end < 2; end++) {
    vf_columns wider =
        vf_columns_new(self->source->is_complex, self->source->sizes[end], self->room);
    vf_columns_place(&wider, 0, 0, &self->factors[end]);
    self->factors[end].values = wider.values;
  }
}

static lead worst_lead(const search *self) {
  lead worst = {&self->factors[0], self->factors[0].count - 1, 0, self->last};
  for (int end = 0; end < 2; end++)
    for (long k = 0; k < self->probes[end].count; k++) {
      double error = vf_column_squared_norm(&self->probes[end], k) * self->source->sizes[end];
      if (!(error <= worst.error))
        worst = (lead){&self->probes[end], k, !end, error};
    }
  return worst;
}

static double *entry_of(const vf_columns *columns, long row, long column) {
  return vf_column(columns, column) + row * (1 + columns->is_complex);
}

/* Writes the residual of a line after the last column of the other end's factor. */
static void take_line(search *self, int end, long index) {
  const vf_columns *own = &self->factors[end], *along = &self->factors[!end];
  double *line = vf_column(along, along->count);
  self->source->line(self->source->context, end, index, line);
  vf_columns_combine(along, -1, entry_of(own, index, 0), own->stride, line);
  self->allowed[end][index] = 0;
  self->crosses->pivots[end][own->count] = index;
}

/* Returns 0 if the lead gives no pivot. */
static int add_cross(search *self, const lead *from) {
  int end = from->along;
  long rank = self->factors[0].count;
  long index = vf_column_largest(from->lines, from->index, self->allowed[end]);
  if (index < 0)
    return 0;
  take_line(self, end, index);
  long other = vf_column_largest(&self->factors[!end], rank, self->allowed[!end]);
  if (other < 0)
    return 0;
  take_line(self, !end, other);
  vf_complex pivot = vf_columns_get(&self->factors[0], self->crosses->pivots[0][rank], rank);
  double size = creal(pivot) * creal(pivot) + cimag(pivot) * cimag(pivot);
  if (!(size * self->source->sizes[0] * self->source->sizes[1] > 1e-30 * self->norm))
    return 0;
  vf_column_scale(&self->factors[1], rank, conj(pivot) / size);
  self->last = vf_column_squared_norm(&self->factors[0], rank) *
               vf_column_squared_norm(&self->factors[1], rank);
  self->norm += self->last;
  for (end = 0; end < 2; end++) {
    vf_columns along = vf_columns_range(&self->factors[!end], rank, 1);
    for (long k = 0; k < self->probes[end].count; k++)
      vf_columns_combine(&along, -1,
                         entry_of(&self->factors[end], first_probe(self, end) + k, rank), 0,
                         vf_column(&self->probes[end], k));
    self->factors[end].count++;
  }
  return 1;
}

int vf_aca(const vf_aca_source *source, double tolerance, long most_rank, vf_crosses *crosses) {
  search self = {source, crosses, crosses->sum.factors, .room = FIRST_ROOM};
  for (int end = 0; end < 2; end++)
    start_end(&self, end, most_rank);
  for (int misses = 0; misses < MOST_MISSES;) {
    make_room(&self);
    lead worst = worst_lead(&self);
    if (!isfinite(worst.error))
      return 0;
    if (worst.error <= tolerance * tolerance * self.norm)
      return 1;
    if (self.factors[0].count >= most_rank)
      return 0;
    if (!add_cross(&self, &worst)) {
      self.last = 0;
      misses++;
    }
  }
  return 0;
}

void vf_crosses_eliminate(const vf_crosses *crosses, int end, const vf_columns *images) {
  const vf_columns *other = &crosses->sum.factors[!end];
  vf_columns weights = vf_columns_new(images->is_complex, images->count, 1);
  for (long k = 0; k < images->count; k++) {
    long pivot = crosses->pivots[!end][k];
    for (long earlier = 0; earlier < k; earlier++)
      vf_columns_set(&weights, earlier, 0, vf_columns_get(other, pivot, earlier));
    vf_columns before = vf_columns_range(images, 0, k);
    vf_columns_combine(&before, -1, weights.values, 1 + images->is_complex, vf_column(images, k));
    if (end == 1)
      vf_column_scale(images, k, 1 / vf_columns_get(other, pivot, k));
  }
}
