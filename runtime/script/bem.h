/* The script's boundary-element operators. */
#ifndef VF_SCRIPT_BEM_H
#define VF_SCRIPT_BEM_H

#include "runtime/script/value.h"

#endif
