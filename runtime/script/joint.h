/* FE functions of a composite space. Each part is a function of its own; `u[]` is one array that
 * holds the values of them all. */
#ifndef VF_SCRIPT_JOINT_H
#define VF_SCRIPT_JOINT_H

#include "runtime/script/spaces.h"

/* Makes the parts keep their values in `whole`, in turn, unless they do already. Returns it. */
vf_array *vf_script_joint_values(vf_array *whole, long count, vf_function *const *parts);

#endif
