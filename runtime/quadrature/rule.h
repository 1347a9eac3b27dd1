/* Quadrature rules on the reference cells. Rules last as long as the process; any thread may ask.
 */
#ifndef VF_QUADRATURE_RULE_H
#define VF_QUADRATURE_RULE_H

#include "runtime/mesh/shape.h"

enum { VF_DEFAULT_DEGREE = 5 };

typedef struct vf_rule {
  vf_shape shape;
  int degree, count;
  const double *points;  /* [count][3] */
  const double *weights; /* they sum to 1 */
} vf_rule;

/* A rule exact to `degree`, for any degree: the one that FreeFEM takes for qforder = degree + 1,
 * where it has one. On a segment these are the Gauss-Legendre rules. */
const vf_rule *vf_rule_of_degree(vf_shape shape, int degree);

/* One of FreeFEM's named rules, such as "qf1pTlump", or NULL. */
const vf_rule *vf_rule_named(const char *name);

#endif
