/* A product with the element's table; or, on quadrilaterals and hexahedra, sum factorisation.
 *
 * There each component of a shape function is a product of functions of one coordinate, and the
 * points form a grid. The map then goes one axis at a time, in about 3 p^4 operations for p^6. The
 * factors are read from the table, so this needs to know nothing of the element. */
#include "runtime/assemble/basis_map.h"

#include "runtime/assemble/classes.h"
#include "runtime/assemble/lanes.h"
#include "runtime/core/memory.h"
#include "runtime/linalg/blas.h"

#include <string.h>

#define ROUNDING 1e-12

/* OpenBLAS does about so many operations in the time that the loops here take for one. */
enum { GEMM_ADVANTAGE = 2 };

/* One summand of an operand. Shape function i is scales[i] times the product of the factors that
 * places[i] numbers, with the first axis running fastest. */
typedef struct summand {
  int operand;
  long counts[3];
  double *factors[3]; /* [factor][point of the axis] */
  long *places;
  double *scales;
} summand;

struct vf_basis_map {
  vf_object object;
  int dim;
  long shape_count, operand_count, point_count;
  long line;       /* the points along an axis */
  vf_array *table; /* [operand][point][shape]; NULL if the summands serve */
  int summand_count;
  summand summands[3 * VF_TAKE_COUNT];
  long largest; /* of the tensors on the way */
  double operations;
};

static void destroy_map(void *object) {
  vf_basis_map *self = object;
  vf_release(self->table);
  for (summand *s = self->summands; s < self->summands + self->summand_count; s++) {
    for (int axis = 0; axis < 3; axis++)
      vf_free(s->factors[axis]);
    vf_free(s->places);
    vf_free(s->scales);
  }
}

static long power(long base, int exponent) {
  return exponent ? base * power(base, exponent - 1) : 1;
}

/* Finds the factor that `values` is a multiple of, or adds it. Returns that multiple. */
static double find_factor(summand *self, int axis, long line, const double *values, long *index) {
  long peak = 0;
  for (long q = 0; q < line; q++)
    peak = fabs(values[q]) > fabs(values[peak]) ? q : peak;
  for (*index = 0; *index < self->counts[axis]; ++*index) {
    const double *factor = self->factors[axis] + *index * line;
    int fits = fabs(factor[peak]) > 0.5;
    for (long q = 0; fits && q < line; q++)
      fits = fabs(values[q] * factor[peak] - values[peak] * factor[q]) <=
             ROUNDING * fabs(values[peak]);
    if (fits)
      return values[peak] / factor[peak];
  }
  for (long q = 0; q < line; q++)
    self->factors[axis][self->counts[axis] * line + q] = values[q] / values[peak];
  self->counts[axis]++;
  return values[peak];
}

/* Splits a column of the table along the lines through its largest value. Returns 0 if it is not
 * their product. */
static int split_shape(const vf_basis_map *map, summand *self, const double *column, long shape,
                       long indices[3]) {
  long step = map->shape_count, peak = 0, line = map->line;
  for (long q = 0; q < map->point_count; q++)
    peak = fabs(column[q * step]) > fabs(column[peak * step]) ? q : peak;
  double top = column[peak * step], scale = top, *values = vf_scratch((size_t)line, sizeof(double));
  for (int axis = 0; top != 0 && axis < map->dim; axis++) {
    long stride = power(line, axis), first = peak - peak / stride % line * stride;
    for (long q = 0; q < line; q++)
      values[q] = column[(first + q * stride) * step] / top;
    scale *= find_factor(self, axis, line, values, &indices[axis]);
  }
  self->scales[shape] = scale;
  for (long q = 0; top != 0 && q < map->point_count; q++) {
    double product = scale;
    for (long axis = 0, rest = q; axis < map->dim; axis++, rest /= line)
      product *= self->factors[axis][indices[axis] * line + rest % line];
    if (fabs(product - column[q * step]) > 10 * ROUNDING * fabs(top))
      return 0;
  }
  return 1;
}

static int add_summand(vf_basis_map *map, int operand, int sign, const double *table) {
  size_t shapes = (size_t)map->shape_count;
  summand *self = &map->summands[map->summand_count++];
  self->operand = operand;
  self->places = vf_allocate(shapes, sizeof(long));
  self->scales = vf_allocate(shapes, sizeof(double));
  for (int axis = 0; axis < map->dim; axis++)
    self->factors[axis] = vf_allocate(shapes * (size_t)map->line, sizeof(double));
  long(*indices)[3] = vf_scratch_zeroed(shapes, sizeof *indices);
  for (long i = 0; i < map->shape_count; i++)
    if (!split_shape(map, self, table + i, i, indices[i]))
      return 0;
  for (long i = 0; i < map->shape_count; i++) {
    self->places[i] =
        indices[i][0] + self->counts[0] * (indices[i][1] + self->counts[1] * indices[i][2]);
    self->scales[i] *= sign;
  }
  long size = 1;
  for (int axis = 0; axis < map->dim; axis++)
    size *= self->counts[axis] > map->line ? self->counts[axis] : map->line;
  map->largest = size > map->largest ? size : map->largest;
  map->operations += (double)(map->dim * size * map->line);
  return 1;
}

/* Returns 0 if the table has no such structure, or if that would not be faster. */
static int factorise(vf_basis_map *self, const vf_element *element, unsigned takes,
                     const vf_rule *rule) {
  self->line = lround(pow(rule->count, 1.0 / self->dim));
  if (vf_shapes[rule->shape].vertex_count == self->dim + 1 ||
      power(self->line, self->dim) != rule->count)
    return 0;
  for (int operand = 0; takes; takes &= takes - 1, operand++) {
    vf_summands sum = vf_summands_of(__builtin_ctz(takes), self->dim);
    for (int k = 0; k < sum.count; k++)
      if (!add_summand(self, operand, sum.signs[k],
                       vf_operand_table(element, 1U << sum.takes[k], rule)->data))
        return 0;
  }
  return GEMM_ADVANTAGE * self->operations <
         (double)(self->operand_count * self->point_count * self->shape_count);
}

