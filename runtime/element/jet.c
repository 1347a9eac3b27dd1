/* The arithmetic of scalars and vectors of jets. */
#include "runtime/element/jet.h"

VF_INLINE void combine(vf_jet_size size, vf_jet *out, double s, const vf_jet *a, double t,
                       const vf_jet *b) {
  for (int k = 0; k < size.terms; k++)
    out->terms[k] = s * a->terms[k] + t * b->terms[k];
}

VF_VECTORISED void vf_jets_combine(vf_jet_size size, vf_jet_scalar *out, double s,
                                   const vf_jet_scalar *a, double t, const vf_jet_scalar *b) {
  combine(size, &out->value, s, &a->value, t, &b->value);
  for (int axis = 0; axis < size.axes; axis++)
    combine(size, &out->gradient.axes[axis], s, &a->gradient.axes[axis], t,
            &b->gradient.axes[axis]);
}

VF_VECTORISED void vf_jets_product(vf_jet_size size, vf_jet_scalar *out, const vf_jet_scalar *a,
                                   const vf_jet_scalar *b) {
  vf_jet_clear(size, &out->value);
  vf_jet_add_product(size, &out->value, 1, &a->value, &b->value);
  for (int axis = 0; axis < size.axes; axis++) {
    vf_jet *slope = &out->gradient.axes[axis];
    vf_jet_clear(size, slope);
    vf_jet_add_product(size, slope, 1, &a->value, &b->gradient.axes[axis]);
    vf_jet_add_product(size, slope, 1, &a->gradient.axes[axis], &b->value);
  }
}

VF_VECTORISED void vf_jets_clear(vf_jet_size size, vf_jet_vector *vector) {
  for (int axis = 0; axis < size.axes; axis++)
    vf_jet_clear(size, &vector->axes[axis]);
}

VF_VECTORISED void vf_jets_add_multiple(vf_jet_size size, vf_jet_vector *sum, double scale,
                                        const vf_jet *factor, const vf_jet_vector *vector) {
  for (int axis = 0; axis < size.axes; axis++)
    vf_jet_add_product(size, &sum->axes[axis], scale, factor, &vector->axes[axis]);
}

VF_VECTORISED void vf_jets_add_cross(vf_jet_size size, vf_jet_vector *sum, const vf_jet_vector *a,
                                     const vf_jet_vector *b) {
  for (int axis = 0; axis < 3; axis++) {
    int next = (axis + 1) % 3, last = (axis + 2) % 3;
    vf_jet_add_product(size, &sum->axes[axis], 1, &a->axes[next], &b->axes[last]);
    vf_jet_add_product(size, &sum->axes[axis], -1, &a->axes[last], &b->axes[next]);
  }
}

void vf_jets_jacobi(vf_jet_size size, vf_jet_scalar *out, int count, int alpha,
                    const vf_jet_scalar *x, const vf_jet_scalar *t) {
  vf_jet_scalar line, square, tail;
  if (count > 1) {
    vf_jets_combine(size, &line, (alpha + 2) / 2.0, x, alpha / 2.0, t);
    vf_jets_product(size, &out[1], &line, &out[0]);
    vf_jets_product(size, &square, t, t);
  }
  for (int n = 2; n < count; n++) {
    double m = 2 * n + alpha, scale = 1 / (2 * n * (n + alpha) * (m - 2));
    vf_jets_combine(size, &line, m * (m - 2), x, alpha * alpha, t);
    vf_jets_product(size, &out[n], &line, &out[n - 1]);
    vf_jets_product(size, &tail, &square, &out[n - 2]);
    vf_jets_combine(size, &out[n], scale * (m - 1), &out[n],
                    -scale * 2 * (n + alpha - 1) * (n - 1) * m, &tail);
  }
}
