/* A factorised integrand pulled back to the reference cell, in blocks of one test and one trial
 * element. */
#ifndef VFC_FORM_REFERENCE_FORM_H
#define VFC_FORM_REFERENCE_FORM_H

#include "compiler/form/geometry.h"
#include "runtime/element/reference_table.h"

/* A test or trial function as a component of one element; with no element, the constant 1. */
typedef struct vfc_element_operand {
  const vf_element *element;
  int first_component; /* of the element, in the whole space */
  int component;       /* within the element */
  vf_derivative derivative;
} vfc_element_operand;

/* A physical coefficient times the geometry that pulls it back. */
typedef struct vfc_pulled_coefficient {
  vfc_scalar coefficient, geometry;
} vfc_pulled_coefficient;

typedef struct vfc_reference_term {
  vf_reference_product product;
  int count;
  vfc_pulled_coefficient *summands;
  vfc_scalar value; /* their sum */
} vfc_reference_term;

typedef struct vfc_block {
  vf_term_block head;
  vf_element_pair pair;
  int term_count;
  vfc_reference_term *terms;
} vfc_block;

typedef struct vfc_reference_form {
  vfc_geometry geometry;
  int block_count;
  vfc_block *blocks;
} vfc_reference_form;

/* Adds coefficient * test * trial to the real or the imaginary part. */
void vfc_reference_form_add(vfc_reference_form *form, vfc_element_operand test,
                            vfc_element_operand trial, int imaginary, vfc_scalar coefficient);

/* Sums the terms, and finds the blocks that are symmetric, or equal to an earlier one or to its
 * transpose. */
void vfc_reference_form_finish(vfc_reference_form *form);

/* The entries of the blocks with the reference tables folded in, as nodes at the rate of cells. */
typedef struct vfc_folded {
  int coefficient_count;
  vfc_scalar *coefficients; /* those that vary: the entries read at_points[k][point][lane] */
  int entry_count;
  vfc_scalar *entries;
} vfc_folded;

/* `rule` integrates the terms that are constant on a cell, and `points` the others. Returns 0 if
 * the kernel would be too large. */
int vfc_fold(const vfc_reference_form *form, const vf_rule *rule, const vf_rule *points,
             vfc_folded *folded);

#endif
