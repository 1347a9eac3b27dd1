/* The table of strategies. */
#include "runtime/bem/strategies/strategy.h"

#include "runtime/core/error.h"
#include "runtime/core/string.h"

#include <string.h>

static const vf_strategy strategies[] = {
    {"auto", vf_find_shared_vertex, NULL},
    {"conforming", vf_find_shared_vertex, "cells touch only in whole edges and vertices"},
    {"nonconforming", NULL, NULL},
    {"barycentric", vf_find_shared_barycentre,
     "one mesh conforms to the other or to its barycentric refinement"},
};

const vf_strategy *vf_strategy_named(const char *name) {
  const vf_string *known = NULL;
  for (size_t i = 0; i < sizeof strategies / sizeof *strategies; i++) {
    if (strcmp(strategies[i].name, name) == 0)
      return &strategies[i];
    known =
        vf_string_format("%s%s\"%s\"", vf_string_text(known), i ? ", " : "", strategies[i].name);
  }
  vf_fail("unknown quadstrat \"%s\"; the strategies are %s", name, vf_string_text(known));
}
