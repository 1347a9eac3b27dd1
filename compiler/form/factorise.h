/* An integrand as a sum of coefficient * test * trial. */
#ifndef VFC_FORM_FACTORISE_H
#define VFC_FORM_FACTORISE_H

#include "compiler/form/graph.h"

/* A function that the integrand lacks is left zeroed. */
typedef struct vfc_product {
  vfc_argument test, trial;
  vfc_complex coefficient; /* not zero, and free of arguments */
} vfc_product;

/* Each pair of arguments comes once. */
typedef struct vfc_factors {
  int count;
  vfc_product *products;
} vfc_factors;

/* Raises an error at `at` unless the integrand is linear in each function that it should have. */
vfc_factors vfc_factorise(vfc_graph *graph, vfl_position at, vfc_complex integrand, int has_test,
                          int has_trial);

/* One product on each line. */
const char *vfc_factors_print(const vfc_graph *graph, vfc_factors factors);

#endif
