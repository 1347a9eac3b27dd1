/* An FE function, with all its components. It holds the space that it was computed on. */
#ifndef VF_SPACE_FUNCTION_H
#define VF_SPACE_FUNCTION_H

#include "runtime/space/space.h"

struct vf_function {
  vf_object object;
  vf_space *space;
  vf_array *values; /* packed, real or complex */
  vf_object *home;  /* the script's fespace that it was declared in, or NULL */
};

/* The zero function. */
vf_function *vf_function_new(const vf_space *space, int is_complex);

#endif
