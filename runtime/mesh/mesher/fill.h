/* Fills the meshed parts of a connected triangulation with nodes, so that edges have about unit
 * length for the gauge. Segments are never split. */
#ifndef VF_MESHER_FILL_H
#define VF_MESHER_FILL_H

#include "runtime/mesh/mesher/triangulation.h"

/* Gauges at the vertices of an earlier mesh. */
typedef struct vf_background {
  const vf_mesh *mesh;
  const vf_tensor *gauges;
  bool keep_vertices; /* a new node goes to one of its vertices, if one is near */
} vf_background;

typedef struct vf_filling {
  const vf_background *background; /* if NULL, sizes are interpolated between the nodes */
  double spacing;                  /* the gauged length wanted of an edge */
  int smoothing_passes;
  double relaxation; /* the share of its way that smoothing moves a node */
  bool split_chords; /* leave no inner edge between two nodes on segments */
} vf_filling;

void vf_fill(vf_triangulation *net, const vf_filling *filling);

/* Moves the free nodes, and flips edges, to better the triangles' shapes. */
void vf_smooth(vf_triangulation *net, const vf_filling *filling);

/* Sets the gauge and the cell of a node from its position. Its old cell is a hint. */
void vf_sample_background(const vf_background *background, vf_node *node);

/* The isotropic gauge at x, from the sizes at the nodes of the corner's triangle. */
vf_tensor vf_interpolate_size(const vf_triangulation *net, int corner, const double x[2]);

/* Gives each node on a segment the mean length of its segments as its size. */
void vf_size_by_segments(vf_triangulation *net);

/* Fails if the machine cannot hold a mesh with about this many vertices. */
void vf_check_vertex_count(double count);

/* The factor for the spacing after an attempt, counted from 0, gave more than `most` vertices.
 * Fails when attempts are in vain. */
double vf_coarsening(long count, long most, int attempt);

/* The vertices in a unit of gauged area, if all triangles are equilateral. */
#define VF_VERTEX_DENSITY 1.1547

#endif
