/* Growing text. */
#include "lang/text.h"

#include <stdarg.h>
#include <string.h>

static char *extend(vfl_text *text, size_t length) {
  if (text->length + length >= text->capacity) {
    text->capacity = 2 * (text->length + length) + 64;
    char *bytes = vfl_allocate(text->context, text->capacity, 1);
    text->bytes = memcpy(bytes, vfl_text_string(text), text->length);
  }
  text->length += length;
  text->bytes[text->length] = '\0';
  return text->bytes + text->length - length;
}

void vfl_text_append(vfl_text *text, const char *bytes, size_t length) {
  memcpy(extend(text, length), bytes, length);
}

void vfl_text_print(vfl_text *text, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  size_t length = (size_t)vsnprintf(NULL, 0, format, arguments);
  va_end(arguments);
  char *end = extend(text, length);
  va_start(arguments, format);
  vsnprintf(end, length + 1, format, arguments);
  va_end(arguments);
}

const char *vfl_text_string(const vfl_text *text) { return text->bytes ? text->bytes : ""; }
