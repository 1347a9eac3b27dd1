/* Mesh and result files. */
#ifndef VF_SCRIPT_FILES_H
#define VF_SCRIPT_FILES_H

#include "runtime/script/value.h"

#endif
