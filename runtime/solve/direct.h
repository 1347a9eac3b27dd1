/* The direct solver: it chooses a factorisation from the matrix's values, and checks the result. */
#ifndef VF_SOLVE_DIRECT_H
#define VF_SOLVE_DIRECT_H

#include "runtime/solve/rows.h"

/* An object. It does not retain its matrix, which each solve is given again. */
typedef struct vf_direct vf_direct;

/* The analysis of the pattern is used again, and so are the last factors if the values are equal.
 */
vf_direct *vf_direct_new(const vf_sparse *matrix);

/* b and x are packed, of the matrix's kind, and do not overlap. A singular system is solved if it
 * has a solution. If it has none, that is an error, unless `tolerant`: inverse iteration wants the
 * huge vector that comes out. */
void vf_direct_solve(vf_direct *direct, const vf_sparse *matrix, const vf_array *b, vf_array *x,
                     int tolerant);

#endif
