/* Errors and warnings, with the source line and a caret. */
#include "lang/context.h"

#include <stdarg.h>
#include <string.h>

static const char *line_start(vfl_position at) {
  const char *start = at.source->text;
  for (int line = 1; line < at.line && strchr(start, '\n'); line++)
    start = strchr(start, '\n') + 1;
  return start;
}

const char *vfl_line_text(vfl_context *context, vfl_position at) {
  const char *start = at.source ? line_start(at) : "";
  return vfl_format(context, "%.*s", (int)strcspn(start, "\n"), start);
}

static void report(FILE *out, vfl_position at, const char *level, const char *format,
                   va_list arguments) __attribute__((format(printf, 4, 0)));

static void report(FILE *out, vfl_position at, const char *level, const char *format,
                   va_list arguments) {
  if (at.source)
    fprintf(out, "%s:%d:%d: %s: ", at.source->path, at.line, at.column, level);
  else
    fprintf(out, "vfc: %s: ", level);
  vfprintf(out, format, arguments);
  fputc('\n', out);
  if (!at.source)
    return;
  const char *start = line_start(at);
  fprintf(out, "%.*s\n%*s\n", (int)strcspn(start, "\n"), start, at.column, "^");
}

void vfl_error(vfl_context *context, vfl_position at, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  report(context->messages, at, "error", format, arguments);
  va_end(arguments);
  context->error_count++;
  longjmp(*context->recover, 1);
}

void vfl_warning(vfl_context *context, vfl_position at, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  report(context->messages, at, "warning", format, arguments);
  va_end(arguments);
}
