/* Operations on packed arrays of one size, all real or all complex. */
#ifndef VF_LINALG_VECTOR_H
#define VF_LINALG_VECTOR_H

#include "runtime/core/array.h"

/* The sum of conj(x[i]) y[i]. */
vf_complex vf_vector_dot(const vf_array *x, const vf_array *y);
double vf_vector_norm(const vf_array *x);

/* y = a x + b y */
void vf_vector_combine(vf_complex a, const vf_array *x, double b, vf_array *y);

void vf_vector_scale(vf_array *x, double factor);
void vf_vector_clear(vf_array *x);

/* Zeros, as many as `x` has and of the same kind. */
vf_array *vf_vector_like(const vf_array *x);

/* A view of the real parts of any complex array, or with `part` 1 of the imaginary ones. */
vf_array *vf_vector_part(const vf_array *array, long part);

#endif
