/* Lists of vector polynomials in up to three variables, by their monomial coefficients. */
#ifndef VF_ELEMENT_POLYNOMIAL_H
#define VF_ELEMENT_POLYNOMIAL_H

#include <stddef.h>

#include "runtime/core/object.h"
#include "runtime/element/derivative.h"

/* The monomials of degree up to 4, by rising degree. */
enum { VF_MONOMIAL_COUNT = 35 };

typedef struct vf_monomial {
  int powers[3];
} vf_monomial;

vf_monomial vf_monomial_at(int index);
int vf_monomial_degree(vf_monomial monomial);

/* The monomial times one variable. */
vf_monomial vf_monomial_times(vf_monomial monomial, int axis);

/* Lists those in `dim` variables with a degree from `lowest` to `highest`; returns how many. */
int vf_monomials(int dim, int lowest, int highest, vf_monomial list[VF_MONOMIAL_COUNT]);

typedef struct vf_polynomial {
  long double coefficients[3][VF_MONOMIAL_COUNT];
} vf_polynomial;

void vf_polynomial_add(vf_polynomial *polynomial, int component, vf_monomial monomial,
                       double coefficient);
long double vf_polynomial_value(const vf_polynomial *polynomial, int component,
                                const double point[3]);

/* An object. */
typedef struct vf_polynomials {
  vf_object object;
  int count;
  size_t capacity;
  vf_polynomial *items;
} vf_polynomials;

vf_polynomials *vf_polynomials_new(void);

/* Appends a zero polynomial, valid until the next one. */
vf_polynomial *vf_polynomials_append(vf_polynomials *set);

/* Appends a basis of all polynomials up to `degree` with that many components. */
void vf_polynomials_append_complete(vf_polynomials *set, int dim, int components, int degree);

/* The nonzero terms of a list and of its derivatives, for quick evaluation. An object. */
typedef struct vf_polynomial_table vf_polynomial_table;

vf_polynomial_table *vf_polynomial_table_new(const vf_polynomials *set, int components);
int vf_polynomial_table_degree(const vf_polynomial_table *table);

/* From points[3][count] to values[polynomial][component][count]; at most VF_MOST_EVALUATED. */
void vf_polynomial_table_evaluate(const vf_polynomial_table *table, vf_derivative derivative,
                                  int count, const double *points, double *values);

#endif
