/* The script's strings. */
#ifndef VF_SCRIPT_STRINGS_H
#define VF_SCRIPT_STRINGS_H

#include "runtime/script/value.h"

#endif
