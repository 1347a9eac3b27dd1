/* The factors that the multifrontal method makes, and the substitution with them. */
#ifndef VF_SOLVE_MULTIFRONTAL_H
#define VF_SOLVE_MULTIFRONTAL_H

#include "runtime/solve/factors.h"

/* What one front leaves. `lower` has its pivots' columns and `upper` their rows, packed, each from
 * the diagonal on, with the inverse in place of the diagonal entry. */
typedef struct vf_piece {
  int size, summed, pivots;
  double *lower, *upper;     /* one block; they are equal in Cholesky */
  const int *rows, *columns; /* [size] */
  int *exchanged;            /* owns those two, unless they are the tree's */
  double *front;             /* until the parent has taken the rest of it */
  int share;                 /* the task that substitutes with it, or -1 if it is above them all */
} vf_piece;

typedef struct vf_multifrontal {
  vf_factors factors;
  const vf_tree *tree;
  int is_complex, is_hermitian;
  double *scales; /* of the rows, in the tree's order */
  vf_piece *pieces;
  int largest_front, share_count;
} vf_multifrontal;

/* Once the pieces are whole, shares out their subtrees between the threads. */
void vf_multifrontal_plan_solves(vf_multifrontal *self);

void vf_multifrontal_solve(const vf_factors *factors, vf_array *b);

#endif
