/* The panels of a trace, and where each lies in the mesh of its space. */
#ifndef VF_BEM_PANELS_H
#define VF_BEM_PANELS_H

#include "runtime/bem/trace.h"

/* The cell that holds a panel, with the reference coordinates there of the panel's corners. */
typedef struct vf_host {
  int cell;
  vf_simplex corners;
} vf_host;

/* Gives the trace its mesh and panels: the cells of the region, or those of `space_mesh` where it
 * refines them. Returns the host of each in `space_mesh`. */
const vf_host *vf_trace_lay_panels(vf_trace *trace, vf_region region, const vf_mesh *space_mesh);

/* Fails unless neighbouring cells of the region have their normals on the same side. */
void vf_region_check_oriented(vf_region region, const char *kernel);

#endif
