/* Points, segments and triangles in space, and the distances between them. */
#ifndef VF_BEM_RULES_SIMPLEX_H
#define VF_BEM_RULES_SIMPLEX_H

#include "runtime/mesh/geometry.h"

/* The two ends of a double integral, as an index. */
enum { VF_TEST_END, VF_TRIAL_END };

typedef struct vf_simplex {
  int count; /* of vertices: 1, 2 or 3 */
  double vertices[3][3];
} vf_simplex;

/* A point in each of two simplices, by barycentric coordinates. Unused ones are 0. */
typedef struct vf_contact {
  double weights[2][3];
} vf_contact;

void vf_simplex_point(const vf_simplex *simplex, const double weights[3], double x[3]);

/* Writes the centroid, and returns its distance from the farthest vertex. */
double vf_simplex_ball(const vf_simplex *simplex, double centre[3]);

/* The distance from `x`, and the barycentric coordinates of the nearest point. */
double vf_simplex_nearest(const vf_simplex *simplex, const double x[3], double weights[3]);

/* The distance between two simplices, and a pair of points that far apart. The search ends at the
 * first pair within `tolerance`; it tries vertices first. */
double vf_simplex_closest(const vf_simplex pair[2], double tolerance, vf_contact *contact);

/* A cheap lower bound on that distance, perhaps negative: the gap seen along `direction`, which
 * leads from the second simplex to the first. */
double vf_simplex_gap_along(const vf_simplex pair[2], const double direction[3]);

#endif
