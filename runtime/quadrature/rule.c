/* The table of named rules, and the choice of a rule for a degree. Rules are built on first use. */
#include "runtime/quadrature/rule.h"

#include <stdatomic.h>
#include <string.h>

#include "runtime/core/error.h"
#include "runtime/core/memory.h"
#include "runtime/quadrature/gauss_jacobi.h"

enum { MOST_ORBITS = 5, MOST_SYMMETRIC_POINTS = 24 * MOST_ORBITS, MOST_GAUSS_POINTS = 128 };

/* Every distinct order of these barycentric coordinates is a point with this weight. */
typedef struct orbit {
  double weight, coordinates[4];
} orbit;

#define ORBIT_21(weight, a)                                                                        \
  {                                                                                                \
    weight, { a, a, 1 - 2 * (a) }                                                                  \
  }
#define ORBIT_111(weight, a, b)                                                                    \
  {                                                                                                \
    weight, { a, b, 1 - (a) - (b) }                                                                \
  }
#define ORBIT_31(weight, a)                                                                        \
  {                                                                                                \
    weight, { a, a, a, 1 - 3 * (a) }                                                               \
  }
#define ORBIT_22(weight, a)                                                                        \
  {                                                                                                \
    weight, { a, a, 0.5 - (a), 0.5 - (a) }                                                         \
  }
#define THIRD (1.0 / 3)

/* A row with no orbits is the Gauss rule of its degree. */
typedef struct named_rule {
  const char *name;
  vf_shape shape;
  int degree;
  orbit orbits[MOST_ORBITS];
} named_rule;

/* For a degree, the first row of the shape that reaches it is taken. */
static const named_rule rows[] = {
    {"qf1pT", VF_TRIANGLE, 1, {{1, {THIRD, THIRD, THIRD}}}},
    {"qf2pT", VF_TRIANGLE, 2, {ORBIT_21(THIRD, 0.5)}},
    {"qf5pT",
     VF_TRIANGLE,
     5,
     {{0.225, {THIRD, THIRD, THIRD}},
      ORBIT_21(0.12593918054482717, 0.10128650732345633),
      ORBIT_21(0.13239415278850616, 0.47014206410511505)}},
    {"qf7pT",
     VF_TRIANGLE,
     7,
     {ORBIT_21(0.005127908704604744, 0.0),
      ORBIT_111(0.05580235233234457, 0.7839656651012139, 0.04213828416423685),
      ORBIT_21(0.08398877976673354, 0.47438808617515427),
      ORBIT_21(0.1326119401973059, 0.23856153001807076)}},
    {"qf9pT",
     VF_TRIANGLE,
     9,
     {ORBIT_21(0.025993571032319588, 0.04518900978437668),
      ORBIT_111(0.03535170508919915, 0.7475124727338623, 0.030424361728819852),
      ORBIT_111(0.045469538047619266, 0.13699120126490444, 0.21829007097138078),
      ORBIT_21(0.05161720256902075, 0.4815198347833112),
      ORBIT_21(0.09408007345835616, 0.40360397981794005)}},
    {"qf1pTlump", VF_TRIANGLE, 1, {ORBIT_21(THIRD, 0.0)}},
    {"qf2pT4P1", VF_TRIANGLE, 1, {ORBIT_111(1.0 / 12, 0.25, 0.75), ORBIT_21(1.0 / 6, 0.25)}},
    {"qfV1", VF_TETRAHEDRON, 1, {ORBIT_31(1, 0.25)}},
    {"qfV2", VF_TETRAHEDRON, 2, {ORBIT_31(0.25, 0.1381966011250105)}},
    {"qfV5",
     VF_TETRAHEDRON,
     5,
     {ORBIT_31(6 * 0.012248840519393659, 0.092735250310891221),
      ORBIT_31(6 * 0.018781320953002643, 0.31088591926330061),
      ORBIT_22(6 * 0.0070910034628469103, 0.045503704125649649)}},
    {"qfV1lump", VF_TETRAHEDRON, 1, {ORBIT_31(0.25, 0.0)}},
    {.name = "qf1pE", VF_SEGMENT, 1},
    {.name = "qf2pE", VF_SEGMENT, 3},
    {.name = "qf3pE", VF_SEGMENT, 5},
    {.name = "qf4pE", VF_SEGMENT, 7},
    {.name = "qf5pE", VF_SEGMENT, 9},
    {"qf1pElump", VF_SEGMENT, 1, {{0.5, {0, 1}}}},

    /* For the moments of elements. No script can spell these names. */
    {"triangle, 3 inner points", VF_TRIANGLE, 2, {ORBIT_21(THIRD, 1.0 / 6)}},
    {"triangle, 6 points",
     VF_TRIANGLE,
     4,
     {ORBIT_21(0.22338158967801147, 0.44594849091596489),
      ORBIT_21(0.10995174365532187, 0.091576213509770743)}},
    {"tetrahedron, 5 points", VF_TETRAHEDRON, 3, {ORBIT_31(-0.8, 0.25), ORBIT_31(0.45, 1.0 / 6)}},
};