vf_basis_map *vf_basis_map_new(const vf_element *element, unsigned takes, const vf_rule *rule) {
  long mark = vf_mark();
  vf_basis_map *self = vf_object_new(sizeof *self, destroy_map);
  self->dim = vf_shapes[rule->shape].dim;
  self->shape_count = element->size;
  self->operand_count = __builtin_popcount(takes);
  self->point_count = rule->count;
  if (!factorise(self, element, takes, rule))
    self->table = vf_retain(vf_operand_table(element, takes, rule));
  return vf_unwind_keeping(mark, self);
}

int vf_basis_map_is_factorised(const vf_basis_map *map) { return !map->table; }

long vf_basis_map_room(const vf_basis_map *map) { return map->table ? 0 : 2 * map->largest; }

/* A tensor of batches, with its first axis running fastest, and room for the next one. */
typedef struct tensor {
  long sizes[3];
  vf_lanes *values, *spare;
} tensor;

/* Replaces an axis by one of `size`: the new item k is the sum over the old items i of
 * matrix[k * new_step + i * old_step] times them. */
VF_VECTORISED static void contract_axis(tensor *self, int axis, long size, const double *matrix,
                                        long new_step, long old_step) {
  long inner = 1, outer = 1, old_size = self->sizes[axis];
  for (int other = 0; other < 3; other++)
    *(other < axis ? &inner : &outer) *= other == axis ? 1 : self->sizes[other];
  for (long o = 0; o < outer; o++)
    for (long n = 0; n < inner; n++)
      for (long k = 0; k < size; k++) {
        vf_lanes sum, *old = self->values + o * old_size * inner + n;
        VF_ACROSS(lane, VF_LANES)
          sum[lane] = VF_EMPTY_SUM;
        for (long i = 0; i < old_size; i++)
          VF_ACROSS(lane, VF_LANES)
            sum[lane] += matrix[k * new_step + i * old_step] * old[i * inner][lane];
        VF_ACROSS(lane, VF_LANES)
          self->spare[(o * size + k) * inner + n][lane] = sum[lane];
      }
  *self = (tensor){{self->sizes[0], self->sizes[1], self->sizes[2]}, self->spare, self->values};
  self->sizes[axis] = size;
}

VF_VECTORISED static void add_summand_at_points(const vf_basis_map *map, const summand *self,
                                                vf_lanes *shapes, vf_lanes *sum, vf_lanes *room) {
  tensor t = {{self->counts[0], self->counts[1], map->dim > 2 ? self->counts[2] : 1},
              room,
              room + map->largest};
  memset(t.values, 0, (size_t)(t.sizes[0] * t.sizes[1] * t.sizes[2]) * sizeof(vf_lanes));
  for (long i = 0; i < map->shape_count; i++)
    if (self->scales[i] != 0)
      VF_FOR_LANES t.values[self->places[i]][lane] += self->scales[i] * shapes[i][lane];
  for (int axis = 0; axis < map->dim; axis++)
    contract_axis(&t, axis, map->line, self->factors[axis], 1, map->line);
  for (long q = 0; q < map->point_count; q++)
    VF_FOR_LANES sum[q][lane] += t.values[q][lane];
}

VF_VECTORISED static void add_summand_by_shapes(const vf_basis_map *map, const summand *self,
                                                vf_lanes *values, vf_lanes *shapes,
                                                vf_lanes *room) {
  tensor t = {{map->line, map->line, map->dim > 2 ? map->line : 1}, room, room + map->largest};
  memcpy(t.values, values, (size_t)map->point_count * sizeof(vf_lanes));
  for (int axis = 0; axis < map->dim; axis++)
    contract_axis(&t, axis, self->counts[axis], self->factors[axis], map->line, 1);
  for (long i = 0; i < map->shape_count; i++)
    if (self->scales[i] != 0)
      VF_FOR_LANES shapes[i][lane] += self->scales[i] * t.values[self->places[i]][lane];
}

void vf_basis_map_apply(const vf_basis_map *map, vf_lanes *shapes, vf_lanes *operands,
                        vf_lanes *room) {
  long count = map->operand_count * map->point_count;
  if (map->table) {
    vf_gemm(0, 'N', 'N', VF_LANES, count, map->shape_count, 1, shapes, VF_LANES, map->table->data,
            map->shape_count, 0, operands, VF_LANES);
    return;
  }
  memset(operands, 0, (size_t)count * sizeof *operands);
  for (const summand *s = map->summands; s < map->summands + map->summand_count; s++)
    add_summand_at_points(map, s, shapes, operands + s->operand * map->point_count, room);
}

void vf_basis_map_transpose(const vf_basis_map *map, vf_lanes *operands, vf_lanes *shapes,
                            vf_lanes *room) {
  if (map->table) {
    vf_gemm(0, 'N', 'T', VF_LANES, map->shape_count, map->operand_count * map->point_count, 1,
            operands, VF_LANES, map->table->data, map->shape_count, 0, shapes, VF_LANES);
    return;
  }
  memset(shapes, 0, (size_t)map->shape_count * sizeof *shapes);
  for (const summand *s = map->summands; s < map->summands + map->summand_count; s++)
    add_summand_by_shapes(map, s, operands + s->operand * map->point_count, shapes, room);
}
