/* Immutable strings. */
#include "runtime/core/string.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

vf_string *vf_string_new(const char *text, long length) {
  vf_string *self = vf_object_new(sizeof *self + (size_t)length + 1, NULL);
  self->length = length;
  if (text)
    memcpy(self->text, text, (size_t)length);
  return self;
}

vf_string *vf_string_from(const char *text) { return vf_string_new(text, (long)strlen(text)); }

vf_string *vf_string_format(const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  int length = vsnprintf(NULL, 0, format, arguments);
  va_end(arguments);
  vf_string *self = vf_string_new(NULL, length > 0 ? length : 0);
  va_start(arguments, format);
  vsnprintf(self->text, (size_t)self->length + 1, format, arguments);
  va_end(arguments);
  return self;
}

const char *vf_string_text(const vf_string *string) { return string ? string->text : ""; }

long vf_string_length(const vf_string *string) { return string ? string->length : 0; }
