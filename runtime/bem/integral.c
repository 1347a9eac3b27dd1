/* Chooses the rules of a double integral. */
#include "runtime/bem/integral.h"

#include "runtime/bem/wavenumber.h"
#include "runtime/core/memory.h"
#include "runtime/space/evaluate.h"

#include <complex.h>

/* Rough counts of point pairs: in a pair of panels, and in all the singular pairs of a panel. */
enum { POINTS_IN_PAIR = 40, POINTS_AROUND_PANEL = 30000 };

/* Where the integrand has only derivatives, the integrals over neighbouring panels nearly cancel.
 */
#define DIFFERENCE_LOSS 4

/* A curved cell is as hard to integrate over as a wave of this many times its curvature. */
#define WAVES_IN_CURVATURE 3

static void choose_tier(vf_pair_integral *integral, double pairs) {
  const vf_trace *test = integral->traces[VF_TEST_END];
  double points = pairs * POINTS_IN_PAIR;
  if (test->nodes.dim == 2)
    points += (double)test->panel_count * POINTS_AROUND_PANEL;
  vf_field_prepare(integral->field, points);
  integral->run = vf_code_prepare(&integral->field->kernel->code, 0);
}

/* What curvature adds to the nodes' degree is small, and counts as a wave. */
static int polynomial_degree(const vf_trace *trace) {
  return trace->nodes.degree < trace->element_degree ? trace->nodes.degree : trace->element_degree;
}

static void build_rules(vf_pair_integral *integral, int end) {
  const vf_trace *trace = integral->traces[end];
  vf_accuracy accuracy = integral->accuracy;
  if (trace->nodes.degree < trace->element_degree)
    accuracy.tolerance /= DIFFERENCE_LOSS;
  for (int dim = 0; dim <= trace->nodes.dim; dim++) {
    vf_ladder_build(&integral->ladders[end][dim], &accuracy, dim, trace->element_degree,
                    trace->radius);
  }
  const vf_ladder *ladder = vf_panel_ladder(integral, end);
  for (int k = 0; k < ladder->count; k++) {
    const vf_rung *rung = &ladder->rungs[k];
    integral->tables[end][k] = vf_scratch(trace->nodes.count * rung->padded, sizeof(double));
    vf_nodes_tabulate(&trace->nodes, rung->padded, rung->coordinates, rung->weights,
                      integral->tables[end][k]);
  }
}

int vf_pair_integral_is_complex(const vf_pair_integral *integral) {
  int is_complex = integral->field->kernel->is_complex;
  for (int k = 0; k < integral->product_count; k++)
    is_complex |= cimag(integral->products[k].scale) != 0;
  return is_complex;
}

void vf_pair_integral_prepare(vf_pair_integral *integral, double pairs) {
  const vf_kernel *kernel = integral->field->kernel;
  const vf_trace *test = integral->traces[VF_TEST_END], *trial = integral->traces[VF_TRIAL_END];
  integral->planes = kernel->value_count * (1 + kernel->is_complex);
  choose_tier(integral, pairs);
  if (integral->accuracy.wavenumber < 0)
    integral->accuracy.wavenumber = vf_estimate_wavenumber(integral);
  integral->accuracy.curvature = fmax(test->curvature, trial->curvature);
  integral->accuracy.wavenumber += WAVES_IN_CURVATURE * integral->accuracy.curvature;
  for (int end = 0; end < 2; end++)
    build_rules(integral, end);
  integral->cones = vf_cone_rules_for(&integral->accuracy, test->nodes.dim + trial->nodes.dim,
                                      polynomial_degree(test) + polynomial_degree(trial),
                                      2 * fmax(test->radius, trial->radius));
}
