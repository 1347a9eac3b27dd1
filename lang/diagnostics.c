/* Errors and warnings, with the source line and a caret. */
#include "lang/context.h"
#include "lang/source.h"

#include <stdarg.h>
#include <string.h>

/* A long line is shown as a window of this many characters on each side of the caret. */
enum { MARGIN = 100 };

static const char *line_start(const vfl_source *source, int line) {
  const char *start = source->text;
  for (const char *end = strchr(start, '\n'); line > 1 && end; end = strchr(start, '\n')) {
    start = end + 1;
    line--;
  }
  return start;
}

const char *vfl_line_text(vfl_context *context, vfl_position at) {
  const char *start = at.source ? line_start(at.source, at.line) : "";
  return vfl_format(context, "%.*s", (int)strcspn(start, "\n"), start);
}

/* Stops at the end of the line. */
static const char *skip_characters(const char *text, int count) {
  for (; count > 0 && *text && *text != '\n'; count--) {
    text++;
    while (vfl_continues_character(*text))
      text++;
  }
  return text;
}

static void show_line(FILE *out, const vfl_source *source, int line, int column) {
  const char *start = line_start(source, line);
  const char *first = skip_characters(start, column - 1 - MARGIN);
  const char *caret = skip_characters(start, column - 1);
  const char *end = skip_characters(caret, MARGIN);
  fputs(first > start ? "..." : "", out);
  for (const char *c = first; c < end; c++)
    fputc((unsigned char)*c < ' ' && *c != '\t' ? '?' : *c, out);
  fputs(*end && *end != '\n' ? "...\n" : "\n", out);
  fputs(first > start ? "   " : "", out);
  for (const char *c = first; c < caret; c = skip_characters(c, 1))
    fputc(*c == '\t' ? '\t' : ' ', out);
  fputs("^\n", out);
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
  show_line(out, at.source, at.line, at.column);
  const vfl_origin *origin = at.origin;
  if (origin) {
    fprintf(out, "%s:%d:%d: note: in the macro '%s'\n", origin->source->path, origin->line,
            origin->column, origin->macro);
    show_line(out, origin->source, origin->line, origin->column);
  }
}

void vfl_error(vfl_context *context, vfl_position at, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  report(context->messages, at, "error", format, arguments);
  va_end(arguments);
  vfl_give_up(context);
}

void vfl_give_up(vfl_context *context) {
  context->error_count++;
  longjmp(*context->recover, 1);
}

void vfl_warning(vfl_context *context, vfl_position at, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  report(context->messages, at, "warning", format, arguments);
  va_end(arguments);
}
