/* Cones and halves. All coordinates are taken from the test cell's first vertex. */
#include "runtime/bem/rules/pieces.h"

#include "runtime/core/error.h"

#include <string.h>

/* Faces that are closer than this fraction of their size almost touch. */
#define ALMOST_TOUCHING 0.1

/* Cells that are closer than this fraction of their size touch: mesh files are rounded. */
#define TOUCHING 1e-6

/* The same as a fraction of the coordinates, which alone counts for the point of a potential. */
#define ROUNDING 1e-13

/* As fractions of a curved cell: what may be left out around a point that lies on it, and the least
 * that another cell can be told apart from it by. */
#define AROUND_POINT 1e-9
#define NARROWEST_GAP 0.01

typedef struct cutting {
  const vf_cutter *cutter;
  const double *origin;
  double tolerance;
  int most_touches;
  double smallest; /* the radius at which halving curved faces ends */
} cutting;

typedef struct balls {
  double centres[2][3], radii[2];
} balls;

static balls balls_of(const vf_simplex faces[2]) {
  balls found;
  for (int end = 0; end < 2; end++)
    found.radii[end] = vf_simplex_ball(&faces[end], found.centres[end]);
  return found;
}

static int longest_edge(const vf_simplex *face) {
  int best = 0;
  double longest = 0;
  for (int edge = 0; face->count == 3 && edge < 3; edge++) {
    double squared = vf_squared_distance3(face->vertices[edge], face->vertices[(edge + 1) % 3]);
    if (squared > longest * (1 + 1e-9)) {
      longest = squared;
      best = edge;
    }
  }
  return best;
}

static void move_halfway(double rows[3][3], int moved, int towards) {
  for (int k = 0; k < 3; k++)
    rows[moved][k] = (rows[moved][k] + rows[towards][k]) / 2;
}

static _Noreturn void refuse_curved(const cutting *self, const double x[3]) {
  vf_fail("curved cells must meet in whole edges and vertices, or else lie apart by a fiftieth of "
          "their size, which is not so near (%g, %g, %g)",
          x[0] + self->origin[0], x[1] + self->origin[1], x[2] + self->origin[2]);
}

static void cut_apart(const cutting *self, const vf_pair_piece *piece, const balls *around) {
  const vf_rung *rungs[2] = {NULL, NULL};
  const double *bends = self->cutter->bends, *radii = around->radii;
  double bulges = bends[0] * radii[0] * radii[0] + bends[1] * radii[1] * radii[1];
  int too_near = -1;
  for (int end = 0; end < 2; end++) {
    const vf_ladder *ladder = &self->cutter->ladders[end][piece->faces[end].count - 1];
    double foot[3], distance = vf_simplex_nearest(&piece->faces[!end], around->centres[end], foot);
    distance -= bulges;
    int rung = vf_ladder_choose(ladder, around->radii[end], around->radii[end] > 0 ? distance : 0);
    if (rung < ladder->count)
      rungs[end] = &ladder->rungs[rung];
    else if (too_near < 0 || around->radii[end] > around->radii[too_near])
      too_near = end;
  }
  if (too_near < 0) {
    self->cutter->take(self->cutter->context, piece, rungs);
    return;
  }
  if (radii[too_near] < self->smallest && self->most_touches > 1)
    refuse_curved(self, around->centres[too_near]);
  if (radii[too_near] < self->smallest)
    return;
  if (bends[!too_near] * radii[!too_near] * radii[!too_near] > radii[too_near])
    too_near = !too_near;
  int edge = longest_edge(&piece->faces[too_near]), tips[2] = {edge, (edge + 1) % 3};
  for (int k = 0; k < 2; k++) {
    vf_pair_piece half = *piece;
    half.fraction /= 2;
    move_halfway(half.faces[too_near].vertices, tips[k], tips[!k]);
    move_halfway(half.in_cell[too_near], tips[k], tips[!k]);
    if (self->cutter->place)
      self->cutter->place(self->cutter->context, too_near, half.in_cell[too_near][tips[k]],
                          half.faces[too_near].vertices[tips[k]]);
    balls smaller = *around;
    smaller.radii[too_near] = vf_simplex_ball(&half.faces[too_near], smaller.centres[too_near]);
    cut_apart(self, &half, &smaller);
  }
}

static vf_apex apex_at(const vf_pair_piece *piece, const vf_contact *contact) {
  vf_apex apex = {0};
  double points[2][3];
  for (int end = 0; end < 2; end++) {
    vf_simplex_point(&piece->faces[end], contact->weights[end], points[end]);
    for (int vertex = 0; vertex < piece->faces[end].count; vertex++)
      for (int k = 0; k < 3; k++)
        apex.in_cell[end][k] += contact->weights[end][vertex] * piece->in_cell[end][vertex][k];
  }
  vf_subtract3(points[VF_TEST_END], points[VF_TRIAL_END], apex.gap);
  return apex;
}

static void cut(const cutting *self, const vf_pair_piece *piece);

