/* Builds an element from its family: the dual basis, and the tables of orientations. */
#include <math.h>
#include <string.h>

#include "runtime/core/error.h"
#include "runtime/core/memory.h"
#include "runtime/element/family.h"

struct vf_functionals {
  vf_object object;
  int count, sample_count;
  size_t capacity;
  vf_sample *samples;
};

static void destroy_functionals(void *self) { vf_free(((vf_functionals *)self)->samples); }

static vf_functionals *functionals_new(void) {
  return vf_object_new(sizeof(vf_functionals), destroy_functionals);
}

void vf_functional_begin(vf_functionals *list) { list->count++; }

void vf_functional_add(vf_functionals *list, const vf_entity *entity, const double *barycentric,
                       const double weights[3]) {
  vf_sample sample = {list->count - 1, {0}, {weights[0], weights[1], weights[2]}};
  for (int v = 0; v <= entity->dim; v++)
    for (int axis = 0; axis < 3; axis++)
      sample.point[axis] += barycentric[v] * entity->vertices[v][axis];
  vf_reserve((void *)&list->samples, &list->capacity, list->sample_count + 1, sizeof sample);
  list->samples[list->sample_count++] = sample;
}

void vf_functional_value(vf_functionals *list, const vf_entity *entity, const double *barycentric) {
  vf_functional_begin(list);
  vf_functional_add(list, entity, barycentric, (double[3]){1});
}

/* The entity with its k-th vertex moved to place ranks[k]. */
static vf_entity ranked_entity(vf_shape shape, int space_dim, int dim, int index,
                               const int ranks[4]) {
  vf_entity entity = {dim, vf_shapes[shape].dim, space_dim, {{0}}};
  int vertices[8];
  vf_entity_vertices(shape, dim, index, vertices);
  for (int k = 0; k <= dim; k++)
    memcpy(entity.vertices[ranks[k]], vf_shapes[shape].vertices[vertices[k]], 3 * sizeof(double));
  return entity;
}

/* Elimination leaves noise where the exact answer is a whole number. */
static long double cleaned(long double value) {
  long double whole = roundl(value);
  return fabsl(value - whole) < 1e-13L ? whole + 0.0L : value;
}

/* Gauss-Jordan elimination on `rows` rows of `width`, until the first `size` columns of the first
 * `size` rows are the identity. */
static void eliminate(long double *matrix, long rows, long width, long size) {
  for (long column = 0; column < size; column++) {
    long double *pivot = matrix + column * width, *best = pivot;
    for (long row = column; row < rows; row++)
      if (fabsl(matrix[row * width + column]) > fabsl(best[column]))
        best = matrix + row * width;
    if (column >= rows || fabsl(best[column]) < 1e-12L)
      vf_fail("the functionals of an element do not determine its polynomials");
    long double scale = best[column];
    for (long k = 0; k < width; k++) {
      long double value = best[k] / scale;
      best[k] = pivot[k];
      pivot[k] = value;
    }
    for (long row = 0; row < rows; row++) {
      long double factor = matrix[row * width + column];
      for (long k = 0; row != column && factor != 0 && k < width; k++)
        matrix[row * width + k] -= factor * pivot[k];
    }
  }
}

/* Adds each functional of the list, applied to the polynomial, to its place in `values`. */
static void apply_functionals(const vf_functionals *list, const vf_polynomial *polynomial,
                              long double *values) {
  for (int s = 0; s < list->sample_count; s++) {
    const vf_sample *sample = &list->samples[s];
    for (int c = 0; c < 3; c++)
      if (sample->weights[c] != 0)
        values[sample->shape] +=
            sample->weights[c] * vf_polynomial_value(polynomial, c, sample->point);
  }
}

static vf_polynomials *dual_basis(const vf_built_element *built) {
  vf_polynomials *set = vf_polynomials_new();
  built->family->span(set, vf_shapes[built->element.shape].dim, built->order);
  long size = built->element.size, width = size + 3L * VF_MONOMIAL_COUNT;
  long double *matrix = vf_scratch_zeroed(set->count * width, sizeof *matrix);
  for (int row = 0; row < set->count; row++) {
    apply_functionals(built->functionals, &set->items[row], matrix + row * width);
    memcpy(matrix + row * width + size, &set->items[row], sizeof(vf_polynomial));
  }
  eliminate(matrix, set->count, width, size);
  set->count = (int)size;
  for (int row = 0; row < size; row++)
    for (int k = 0; k < 3 * VF_MONOMIAL_COUNT; k++)
      set->items[row].coefficients[k / VF_MONOMIAL_COUNT][k % VF_MONOMIAL_COUNT] =
          cleaned(matrix[row * width + size + k]);
  return set;
}

static vf_twist twist_of(const double *matrix, int n) {
  vf_twist twist = VF_TWIST_NONE;
  for (int row = 0; row < n; row++)
    for (int column = 0, filled = 0; column < n; column++) {
      double value = matrix[row * n + column];
      if (value != 0 && filled++)
        return VF_TWIST_MIXES;
      if (value != 0 && value != 1)
        twist = VF_TWIST_SCALES;
      else if (value != 0 && row != column && !twist)
        twist = VF_TWIST_PERMUTES;
    }
  return twist;
}

