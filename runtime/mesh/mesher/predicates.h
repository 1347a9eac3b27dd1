/* Geometric tests in the plane whose signs are exact. */
#ifndef VF_MESHER_PREDICATES_H
#define VF_MESHER_PREDICATES_H

#include <float.h>
#include <math.h>

/* The slow path of vf_turn. */
int vf_turn_exactly(const double a[2], const double b[2], const double c[2]);

/* 1 if c is to the left of the line from a to b, -1 if to the right, 0 if on it. */
static inline int vf_turn(const double a[2], const double b[2], const double c[2]) {
  double left = (b[0] - a[0]) * (c[1] - a[1]);
  double right = (b[1] - a[1]) * (c[0] - a[0]);
  if (fabs(left - right) > 2 * DBL_EPSILON * (fabs(left) + fabs(right)))
    return left > right ? 1 : -1;
  return vf_turn_exactly(a, b, c);
}

/* 1 if d is inside the circle through the anticlockwise a, b, c; -1 if outside, 0 if on it. */
int vf_in_circle(const double a[2], const double b[2], const double c[2], const double d[2]);

/* Twice the signed area, rounded. */
static inline double vf_double_area(const double a[2], const double b[2], const double c[2]) {
  return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
}

static inline double vf_distance(const double a[2], const double b[2]) {
  return sqrt((b[0] - a[0]) * (b[0] - a[0]) + (b[1] - a[1]) * (b[1] - a[1]));
}

#endif
