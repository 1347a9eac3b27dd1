/* Faces that see each other around an edge form shells. A shell of positive volume is the outer
 * wall of a compartment; any other belongs to the smallest such wall around it. */
#include "runtime/modules/compartments.h"

#include "runtime/core/ints.h"
#include "runtime/core/memory.h"
#include "runtime/mesh/geometry.h"

#include <stdbool.h>
#include <stdlib.h>

typedef struct vf_shell {
  int face_count, *faces; /* without those whose reverse is in the shell too */
  int first_face;
  int component; /* the same for shells that touch along an edge */
  int compartment;
  double volume, low[3], high[3];
} shell;

/* A triangle, as one of those around an edge. */
typedef struct blade {
  int edge;
  int front; /* the face that looks towards greater angles */
  double angle;
} blade;

static const double *point_of(const vf_mesh *surface, int vertex) {
  return surface->points + 3L * vertex;
}

static blade blade_of(const vf_mesh *surface, int triangle, int corner, int edge) {
  const int *vertices = vf_mesh_cell(surface, triangle);
  int from = vertices[(corner + 1) % 3], to = vertices[(corner + 2) % 3], least = 0;
  const double *start = point_of(surface, from < to ? from : to);
  double axis[3], spoke[3], across[3] = {0}, first[3], second[3];
  vf_subtract3(point_of(surface, from < to ? to : from), start, axis);
  vf_subtract3(point_of(surface, vertices[corner]), start, spoke);
  for (int k = 1; k < 3; k++)
    least = fabs(axis[k]) < fabs(axis[least]) ? k : least;
  across[least] = 1 / sqrt(vf_dot3(axis, axis));
  vf_cross3(axis, across, first);
  vf_cross3(axis, first, second);
  double angle = atan2(vf_dot3(spoke, second) * across[least], vf_dot3(spoke, first));
  return (blade){edge, 2 * triangle + (from > to), angle};
}

static int compare_blades(const void *first, const void *second) {
  const blade *a = first, *b = second;
  if (a->edge != b->edge)
    return a->edge - b->edge;
  return a->angle != b->angle ? (a->angle > b->angle) - (a->angle < b->angle) : a->front - b->front;
}

static int *new_sets(int count) {
  int *parents = vf_scratch((size_t)count, sizeof *parents);
  for (int i = 0; i < count; i++)
    parents[i] = i;
  return parents;
}

/* Unites the faces of each shell, and the triangles of each component. */
static void unite_around_edges(const vf_mesh *surface, int *faces, int *triangles) {
  int count = 3 * surface->cell_count;
  const int *edges = vf_mesh_entities(surface, 1)->of_cell;
  blade *blades = vf_scratch((size_t)count, sizeof *blades);
  for (int i = 0; i < count; i++) {
    const int *ends = vf_shapes[VF_TRIANGLE].edges[i % 3];
    blades[i] = blade_of(surface, i / 3, 3 - ends[0] - ends[1], edges[i]);
  }
  qsort(blades, (size_t)count, sizeof *blades, compare_blades);
  for (int i = 0, first = 0; i < count; i++) {
    first = blades[i].edge == blades[first].edge ? first : i;
    int next = i + 1 < count && blades[i + 1].edge == blades[i].edge ? i + 1 : first;
    vf_sets_unite(faces, blades[i].front, blades[next].front ^ 1);
    vf_sets_unite(triangles, blades[i].front / 2, blades[next].front / 2);
  }
}

/* The corners of a face from `origin`, and their determinant: positive if it looks at `origin`. */
static double corners_from(const vf_mesh *surface, int face, const double origin[3],
                           double corners[3][3]) {
  double normal[3];
  for (int k = 0; k < 3; k++)
    vf_subtract3(point_of(surface, vf_mesh_cell(surface, face / 2)[k]), origin, corners[k]);
  vf_cross3(corners[0], corners[1], normal);
  return (face % 2 ? 1 : -1) * vf_dot3(normal, corners[2]);
}

