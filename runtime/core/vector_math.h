/* Elementary functions over arrays, for kernels to call between their lane loops. They are within
 * two units in the last place, and give the same bits on every processor. The results must not
 * overlap the arguments.
 *
 * Generated code includes this header: it must need no system header. */
#ifndef VF_CORE_VECTOR_MATH_H
#define VF_CORE_VECTOR_MATH_H

void vf_vector_sin(int count, const double *x, double *sines);
void vf_vector_cos(int count, const double *x, double *cosines);
void vf_vector_sincos(int count, const double *x, double *sines, double *cosines);
void vf_vector_exp(int count, const double *x, double *results);
void vf_vector_log(int count, const double *x, double *results);

#endif
