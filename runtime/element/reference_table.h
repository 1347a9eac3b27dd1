/* Products of shape functions on the reference cell, weighted by a rule. The compiler folds them
 * into small kernels, and the GEMM plan multiplies by them. */
#ifndef VF_ELEMENT_REFERENCE_TABLE_H
#define VF_ELEMENT_REFERENCE_TABLE_H

#include "runtime/element/blocks.h"
#include "runtime/element/element.h"
#include "runtime/quadrature/rule.h"

/* A missing element is NULL, and stands for the constant 1. */
typedef struct vf_element_pair {
  const vf_element *test, *trial;
  int symmetric; /* then only the entries from the diagonal on are kept */
} vf_element_pair;

int vf_element_pair_entries(vf_element_pair pair);

/* Adds the product's sign * weight * test * trial to table[point * stride + entry] if it varies,
 * and else its sum over the points to table[entry]. */
void vf_reference_table_add(vf_element_pair pair, const vf_reference_product *product,
                            const vf_rule *rule, double *table, long stride);

#endif