enum { ROW_COUNT = sizeof rows / sizeof *rows };

typedef struct stored_rule {
  vf_rule rule;
  double *points, *weights;
  double numbers[];
} stored_rule;

typedef _Atomic(stored_rule *) rule_slot;

static stored_rule *rule_new(vf_shape shape, int degree, int room) {
  stored_rule *made = vf_allocate_zeroed(1, sizeof *made + 4 * sizeof(double) * room);
  made->points = made->numbers;
  made->weights = made->numbers + 3L * room;
  made->rule = (vf_rule){shape, degree, 0, made->points, made->weights};
  return made;
}

/* Of threads that build the same rule at once, the first one's is kept. */
static const vf_rule *publish(rule_slot *slot, stored_rule *made) {
  stored_rule *first = NULL;
  if (atomic_compare_exchange_strong(slot, &first, made))
    return &made->rule;
  vf_free(made);
  return &first->rule;
}

static const vf_rule *gauss_rule(vf_shape shape, int degree) {
  static rule_slot slots[VF_SHAPE_COUNT][MOST_GAUSS_POINTS];
  int n = degree / 2 + 1, count = 1;
  if (n > MOST_GAUSS_POINTS)
    vf_fail("the quadrature degree %d is above the limit of %d", degree, 2 * MOST_GAUSS_POINTS - 1);
  stored_rule *made = atomic_load(&slots[shape][n - 1]);
  if (made)
    return &made->rule;
  for (int axis = 0; axis < vf_shapes[shape].dim; axis++)
    count *= n;
  long mark = vf_mark();
  double *numbers = vf_scratch_zeroed(count, 4 * sizeof(double));
  vf_gauss_product(shape, n, numbers, numbers + 3L * count);
  made = rule_new(shape, 2 * n - 1, count);
  memcpy(made->numbers, numbers, 4 * sizeof(double) * count);
  made->rule.count = count;
  vf_unwind(mark);
  return publish(&slots[shape][n - 1], made);
}

static void add_point(stored_rule *made, const double point[3], double weight) {
  for (long p = 0; p < made->rule.count; p++) {
    const double *old = made->points + 3 * p;
    if (old[0] == point[0] && old[1] == point[1] && old[2] == point[2])
      return;
  }
  memcpy(made->points + 3L * made->rule.count, point, 3 * sizeof(double));
  made->weights[made->rule.count++] = weight;
}

/* Tries each choice of one barycentric coordinate for each axis, and keeps those with no repeat. */
static void add_orbit(stored_rule *made, const orbit *points) {
  int dim = vf_shapes[made->rule.shape].dim;
  for (int choice = 0; choice < 1 << 2 * dim; choice++) {
    double point[3] = {0};
    int used = 0;
    for (int axis = 0; axis < dim; axis++) {
      int which = choice >> 2 * axis & 3;
      used = which > dim || (used >> which & 1) ? -1 : used | 1 << which;
      point[axis] = points->coordinates[which];
      if (used < 0)
        break;
    }
    if (used > 0)
      add_point(made, point, points->weight);
  }
}

static const vf_rule *rule_of_row(int index) {
  static rule_slot slots[ROW_COUNT];
  const named_rule *row = &rows[index];
  if (row->orbits[0].weight == 0)
    return gauss_rule(row->shape, row->degree);
  stored_rule *made = atomic_load(&slots[index]);
  if (made)
    return &made->rule;
  made = rule_new(row->shape, row->degree, MOST_SYMMETRIC_POINTS);
  for (int k = 0; k < MOST_ORBITS && row->orbits[k].weight != 0; k++)
    add_orbit(made, &row->orbits[k]);
  return publish(&slots[index], made);
}

const vf_rule *vf_rule_of_degree(vf_shape shape, int degree) {
  for (int index = 0; index < ROW_COUNT; index++)
    if (rows[index].shape == shape && rows[index].degree >= degree)
      return rule_of_row(index);
  return gauss_rule(shape, degree < 0 ? 0 : degree);
}

const vf_rule *vf_rule_named(const char *name) {
  for (int index = 0; index < ROW_COUNT; index++)
    if (strcmp(rows[index].name, name) == 0)
      return rule_of_row(index);
  return NULL;
}
