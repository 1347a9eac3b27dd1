/* Cluster trees: the unknowns of one end, halved again and again by their places in space. */
#ifndef VF_BEM_CLUSTER_H
#define VF_BEM_CLUSTER_H

#include "runtime/bem/operator.h"

/* Empty if low is above high. */
typedef struct vf_box {
  double low[3], high[3];
  double widest; /* the largest radius of its panels */
} vf_box;

double vf_box_diameter(const vf_box *box);
double vf_box_distance(const vf_box *a, const vf_box *b);
double vf_box_distance_to(const vf_box *box, const double x[3]);

typedef struct vf_cluster {
  vf_span span;
  vf_box box;                      /* around the panels of its unknowns */
  const struct vf_cluster *halves; /* two, or NULL */
} vf_cluster;

/* Its shape depends on the number of unknowns and the leaves' size alone. */
typedef struct vf_cluster_tree {
  vf_object object;
  int *dofs, *places;
  vf_cluster *root;
} vf_cluster_tree;

/* The trees of both ends; they are one object if the unknowns lie alike. No leaf is smaller than
 * `leaf_size`, unless it is the root. With `all` 0, unknowns that live on no panel are left out. */
void vf_cluster_trees(const vf_pair_operator *source, int leaf_size, int all,
                      vf_cluster_tree *trees[2]);

#endif
