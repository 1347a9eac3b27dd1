/* Where the unknowns of a list of spaces lie on their meshes, as condensation and multigrid need
 * it. */
#ifndef VF_SOLVE_LAYOUT_H
#define VF_SOLVE_LAYOUT_H

#include "runtime/assemble/space_list.h"
#include "runtime/linalg/sparse.h"

/* Each has a column for each unknown. */

/* A row for each cell, with an entry for each unknown inside it. */
vf_sparse *vf_layout_interiors(vf_space_list spaces);

/* A row for each patch: an edge in 3D, else a vertex, with all that touches it and has a higher
 * dimension. In 3D each vertex is a patch by itself. The gradient or curl of any one high-order
 * shape function lies within a patch, which keeps smoothing effective for Hcurl and Hdiv. */
vf_sparse *vf_layout_patches(vf_space_list spaces);

/* A row for each basis function of the lowest-order spaces, with its coefficients. */
vf_sparse *vf_layout_lowest_order(vf_space_list spaces);

#endif
