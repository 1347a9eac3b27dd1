/* An FE function, with all its components. It holds the space that it was computed on. */
#ifndef VF_SPACE_FUNCTION_H
#define VF_SPACE_FUNCTION_H

#include "runtime/space/space.h"

struct vf_function {
  vf_object object;
  vf_space *space;
  vf_array *values; /* packed, real or complex */
  vf_object *home;  /* the script's fespace that it was declared in, or NULL */
  int is_untouched; /* the script has given it no values, so it has no mesh of its own to keep */
};

/* The zero function. */
vf_function *vf_function_new(const vf_space *space, int is_complex);

/* One component or derivative at a point of a cell of the function's mesh. */
vf_complex vf_function_value(const vf_function *function, int cell, const double reference[3],
                             int component, vf_derivative derivative);

#endif
