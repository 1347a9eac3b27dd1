/* A multigrid preconditioner: block Gauss-Seidel over patches, around an exact solve in the
 * lowest-order space. It is Hermitian and definite if the matrix is. */
#ifndef VF_SOLVE_MULTIGRID_H
#define VF_SOLVE_MULTIGRID_H

#include "runtime/solve/rows.h"

/* An object. */
typedef struct vf_multigrid vf_multigrid;

/* `patches` and `lowest` are as in layout.h. The fixed unknowns are left out of both. */
vf_multigrid *vf_multigrid_new(const vf_sparse *matrix, const vf_rows *rows,
                               const vf_pattern *patches, const vf_sparse *lowest);

/* One cycle for A x = b from zero; the `apply` of an operator. */
void vf_multigrid_cycle(void *multigrid, const vf_array *b, vf_array *x);

#endif