/* `closeness` is 0 where the faces touch. */
static void cut_into_cones(const cutting *self, const vf_pair_piece *piece, const balls *around,
                           const vf_contact *contact, double closeness) {
  int touches = closeness == 0, dim = piece->faces[0].count + piece->faces[1].count - 2;
  if (dim == 0 || (touches && piece->touch_count == self->most_touches))
    return; /* the piece is flat to within the tolerance */
  vf_pair_piece cone = *piece;
  cone.apexes[cone.apex_count] = apex_at(piece, contact);
  cone.apexes[cone.apex_count++].closeness = closeness;
  cone.touch_count += touches;
  for (int end = 0; end < 2; end++) {
    int last = piece->faces[end].count - 1;
    double thinnest = touches ? self->tolerance / 4 : around->radii[end] * 1e-15;
    for (int vertex = 0; last > 0 && vertex <= last; vertex++) {
      // NOLINTNEXTLINE(clang-analyzer-core.*): a face has 3 vertices at most
      double height = contact->weights[end][vertex];
      if (height * around->radii[end] <= thinnest)
        continue;
      vf_pair_piece base = cone;
      base.fraction *= height * last / dim;
      base.faces[end].count = last;
      memcpy(base.faces[end].vertices[vertex], cone.faces[end].vertices[last], sizeof(double[3]));
      memcpy(base.in_cell[end][vertex], cone.in_cell[end][last], sizeof(double[3]));
      cut(self, &base);
    }
  }
}

static void check_assumption(const cutting *self, const vf_pair_piece *piece,
                             const vf_contact *contact) {
  const vf_strategy *strategy = self->cutter->strategy;
  if (!strategy->assumption)
    return;
  double x[3];
  vf_simplex_point(&piece->faces[0], contact->weights[0], x);
  vf_fail("quadstrat = \"%s\" assumes that %s, which is not so at (%g, %g, %g); use \"auto\"",
          strategy->name, strategy->assumption, x[0] + self->origin[0], x[1] + self->origin[1],
          x[2] + self->origin[2]);
}

/* Cells with the same vertices must also have the same curve between them. */
static void check_curves_meet(const cutting *self, const vf_pair_piece *piece) {
  double points[2][3];
  for (int end = 0; end < 2; end++) {
    double middle[3] = {0};
    for (int k = 0; k < 3 * piece->touch_count; k++)
      middle[k % 3] += piece->apexes[k / 3].in_cell[end][k % 3] / piece->touch_count;
    self->cutter->place(self->cutter->context, end, middle, points[end]);
  }
  if (sqrt(vf_squared_distance3(points[0], points[1])) > self->tolerance)
    refuse_curved(self, points[0]);
}

static void cut_curved(const cutting *self, const vf_pair_piece *piece) {
  balls around = balls_of(piece->faces);
  vf_contact contact;
  if (vf_find_shared_vertex(piece->faces, self->tolerance, &contact)) {
    cut_into_cones(self, piece, &around, &contact, 0);
    return;
  }
  if (piece->touch_count > 1)
    check_curves_meet(self, piece);
  cut_apart(self, piece, &around);
}

static void cut(const cutting *self, const vf_pair_piece *piece) {
  if (self->cutter->place) {
    cut_curved(self, piece);
    return;
  }
  vf_contact_finder *find = self->cutter->strategy->find;
  balls around = balls_of(piece->faces);
  vf_contact contact;
  if (find && find(piece->faces, self->tolerance, &contact)) {
    cut_into_cones(self, piece, &around, &contact, 0);
    return;
  }
  double size = fmax(around.radii[0], around.radii[1]), between[3];
  double apart = fmax(ALMOST_TOUCHING * size, self->tolerance);
  vf_subtract3(around.centres[0], around.centres[1], between);
  double distance = vf_simplex_gap_along(piece->faces, between);
  if (distance <= apart)
    distance = vf_simplex_closest(piece->faces, self->tolerance, &contact);
  if (distance > apart) {
    cut_apart(self, piece, &around);
  } else if (distance > self->tolerance) {
    cut_into_cones(self, piece, &around, &contact, distance / (2 * size));
  } else {
    check_assumption(self, piece, &contact);
    cut_into_cones(self, piece, &around, &contact, 0);
  }
}

void vf_cut_pair(const vf_cutter *cutter, const vf_simplex *test, const vf_simplex *trial) {
  const double *origin = test->vertices[0];
  vf_pair_piece whole = {.faces = {*test, *trial}, .fraction = 1};
  for (int end = 0; end < 2; end++)
    for (int vertex = 0; vertex < whole.faces[end].count; vertex++) {
      vf_subtract3(whole.faces[end].vertices[vertex], origin, whole.faces[end].vertices[vertex]);
      whole.in_cell[end][vertex][vertex] = 1;
    }
  balls around = balls_of(whole.faces);
  double tolerance = TOUCHING * fmin(around.radii[0], around.radii[1]) +
                     ROUNDING * (sqrt(vf_dot3(origin, origin)) + around.radii[1]);
  int fewest = test->count < trial->count ? test->count : trial->count;
  double smallest = fewest == 1 ? AROUND_POINT * around.radii[1]
                                : NARROWEST_GAP * fmin(around.radii[0], around.radii[1]);
  cut(&(cutting){cutter, origin, tolerance, fewest, cutter->place ? smallest : 0}, &whole);
}
