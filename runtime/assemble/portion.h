/* One process's share of a matrix: its rows, and the cells that support them. */
#ifndef VF_ASSEMBLE_PORTION_H
#define VF_ASSEMBLE_PORTION_H

#include "runtime/assemble/assemble.h"
#include "runtime/assemble/ownership.h"

enum { VF_MOST_PORTIONS = VF_MOST_CHUNKS };

/* The cleanup stack owns it. */
typedef struct vf_portion {
  vf_space_list test;
  int index;
  uint8_t *owners;                 /* [row], through all the spaces */
  const vf_ownership **ownerships; /* [space] */
} vf_portion;

const vf_portion *vf_portion_new(vf_space_list test, int count, int index);

/* The integral over fewer cells, which gives the portion's rows whole; other rows may lack terms.
 * With no portion, the integral itself. */
vf_integral vf_portion_of_integral(const vf_portion *portion, vf_integral integral);

/* A scratch copy of `marks`, [row], that is zero in the rows of other portions. */
const char *vf_portion_of_marks(const vf_portion *portion, const char *marks);

#endif
