/* Flat triangle meshes from borders, from scattered points and by splitting. All come finished. */
#ifndef VF_MESHER_MESHER_H
#define VF_MESHER_MESHER_H

#include "runtime/mesh/mesh.h"
#include "runtime/mesh/mesher/polyline.h"

#include <stdbool.h>

/* A vertex that the mesh must have, if it is inside the domain. */
typedef struct vf_inner_point {
  double x[2];
  double size; /* of the triangles there; 0 leaves it to the borders */
} vf_inner_point;

typedef struct vf_build_options {
  long most_vertices; /* 0 for no limit */
  bool split_chords;  /* leave no inner edge between two boundary vertices */
  int point_count;
  const vf_inner_point *points;
} vf_build_options;

/* Meshes what lies to the left of each line, with sizes that follow the lines' spacing. The
 * boundary elements are the lines' segments, in order. A region's number is the index of the first
 * line that has it on its left. */
vf_mesh *vf_build_mesh(const vf_polyline *lines, int line_count, const vf_build_options *options);

/* Fails unless the mesh has straight triangles, which all that remesh it need. */
void vf_require_triangles(const vf_mesh *mesh, const char *what);

/* As vf_build_mesh, from the boundary elements and the regions of a mesh. */
vf_mesh *vf_rebuild_mesh(const vf_mesh *mesh, const vf_build_options *options);

/* The lines as a mesh of curves in space. Their ends are its boundary. */
vf_mesh *vf_build_curve_mesh(const vf_polyline *lines, int line_count);

/* The Delaunay triangulation of the convex hull, with the vertices in the order given, region 0
 * and boundary label 1. */
vf_mesh *vf_triangulate(long count, const double *x, const double *y);

/* Cuts each cell into counts[cell]^2 triangles, and more where a neighbour's count is higher. The
 * old vertices keep their numbers. */
vf_mesh *vf_split_cells(const vf_mesh *mesh, const int *counts);

#endif
