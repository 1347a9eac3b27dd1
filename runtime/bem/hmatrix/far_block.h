/* Low-rank blocks between clusters that lie apart, without computing any of their entries.
 *
 * An entry costs hundreds of values of the kernel. So the cross approximation is of the kernel
 * itself, between points: K(x, y) is about the sum of u(x) v(y), where each u is a combination of
 * the K(x, Y) for the pivots Y, and likewise each v. The block's factors are single integrals of
 * those against the test and the trial functions. */
#ifndef VF_BEM_HMATRIX_FAR_BLOCK_H
#define VF_BEM_HMATRIX_FAR_BLOCK_H

#include "runtime/bem/cluster.h"
#include "runtime/bem/hmatrix/low_rank.h"
#include "runtime/bem/sites.h"

/* Whether the clusters are far enough apart for that, and it is cheaper than their entries. */
int vf_far_block_pays(const vf_pair_operator *source, const vf_cluster *const clusters[2],
                      double tolerance);

/* `runners` has one for each integral. Returns 0 if the kernel has no low rank there. */
int vf_far_block(const vf_pair_operator *source, vf_pair_runner *const *runners,
                 const vf_cluster *const clusters[2], double tolerance, vf_low_rank *result);

#endif
