/* A strategy says where two cells touch. The rules for singular pairs follow from that alone. */
#ifndef VF_BEM_STRATEGIES_STRATEGY_H
#define VF_BEM_STRATEGIES_STRATEGY_H

#include "runtime/bem/rules/simplex.h"

/* Looks for a point that two simplices have in common, to within `tolerance`, and returns whether
 * there is one. They are a test and a trial cell, or edges or vertices of them. */
typedef int vf_contact_finder(const vf_simplex pair[2], double tolerance, vf_contact *contact);

typedef struct vf_strategy {
  const char *name;        /* for quadstrat= */
  vf_contact_finder *find; /* or NULL */

  /* What the strategy assumes: a contact that `find` misses is then an error. If NULL, a general
   * search finds the rest. */
  const char *assumption;
} vf_strategy;

/* An unknown name is an error. */
const vf_strategy *vf_strategy_named(const char *name);

vf_contact_finder vf_find_shared_vertex, vf_find_shared_barycentre;

#endif