/* Applies the first entity's functionals, in the order that the ranks give, to its `shapes`. */
static void orient(vf_built_element *built, const vf_entity *entity, const vf_polynomial *shapes,
                   double *to_local, double *to_shared) {
  long n = built->element.per_entity[entity->dim];
  vf_functionals *list = functionals_new();
  built->family->functionals(list, entity, built->order);
  long double *transposed = vf_scratch_zeroed(2 * n * n, sizeof *transposed);
  for (long i = 0; i < n; i++) {
    apply_functionals(list, &shapes[i], transposed + 2 * n * i);
    transposed[2 * n * i + n + i] = 1;
    for (long j = 0; j < n; j++)
      to_shared[j * n + i] = (double)cleaned(transposed[2 * n * i + j]);
  }
  eliminate(transposed, n, 2 * n, n);
  for (long i = 0; i < n; i++)
    for (long j = 0; j < n; j++)
      to_local[j * n + i] = (double)cleaned(transposed[2 * n * i + n + j]);
  vf_twist twist = twist_of(to_local, (int)n);
  if (twist > built->element.twist)
    built->element.twist = twist;
}

static void build_orientations(vf_built_element *built, const vf_polynomial *shapes,
                               int space_dim) {
  static const int orders[6][4] = {{0, 1, 2}, {1, 0, 2}, {0, 2, 1},
                                   {1, 2, 0}, {2, 0, 1}, {2, 1, 0}};
  vf_element *element = &built->element;
  for (int dim = 1; dim < vf_shapes[element->shape].dim; dim++) {
    long n = element->per_entity[dim];
    shapes += (long)element->per_entity[dim - 1] * vf_entity_count(element->shape, dim - 1);
    if (!n)
      continue;
    double *to_local = built->orientations[dim] =
        vf_allocate_zeroed(2L * VF_ORIENTATIONS * n * n, sizeof(double));
    double *to_shared = to_local + VF_ORIENTATIONS * n * n;
    element->to_local[dim] = to_local;
    element->to_shared[dim] = to_shared;
    for (int k = 0; k < (dim == 1 ? 2 : 6); k++) {
      vf_entity entity = ranked_entity(element->shape, space_dim, dim, 0, orders[k]);
      long at = vf_orientation(dim + 1, orders[k]) * n * n;
      orient(built, &entity, shapes, to_local + at, to_shared + at);
    }
  }
}

static void collect_functionals(vf_built_element *built, int space_dim) {
  vf_element *element = &built->element;
  vf_functionals *list = functionals_new();
  vf_store((void *)&built->functionals, list);
  for (int dim = 0; dim <= vf_shapes[element->shape].dim; dim++)
    for (int index = 0; index < vf_entity_count(element->shape, dim); index++) {
      vf_entity entity = ranked_entity(element->shape, space_dim, dim, index, (int[]){0, 1, 2, 3});
      int before = list->count;
      built->family->functionals(list, &entity, built->order);
      element->per_entity[dim] = list->count - before;
    }
  element->size = list->count;
  element->sample_count = list->sample_count;
  element->samples = list->samples;
}

static void evaluate_built(const vf_element *element, vf_derivative derivative, int count,
                           const double *points, double *values) {
  const vf_built_element *built =
      (const void *)((const char *)element - offsetof(vf_built_element, element));
  if (built->table) {
    vf_polynomial_table_evaluate(built->table, derivative, count, points, values);
    return;
  }
  for (int p = 0; p < count; p++) {
    double point[3] = {points[p], points[count + p], points[2 * count + p]};
    double shapes[VF_MONOMIAL_COUNT];
    built->family->evaluate(vf_shapes[element->shape].dim, built->order, derivative, point, shapes);
    for (int i = 0; i < element->size; i++)
      values[i * count + p] = shapes[i];
  }
}

static void destroy_element(void *self) {
  vf_built_element *built = self;
  vf_release(built->functionals);
  vf_release(built->table);
  for (int dim = 0; dim < 3; dim++)
    vf_free(built->orientations[dim]);
}

vf_built_element *vf_element_build(const vf_family *family, int order, vf_shape shape,
                                   int space_dim) {
  vf_built_element *built = vf_object_new(sizeof *built, destroy_element);
  long mark = vf_mark();
  built->family = family;
  built->order = order;
  vf_element *element = &built->element;
  element->shape = shape;
  element->evaluate = evaluate_built;
  element->mapping = family->mapping;
  element->components = family->mapping == VF_MAP_IDENTITY ? 1 : vf_shapes[shape].dim;
  element->degree = VF_PIECEWISE_DEGREE;
  collect_functionals(built, space_dim);
  if (family->span) {
    const vf_polynomials *shapes = dual_basis(built);
    vf_store((void *)&built->table, vf_polynomial_table_new(shapes, element->components));
    element->degree = vf_polynomial_table_degree(built->table);
    build_orientations(built, shapes->items, space_dim);
  }
  vf_unwind(mark);
  return built;
}
