/* A double integral: a kernel between two traces, and the rules that it is integrated by. */
#ifndef VF_BEM_INTEGRAL_H
#define VF_BEM_INTEGRAL_H

#include "runtime/bem/rules/cone.h"
#include "runtime/bem/trace.h"

/* The integrand is a sum of these: a value of the kernel times a channel of each end. */
typedef struct vf_pair_product {
  int value;
  int channels[2];
  vf_complex scale;
} vf_pair_product;

/* The cleanup stack owns an integral, with all that it points to. */
typedef struct vf_pair_integral {
  const vf_field *field;
  const vf_trace *traces[2];
  int product_count;
  const vf_pair_product *products;
  vf_accuracy accuracy; /* a negative wavenumber is estimated from the kernel's values */
  const vf_strategy *strategy;
  int is_symmetric;      /* then the two traces are the same */
  int vanishes_in_plane; /* between two panels in one plane */

  /* Set by vf_pair_integral_prepare: */
  int planes;              /* the kernel's outputs */
  vf_code_function *run;   /* the kernel, in the tier that the work deserves */
  vf_ladder ladders[2][3]; /* [end][dimension] */
  vf_cone_rules cones;
  double *tables[2][VF_MOST_RUNGS]; /* on whole panels: weights times polynomials, [node][point] */
} vf_pair_integral;

int vf_pair_integral_is_complex(const vf_pair_integral *integral);

/* `pairs` is about the number of pairs of panels that will be integrated. */
void vf_pair_integral_prepare(vf_pair_integral *integral, double pairs);

/* The ladder for the whole panels of one end. */
static inline const vf_ladder *vf_panel_ladder(const vf_pair_integral *integral, int end) {
  return &integral->ladders[end][integral->traces[end]->nodes.dim];
}

#endif
