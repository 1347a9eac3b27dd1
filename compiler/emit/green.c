/* A Green's function depends on r = |x - y|, so its gradient in x is a slope times x - y. A family
 * is a wavenumber with some parts known to be 0, and the graph drops what that makes needless. */
#include "compiler/emit/green.h"

#include <math.h>

typedef struct radial {
  vfc_complex value, slope;
} radial;

static vfc_complex scaled(vfc_graph *graph, vfc_complex a, vfc_scalar factor) {
  return (vfc_complex){vfc_graph_multiply(graph, a.re, factor),
                       vfc_graph_multiply(graph, a.im, factor)};
}

static vfc_complex times_i(vfc_graph *graph, vfc_complex a) {
  return (vfc_complex){vfc_graph_negate(graph, a.im), a.re};
}

static vfc_scalar over(vfc_graph *graph, double numerator, vfc_scalar a) {
  return vfc_graph_binary(graph, VFC_DIVIDE, vfc_graph_constant(graph, numerator), a);
}

/* exp(ikr) / (4 pi r) */
static radial in_space(vfc_graph *graph, vfc_complex k, vfc_scalar squared) {
  vfc_scalar r = vfc_graph_call(graph, "sqrt", squared, -1), size = over(graph, 1 / (4 * M_PI), r);
  vfc_scalar inverse = vfc_graph_multiply(graph, size, vfc_graph_constant(graph, 4 * M_PI));
  vfc_complex exponent = times_i(graph, scaled(graph, k, r));
  vfc_complex value = scaled(graph, vfc_complex_exp(graph, exponent), size);
  exponent.re = vfc_graph_subtract(graph, exponent.re, vfc_graph_constant(graph, 1));
  return (radial){value, scaled(graph, vfc_complex_multiply(graph, value, exponent),
                                vfc_graph_multiply(graph, inverse, inverse))};
}

static vfc_complex hankel(vfc_graph *graph, int order, vfc_complex z) {
  static const char *const of_real[2][2] = {{"bessel_j0", "bessel_y0"}, {"bessel_j1", "bessel_y1"}};
  static const char *const of_complex[2][2] = {{"vf_hankel0_real", "vf_hankel0_imaginary"},
                                               {"vf_hankel1_real", "vf_hankel1_imaginary"}};
  int is_real = z.im == vfc_graph_constant(graph, 0);
  const char *const *names = is_real ? of_real[order] : of_complex[order];
  return (vfc_complex){vfc_graph_call(graph, names[0], z.re, is_real ? -1 : z.im),
                       vfc_graph_call(graph, names[1], z.re, is_real ? -1 : z.im)};
}

/* i H0(kr) / 4 */
static radial in_plane(vfc_graph *graph, vfc_complex k, vfc_scalar squared) {
  vfc_scalar r = vfc_graph_call(graph, "sqrt", squared, -1);
  vfc_complex z = scaled(graph, k, r), first = hankel(graph, 0, z), second = hankel(graph, 1, z);
  return (radial){
      scaled(graph, times_i(graph, first), vfc_graph_constant(graph, 0.25)),
      scaled(graph, times_i(graph, vfc_complex_multiply(graph, k, second)), over(graph, -0.25, r))};
}

/* -log(r) / (2 pi) */
static radial logarithm(vfc_graph *graph, vfc_scalar squared) {
  vfc_scalar value = vfc_graph_multiply(graph, vfc_graph_constant(graph, -1 / (4 * M_PI)),
                                        vfc_graph_call(graph, "log", squared, -1));
  return (radial){vfc_complex_real(graph, value),
                  vfc_complex_real(graph, over(graph, -1 / (2 * M_PI), squared))};
}

static vfc_scalar separation(vfc_graph *graph, int axis) {
  return vfc_graph_input(graph, (vf_input){.kind = VF_INPUT_SEPARATION, .component = axis});
}

static vfc_scalar squared_distance(vfc_graph *graph, int dim) {
  vfc_scalar sum = vfc_graph_constant(graph, 0);
  for (int axis = 0; axis <= dim; axis++)
    sum = vfc_graph_add(
        graph, sum, vfc_graph_multiply(graph, separation(graph, axis), separation(graph, axis)));
  return sum;
}

/* (x - y) . n, with rounding taken as 0: on a flat face it would be noise, which has no low rank.
 */
static vfc_scalar height(vfc_graph *graph, int dim, vf_side side) {
  vfc_scalar zero = vfc_graph_constant(graph, 0), sum = zero;
  for (int axis = 0; axis <= dim; axis++) {
    vf_input normal = {.kind = VF_INPUT_CELL_NORMAL, .side = side, .component = axis};
    sum = vfc_graph_add(
        graph, sum,
        vfc_graph_multiply(graph, separation(graph, axis), vfc_graph_input(graph, normal)));
  }
  vfc_scalar noise =
      vfc_graph_multiply(graph, vfc_graph_constant(graph, 1e-22), squared_distance(graph, dim));
  vfc_scalar is_noise =
      vfc_graph_binary(graph, VFC_LESS, vfc_graph_multiply(graph, sum, sum), noise);
  return vfc_graph_select(graph, is_noise, zero, sum);
}

static vfc_complex complex_uniform(vfc_graph *graph, int index) {
  return (vfc_complex){vfc_graph_uniform(graph, 2 * index),
                       vfc_graph_uniform(graph, 2 * index + 1)};
}

static vfc_complex combination(vfc_graph *graph, int dim, radial green) {
  vfc_complex heights = vfc_complex_add(
      graph, scaled(graph, complex_uniform(graph, 2), height(graph, dim, VF_SIDE_SOURCE)),
      scaled(graph, complex_uniform(graph, 3), height(graph, dim, VF_SIDE_HERE)));
  return vfc_complex_add(graph, vfc_complex_multiply(graph, complex_uniform(graph, 1), green.value),
                         vfc_complex_multiply(graph, heights, green.slope));
}

vfc_green vfc_green_build(vfc_graph *graph, int dim, vf_green_family family, vf_green_part part) {
  vfc_complex k = complex_uniform(graph, 0);
  vfc_green result = {.count = 1,
                      .is_complex = family == VF_GREEN_HELMHOLTZ || family == VF_GREEN_DAMPED};
  if (!result.is_complex)
    k.re = vfc_graph_constant(graph, 0);
  if (family == VF_GREEN_LAPLACE || family == VF_GREEN_HELMHOLTZ)
    k.im = vfc_graph_constant(graph, 0);
  vfc_scalar squared = squared_distance(graph, dim);
  radial green = dim == 2                     ? in_space(graph, k, squared)
                 : family == VF_GREEN_LAPLACE ? logarithm(graph, squared)
                                              : in_plane(graph, k, squared);
  if (part == VF_GREEN_VALUE) {
    result.values[0] = green.value;
  } else if (part == VF_GREEN_COMBINED) {
    result.count = result.is_complex; /* a real family must stay real, and is cheap apart */
    result.values[0] = combination(graph, dim, green);
  } else if (part == VF_GREEN_GRADIENT) {
    result.count = dim == 2 ? 3 : 0;
    for (int axis = 0; axis < result.count; axis++)
      result.values[axis] = scaled(graph, green.slope, separation(graph, axis));
  } else {
    result.values[0] =
        scaled(graph, green.slope,
               height(graph, dim, part == VF_GREEN_DOUBLE ? VF_SIDE_SOURCE : VF_SIDE_HERE));
  }
  return result;
}
