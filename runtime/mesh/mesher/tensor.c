/* Eigenvalues of symmetric tensors, and the operations on metrics that need them. */
#include "runtime/mesh/mesher/tensor.h"

/* Rounding hides an eigenvalue below this share of the other. */
#define SMALLEST_SHARE 1e-14

vf_spectrum vf_tensor_spectrum(vf_tensor tensor) {
  double mean = (tensor.xx + tensor.yy) / 2, half_gap = (tensor.xx - tensor.yy) / 2;
  double radius = sqrt(half_gap * half_gap + tensor.xy * tensor.xy);
  double x = half_gap >= 0 ? radius + half_gap : tensor.xy;
  double y = half_gap >= 0 ? tensor.xy : radius - half_gap;
  double length = sqrt(x * x + y * y);
  if (length == 0)
    return (vf_spectrum){{mean, mean}, {1, 0}};
  return (vf_spectrum){{mean + radius, mean - radius}, {x / length, y / length}};
}

vf_tensor vf_tensor_from_spectrum(vf_spectrum spectrum) {
  double x = spectrum.axis[0], y = spectrum.axis[1];
  double along = spectrum.values[0], across = spectrum.values[1];
  return (vf_tensor){along * x * x + across * y * y, (along - across) * x * y,
                     along * y * y + across * x * x};
}

vf_tensor vf_tensor_root(vf_tensor tensor) {
  vf_spectrum spectrum = vf_tensor_spectrum(tensor);
  spectrum.values[1] = sqrt(fmax(spectrum.values[1], SMALLEST_SHARE * spectrum.values[0]));
  spectrum.values[0] = sqrt(spectrum.values[0]);
  return vf_tensor_from_spectrum(spectrum);
}

/* The product outer inner outer. */
static vf_tensor sandwich(vf_tensor outer, vf_tensor inner) {
  double first[2] = {outer.xx, outer.xy}, second[2] = {outer.xy, outer.yy};
  double mixed = first[0] * (inner.xx * second[0] + inner.xy * second[1]) +
                 first[1] * (inner.xy * second[0] + inner.yy * second[1]);
  return (vf_tensor){vf_tensor_form(inner, first), mixed, vf_tensor_form(inner, second)};
}

/* In coordinates where `a` is the identity, the eigenvalues of `b` are raised to one. */
vf_tensor vf_metric_intersection(vf_tensor a, vf_tensor b) {
  vf_tensor gauge = vf_tensor_root(a);
  vf_spectrum spectrum = vf_tensor_spectrum(sandwich(vf_tensor_inverse(gauge), b));
  if (spectrum.values[0] <= 1)
    return a;
  if (spectrum.values[1] >= 1)
    return b;
  spectrum.values[1] = 1;
  return sandwich(gauge, vf_tensor_from_spectrum(spectrum));
}

vf_tensor vf_metric_lengthened(vf_tensor metric, const double edge[2], double length) {
  double lack = length * length - vf_tensor_form(metric, edge);
  if (lack <= 0)
    return metric;
  double square = edge[0] * edge[0] + edge[1] * edge[1];
  double x = edge[0] / square, y = edge[1] / square;
  return vf_tensor_plus(metric, lack, (vf_tensor){x * x, x * y, y * y});
}
