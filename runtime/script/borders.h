/* The script's borders, and the meshes built from them. */
#ifndef VF_SCRIPT_BORDERS_H
#define VF_SCRIPT_BORDERS_H

#include "runtime/script/value.h"

/* A `border`. An object. */
typedef struct vf_border vf_border;

/* Script code for copy `index` of a border. `range` gives the first and last parameter; `point`
 * sets the coordinates and, if the script says so, the label of vf_here. */
typedef void vf_border_range(void **captured, long index, double range[2]);
typedef void vf_border_point(void **captured, long index, double t);

/* `label` serves where `point` sets none. `name` and `captured` outlive the border. */
vf_border *vf_border_new(const char *name, long label, vf_border_range *range,
                         vf_border_point *point, void **captured);

#endif
