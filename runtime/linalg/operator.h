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

/* A matrix that is applied and never stored. The start of an object, which owns all of this. */
typedef struct vf_applied {
  vf_object object;
  vf_operator map;          /* without on() */
  const vf_array *diagonal; /* of `map`, packed and of its kind; or NULL */
  const char *fixed;        /* for each row, whether on() fixes it; or NULL */
  double tgv;
} vf_applied;

#endif
