/* What a rule's weights are multiplied by. */
#ifndef VF_ASSEMBLE_MEASURE_H
#define VF_ASSEMBLE_MEASURE_H

#include "runtime/space/places.h"

/* The measures that the cells, or their facets, would have if their maps were everywhere as at one
 * point. All lanes have the same local facet. */
void vf_measure_places(vf_places *places, int point, vf_lanes measures);

#endif
