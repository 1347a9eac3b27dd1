/* New meshes from old ones, numbered as in FreeFEM. Each result is finished, but its maker may
 * still edit it. */
#ifndef VF_MESH_DERIVE_H
#define VF_MESH_DERIVE_H

#include "runtime/mesh/mesh.h"

/* The cells whose flag is set. The facets that this lays bare get `label`. */
vf_mesh *vf_mesh_subset(const vf_mesh *mesh, const char *keep, int label);

/* Cuts each edge in `parts`, so that cell k becomes the cells from k * parts^dim on. */
vf_mesh *vf_mesh_split(const vf_mesh *mesh, long parts);

/* Joins each cell's centre to its vertices; and a triangle's also to the middles of its edges. */
vf_mesh *vf_mesh_split_at_centres(const vf_mesh *mesh);
vf_mesh *vf_mesh_split_at_medians(const vf_mesh *mesh);

/* A flat mesh with no vertex off its boundary elements. Its regions count its parts from 1. */
vf_mesh *vf_mesh_hollow(const vf_mesh *mesh);

/* Given a zone for each cell of a flat mesh: a triangulation of the convex hull of the edges
 * between zones, with these as its boundary elements. Between the regions a >= b their label is
 * 100a + b. */
vf_mesh *vf_mesh_skeleton(const vf_mesh *mesh, const long *zones);

/* The meshes, of one kind, as one. Vertices within `tolerance` are joined; if it is negative, that
 * is a tenth of the shortest edge, and if it is 0 none are. */
vf_mesh *vf_mesh_glue(int count, const vf_mesh *const *meshes, double tolerance);

/* The column above a vertex of a flat mesh. */
typedef struct vf_column {
  double bottom, top;
  int layers;
} vf_column;

typedef struct vf_extrusion {
  int layers;                            /* of the fullest column */
  const vf_column *columns;              /* [vertex] */
  const int *top_labels, *bottom_labels; /* [cell] */
  const int *wall_labels;                /* [boundary element] */
} vf_extrusion;

/* The tetrahedra above a flat mesh. This one is not finished: it may be inside out, and its maker
 * may want to move it first. */
vf_mesh *vf_mesh_extrude(const vf_mesh *base, const vf_extrusion *extrusion);

#endif
