/* A boundary-element operator: a sum of double integrals, and perhaps a sparse matrix. */
#ifndef VF_BEM_OPERATOR_H
#define VF_BEM_OPERATOR_H

#include "runtime/bem/store.h"
#include "runtime/core/threads.h"
#include "runtime/linalg/sparse.h"

/* The cleanup stack owns an operator, with all that it points to. */
typedef struct vf_pair_operator {
  int sizes[2];
  double tolerance; /* of the quadrature */
  const vf_strategy *strategy;
  int integral_count;
  vf_pair_integral **integrals;
  const vf_sparse *local; /* or NULL */

  /* Set by vf_pair_operator_prepare: */
  int is_complex, is_symmetric;
} vf_pair_operator;

/* Adds an integral with the operator's tolerance and strategy, for the caller to fill in. */
vf_pair_integral *vf_pair_operator_extend(vf_pair_operator *self);

/* Each test panel will meet about `most_partners` trial panels, or all if there are fewer. */
void vf_pair_operator_prepare(vf_pair_operator *self, double most_partners);

/* Computes a tile, whose values must be zero. */
void vf_pair_operator_fill(const vf_pair_operator *self, const vf_tile *tile);

/* As vf_parallel, but on the script's thread if a kernel runs script code. */
void vf_pair_operator_share(const vf_pair_operator *self, int count, vf_task *task, void *context);

/* The whole of an operator with no sparse part. It has an entry for each pair of unknowns that live
 * on the panels. One that cannot fit in memory is refused before any work. */
vf_sparse *vf_pair_operator_matrix(vf_pair_operator *source);

#endif
