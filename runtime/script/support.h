/* What the statements of generated code are made of. */
#ifndef VF_SCRIPT_SUPPORT_H
#define VF_SCRIPT_SUPPORT_H

#include "runtime/script/value.h"

#define VF_INFINITY (1e308 * 10)
#define VF_NAN (VF_INFINITY - VF_INFINITY)

#endif
