/* Numbers that carry derivatives along, for a few points side by side.
 *
 * A jet is a + b e + c f + d e f with e e = f f = 0. Seeding e and f along two axes makes its last
 * term in use the derivative along them. A scalar also carries its gradient, as jets. */
#ifndef VF_ELEMENT_JET_H
#define VF_ELEMENT_JET_H

#include "runtime/core/vectorise.h"

enum { VF_JET_POINTS = 4 };

typedef double vf_jet_term
    __attribute__((vector_size(VF_JET_POINTS * sizeof(double)), aligned(sizeof(double))));

typedef struct vf_jet {
  vf_jet_term terms[4];
} vf_jet;

typedef struct vf_jet_vector {
  vf_jet axes[3];
} vf_jet_vector;

typedef struct vf_jet_scalar {
  vf_jet value;
  vf_jet_vector gradient;
} vf_jet_scalar;

/* What is in use; nothing beyond it is read or written. */
typedef struct vf_jet_size {
  int terms; /* 1, 2 or 4 */
  int axes;  /* of gradients and vectors; 0 if no gradient is needed */
} vf_jet_size;

VF_INLINE void vf_jet_clear(vf_jet_size size, vf_jet *jet) {
  VF_ACROSS(k, size.terms)
    jet->terms[k] = (vf_jet_term){0};
}

/* sum += scale a b */
VF_INLINE void vf_jet_add_product(vf_jet_size size, vf_jet *restrict sum, double scale,
                                  const vf_jet *a, const vf_jet *b) {
  const vf_jet_term *x = a->terms, *y = b->terms;
  sum->terms[0] += scale * (x[0] * y[0]);
  if (size.terms > 1)
    sum->terms[1] += scale * (x[0] * y[1] + x[1] * y[0]);
  if (size.terms > 2) {
    sum->terms[2] += scale * (x[0] * y[2] + x[2] * y[0]);
    sum->terms[3] += scale * (x[0] * y[3] + x[1] * y[2] + x[2] * y[1] + x[3] * y[0]);
  }
}

/* out = s a + t b. `out` may be either operand. */
void vf_jets_combine(vf_jet_size size, vf_jet_scalar *out, double s, const vf_jet_scalar *a,
                     double t, const vf_jet_scalar *b);

/* out = a b. `out` must be neither operand. */
void vf_jets_product(vf_jet_size size, vf_jet_scalar *out, const vf_jet_scalar *a,
                     const vf_jet_scalar *b);

void vf_jets_clear(vf_jet_size size, vf_jet_vector *vector);

/* sum += scale factor vector */
void vf_jets_add_multiple(vf_jet_size size, vf_jet_vector *sum, double scale, const vf_jet *factor,
                          const vf_jet_vector *vector);

/* sum += a x b */
void vf_jets_add_cross(vf_jet_size size, vf_jet_vector *sum, const vf_jet_vector *a,
                       const vf_jet_vector *b);

/* out[n] = out[0] t^n P(x / t) for n below `count`, with Jacobi's P of degree n for the weight
 * (1 - x)^alpha. */
void vf_jets_jacobi(vf_jet_size size, vf_jet_scalar *out, int count, int alpha,
                    const vf_jet_scalar *x, const vf_jet_scalar *t);

#endif
