/* Gauss rules of any size on [0, 1], and their products on each reference cell. */
#ifndef VF_QUADRATURE_GAUSS_JACOBI_H
#define VF_QUADRATURE_GAUSS_JACOBI_H

#include "runtime/mesh/shape.h"

/* Writes the n^dim points ([count][3], zeroed by the caller) and weights of a rule that is exact to
 * degree 2n - 1. A simplex is treated as a collapsed cube. */
void vf_gauss_product(vf_shape shape, int n, double *points, double *weights);

#endif
