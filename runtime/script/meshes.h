/* The script's operations on meshes. */
#ifndef VF_SCRIPT_MESHES_H
#define VF_SCRIPT_MESHES_H

#include "runtime/script/value.h"

#endif
