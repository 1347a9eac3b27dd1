/* Quadrature points in the simplices that a level cuts. The level is linear on each.
 *
 * A simplex is split where the level crosses one of its edges, again and again, until each part
 * has one sign. The zero set is made of facets of the positive parts, so that a facet of the mesh
 * on which the level vanishes counts once. */
#include "runtime/assemble/domain.h"
#include "runtime/core/memory.h"
#include "runtime/mesh/geometry.h"

#include <string.h>

typedef struct corner {
  double reference[3], level;
} corner;

typedef struct simplex {
  corner corners[4];
} simplex;

typedef struct cutter {
  const vf_domain *domain;
  vf_piece piece; /* with no arrays while the points are counted */
  int cell;
  double normal[3];
} cutter;

static double measure_of(const cutter *self, const corner *corners) {
  const vf_domain *domain = self->domain;
  double origin[3], end[3], axes[3][3] = {{0}};
  vf_mesh_map(domain->mesh, self->cell, corners[0].reference, origin);
  for (int axis = 0; axis < domain->dim; axis++) {
    vf_mesh_map(domain->mesh, self->cell, corners[axis + 1].reference, end);
    vf_subtract3(end, origin, axes[axis]);
  }
  return fabs(vf_axes_scale(domain->dim, 3, axes)) * vf_shapes[domain->rule->shape].measure;
}

static void add_points(cutter *self, const corner *corners) {
  const vf_rule *rule = self->domain->rule;
  vf_piece *piece = &self->piece;
  long first = piece->count;
  piece->count += rule->count;
  if (!piece->cells)
    return;
  double measure = measure_of(self, corners);
  for (int q = 0; q < rule->count; q++) {
    long place = first + q;
    piece->cells[place] = self->cell;
    piece->measures[place] = measure * rule->weights[q];
    if (piece->normals)
      memcpy(piece->normals + 3 * place, self->normal, sizeof self->normal);
    for (int c = 0; c < 3; c++) {
      double origin = corners[0].reference[c], x = origin;
      for (int axis = 0; axis < self->domain->dim; axis++)
        x += rule->points[3 * q + axis] * (corners[axis + 1].reference[c] - origin);
      piece->scattered[3 * place + c] = x;
    }
  }
}

static void cut(cutter *self, simplex whole) {
  int size = self->domain->mesh->cell_size, below = -1, above = -1, zero_count = 0;
  corner zeros[4] = {0};
  for (int i = 0; i < size; i++) {
    if (whole.corners[i].level < 0)
      below = i;
    else if (whole.corners[i].level > 0)
      above = i;
    else
      zeros[zero_count++] = whole.corners[i];
  }
  if (below >= 0 && above >= 0) {
    const corner *a = &whole.corners[below], *b = &whole.corners[above];
    double share = a->level / (a->level - b->level);
    corner crossing = {{0}, 0};
    for (int c = 0; c < 3; c++)
      crossing.reference[c] = a->reference[c] + share * (b->reference[c] - a->reference[c]);
    simplex other = whole;
    whole.corners[below] = other.corners[above] = crossing;
    cut(self, whole);
    cut(self, other);
  } else if (self->domain->kind == VF_DOMAIN_BELOW_LEVEL) {
    if (below >= 0)
      add_points(self, whole.corners);
  } else if (above >= 0 && zero_count == size - 1) {
    add_points(self, zeros);
  }
}

/* The direction in which the level rises. */
static void find_normal(cutter *self, const simplex *cell) {
  const vf_mesh *mesh = self->domain->mesh;
  double axes[3][3], dual[3][3], *normal = self->normal;
  vf_mesh_axes(mesh, self->cell, cell->corners[0].reference, axes);
  vf_axes_dual(mesh->dim, axes, dual);
  for (int c = 0; c < 3; c++) {
    normal[c] = 0;
    for (int axis = 0; axis < mesh->dim; axis++)
      normal[c] += (cell->corners[axis + 1].level - cell->corners[0].level) * dual[axis][c];
  }
  double length = sqrt(vf_dot3(normal, normal));
  for (int c = 0; c < 3; c++)
    normal[c] /= length;
}

typedef struct signs {
  int below, above;
} signs;

static signs count_signs(const vf_domain *domain, int cell) {
  const double *level = domain->level->data;
  const int *vertices = vf_mesh_cell(domain->mesh, cell);
  signs counts = {0};
  for (int i = 0; i < domain->mesh->cell_size; i++) {
    counts.below += level[vertices[i]] < 0;
    counts.above += level[vertices[i]] > 0;
  }
  return counts;
}

int vf_level_set_holds(const vf_domain *domain, int cell) {
  signs counts = count_signs(domain, cell);
  return counts.below && !counts.above;
}

static void cut_cells(cutter *self) {
  const vf_domain *domain = self->domain;
  const vf_mesh *mesh = domain->mesh;
  const double *level = domain->level->data;
  self->piece.count = 0;
  for (int cell = 0; cell < mesh->cell_count; cell++) {
    int above = count_signs(domain, cell).above;
    if (!above || above == mesh->cell_size || !vf_domain_has_label(domain, mesh->regions[cell]))
      continue;
    simplex whole = {0};
    for (int i = 0; i < mesh->cell_size; i++) {
      memcpy(whole.corners[i].reference, vf_shapes[mesh->shape].vertices[i], sizeof(double[3]));
      whole.corners[i].level = level[vf_mesh_cell(mesh, cell)[i]];
    }
    self->cell = cell;
    if (self->piece.normals)
      find_normal(self, &whole);
    cut(self, whole);
  }
}

vf_piece vf_level_set_points(const vf_domain *domain) {
  static const double whole_weight = 1;
  cutter self = {.domain = domain,
                 .piece = {.facet = -1, .point_count = 1, .weights = &whole_weight}};
  cut_cells(&self);
  size_t count = (size_t)self.piece.count;
  self.piece.cells = vf_scratch(count, sizeof(int));
  self.piece.scattered = vf_scratch(count, sizeof(double[3]));
  self.piece.measures = vf_scratch(count, sizeof(double));
  if (domain->kind == VF_DOMAIN_ON_LEVEL)
    self.piece.normals = vf_scratch(count, sizeof(double[3]));
  cut_cells(&self);
  return self.piece;
}
