/* The rules of double integrals, against closed forms. */
#include "runtime/bem/rules/cone.h"
#include "runtime/core/object.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>

static const vf_accuracy accuracy = {1e-9, 0, 1, 1, 0};
static const vf_simplex unit = {3, {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}}};

static void rungs_are_exact_to_their_degree(void **state) {
  (void)state;
  long mark = vf_mark();
  for (int dim = 1; dim <= 2; dim++) {
    vf_ladder ladder;
    vf_ladder_build(&ladder, &(vf_accuracy){1e-13, 0, 1, 1, 0}, dim, 0, 1);
    for (const vf_rung *rung = ladder.rungs; rung < ladder.rungs + ladder.count; rung++)
      for (int a = 0; a <= rung->degree; a++) {
        int b = rung->degree - a;
        double sum = 0, exact = dim * tgamma(a + 1) * tgamma(b + 1) / tgamma(a + b + dim + 1);
        for (long p = 0; p < rung->padded; p++)
          sum += rung->weights[p] * pow(rung->coordinates[p], a) *
                 pow(rung->coordinates[rung->padded + p], b);
        assert_true(fabs(sum - exact) < 1e-11 * exact);
      }
  }
  vf_unwind(mark);
}

static void closest_points_are_found_inside_edges_and_faces(void **state) {
  (void)state;
  static const struct {
    vf_simplex other;
    double distance;
  } cases[] = {
      {{1, {{0.2, 0.3, 2}}}, 2},
      {{1, {{-3, -4, 0}}}, 5},
      {{2, {{0.5, -1, -1}, {0.5, -1, 1}}}, 1},
      {{2, {{0.2, 0.2, -1}, {0.3, 0.2, 1}}}, 0},
      {{3, {{0.5, -1, 0.25}, {0.6, 2, 0.25}, {0.5, 0, 3}}}, 0.25},
      {{3, {{-1, -1, 0}, {5, -1, 0}, {-1, 5, 0}}}, 0},
  };
  for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
    vf_simplex pair[2] = {unit, cases[k].other};
    vf_contact contact;
    double points[2][3];
    assert_true(fabs(vf_simplex_closest(pair, 0, &contact) - cases[k].distance) < 1e-14);
    for (int end = 0; end < 2; end++)
      vf_simplex_point(&pair[end], contact.weights[end], points[end]);
    assert_true(fabs(sqrt(vf_squared_distance3(points[0], points[1])) - cases[k].distance) < 1e-14);
  }
}

/* The means over a pair of 1/r, and of the product of the first barycentric coordinates. */
typedef struct means {
  vf_cone_rules rules;
  const vf_pair_piece *piece;
  const vf_rung *const *rungs;
  double inverse, product;
} means;

static void add_section(void *context, const vf_section *section) {
  means *self = context;
  for (int k = 0; k < self->rungs[0]->count * self->rungs[1]->count; k++) {
    int indices[2] = {k % self->rungs[0]->count, k / self->rungs[0]->count};
    double weight = section->weight, product = 1, x[2][3], between[3];
    for (int end = 0; end < 2; end++) {
      const vf_rung *rung = self->rungs[end];
      double weights[3], first = 0;
      for (int vertex = 0; vertex < 3; vertex++) {
        weights[vertex] = rung->coordinates[vertex * rung->padded + indices[end]];
        first += weights[vertex] * self->piece->in_cell[end][vertex][0];
      }
      vf_simplex_point(&self->piece->faces[end], weights, x[end]);
      weight *= rung->weights[indices[end]];
      product *= section->scale * first + section->shift[end][0];
    }
    for (int axis = 0; axis < 3; axis++)
      between[axis] = section->scale * (x[0][axis] - x[1][axis]) + section->gap[axis];
    self->inverse += weight / sqrt(vf_dot3(between, between));
    self->product += weight * product;
  }
}

static void add_piece(void *context, const vf_pair_piece *piece, const vf_rung *const rungs[2]) {
  means *self = context;
  self->piece = piece;
  self->rungs = rungs;
  vf_cone_sections(&self->rules, piece, add_section, self);
}

static means means_over(const vf_simplex *test, const vf_simplex *trial, double tolerance) {
  long mark = vf_mark();
  vf_accuracy own = accuracy;
  own.tolerance = tolerance;
  vf_ladder ladders[3];
  for (int dim = 0; dim < 3; dim++)
    vf_ladder_build(&ladders[dim], &own, dim, 1, 10);
  means found = {.rules = vf_cone_rules_for(&own, test->count + trial->count - 2, 3, 10)};
  vf_cut_pair(
      &(vf_cutter){vf_strategy_named("auto"), {ladders, ladders}, add_piece, .context = &found},
      test, trial);
  vf_unwind(mark);
  return found;
}

static void pieces_cover_any_pair_once(void **state) {
  (void)state;
  static const vf_simplex others[] = {
      {3, {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}}},
      {3, {{1, 0, 0}, {0, 0, 0}, {0.3, -0.1, 0.8}}},
      {3, {{0, 0, 0}, {-1, 0, 0.2}, {0, -1, 0}}},
      {3, {{0.4, 0.4, 0}, {-0.5, 0.3, 0}, {0.3, -0.6, 0}}},
      {3, {{0.2, 0.2, -0.5}, {0.9, 0.8, 0.5}, {-0.3, 0.1, 0.4}}},
      {3, {{0.3, 0.3, 0.01}, {1, 0, 1}, {0, 1, 1}}},
      {2, {{-0.2, 0.3, 0}, {0.5, 0.1, 0}}},
      {1, {{0.2, 0.1, 1e-7}}},
  };
  for (size_t k = 0; k < sizeof others / sizeof *others; k++)
    assert_true(fabs(means_over(&others[k], &unit, 1e-6).product * 3 * others[k].count - 1) < 1e-6);
}

/* Two ways of cutting the unit square give the same integral of 1/r over it twice. */
static void singular_pairs_sum_to_the_closed_form(void **state) {
  (void)state;
  const vf_simplex rising[2] = {unit, {3, {{1, 1, 0}, {0, 1, 0}, {1, 0, 0}}}};
  const vf_simplex falling[2] = {{3, {{0, 0, 0}, {1, 0, 0}, {1, 1, 0}}},
                                 {3, {{0, 0, 0}, {1, 1, 0}, {0, 1, 0}}}};
  double exact = 4 * (1 - sqrt(2)) / 3 + 4 * log(1 + sqrt(2)), conforming = 0, crossed = 0;
  for (int k = 0; k < 4; k++) {
    conforming += means_over(&rising[k / 2], &rising[k % 2], 1e-9).inverse / 4;
    crossed += means_over(&rising[k / 2], &falling[k % 2], 1e-9).inverse / 4;
  }
  assert_true(fabs(conforming / exact - 1) < 1e-9);
  assert_true(fabs(crossed / exact - 1) < 1e-9);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(rungs_are_exact_to_their_degree),
      cmocka_unit_test(closest_points_are_found_inside_edges_and_faces),
      cmocka_unit_test(pieces_cover_any_pair_once),
      cmocka_unit_test(singular_pairs_sum_to_the_closed_form),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
