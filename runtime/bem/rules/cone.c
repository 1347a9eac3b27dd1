/* The sections of nested cones. In a join of dimension n, of a simplex of dimension m and a base,
 * the scale s has a density proportional to s^(n - m - 1) (1 - s)^m. */
#include "runtime/bem/rules/cone.h"

/* Along a ray a wave is as hard as over a ball whose radius is a share of the largest cell's width.
 * The share is small while the wave only perturbs the polynomials, and large once it leads. */
#define SLOW_SHARE 0.3
#define FAST_SHARE 0.85

/* On curved cells a separation is a difference of two points, so it must not be too small. */
enum { MOST_CURVED_GRADING = 3, MOST_POINTS = 128 };

static const vf_rule *gauss(int points) { return vf_rule_of_degree(VF_SEGMENT, 2 * points - 1); }

vf_cone_rules vf_cone_rules_for(const vf_accuracy *accuracy, int dim, int degree, double length) {
  static const vf_shape shapes[3] = {VF_POINT, VF_SEGMENT, VF_TRIANGLE};
  int digits = (int)ceil(-log10(accuracy->tolerance) - 1e-9);
  int wave = vf_wave_degree(accuracy, length * SLOW_SHARE);
  int slow = dim - 2 + degree + wave, fast = 1 + vf_wave_degree(accuracy, length * FAST_SHARE);
  int points = (slow > fast ? slow : fast) / 2 + 1;
  vf_cone_rules rules = {.tolerance = accuracy->tolerance, .least_points = points};
  for (int m = 0; m < 3 && m < dim; m++) {
    /* A logarithm or a root in s is smooth enough in t once the density has a high power of t. */
    int power = dim - m, grading = accuracy->is_rational ? 1 : (4 + power) / power;
    rules.grading[m] =
        accuracy->curvature > 0 && grading > MOST_CURVED_GRADING ? MOST_CURVED_GRADING : grading;
    rules.along[m] = gauss((grading + 1) * points / 2 + (grading - 1) * (digits + 1) / 4);
    rules.across[m] = vf_rule_of_degree(
        shapes[m], degree + (accuracy->is_rational && accuracy->curvature == 0 ? 0 : wave));
  }
  return rules;
}

typedef struct sweep {
  const vf_cone_rules *rules;
  const vf_pair_piece *piece;
  int dim; /* of the whole piece */
  vf_section_taker *take;
  void *context;
} sweep;

static double power_of(double base, int exponent) {
  double result = 1;
  while (exponent-- > 0)
    result *= base;
  return result;
}

static double density(int n, int m, double scale) {
  static const double factorials[] = {1, 1, 2, 6, 24};
  // NOLINTNEXTLINE(clang-analyzer-core.*): a pair of cells has 4 dimensions at most
  return factorials[n] / (factorials[n - m - 1] * factorials[m]) * power_of(scale, n - m - 1) *
         power_of(1 - scale, m);
}

static void shift_towards(vf_section *section, const vf_apex *apex, double share) {
  for (int k = 0; k < 3; k++)
    for (int end = 0; end < 2; end++)
      section->shift[end][k] += share * apex->in_cell[end][k];
}

/* With the scale as closeness * sinh(span * t), the kernel is regular in a strip of t whose width
 * depends only on the span, and a polynomial in the scale is a sum of exponentials. */
static const vf_rule *rule_for_span(const vf_cone_rules *rules, double span) {
  double for_kernel = -log(rules->tolerance) / (2 * asinh(M_PI / span));
  double for_polynomials =
      sqrt(-log(rules->tolerance) * rules->least_points * span / 2) + rules->least_points;
  double points = fmax(for_kernel, for_polynomials);
  return gauss(points < MOST_POINTS ? (int)ceil(points) : MOST_POINTS);
}

/* Goes through the cones of the apexes from `index` on, each of which has a gap. */
static void sweep_gaps(const sweep *self, int index, const vf_section *outer) {
  if (index == self->piece->apex_count) {
    self->take(self->context, outer);
    return;
  }
  const vf_apex *apex = &self->piece->apexes[index];
  double span = asinh(1 / apex->closeness);
  const vf_rule *rule = rule_for_span(self->rules, span);
  for (long p = 0; p < rule->count; p++) {
    double growth = exp(span * rule->points[3 * p]),
           scale = apex->closeness * (growth - 1 / growth) / 2;
    double slope = span * apex->closeness * (growth + 1 / growth) / 2,
           share = outer->scale * (1 - scale);
    vf_section section = *outer;
    section.weight *= rule->weights[p] * slope * density(self->dim - index, 0, scale);
    section.scale *= scale;
    section.repeats = 0;
    shift_towards(&section, apex, share);
    for (int axis = 0; axis < 3; axis++)
      section.gap[axis] += share * apex->gap[axis];
    sweep_gaps(self, index + 1, &section);
  }
}

static void sweep_touching(const sweep *self) {
  const vf_pair_piece *piece = self->piece;
  int m = piece->touch_count - 1, grading = self->rules->grading[m];
  const vf_rule *along = self->rules->along[m], *across = self->rules->across[m];
  for (long p = 0; p < along->count; p++) {
    double t = along->points[3 * p], slope = power_of(t, grading - 1), scale = t * slope;
    double weight = along->weights[p] * grading * slope * density(self->dim, m, scale);
    for (long q = 0; q < across->count; q++) {
      const double *point = across->points + 3 * q;
      double shares[3] = {1 - point[0] - point[1], point[0], point[1]};
      vf_section section = {.weight = piece->fraction * weight * across->weights[q],
                            .scale = scale,
                            .repeats = q > 0};
      for (int k = 0; k <= m; k++)
        // NOLINTNEXTLINE(clang-analyzer-core.*): cells touch in 3 vertices at most
        shift_towards(&section, &piece->apexes[k], (1 - scale) * shares[k]);
      sweep_gaps(self, piece->touch_count, &section);
    }
  }
}

void vf_cone_sections(const vf_cone_rules *rules, const vf_pair_piece *piece,
                      vf_section_taker *take, void *context) {
  int dim = piece->faces[0].count + piece->faces[1].count - 2 + piece->apex_count;
  sweep self = {rules, piece, dim, take, context};
  if (piece->touch_count > 0)
    sweep_touching(&self);
  else
    sweep_gaps(&self, 0, &(vf_section){.weight = piece->fraction, .scale = 1});
}
