/* Growing text, in a context's memory. */
#ifndef VFL_TEXT_H
#define VFL_TEXT_H

#include "lang/context.h"

/* Start with `vfl_text text = {.context = context}`. */
typedef struct vfl_text {
  vfl_context *context;
  char *bytes;
  size_t length, capacity;
} vfl_text;

void vfl_text_append(vfl_text *text, const char *bytes, size_t length);
void vfl_text_print(vfl_text *text, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Never NULL. Valid until the text next grows. */
const char *vfl_text_string(const vfl_text *text);

#endif
