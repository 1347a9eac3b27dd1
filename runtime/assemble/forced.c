/* The setting behind --plan. */
#include "runtime/assemble/forced.h"

#include <string.h>

static vf_forced forced;

const char *vf_forced_name(vf_forced plan) {
  static const char *const names[] = {"auto", "gemm", "btdb", "classical", "general"};
  return names[plan];
}

int vf_force_plan(const char *name) {
  for (vf_forced plan = VF_FORCED_NONE; plan <= VF_FORCED_GENERAL; plan++)
    if (strcmp(name, vf_forced_name(plan)) == 0) {
      forced = plan;
      return 1;
    }
  return 0;
}

vf_forced vf_forced_plan(void) { return forced; }
