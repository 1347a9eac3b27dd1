/* Polynomials by their monomial coefficients, and their evaluation. */
#include "runtime/element/polynomial.h"

#include <string.h>

#include "runtime/core/memory.h"
#include "runtime/core/vectorise.h"
#include "runtime/element/element.h"

int vf_monomial_degree(vf_monomial monomial) {
  return monomial.powers[0] + monomial.powers[1] + monomial.powers[2];
}

static int monomial_index(vf_monomial monomial) {
  int all = vf_monomial_degree(monomial), tail = all - monomial.powers[0];
  return all * (all + 1) * (all + 2) / 6 + tail * (tail + 1) / 2 + monomial.powers[2];
}

vf_monomial vf_monomial_at(int index) {
  int all = 0, tail = 0;
  for (; index >= (all + 1) * (all + 2) / 2; all++)
    index -= (all + 1) * (all + 2) / 2;
  for (; index > tail; tail++)
    index -= tail + 1;
  return (vf_monomial){{all - tail, tail - index, index}};
}

vf_monomial vf_monomial_times(vf_monomial monomial, int axis) {
  monomial.powers[axis]++;
  return monomial;
}

int vf_monomials(int dim, int lowest, int highest, vf_monomial list[VF_MONOMIAL_COUNT]) {
  int count = 0;
  for (int index = 0; index < VF_MONOMIAL_COUNT; index++) {
    vf_monomial monomial = vf_monomial_at(index);
    int degree = vf_monomial_degree(monomial);
    int fits = (dim > 1 || !monomial.powers[1]) && (dim > 2 || !monomial.powers[2]);
    if (fits && degree >= lowest && degree <= highest)
      list[count++] = monomial;
  }
  return count;
}

void vf_polynomial_add(vf_polynomial *polynomial, int component, vf_monomial monomial,
                       double coefficient) {
  polynomial->coefficients[component][monomial_index(monomial)] += coefficient;
}

long double vf_polynomial_value(const vf_polynomial *polynomial, int component,
                                const double point[3]) {
  long double sum = 0;
  for (int index = 0; index < VF_MONOMIAL_COUNT; index++) {
    long double term = polynomial->coefficients[component][index];
    if (term == 0)
      continue;
    vf_monomial monomial = vf_monomial_at(index);
    for (int axis = 0; axis < 3; axis++)
      for (int k = 0; k < monomial.powers[axis]; k++)
        term *= point[axis];
    sum += term;
  }
  return sum;
}

static void destroy_polynomials(void *self) { vf_free(((vf_polynomials *)self)->items); }

vf_polynomials *vf_polynomials_new(void) {
  return vf_object_new(sizeof(vf_polynomials), destroy_polynomials);
}

vf_polynomial *vf_polynomials_append(vf_polynomials *set) {
  vf_reserve((void *)&set->items, &set->capacity, set->count + 1, sizeof *set->items);
  return memset(&set->items[set->count++], 0, sizeof *set->items);
}

void vf_polynomials_append_complete(vf_polynomials *set, int dim, int components, int degree) {
  vf_monomial list[VF_MONOMIAL_COUNT];
  int count = vf_monomials(dim, 0, degree, list);
  for (int m = 0; m < count; m++)
    for (int component = 0; component < components; component++)
      vf_polynomial_add(vf_polynomials_append(set), component, list[m], 1);
}

typedef struct term {
  int row, monomial;
  double coefficient;
} term;

/* A monomial is an earlier one times a variable. */
typedef struct product {
  int monomial, factor, axis;
} product;

typedef struct term_list {
  int count, product_count;
  size_t capacity;
  term *terms;
  product products[VF_MONOMIAL_COUNT];
} term_list;

struct vf_polynomial_table {
  vf_object object;
  int rows, degree;
  term_list derivatives[VF_DERIVATIVE_COUNT];
};

