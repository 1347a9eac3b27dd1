/* The script's operations on arrays. */
#ifndef VF_SCRIPT_ARRAYS_H
#define VF_SCRIPT_ARRAYS_H

#include "runtime/script/value.h"

/* first:step:last, with the last included; or `:` if `all`. */
typedef struct vf_range {
  long first, step, last, all;
} vf_range;

#endif
