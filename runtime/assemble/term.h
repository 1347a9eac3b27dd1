/* What the compiler tells the runtime about an integrand.
 *
 * Generated code includes this header: it must need no system header. */
#ifndef VF_ASSEMBLE_TERM_H
#define VF_ASSEMBLE_TERM_H

#include "runtime/assemble/lanes.h"
#include "runtime/element/blocks.h"

/* sign * coefficient * test * trial, in the real or the imaginary part of the integrand. */
typedef struct vf_product {
  vf_operand test, trial;
  int imaginary, sign;
  int coefficient; /* an output of the kernel */
  int degree;      /* of the coefficient: a place in the list of vf_degree_step */
} vf_product;

/* A list of degrees starts with 0 and those of the kernel's inputs. Each step appends the higher of
 * two of them, their sum, or that of a function of them that is no polynomial. */
typedef enum vf_degree_kind { VF_DEGREE_HIGHER, VF_DEGREE_SUM, VF_DEGREE_BENT } vf_degree_kind;

typedef struct vf_degree_step {
  vf_degree_kind kind;
  int a, b;
} vf_degree_step;

typedef enum vf_plan_kind {
  VF_PLAN_GENERAL,        /* no cell kernel */
  VF_PLAN_PRE_INTEGRATED, /* the cell kernel writes the blocks' entries, [entry][lane] */
  VF_PLAN_QUADRATURE,     /* the same, from coefficients at points */
  VF_PLAN_GEMM /* it writes each block's rows: [cell row][lane], then [point row][point][lane] */
} vf_plan_kind;

/* What a cell kernel receives. It has the inputs of the pointwise kernel. */
typedef struct vf_cell_arguments {
  int point_count;
  const double *uniforms, *inputs;
  const double *axes; /* [reference axis][coordinate][lane]: the edges that leave vertex 0 */
  double *outputs;
} vf_cell_arguments;

/* A faster way over whole straight cells that carry all the functions, and what it assumes. */
typedef struct vf_cell_plan {
  vf_plan_kind kind;
  vf_code code;
  int operations; /* for each cell, or for VF_PLAN_GEMM at most so many for each point */
  int dim, space_dim;
  const int *function_degrees; /* [slot] */
  const char *rule_name;       /* the rule that is folded in, by name or else by degree */
  int rule_degree;
  /* Of the products whose coefficients vary inside a cell: 0 if none, -1 if not polynomials. */
  int varying_degree;
  int block_count;
  const vf_term_block *blocks;
  const vf_reference_product *products;
} vf_cell_plan;

/* The integrand is the sum of its products. */
typedef struct vf_term {
  int has_trial;
  int symmetric; /* exchanging the two functions leaves it the same */
  int product_count;
  const vf_product *products;
  int step_count;
  const vf_degree_step *steps;
  vf_cell_plan cells;
} vf_term;

#endif
