/* Real and complex numbers behind one interface, so that an algorithm is written once. With a
 * constant `is_complex`, the compiler drops the half that is not used. */
#ifndef VF_LINALG_SCALAR_H
#define VF_LINALG_SCALAR_H

#include "runtime/core/array.h"
#include "runtime/core/vectorise.h"

#include <complex.h>
#include <math.h>
#include <stddef.h>

VF_INLINE vf_item vf_scalar_item(int is_complex) {
  return is_complex ? VF_ITEM_COMPLEX : VF_ITEM_REAL;
}

VF_INLINE size_t vf_scalar_size(int is_complex) {
  return is_complex ? sizeof(vf_complex) : sizeof(double);
}

VF_INLINE vf_complex vf_scalar_make(double real, double imaginary) {
  union {
    double parts[2];
    vf_complex whole;
  } number = {{real, imaginary}};
  return number.whole;
}

VF_INLINE vf_complex vf_scalar_get(int is_complex, const double *values, long i) {
  return is_complex ? vf_scalar_make(values[2 * i], values[2 * i + 1]) : values[i];
}

VF_INLINE void vf_scalar_set(int is_complex, double *values, long i, vf_complex value) {
  values[is_complex ? 2 * i : i] = creal(value);
  if (is_complex)
    values[2 * i + 1] = cimag(value);
}

VF_INLINE void vf_scalar_add(int is_complex, double *values, long i, vf_complex value) {
  vf_scalar_set(is_complex, values, i, vf_scalar_get(is_complex, values, i) + value);
}

/* Without C's recovery of infinities, which costs a call. */
VF_INLINE vf_complex vf_scalar_times(int is_complex, vf_complex a, vf_complex b) {
  if (!is_complex)
    return creal(a) * creal(b);
  return vf_scalar_make(creal(a) * creal(b) - cimag(a) * cimag(b),
                        creal(a) * cimag(b) + cimag(a) * creal(b));
}

/* Within a factor of 1.5 of the modulus, and much cheaper. */
VF_INLINE double vf_scalar_magnitude(int is_complex, const double *values, long i) {
  return is_complex ? fabs(values[2 * i]) + fabs(values[2 * i + 1]) : fabs(values[i]);
}

#endif
