/* Adapts a flat triangle mesh to a metric, which is given at its vertices or made from the Hessians
 * of functions there. */
#ifndef VF_MESHER_ADAPT_H
#define VF_MESHER_ADAPT_H

#include "runtime/mesh/mesh.h"
#include "runtime/mesh/mesher/tensor.h"

#include <stdbool.h>

/* Two labels whose edges match where their abscissae, given at all vertices, are equal. */
typedef struct vf_periodic_pair {
  int labels[2];
  const double *abscissae[2];
} vf_periodic_pair;

typedef struct vf_adapt_options {
  /* From a function to a metric. */
  double error, cutoff, power;
  bool absolute_error, rescale;
  int hessian_passes;

  /* Bounds on the metric. */
  double smallest_size, largest_size, anisotropy;
  bool isotropic;
  double geometric_error, gradation, subdivision;

  /* The new mesh. */
  long most_vertices;
  int smoothing_passes;
  double relaxation, corner_angle /* in radians */;
  bool keep_vertices, split_chords;
  int required_count, pair_count;
  const long *required_labels; /* of edges that stay as they are */
  const vf_periodic_pair *pairs;
} vf_adapt_options;

/* FreeFEM's. Its sizes are also the widest bounds that it takes. */
vf_adapt_options vf_adapt_defaults(const vf_mesh *mesh);

/* [vertex]: the coarsest metric that the options allow. The cleanup stack owns it. */
vf_tensor *vf_metric_new(const vf_mesh *mesh, const vf_adapt_options *options);

/* Refines `metric` to be as fine as `wanted`, within the bounds on sizes and anisotropy. */
void vf_metric_require(vf_tensor *metric, vf_tensor wanted, const vf_adapt_options *options);

/* Refines the metric so that linear interpolation of a function, given as [vertex][component],
 * has the options' error. */
void vf_metric_follow(const vf_mesh *mesh, vf_tensor *metric, int components, const double *values,
                      const vf_adapt_options *options);

/* Refines the metric for curved and periodic boundaries and for gradation, and then bounds how far
 * it subdivides the mesh's edges. */
void vf_metric_finish(const vf_mesh *mesh, vf_tensor *metric, const vf_adapt_options *options);

/* A new mesh for a finished metric, which is scaled down if the mesh would have too many vertices.
 */
vf_mesh *vf_adapt_mesh(const vf_mesh *mesh, const vf_tensor *metric,
                       const vf_adapt_options *options);

#endif
