/* A checked varf, problem or solve: its terms, not yet tied to any space. */
#ifndef VFC_CHECK_FORM_H
#define VFC_CHECK_FORM_H

#include "compiler/check/checker.h"

typedef enum vfc_summand_kind {
  VFC_SUMMAND_INTEGRAL, /* single or double */
  VFC_SUMMAND_LAYER,    /* BEM() in a double integral, or POT() in a single one */
  VFC_SUMMAND_CONDITION,
  VFC_SUMMAND_MATRIX,
  VFC_SUMMAND_VECTOR
} vfc_summand_kind;

typedef struct vfc_summand {
  vfc_summand_kind kind;
  vfl_position at;
  bool is_negated;
  /* The integrand; a layer's kernel; a condition's LIST of values; the matrix; the array. */
  vfc_tree *value;

  vfc_tree *domain, *source_domain;
  vfc_integrand integrand;

  vfc_tree *scale; /* of a layer */
  int source_dim;
  int trial_component, test_component, components;

  vfc_tree *labels; /* of a condition */
  int *fixed_components;
} vfc_summand;

typedef struct vfc_varf {
  const char *name;
  int trial_count, test_count; /* of names */
  vfc_tree *options;
  int count;
  vfc_summand *summands;
} vfc_varf;

/* integral.c: appends the integral's summands to the form. */
void vfc_add_integral(vfc_checker *checker, vfc_varf *form, const vfl_node *node, bool is_negated);

/* The integrand's field, for those spaces. */
vfc_tree *vfc_integrand_field(vfc_checker *checker, const vfc_summand *summand,
                              const vfc_fespace *trial, const vfc_fespace *test);

/* assembly.c: the running of a problem. The lists hold whole FE functions. */
vfc_tree *vfc_solve(vfc_checker *checker, vfl_position at, const vfc_varf *form,
                    const vfc_tree *unknowns, const vfc_tree *tests, vfc_tree *kept);

#endif
