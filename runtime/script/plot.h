/* plot and medit. They check their arguments, and draw nothing. Both return 0. */
#ifndef VF_SCRIPT_PLOT_H
#define VF_SCRIPT_PLOT_H

#include "runtime/script/value.h"

long vf_script_plot(const vf_values *items, const vf_values *options);
long vf_script_medit(const vf_string *title, const vf_values *items, const vf_values *options);

#endif