static void add_face(const vf_mesh *surface, shell *self, int face) {
  double corners[3][3];
  const double *origin = point_of(surface, vf_mesh_cell(surface, self->first_face / 2)[0]);
  self->volume += corners_from(surface, face, origin, corners) / 6;
  for (int k = 0; k < 3; k++)
    for (int axis = 0; axis < 3; axis++) {
      self->low[axis] = fmin(self->low[axis], origin[axis] + corners[k][axis]);
      self->high[axis] = fmax(self->high[axis], origin[axis] + corners[k][axis]);
    }
  self->faces[self->face_count++] = face;
}

/* Leaves the shell of each face in `of_face`. */
static void find_shells(vf_compartments *self) {
  int count = 2 * self->surface->cell_count, *of_face = self->of_face;
  int *faces = new_sets(count), *triangles = new_sets(count / 2);
  int *sizes = vf_scratch_zeroed((size_t)count, sizeof *sizes);
  unite_around_edges(self->surface, faces, triangles);
  for (int face = 0; face < count; face++) {
    of_face[face] = faces[face] == face ? self->shell_count++ : of_face[vf_set_root(faces, face)];
    sizes[of_face[face]]++;
  }
  self->shells = vf_scratch((size_t)self->shell_count, sizeof(shell));
  for (int face = 0; face < count; face++)
    if (faces[face] == face)
      self->shells[of_face[face]] =
          (shell){.faces = vf_scratch((size_t)sizes[of_face[face]], sizeof(int)),
                  .first_face = face,
                  .component = vf_set_root(triangles, face / 2),
                  .low = {INFINITY, INFINITY, INFINITY},
                  .high = {-INFINITY, -INFINITY, -INFINITY}};
  for (int face = 0; face < count; face++)
    if (of_face[face] != of_face[face ^ 1])
      add_face(self->surface, &self->shells[of_face[face]], face);
}

/* By the solid angle that the wall fills, which is 4 pi inside and 0 outside. */
static bool surrounds(const vf_mesh *surface, const shell *wall, const double x[3]) {
  for (int axis = 0; axis < 3; axis++)
    if (x[axis] < wall->low[axis] || x[axis] > wall->high[axis])
      return false;
  double half_angle = 0;
  for (int i = 0; i < wall->face_count; i++) {
    double corners[3][3], product = 1, sum = 0;
    double determinant = corners_from(surface, wall->faces[i], x, corners);
    for (int k = 0; k < 3; k++) {
      double length = sqrt(vf_dot3(corners[k], corners[k]));
      product *= length;
      sum += length * vf_dot3(corners[(k + 1) % 3], corners[(k + 2) % 3]);
    }
    half_angle += atan2(determinant, product + sum);
  }
  return half_angle > M_PI;
}

static int compartment_around(const vf_compartments *self, const double x[3], int other_than) {
  const shell *best = NULL;
  for (const shell *wall = self->shells; wall < self->shells + self->shell_count; wall++)
    if (wall->volume > 0 && wall->component != other_than &&
        (!best || wall->volume < best->volume) && surrounds(self->surface, wall, x))
      best = wall;
  return best ? best->compartment : -1;
}

int vf_compartment_at(const vf_compartments *compartments, const double x[3]) {
  return compartment_around(compartments, x, -1);
}

vf_compartments vf_find_compartments(const vf_mesh *surface) {
  vf_compartments self = {.surface = surface,
                          .of_face = vf_scratch(2 * (size_t)surface->cell_count, sizeof(int))};
  find_shells(&self);
  shell *end = self.shells + self.shell_count;
  for (shell *wall = self.shells; wall < end; wall++)
    wall->compartment = wall->volume > 0 ? self.count++ : -1;
  self.volumes = vf_scratch_zeroed((size_t)self.count, sizeof(double));
  for (shell *wall = self.shells; wall < end; wall++) {
    double centre[3];
    vf_mesh_map(surface, wall->first_face / 2, (const double[3]){1.0 / 3, 1.0 / 3}, centre);
    if (wall->volume <= 0)
      wall->compartment = compartment_around(&self, centre, wall->component);
    if (wall->compartment >= 0)
      self.volumes[wall->compartment] += wall->volume;
  }
  for (int face = 0; face < 2 * surface->cell_count; face++)
    self.of_face[face] = self.shells[self.of_face[face]].compartment;
  return self;
}
