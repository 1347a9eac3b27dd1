/* Cuts the mesh into slabs with equally many cells, and gives each unknown to the first slab that
 * supports it. Slabs follow the geometry, since numbers that are close need not be close in space;
 * so few cells are visited twice. */
#include "runtime/assemble/ownership.h"

#include "runtime/core/memory.h"

#include <string.h>

enum { BINS = 1 << 14 };

static void destroy_ownership(void *object) {
  vf_ownership *self = object;
  vf_free(self->owners);
  vf_free(self->first);
  vf_free(self->last);
}

/* The last axis that is not much shorter than the longest: grids number that one slowest. */
static int cutting_axis(const double low[3], const double high[3]) {
  int axis = 2;
  for (int other = 1; other >= 0; other--)
    if (high[other] - low[other] > 2 * (high[axis] - low[axis]))
      axis = other;
  return axis;
}

static void cut_into_slabs(const vf_mesh *mesh, int count, uint8_t *slabs) {
  double low[3], high[3];
  vf_mesh_bounds(mesh, low, high);
  int axis = cutting_axis(low, high);
  double scale = (BINS - 1) / (high[axis] - low[axis]);
  uint16_t *bins = vf_scratch((size_t)mesh->cell_count, sizeof *bins);
  long *bin_slabs = vf_scratch_zeroed(BINS, sizeof *bin_slabs);
  for (int cell = 0; cell < mesh->cell_count; cell++) {
    double x = mesh->points[(long)vf_mesh_cell(mesh, cell)[0] * mesh->space_dim + axis];
    bins[cell] = (uint16_t)((x - low[axis]) * scale);
    bin_slabs[bins[cell]]++;
  }
  long before = 0;
  for (int bin = 0; bin < BINS; bin++) {
    long cells = bin_slabs[bin];
    bin_slabs[bin] = (before + cells / 2) * count / mesh->cell_count;
    before += cells;
  }
  for (int cell = 0; cell < mesh->cell_count; cell++)
    slabs[cell] = (uint8_t)bin_slabs[bins[cell]];
}

/* A cell's unknowns are those of its places, from this one up to that of the next cell. */
static long first_place(const vf_space *space, long cell) {
  return space->share_start ? space->share_start[cell * space->size] : cell * space->size;
}

static int unknown_at(const vf_space *space, long place) {
  return space->share_start ? space->shares[place].dof : space->dofs[place];
}

vf_ownership *vf_ownership_new(const vf_space *space, int chunk_count) {
  long mark = vf_mark();
  int cell_count = space->mesh->cell_count;
  vf_ownership *self = vf_object_new(sizeof *self, destroy_ownership);
  self->chunk_count = chunk_count;
  self->owners = vf_allocate((size_t)space->dof_count, 1);
  self->first = vf_allocate((size_t)cell_count, 1);
  self->last = vf_allocate((size_t)cell_count, 1);
  uint8_t *owners = self->owners;
  cut_into_slabs(space->mesh, chunk_count, self->last);
  memset(owners, UINT8_MAX, (size_t)space->dof_count);
  for (int cell = 0; cell < cell_count; cell++) {
    uint8_t slab = self->last[cell];
    for (long k = first_place(space, cell), end = first_place(space, cell + 1); k < end; k++)
      if (owners[unknown_at(space, k)] > slab)
        owners[unknown_at(space, k)] = slab;
  }
  for (int cell = 0; cell < cell_count; cell++) {
    uint8_t first = self->last[cell];
    for (long k = first_place(space, cell), end = first_place(space, cell + 1); k < end; k++)
      if (owners[unknown_at(space, k)] < first)
        first = owners[unknown_at(space, k)];
    self->first[cell] = first;
  }
  return vf_unwind_keeping(mark, self);
}
