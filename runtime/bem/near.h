/* Integrals over one pair of panels that touch or are near each other. */
#ifndef VF_BEM_NEAR_H
#define VF_BEM_NEAR_H

#include "runtime/bem/sites.h"

/* One task's buffers. The cleanup stack owns them. */
typedef struct vf_near vf_near;
vf_near *vf_near_new(const vf_pair_integral *integral, vf_pair_runner *runner);

/* Writes the moments [plane][test node][trial node], `step` doubles apart: the mean over the two
 * panels of each output of the kernel times a polynomial of each end. */
void vf_near_moments(vf_near *near, const vf_panel *test, const vf_panel *trial, double *moments,
                     long step);

#endif
