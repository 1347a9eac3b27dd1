/* What the files behind spaces.h share. */
#ifndef VF_SCRIPT_SPACES_PRIVATE_H
#define VF_SCRIPT_SPACES_PRIVATE_H

#include "runtime/script/spaces.h"

/* The space for a function that is being declared. A script may do that before it defines the mesh:
 * the space is then on an empty one. */
vf_space *vf_fespace_first_space(vf_fespace *fespace);

#endif
