/* Anything that can be applied to a vector. */
#ifndef VF_LINALG_OPERATOR_H
#define VF_LINALG_OPERATOR_H

#include "runtime/core/array.h"

typedef struct vf_operator {
  long rows, columns;
  int is_complex;
  /* y = A x, on packed arrays that do not overlap. */
  void (*apply)(void *context, const vf_array *x, vf_array *y);
  void *context;
} vf_operator;

#endif
