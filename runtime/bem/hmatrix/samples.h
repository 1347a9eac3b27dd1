/* The points of a cluster at which cross approximation looks at a kernel. */
#ifndef VF_BEM_HMATRIX_SAMPLES_H
#define VF_BEM_HMATRIX_SAMPLES_H

#include "runtime/bem/cluster.h"
#include "runtime/bem/sites.h"

/* The panels of one end of a block. */
typedef struct vf_patch {
  int end;
  const vf_trace *trace;
  const vf_cluster *cluster, *opposite;
  long panel_count;
  const int *panels;
} vf_patch;

/* At least one site on each panel and, where the panels are not points, about `least` in all. The
 * probes come last. */
vf_sites vf_patch_samples(vf_pair_runner *runner, const vf_kernel *kernel, const vf_patch *patch,
                          long least, int *probe_count);

#endif
