/* The checks of plot and medit. */
#include "runtime/script/plot.h"

#include "runtime/core/error.h"

#include <stdbool.h>
#include <stddef.h>

/* [xs, ys], and [xs, ys, zs] with perhaps a colour. */
static void check_curve(const vf_values *list) {
  const vf_array *first = NULL;
  for (int i = 0; i < list->count; i++) {
    const vf_array *array = list->items[i].kind == VF_VALUE_ARRAY ? list->items[i].object : NULL;
    if (first && array && array->n != first->n)
      vf_warn("the arrays of a plotted curve have the sizes %ld and %ld", first->n, array->n);
    first = first ? first : array;
  }
}

static void check_items(const char *function, const vf_values *items) {
  for (int i = 0; items && i < items->count; i++) {
    const vf_value *item = &items->items[i];
    if (item->kind == VF_VALUE_STRING || item->kind == VF_VALUE_CALLBACK)
      vf_fail("%s cannot draw a %s; give meshes, borders, functions or [x, y] arrays", function,
              item->type);
    if (item->kind == VF_VALUE_LIST)
      check_curve(&item->list);
  }
}

/* Only once: scripts plot in their time loops. */
static void warn_of_missing_file(const vf_values *options, const char *option) {
  static bool warned;
  const char *path = vf_option_text(options, option, "");
  if (*path && !warned && vf_verbosity > 0)
    vf_warn("pictures are not drawn, so \"%s\" is not written; savevtk writes files for ParaView",
            path);
  warned |= *path != 0;
}

long vf_script_plot(const vf_values *items, const vf_values *options) {
  check_items("plot", items);
  warn_of_missing_file(options, "ps");
  return 0;
}

long vf_script_medit(const vf_string *title, const vf_values *items, const vf_values *options) {
  (void)title;
  check_items("medit", items);
  warn_of_missing_file(options, "save");
  return 0;
}
