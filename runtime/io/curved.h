/* The nodes of Gmsh's curved elements. */
#ifndef VF_IO_CURVED_H
#define VF_IO_CURVED_H

#include "runtime/io/parts.h"

/* Gives an unfinished mesh, whose cells are all the pieces of its shape, their nodes. It stays
 * straight if these all lie where straight cells would have them. */
void vf_bend_cells(vf_mesh *mesh, const vf_parts *parts);

#endif
