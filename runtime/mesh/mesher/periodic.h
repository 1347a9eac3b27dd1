/* Periodic boundaries under adaptation. */
#ifndef VF_MESHER_PERIODIC_H
#define VF_MESHER_PERIODIC_H

#include "runtime/mesh/mesher/adapt.h"
#include "runtime/mesh/mesher/outline.h"

/* The matching edges of each pair in turn, by rising abscissa; NULL if there are no pairs. Fails if
 * the mesh is not periodic. The cleanup stack owns the result. */
const vf_twins *vf_find_twins(const vf_mesh *mesh, const vf_adapt_options *options);

/* Gives matching curves one leader. They keep to their old edges, along which an abscissa that is
 * linear in x and y stays matched. */
void vf_pair_curves(const vf_mesh *mesh, const vf_outline *outline, const vf_twins *twins,
                    vf_curve_plan *plans);

#endif
