/* C text for strings and numbers from a script. */
#include "compiler/emit/output.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

const char *vfc_quote(vfl_context *context, const char *text) {
  vfl_text out = {.context = context};
  vfl_text_append(&out, "\"", 1);
  for (const char *c = text; *c; c++) {
    if (*c == '\n')
      vfl_text_print(&out, "\\n");
    else if (strchr("\"\\?", *c))
      vfl_text_print(&out, "\\%c", *c);
    else if (*c < ' ' || *c > '~')
      vfl_text_print(&out, "\\%03o", (unsigned char)*c);
    else
      vfl_text_append(&out, c, 1);
  }
  vfl_text_append(&out, "\"", 1);
  return out.bytes;
}

const char *vfc_comment(vfl_context *context, const char *text) {
  vfl_text out = {.context = context};
  for (const char *c = text; *c; c++) {
    vfl_text_append(&out, *c < ' ' || *c > '~' || *c == '\\' ? " " : c, 1);
    if ((c[0] == '*' && c[1] == '/') || (c[0] == '/' && c[1] == '*') ||
        (c[0] == '?' && c[1] == '?'))
      vfl_text_append(&out, " ", 1);
  }
  return vfl_text_string(&out);
}

const char *vfc_number(vfl_context *context, double value) {
  if (isnan(value))
    return "VF_NAN";
  if (isinf(value))
    return value > 0 ? "VF_INFINITY" : "(-VF_INFINITY)";
  const char *digits = vfl_format(context, "%.15g", value);
  if (strtod(digits, NULL) != value)
    digits = vfl_format(context, "%.17g", value);
  const char *point = strpbrk(digits, ".e") ? "" : ".0";
  return vfl_format(context, signbit(value) ? "(%s%s)" : "%s%s", digits, point);
}
