/* Failure by longjmp to the innermost vf_try of the thread. */
#include "runtime/core/error.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MESSAGE_SIZE = 1024 };

typedef struct handler {
  jmp_buf target;
  long mark;
} handler;

static _Thread_local handler *innermost;
static _Thread_local int is_failing;
static _Thread_local char message[MESSAGE_SIZE];
static void (*warning_printer)(const char *message);

void vf_fail(const char *format, ...) {
  char text[MESSAGE_SIZE]; /* an argument may be the last message */
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(text, sizeof text, format, arguments);
  va_end(arguments);
  memcpy(message, text, sizeof text);
  if (!innermost) {
    fprintf(stderr, "error outside vf_try: %s\n", message);
    abort();
  }
  /* Before the jump, while the variables that the cleanups point to still exist. */
  is_failing = 1;
  vf_unwind(innermost->mark);
  is_failing = 0;
  longjmp(innermost->target, 1);
}

int vf_try(void (*body)(void *context), void *context) {
  handler here = {.mark = vf_mark()};
  handler *outer = innermost;
  innermost = &here;
  if (setjmp(here.target)) {
    innermost = outer;
    return 0;
  }
  body(context);
  innermost = outer;
  return 1;
}

int vf_is_failing(void) { return is_failing; }

const char *vf_error_message(void) { return message; }

void vf_set_warning_printer(void (*print)(const char *message)) { warning_printer = print; }

void vf_warn(const char *format, ...) {
  char text[MESSAGE_SIZE];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(text, sizeof text, format, arguments);
  va_end(arguments);
  if (warning_printer)
    warning_printer(text);
  else
    fprintf(stderr, "warning: %s\n", text);
}
