/* Running a pair kernel between two lists of points.
 *
 * One list is the outer one, and the other runs along the lanes. Either may be the test end. */
#ifndef VF_BEM_SITES_H
#define VF_BEM_SITES_H

#include "runtime/bem/integral.h"
#include "runtime/bem/quad.h"

/* The longest inner list. */
enum { VF_MOST_INNER = VF_QUAD * VF_MOST_RUNG_POINTS };

/* Points of one end with all that the kernel takes from them, as rows[row][site]. The first three
 * rows are positions, of which only differences are used; the last is the stretch of a trace that
 * weighs its points. */
typedef struct vf_sites {
  int end, row_count;
  long count, stride;
  double *rows;
  double origin[3]; /* of the positions */
} vf_sites;

/* Whether a kernel stays the same when both points move alike on their panels. */
int vf_kernel_is_invariant(const vf_kernel *kernel);

/* One task's buffers for one integral. The cleanup stack owns it. */
typedef struct vf_pair_runner vf_pair_runner;
vf_pair_runner *vf_pair_runner_new(const vf_pair_integral *integral);

/* Room for `count` sites and the rest of the last quad. The cleanup stack owns it. */
vf_sites vf_sites_new(const vf_pair_runner *runner, int end, long count);

/* Points of one panel: barycentric[k * stride + point]. */
typedef struct vf_panel_points {
  const vf_panel *panel;
  long count, stride;
  const double *barycentric;
} vf_panel_points;

/* Writes the sites first, first + step, ...: all their rows or, on a flat panel, all but
 * their positions. */
void vf_sites_place(vf_pair_runner *runner, const vf_panel_points *points, vf_sites *sites,
                    long first, long step);
void vf_sites_describe(vf_pair_runner *runner, const vf_panel_points *points, vf_sites *sites,
                       long first, long step);

/* Makes site `to` of `target` a copy of site `from` of `source`. */
void vf_sites_copy(const vf_sites *source, long from, vf_sites *target, long to);

/* One value of the kernel between an outer site and every inner one, as real or complex numbers. */
void vf_pair_sample(vf_pair_runner *runner, int value, const vf_sites *outer, long site,
                    const vf_sites *inner, double *out);

/* Groups of outer sites to which one table applies. */
typedef struct vf_site_groups {
  const vf_sites *sites;
  int group_count;
  const long *starts; /* [group]: its first site */
  long size;          /* of each group */
  int node_count;
  const double *table; /* [node][site of a group], in rows of whole quads */
  int repeats;         /* the kernel has the values that it had in the last call */
} vf_site_groups;

/* How many groups fit in one call of vf_pair_fold. */
enum { VF_MOST_GROUPS = 32 };
int vf_pair_group_limit(long size, long inner_count);

/* The kernel summed with the table over each group: [group][plane][node][inner site]. The inner
 * count is a whole number of quads. The result is valid until the runner's next use. */
const double *vf_pair_fold(vf_pair_runner *runner, const vf_site_groups *outer,
                           const vf_sites *inner);

#endif
