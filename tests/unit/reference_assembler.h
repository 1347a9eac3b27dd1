/* A slow and plain assembler over cells, one point at a time, to check the plans against. */
#ifndef TESTS_UNIT_REFERENCE_ASSEMBLER_H
#define TESTS_UNIT_REFERENCE_ASSEMBLER_H

#include "runtime/assemble/space_list.h"
#include "runtime/quadrature/rule.h"

typedef enum coefficient {
  END,
  ONE,
  MINUS_ONE,
  PARAMETER,  /* PARAMETER_VALUE, which kernels get as a uniform */
  REGION,     /* 1 + region */
  POLYNOMIAL, /* x - 2 y */
  WAVE,       /* 2 + sin(3 x) y */
  PHASE       /* exp(i x) */
} coefficient;

#define PARAMETER_VALUE 0.75

/* A form is a list of these, up to one whose coefficient is END. */
typedef struct summand {
  coefficient coefficient;
  int test;
  vf_derivative test_derivative;
  int trial;
  vf_derivative trial_derivative;
} summand;

/* A dense matrix by rows, which the cleanup stack owns. An empty list stands for the constant 1. */
vf_complex *reference_matrix(const vf_mesh *mesh, const vf_rule *rule, const summand *form,
                             vf_space_list test, vf_space_list trial);

#endif
