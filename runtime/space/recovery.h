/* The Zienkiewicz-Zhu error estimate. */
#ifndef VF_SPACE_RECOVERY_H
#define VF_SPACE_RECOVERY_H

#include "runtime/space/field.h"

/* Writes to errors[cell] the squared L2 distance between a flux and its continuous version. That is
 * the mean of the cells' values at each Lagrange node, within each region, at the degree of the FE
 * functions that the flux reads. */
void vf_recovery_errors(const vf_mesh *mesh, const vf_field *flux, double *errors);

#endif
