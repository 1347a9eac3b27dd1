/* The plan of a multifrontal factorisation: an order for the unknowns that are not fixed, and a
 * tree of dense fronts. It serves every matrix with the same pattern and the same fixed rows. */
#ifndef VF_SOLVE_TREE_H
#define VF_SOLVE_TREE_H

#include "runtime/solve/rows.h"

/* A front eliminates `own` unknowns, and passes what is left of its other rows to its parent. */
typedef struct vf_node {
  int first, own, size;
  int parent, child, sibling; /* or -1 */
  const int *unknowns;        /* [size], rising from `first` */
  const int *in_parent;       /* [size]: where each unknown after its own is in the parent */
  double operations;          /* of Cholesky on this front */
  double subtree_work;        /* in operations, overheads included */
  int subtree_start;          /* its descendants are the nodes from this one up to itself */
} vf_node;

/* Entry `source` of the matrix belongs at this place of a front. */
typedef struct vf_placement {
  int source, row, column;
} vf_placement;

typedef struct vf_tree {
  vf_object object;
  int size, node_count;
  int *number;    /* of each of the matrix's unknowns in the new order, or -1 if it is fixed */
  int *original;  /* the inverse */
  vf_node *nodes; /* children before parents */
  int *unknowns, *in_parent;
  vf_placement *placements;
  int *placed; /* node s has those from placed[2 s]; from placed[2 s + 1] they are above the
                  diagonal */
  double operations, entries; /* of Cholesky's factor */
  double spent;               /* on all factorisations so far */
  int is_dissected;           /* nested dissection has been tried */
} vf_tree;

/* Makes the variable at `kept` hold a tree for one more factorisation. A slow ordering is tried
 * once it promises to repay its time. `weight` is the cost in units of real Cholesky. */
void vf_tree_prepare(vf_tree **kept, const vf_pattern *pattern, const vf_rows *rows, double weight);

#endif
