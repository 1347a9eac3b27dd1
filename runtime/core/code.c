/* Moving a compiled function to the optimising tier. */
#include "runtime/core/code.h"

#include "runtime/core/threads.h"

#include <stdbool.h>

static struct {
  vf_code_function *(*optimise)(void *context, const vf_code *code);
  void *context;
  bool all_optimised;
} tiers;

void vf_set_optimiser(vf_code_function *(*optimise)(void *context, const vf_code *code),
                      void *context) {
  tiers.optimise = optimise;
  tiers.context = context;
}

void vf_set_all_optimised(void) { tiers.all_optimised = true; }

const char *vf_code_tier(const vf_code *code) {
  return tiers.all_optimised || code->optimised ? "cc" : "tcc";
}

vf_code_function *vf_code_prepare(vf_code *code, double operations) {
  if (code->optimised || !tiers.optimise || vf_in_parallel())
    return code->run;
  code->work += operations;
  vf_code_function *faster = tiers.optimise(tiers.context, code);
  if (faster) {
    code->run = faster;
    code->optimised = 1;
  }
  return code->run;
}
