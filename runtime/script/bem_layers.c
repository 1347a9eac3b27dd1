/* The script's BemKernel and BemPotential, and their arithmetic. */
#include "runtime/script/bem.h"

#include "runtime/bem/layers.h"
#include "runtime/core/error.h"

vf_layers *vf_script_kernel(const vf_string *name, const vf_values *options) {
  return vf_layers_named(vf_string_text(name), vf_option_complex(options, "k", 0), 0);
}

vf_layers *vf_script_potential(const vf_string *name, const vf_values *options) {
  return vf_layers_named(vf_string_text(name), vf_option_complex(options, "k", 0), 1);
}

vf_layers *vf_layers_add(const vf_layers *first, const vf_layers *second) {
  return vf_layers_combine(2, (vf_complex[]){1, 1}, (const vf_layers *[]){first, second});
}

vf_layers *vf_layers_subtract(const vf_layers *first, const vf_layers *second) {
  return vf_layers_combine(2, (vf_complex[]){1, -1}, (const vf_layers *[]){first, second});
}

vf_layers *vf_layers_scale_left(vf_complex factor, const vf_layers *layers) {
  return vf_layers_combine(1, &factor, &layers);
}

vf_layers *vf_layers_scale_right(const vf_layers *layers, vf_complex factor) {
  return vf_layers_scale_left(factor, layers);
}

vf_layers *vf_layers_negate(const vf_layers *layers) { return vf_layers_scale_left(-1, layers); }

vf_layers *vf_layers_divide(const vf_layers *layers, vf_complex divisor) {
  if (divisor == 0)
    vf_fail("division by zero");
  return vf_layers_scale_left(1 / divisor, layers);
}
