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

#endif
