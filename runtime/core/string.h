/* Immutable strings. NULL stands for the empty string.
 *
 * Generated code includes this header: it must need no system header. */
#ifndef VF_CORE_STRING_H
#define VF_CORE_STRING_H

#include "runtime/core/object.h"

typedef struct vf_string {
  vf_object object;
  long length;
  char text[]; /* ends with a NUL */
} vf_string;

/* With `text` NULL, the caller fills in the bytes. */
vf_string *vf_string_new(const char *text, long length);
vf_string *vf_string_from(const char *text);
vf_string *vf_string_format(const char *format, ...) VF_PRINTF(1);

const char *vf_string_text(const vf_string *string);
long vf_string_length(const vf_string *string);

#endif
