/* Four doubles that are computed side by side. Each lane gives the bits of scalar code. */
#ifndef VF_BEM_QUAD_H
#define VF_BEM_QUAD_H

#include "runtime/core/vectorise.h"

enum { VF_QUAD = 4 };

/* A quad may stand anywhere in an array of doubles, since a vector aliases its elements. */
typedef double vf_quad __attribute__((vector_size(32), aligned(8)));
typedef long long vf_quad_bits __attribute__((vector_size(32), aligned(8)));

#define VF_QUAD_AT(pointer) (*(vf_quad *)(pointer))
#define VF_QUAD_SUM(quad) (((quad)[0] + (quad)[2]) + ((quad)[1] + (quad)[3]))

/* For a short loop whose length is a constant once its function is inlined. */
#define VF_UNROLLED _Pragma("GCC unroll 4")

VF_INLINE long vf_whole_quads(long count) { return (count + VF_QUAD - 1) / VF_QUAD * VF_QUAD; }

#endif
