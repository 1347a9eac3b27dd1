/* Symmetric tensors of the plane.
 *
 * A metric M gives a vector e the length sqrt(e'Me), and asks for edges of length one. The mesher
 * works with its square root, the gauge G, for which that length is |Ge|. */
#ifndef VF_MESHER_TENSOR_H
#define VF_MESHER_TENSOR_H

#include <math.h>

typedef struct vf_tensor {
  double xx, xy, yy;
} vf_tensor;

/* The eigenvalues, with the unit eigenvector of the first. */
typedef struct vf_spectrum {
  double values[2], axis[2];
} vf_spectrum;

/* The first value is the greater. */
vf_spectrum vf_tensor_spectrum(vf_tensor tensor);
vf_tensor vf_tensor_from_spectrum(vf_spectrum spectrum);

/* Of a positive definite tensor. */
vf_tensor vf_tensor_root(vf_tensor tensor);

/* The coarsest metric that is as fine as both in every direction. `a` is positive definite. */
vf_tensor vf_metric_intersection(vf_tensor a, vf_tensor b);

/* The metric, refined along `edge` if that is needed to give it at least this length. */
vf_tensor vf_metric_lengthened(vf_tensor metric, const double edge[2], double length);

static inline vf_tensor vf_tensor_isotropic(double value) { return (vf_tensor){value, 0, value}; }

static inline vf_tensor vf_tensor_scaled(double factor, vf_tensor a) {
  return (vf_tensor){factor * a.xx, factor * a.xy, factor * a.yy};
}

/* a + factor b */
static inline vf_tensor vf_tensor_plus(vf_tensor a, double factor, vf_tensor b) {
  return (vf_tensor){a.xx + factor * b.xx, a.xy + factor * b.xy, a.yy + factor * b.yy};
}

/* From a, at share 0, to b, at share 1. */
static inline vf_tensor vf_tensor_blend(vf_tensor a, double share, vf_tensor b) {
  return vf_tensor_plus(vf_tensor_scaled(1 - share, a), share, b);
}

static inline double vf_tensor_determinant(vf_tensor a) { return a.xx * a.yy - a.xy * a.xy; }

static inline vf_tensor vf_tensor_inverse(vf_tensor a) {
  return vf_tensor_scaled(1 / vf_tensor_determinant(a), (vf_tensor){a.yy, -a.xy, a.xx});
}

/* e'Ae */
static inline double vf_tensor_form(vf_tensor a, const double e[2]) {
  return a.xx * e[0] * e[0] + 2 * a.xy * e[0] * e[1] + a.yy * e[1] * e[1];
}

/* A vector as a gauge sees it: there, the wanted triangle is equilateral with sides of one. */
typedef struct vf_gauged {
  double x, y;
} vf_gauged;

static inline vf_gauged vf_gauge(vf_tensor gauge, const double from[2], const double to[2]) {
  double x = to[0] - from[0], y = to[1] - from[1];
  return (vf_gauged){gauge.xx * x + gauge.xy * y, gauge.xy * x + gauge.yy * y};
}

static inline double vf_gauged_dot(vf_gauged a, vf_gauged b) { return a.x * b.x + a.y * b.y; }
static inline double vf_gauged_cross(vf_gauged a, vf_gauged b) { return a.x * b.y - a.y * b.x; }

static inline double vf_gauge_length(vf_tensor gauge, const double from[2], const double to[2]) {
  vf_gauged edge = vf_gauge(gauge, from, to);
  return sqrt(vf_gauged_dot(edge, edge));
}

/* The point to the left of the middle of ab, at `height` times its length, as the gauge sees it. */
static inline void vf_gauge_apex(vf_tensor gauge, const double a[2], const double b[2],
                                 double height, double apex[2]) {
  vf_gauged edge = vf_gauge(gauge, a, b);
  double factor = height / vf_tensor_determinant(gauge);
  apex[0] = (a[0] + b[0]) / 2 - factor * (gauge.yy * edge.y + gauge.xy * edge.x);
  apex[1] = (a[1] + b[1]) / 2 + factor * (gauge.xy * edge.y + gauge.xx * edge.x);
}

#endif
