/* The nodes of a reference cell, and their Lagrange functions. */
#include "runtime/mesh/curved.h"
#include "runtime/mesh/geometry.h"

/* The last step along `axis`, given the sum of the steps along the later axes. */
static int last_step(vf_shape shape, int order, int axis, int taken) {
  if (axis >= vf_shapes[shape].dim)
    return 0;
  return vf_shape_is_simplex(shape) ? order - taken : order;
}

/* Goes to the next node; returns 0 after the last. */
static inline int advance(vf_shape shape, int order, int steps[3]) {
  int taken = steps[1] + steps[2];
  for (int axis = 0; axis < 3; axis++) {
    if (steps[axis] < last_step(shape, order, axis, taken)) {
      steps[axis]++;
      return 1;
    }
    steps[axis] = 0;
    taken = axis ? 0 : steps[2];
  }
  return 0;
}

int vf_node_count(vf_shape shape, int order) {
  int count = 1;
  for (int axis = 1; axis <= vf_shapes[shape].dim; axis++)
    count = vf_shape_is_simplex(shape) ? count * (order + axis) / axis : count * (order + 1);
  return count;
}

int vf_node_index(vf_shape shape, int order, const int steps[3]) {
  if (!vf_shape_is_simplex(shape))
    return steps[0] + (order + 1) * (steps[1] + (order + 1) * steps[2]);
  /* The nodes from a layer or a row on form a smaller simplex. */
  int layer = order - steps[2];
  return vf_node_count(VF_TETRAHEDRON, order) - vf_node_count(VF_TETRAHEDRON, layer) +
         vf_node_count(VF_TRIANGLE, layer) - vf_node_count(VF_TRIANGLE, layer - steps[1]) +
         steps[0];
}

void vf_node_references(vf_shape shape, int order, double (*references)[3]) {
  int steps[3] = {0};
  do {
    for (int axis = 0; axis < 3; axis++)
      (*references)[axis] = (double)steps[axis] / order;
    references++;
  } while (advance(shape, order, steps));
}

/* For each k, the polynomial of degree k that is 0 at t = 0, 1 / order, ... and 1 at k / order. */
typedef struct ramps {
  double values[VF_MOST_GEOMETRY_ORDER + 1], slopes[VF_MOST_GEOMETRY_ORDER + 1];
} ramps;

static ramps ramps_at(int order, double t) {
  ramps result = {{1}, {0}};
  for (int k = 1; k <= order; k++) {
    double factor = order * t - (k - 1);
    result.values[k] = result.values[k - 1] * factor / k;
    result.slopes[k] = (result.slopes[k - 1] * factor + result.values[k - 1] * order) / k;
  }
  return result;
}

/* The Lagrange polynomials of a segment: a rising ramp times a falling one. */
static ramps segment_functions(int order, double t) {
  ramps rising = ramps_at(order, t), falling = ramps_at(order, 1 - t);
  for (int k = 0; k <= order; k++) {
    rising.slopes[k] =
        rising.slopes[k] * falling.values[order - k] - rising.values[k] * falling.slopes[order - k];
    rising.values[k] *= falling.values[order - k];
  }
  return rising;
}

void vf_node_weights(vf_shape shape, int order, const double reference[3], double *weights) {
  int dim = vf_shapes[shape].dim, is_simplex = vf_shape_is_simplex(shape), steps[3] = {0};
  long count = vf_node_count(shape, order);
  ramps along[3] = {{{1}, {0}}, {{1}, {0}}, {{1}, {0}}};
  double rest = 1;
  for (int axis = 0; axis < 3 && axis < dim; axis++) {
    along[axis] = (is_simplex ? ramps_at : segment_functions)(order, reference[axis]);
    rest -= reference[axis];
  }
  ramps back = ramps_at(order, rest);
  do {
    int left = is_simplex ? order - steps[0] - steps[1] - steps[2] : 0;
    const double factors[3] = {along[0].values[steps[0]], along[1].values[steps[1]],
                               along[2].values[steps[2]]};
    double product = factors[0] * factors[1] * factors[2];
    weights[0] = product * back.values[left];
    for (int axis = 0; axis < 3; axis++) {
      double slope =
          along[axis].slopes[steps[axis]] * factors[(axis + 1) % 3] * factors[(axis + 2) % 3];
      weights[(axis + 1) * count] =
          axis < dim ? slope * back.values[left] - product * back.slopes[left] : 0;
    }
    weights++;
  } while (advance(shape, order, steps));
}
