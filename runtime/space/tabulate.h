/* Reference values of an element on a batch whose cells may need different variants of it. */
#ifndef VF_SPACE_TABULATE_H
#define VF_SPACE_TABULATE_H

#include "runtime/space/places.h"

typedef struct vf_lane_groups {
  int count;
  const vf_element *elements[VF_LANES];
  unsigned char of_lane[VF_LANES];
} vf_lane_groups;

void vf_group_lanes(vf_lane_groups *groups, const vf_space *space, const vf_space_part *part,
                    const vf_places *places);

/* Writes values[shape][component] at one of the places' spread points. */
void vf_evaluate_spread(const vf_lane_groups *groups, const vf_places *places, int point,
                        vf_derivative derivative, vf_lanes *values);

#endif
