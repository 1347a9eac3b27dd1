/* An integrand on the reference cell, in blocks of one test and one trial element: what the form
 * compiler finds and the assembler reads.
 *
 * Generated code includes this header: it must need no system header. */
#ifndef VF_ELEMENT_BLOCKS_H
#define VF_ELEMENT_BLOCKS_H

#include "runtime/element/input.h"

/* A test or trial function. The component counts through all the spaces of a composite. */
typedef struct vf_operand {
  int component;
  vf_derivative derivative;
  vf_side side;
} vf_operand;

/* sign * row * test * trial on the reference cell. The components count within one element. */
typedef struct vf_reference_product {
  vf_operand test, trial;
  int varies, sign;
  int row; /* among the block's rows for the cell, or if it varies among those for points */
} vf_reference_product;

/* The entries that join one test element and one trial element of a cell. A missing function is an
 * element with no name and one shape function, the constant 1. */
typedef struct vf_term_block {
  int test_component, trial_component; /* the first of each element */
  const char *test_element, *trial_element;
  int imaginary;
  int source, transposed; /* the block whose entries these are: itself, or an earlier one */

  /* Of a block that is its own source. Its entries follow those of the block before, row by row,
   * and from the diagonal on if it is symmetric. */
  int symmetric;
  int cell_rows, point_rows, first_product, product_count; /* for the GEMM plan */
} vf_term_block;

#endif
