/* Quadrature points in the simplices that a level cuts. The level is linear on each.
 *
 * The zero set is made of facets of the positive parts, so that a facet of the mesh
 * on which the level vanishes counts once. */
#include "runtime/assemble/parts.h"
#include "runtime/core/memory.h"
#include "runtime/mesh/geometry.h"

#include <string.h>

typedef struct cutter {
  const vf_domain *domain;
  vf_piece piece; /* with no arrays while the points are counted */
  int cell;
  double normal[3];
} cutter;

static void take_part(void *context, const vf_cell_part *part) {
  cutter *self = context;
  vf_piece *piece = &self->piece;
  vf_cell_part zeros = {0};
  double sum = 0;
  for (int i = 0; i < part->size; i++) {
    sum += part->corners[i].level;
    if (part->corners[i].level == 0)
      zeros.corners[zeros.size++] = part->corners[i];
  }
  long first = piece->count;
  if (self->domain->kind == VF_DOMAIN_BELOW_LEVEL && sum < 0)
    vf_points_add(piece, self->domain, self->cell, part);
  if (self->domain->kind == VF_DOMAIN_ON_LEVEL && sum > 0 && zeros.size == part->size - 1)
    vf_points_add(piece, self->domain, self->cell, &zeros);
  for (long place = first; piece->normals && place < piece->count; place++)
    memcpy(piece->normals + 3 * place, self->normal, sizeof self->normal);
}

/* The direction in which the level rises. */
static void find_normal(cutter *self, const vf_cell_part *cell) {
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
  for (int cell = 0; cell < mesh->cell_count; cell++) {
    int above = count_signs(domain, cell).above;
    if (!above || above == mesh->cell_size || !vf_domain_has_label(domain, mesh->regions[cell]))
      continue;
    vf_cell_part whole = {.size = mesh->cell_size};
    for (int i = 0; i < mesh->cell_size; i++) {
      memcpy(whole.corners[i].reference, vf_shapes[mesh->shape].vertices[i], sizeof(double[3]));
      whole.corners[i].level = level[vf_mesh_cell(mesh, cell)[i]];
    }
    self->cell = cell;
    if (self->piece.normals)
      find_normal(self, &whole);
    vf_cut_part(whole, take_part, self);
  }
}

vf_piece vf_level_set_points(const vf_domain *domain) {
  cutter self = {.domain = domain, .piece = vf_points_begin(-1)};
  cut_cells(&self);
  if (domain->kind == VF_DOMAIN_ON_LEVEL)
    self.piece.normals = vf_scratch((size_t)self.piece.count, sizeof(double[3]));
  vf_points_allocate(&self.piece);
  cut_cells(&self);
  return self.piece;
}