static void destroy_table(void *self) {
  vf_polynomial_table *table = self;
  for (int d = 0; d < VF_DERIVATIVE_COUNT; d++)
    vf_free(table->derivatives[d].terms);
}

static void need_monomial(term_list *list, vf_monomial monomial) {
  int index = monomial_index(monomial), axis = 0;
  if (index == 0)
    return;
  for (int k = 0; k < list->product_count; k++)
    if (list->products[k].monomial == index)
      return;
  while (axis < 2 && !monomial.powers[axis])
    axis++;
  monomial.powers[axis]--;
  need_monomial(list, monomial);
  list->products[list->product_count++] = (product){index, monomial_index(monomial), axis};
}

/* The derivatives are numbered like the monomials: 1, x, y, z, xx, xy, ... */
static void add_derivatives(vf_polynomial_table *table, int row, int index, double coefficient) {
  for (int d = 0; d < VF_DERIVATIVE_COUNT; d++) {
    vf_monomial monomial = vf_monomial_at(index), orders = vf_monomial_at(d);
    double factor = coefficient;
    for (int axis = 0; axis < 3; axis++)
      for (int k = 0; k < orders.powers[axis]; k++)
        factor *= monomial.powers[axis]--;
    if (factor == 0)
      continue;
    term_list *list = &table->derivatives[d];
    vf_reserve((void *)&list->terms, &list->capacity, list->count + 1, sizeof(term));
    list->terms[list->count++] = (term){row, monomial_index(monomial), factor};
    need_monomial(list, monomial);
  }
}

vf_polynomial_table *vf_polynomial_table_new(const vf_polynomials *set, int components) {
  vf_polynomial_table *table = vf_object_new(sizeof *table, destroy_table);
  table->rows = set->count * components;
  for (int row = 0; row < table->rows; row++)
    for (int index = 0; index < VF_MONOMIAL_COUNT; index++) {
      long double coefficient = set->items[row / components].coefficients[row % components][index];
      int degree = vf_monomial_degree(vf_monomial_at(index));
      if (coefficient == 0)
        continue;
      add_derivatives(table, row, index, (double)coefficient);
      if (degree > table->degree)
        table->degree = degree;
    }
  return table;
}

int vf_polynomial_table_degree(const vf_polynomial_table *table) { return table->degree; }

VF_INLINE void evaluate_terms(const term_list *list, int rows, long count,
                              const double *restrict points, double *restrict values) {
  double monomials[VF_MONOMIAL_COUNT][VF_MOST_EVALUATED];
  VF_ACROSS(p, count)
    monomials[0][p] = 1;
  for (int k = 0; k < list->product_count; k++) {
    product step = list->products[k];
    VF_ACROSS(p, count)
      monomials[step.monomial][p] = monomials[step.factor][p] * points[step.axis * count + p];
  }
  const term *next = list->terms;
  for (int row = 0, left = list->count; row < rows; row++) {
    double sum[VF_MOST_EVALUATED];
    VF_ACROSS(p, count)
      sum[p] = VF_EMPTY_SUM;
    for (; left && next->row == row; left--, next++)
      VF_ACROSS(p, count)
        sum[p] += next->coefficient * monomials[next->monomial][p];
    VF_ACROSS(p, count)
      values[row * count + p] = sum[p] + 0.0;
  }
}

VF_VECTORISED static void evaluate_most(const term_list *list, int rows, const double *points,
                                        double *values) {
  evaluate_terms(list, rows, VF_MOST_EVALUATED, points, values);
}

void vf_polynomial_table_evaluate(const vf_polynomial_table *table, vf_derivative derivative,
                                  int count, const double *points, double *values) {
  const term_list *list = &table->derivatives[derivative];
  if (count == VF_MOST_EVALUATED)
    evaluate_most(list, table->rows, points, values);
  else if (count == 1)
    evaluate_terms(list, table->rows, 1, points, values);
  else
    evaluate_terms(list, table->rows, count, points, values);
}
