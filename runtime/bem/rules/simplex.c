/* Nearest points of simplices, by trying each place where they can lie. */
#include "runtime/bem/rules/simplex.h"

#include <string.h>

void vf_simplex_point(const vf_simplex *simplex, const double weights[3], double x[3]) {
  x[0] = x[1] = x[2] = 0;
  for (int vertex = 0; vertex < simplex->count; vertex++)
    for (int axis = 0; axis < 3; axis++)
      x[axis] += weights[vertex] * simplex->vertices[vertex][axis];
}

double vf_simplex_ball(const vf_simplex *simplex, double centre[3]) {
  double share = 1.0 / simplex->count, widest = 0;
  vf_simplex_point(simplex, (double[]){share, share, share}, centre);
  for (int vertex = 0; vertex < simplex->count; vertex++) {
    double squared = vf_squared_distance3(centre, simplex->vertices[vertex]);
    widest = squared > widest ? squared : widest;
  }
  return sqrt(widest);
}

/* Edge i leads from vertex i to the next. */
static int edge_count(const vf_simplex *simplex) {
  return simplex->count == 3 ? 3 : simplex->count - 1;
}

static void edge_vector(const vf_simplex *simplex, int edge, double along[3]) {
  vf_subtract3(simplex->vertices[(edge + 1) % 3], simplex->vertices[edge], along);
}

static void weights_on_edge(int edge, double t, double weights[3]) {
  weights[edge] = 1 - t;
  weights[(edge + 1) % 3] = t;
  weights[(edge + 2) % 3] = 0;
}

static void plane_normal(const vf_simplex *triangle, double normal[3]) {
  double first[3], second[3];
  edge_vector(triangle, 0, first);
  edge_vector(triangle, 1, second);
  vf_cross3(first, second, normal);
}

/* The squared distance to the triangle's plane if the foot lies inside it, and else -1. */
static double project(const vf_simplex *triangle, const double x[3], double weights[3]) {
  double normal[3], along[3], offset[3], area[3];
  plane_normal(triangle, normal);
  double scale = 1 / vf_dot3(normal, normal);
  for (int edge = 0; edge < 3; edge++) {
    edge_vector(triangle, edge, along);
    vf_subtract3(x, triangle->vertices[edge], offset);
    vf_cross3(along, offset, area);
    weights[(edge + 2) % 3] = vf_dot3(area, normal) * scale;
    if (!(weights[(edge + 2) % 3] >= 0))
      return -1;
  }
  double height = vf_dot3(offset, normal);
  return height * height * scale;
}

double vf_simplex_nearest(const vf_simplex *simplex, const double x[3], double weights[3]) {
  double best = simplex->count == 3 ? project(simplex, x, weights) : -1;
  if (best >= 0)
    return sqrt(best);
  best = vf_squared_distance3(x, simplex->vertices[0]);
  weights_on_edge(0, 0, weights);
  for (int edge = 0; edge < edge_count(simplex); edge++) {
    double along[3], offset[3];
    edge_vector(simplex, edge, along);
    vf_subtract3(x, simplex->vertices[edge], offset);
    double t = vf_dot3(offset, along) / vf_dot3(along, along);
    t = t < 0 ? 0 : t > 1 ? 1 : t;
    for (int axis = 0; axis < 3; axis++)
      offset[axis] -= t * along[axis];
    if (vf_dot3(offset, offset) < best) {
      best = vf_dot3(offset, offset);
      weights_on_edge(edge, t, weights);
    }
  }
  return sqrt(best);
}

typedef struct search {
  const vf_simplex *pair;
  double tolerance, distance;
  vf_contact *contact;
} search;

/* Tries the point at `t` along an edge of one simplex against the whole of the other. */
static void try_point(search *self, int end, int edge, double t) {
  if (self->distance <= self->tolerance || !(t >= 0 && t < 1))
    return;
  vf_contact contact;
  double x[3];
  weights_on_edge(edge, t, contact.weights[end]);
  vf_simplex_point(&self->pair[end], contact.weights[end], x);
  double distance = vf_simplex_nearest(&self->pair[!end], x, contact.weights[!end]);
  if (distance < self->distance * (1 - 1e-9)) {
    self->distance = distance;
    *self->contact = contact;
  }
}

/* Tries where an edge meets the plane through `origin`. */
static void try_crossing(search *self, int end, int edge, const double origin[3],
                         const double normal[3]) {
  double along[3], offset[3];
  edge_vector(&self->pair[end], edge, along);
  vf_subtract3(origin, self->pair[end].vertices[edge], offset);
  try_point(self, end, edge, vf_dot3(offset, normal) / vf_dot3(along, normal));
}

/* A line is nearest to another where it meets the plane of that one and their common normal. */
static void try_edges(search *self, int edge, int other_edge) {
  double along[3], other[3], common[3], normal[3];
  edge_vector(&self->pair[0], edge, along);
  edge_vector(&self->pair[1], other_edge, other);
  vf_cross3(along, other, common);
  vf_cross3(other, common, normal);
  try_crossing(self, 0, edge, self->pair[1].vertices[other_edge], normal);
}

double vf_simplex_closest(const vf_simplex pair[2], double tolerance, vf_contact *contact) {
  search self = {pair, tolerance, INFINITY, contact};
  memset(contact, 0, sizeof *contact);
  for (int end = 0; end < 2; end++)
    for (int vertex = 0; vertex < pair[end].count; vertex++)
      try_point(&self, end, vertex, 0);
  for (int edge = 0; edge < edge_count(&pair[0]); edge++)
    for (int other = 0; other < edge_count(&pair[1]); other++)
      try_edges(&self, edge, other);
  for (int end = 0; end < 2; end++) {
    if (pair[!end].count < 3)
      continue;
    double normal[3];
    plane_normal(&pair[!end], normal);
    for (int edge = 0; edge < edge_count(&pair[end]); edge++)
      try_crossing(&self, end, edge, pair[!end].vertices[0], normal);
  }
  return self.distance;
}

double vf_simplex_gap_along(const vf_simplex pair[2], const double direction[3]) {
  double lowest = INFINITY, highest = -INFINITY, length = sqrt(vf_dot3(direction, direction));
  for (int vertex = 0; vertex < pair[0].count; vertex++) {
    double height = vf_dot3(pair[0].vertices[vertex], direction);
    lowest = height < lowest ? height : lowest;
  }
  for (int vertex = 0; vertex < pair[1].count; vertex++) {
    double height = vf_dot3(pair[1].vertices[vertex], direction);
    highest = height > highest ? height : highest;
  }
  return length > 0 ? (lowest - highest) / length : 0;
}
