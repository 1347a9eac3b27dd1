/* The curves that adaptation must keep: a mesh's outer boundary, its labelled inner edges and the
 * edges between its regions, cut at corners and made smooth.
 *
 * An adapted mesh holds the outline that it was made on. So however often it is adapted, its
 * boundary follows the curves through the first mesh's vertices. */
#ifndef VF_MESHER_OUTLINE_H
#define VF_MESHER_OUTLINE_H

#include "runtime/mesh/mesher/fill.h"
#include "runtime/mesh/mesher/predicates.h"

/* A point that a curve passes through; cubic pieces join them. */
typedef struct vf_guide {
  double x[2], tangent[2];
  double arc; /* the sum of the chords before it */
} vf_guide;

/* A vertex of the mesh on a curve. */
typedef struct vf_station {
  double arc;
  int vertex;
} vf_station;

typedef struct vf_curve {
  int label;
  vf_part sides[2]; /* left and right */
  int first_guide, guide_count;
  int first_station, station_count;
} vf_curve;

typedef struct vf_outline {
  vf_object object;
  double corner_angle;
  int curve_count, guide_count, station_count;
  vf_curve *curves;
  vf_guide *guides;
  vf_station *stations;
  size_t station_capacity;
} vf_outline;

/* An edge of the mesh and its periodic image: vertices[0][i] matches vertices[1][i]. */
typedef struct vf_twin {
  int vertices[2][2];
} vf_twin;

typedef struct vf_twins {
  int count;
  vf_twin *items;
} vf_twins;

/* A vertex is a corner where the boundary turns by more than `corner_angle` (radians), and where
 * its twin is one. `twins` may be NULL. */
const vf_outline *vf_outline_of(const vf_mesh *mesh, double corner_angle, const vf_twins *twins);

/* The same curves, with no stations yet. */
vf_outline *vf_outline_vacated(const vf_outline *outline);

/* The point of a curve at `arc`, with its unit tangent. */
vf_guide vf_curve_at(const vf_outline *outline, const vf_curve *curve, double arc);

/* From the most free to the most bound. */
typedef enum vf_curve_mode {
  VF_CURVE_SMOOTH,    /* new vertices anywhere on the smooth curve */
  VF_CURVE_POLYGONAL, /* new vertices anywhere on the old edges */
  VF_CURVE_NESTED,    /* the old vertices, and more on the old edges */
  VF_CURVE_FIXED      /* just the old vertices */
} vf_curve_mode;

/* A curve is divided as its leader is, which leads itself and whose mode counts. */
typedef struct vf_curve_plan {
  vf_curve_mode mode;
  int leader;
  bool reversed; /* with respect to the leader */
} vf_curve_plan;

/* [curve], each its own leader. The cleanup stack owns the table. */
vf_curve_plan *vf_curve_plans(const vf_outline *outline, vf_curve_mode mode);

/* Divides the curves into edges of about the gauged length `spacing`, and connects them. The plans
 * of curves that would cross become more bound. `placed` receives the outline with the nodes as its
 * stations. Fixed curves need no gauges. */
vf_triangulation *vf_enclose_outline(const vf_outline *outline, vf_curve_plan *plans,
                                     const vf_background *background, double spacing,
                                     vf_outline **placed);

static inline const double *vf_flat_point(const vf_mesh *mesh, long vertex) {
  return &mesh->points[2 * vertex];
}

static inline void vf_flat_edge(const vf_mesh *mesh, int from, int to, double edge[2]) {
  for (int axis = 0; axis < 2; axis++)
    edge[axis] = vf_flat_point(mesh, to)[axis] - vf_flat_point(mesh, from)[axis];
}

static inline double vf_flat_area(const vf_mesh *mesh, int cell) {
  const int *vertices = vf_mesh_cell(mesh, cell);
  return vf_double_area(vf_flat_point(mesh, vertices[0]), vf_flat_point(mesh, vertices[1]),
                        vf_flat_point(mesh, vertices[2])) /
         2;
}

#endif
