/* What the compiler tells the runtime about the kernels of double integrals.
 *
 * Generated code includes this header: it must need no system header. */
#ifndef VF_BEM_TERM_H
#define VF_BEM_TERM_H

#include "runtime/space/field.h"

/* One product in an integrand: a value of the kernel, a test function and a trial function.
 * Components count through the whole space, composite or not. */
typedef struct vf_pair_block {
  int value;
  int test_component;
  vf_derivative test_derivative;
  int trial_component;
  vf_derivative trial_derivative;
} vf_pair_block;

typedef struct vf_pair_term {
  int block_count;
  const vf_pair_block *blocks;
  int is_even; /* the values stay the same when the two points are exchanged */
} vf_pair_term;

/* The wavenumber k is zero, real, imaginary with a positive imaginary part, or anything else. */
typedef enum vf_green_family {
  VF_GREEN_LAPLACE,
  VF_GREEN_HELMHOLTZ,
  VF_GREEN_YUKAWA,
  VF_GREEN_DAMPED,
  VF_GREEN_FAMILY_COUNT
} vf_green_family;

/* What a kernel gives of the Green's function G(x, y). */
typedef enum vf_green_part {
  VF_GREEN_VALUE,
  VF_GREEN_DOUBLE,     /* -dG/dn(y) */
  VF_GREEN_TRANSPOSED, /* dG/dn(x) */
  VF_GREEN_COMBINED,   /* the three above, each with a complex factor */
  VF_GREEN_GRADIENT,   /* three values: the gradient in x */
  VF_GREEN_PART_COUNT
} vf_green_part;

/* The uniforms of these kernels are complex numbers: k, and then the factors of a combination. */
enum { VF_GREEN_UNIFORM_COUNT = 8 };

/* A kernel that has no use in this dimension is NULL. */
typedef struct vf_green_table {
  int dim; /* of the boundary */
  vf_kernel *kernels[VF_GREEN_FAMILY_COUNT][VF_GREEN_PART_COUNT];
} vf_green_table;

#endif
