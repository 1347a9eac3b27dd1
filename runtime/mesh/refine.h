/* Conforming refinement, and the hierarchy that it leaves for multigrid. */
#ifndef VF_MESH_REFINE_H
#define VF_MESH_REFINE_H

#include "runtime/mesh/mesh.h"

/* How a mesh lies in a coarser one, which may have an ancestry of its own. Levels that add few
 * cells are skipped, so each has at least twice the cells of the one below it, except the finest.
 */
typedef struct vf_ancestry {
  vf_object object;
  const vf_mesh *coarser;   /* retained; its vertices keep their numbers */
  int *cell_parents;        /* [cell]: the cell of `coarser` that holds it */
  int (*vertex_parents)[2]; /* [vertex - coarser->vertex_count]: the ends of the edge that it
                               halves, which come before it but may be new too */
} vf_ancestry;

/* Bisects the simplices whose flag is set along their longest edges, and as many more as keep the
 * mesh conforming. Curved cells keep their shape. The result has an ancestry. */
vf_mesh *vf_mesh_refine(const vf_mesh *mesh, const char *marked);

#endif
