/* The script's mathematical and random functions. */
#ifndef VF_SCRIPT_MATHEMATICS_H
#define VF_SCRIPT_MATHEMATICS_H

#include "runtime/script/value.h"

#endif
