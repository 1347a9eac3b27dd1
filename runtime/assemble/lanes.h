/* What the text of a kernel is made of.
 *
 * Generated code includes this header: it must need no system header. */
#ifndef VF_ASSEMBLE_LANES_H
#define VF_ASSEMBLE_LANES_H

#include "runtime/core/vector_math.h"
#include "runtime/space/field.h"

#if defined(__GNUC__) && !defined(__clang__) && !defined(__TINYC__)
#define VF_INDEPENDENT _Pragma("GCC ivdep")
#else
#define VF_INDEPENDENT
#endif

/* A loop over `lane`. No lane may read what another writes. */
#define VF_FOR_LANES VF_INDEPENDENT for (long lane = 0; lane < VF_LANES; lane++)

#endif
