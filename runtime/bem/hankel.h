/* The Hankel functions of the first kind and orders 0 and 1, at x + iy, in real and imaginary parts
 * for kernels to call. The cut is the negative real axis, which belongs to the upper side.
 *
 * Generated code includes this header: it must need no system header. */
#ifndef VF_BEM_HANKEL_H
#define VF_BEM_HANKEL_H

double vf_hankel0_real(double x, double y);
double vf_hankel0_imaginary(double x, double y);
double vf_hankel1_real(double x, double y);
double vf_hankel1_imaginary(double x, double y);

/* The same parts for arrays of positive real arguments, to about 1e-13 of the Hankel function. */
void vf_vector_bessel_j0(int count, const double *x, double *results);
void vf_vector_bessel_y0(int count, const double *x, double *results);
void vf_vector_bessel_j1(int count, const double *x, double *results);
void vf_vector_bessel_y1(int count, const double *x, double *results);

#endif
