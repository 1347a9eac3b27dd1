/* The test end of a potential: the points at which a space interpolates, and their weights. */
#include "runtime/bem/trace.h"

#include "runtime/core/error.h"
#include "runtime/core/memory.h"
#include "runtime/linalg/blas.h"

#include <string.h>

typedef struct interpolation {
  vf_trace *trace;
  vf_placed_space placed;
  int first_component;
  int point_count;
  double (*points)[3]; /* the different reference points of all the parts' samples */
  char *taken;         /* [unknown]: by an earlier cell */

  /* The present cell: */
  int *dofs, *pivots;
  double *shares;      /* [unknown][shape] */
  double *functionals; /* [point][channel][shape], and then [point][channel][unknown] */
} interpolation;

static int index_of_point(interpolation *self, const double point[3]) {
  for (int k = 0; k < self->point_count; k++)
    if (vf_squared_distance3(self->points[k], point) == 0)
      return k;
  memcpy(self->points[self->point_count], point, sizeof(double[3]));
  return self->point_count++;
}

/* What a sample takes from each of the components that a script sees. */
static void pull_back(const vf_mesh *mesh, int cell, const vf_element *element,
                      const vf_sample *sample, double weights[3]) {
  if (element->mapping == VF_MAP_IDENTITY) {
    memcpy(weights, sample->weights, sizeof(double[3]));
    return;
  }
  double axes[3][3], dual[3][3];
  vf_mesh_axes(mesh, cell, sample->point, axes);
  vf_axes_dual(mesh->dim, axes, dual);
  double scale = vf_axes_scale(mesh->dim, mesh->space_dim, axes);
  for (int component = 0; component < 3; component++) {
    weights[component] = 0;
    for (int axis = 0; axis < mesh->dim; axis++)
      weights[component] += sample->weights[axis] * (element->mapping == VF_MAP_COVARIANT
                                                         ? axes[axis][component]
                                                         : scale * dual[axis][component]);
  }
}

static void add_samples(interpolation *self, int cell, const vf_space_part *part) {
  const vf_space *space = self->placed.space;
  int components = vf_element_components(part->element, space->mesh->space_dim);
  for (int k = 0; k < part->element->sample_count; k++) {
    const vf_sample *sample = &part->element->samples[k];
    double weights[3] = {0};
    pull_back(space->mesh, cell, part->element, sample, weights);
    long point = index_of_point(self, sample->point), channels = self->trace->channel_count;
    for (int component = 0; component < components; component++) {
      int channel = part->first_component + component - self->first_component;
      if (channel >= 0 && channel < channels)
        self->functionals[(point * channels + channel) * space->size + part->first_shape +
                          sample->shape] += weights[component];
    }
  }
}

/* Where shapes mix unknowns, the cell's functionals follow from inverting its assembly data. */
static void unmix(interpolation *self, int cell, long functional_count) {
  const vf_space *space = self->placed.space;
  long size = space->size, found = 0;
  const long *start = space->share_start + cell * size;
  memset(self->shares, 0, size * size * sizeof(double));
  for (long shape = 0; shape < size; shape++)
    for (long k = start[shape]; k < start[shape + 1]; k++) {
      long local = 0;
      while (local < found && self->dofs[local] != space->shares[k].dof)
        local++;
      if (local == size)
        vf_fail("POT cannot interpolate in this fespace");
      found += local == found;
      self->dofs[local] = space->shares[k].dof;
      self->shares[local * size + shape] += space->shares[k].weight;
    }
  if (!vf_dense_lu(0, size, self->shares, size, self->pivots))
    vf_fail("POT cannot interpolate in this fespace");
  vf_dense_lu_solve(0, 'N', size, self->shares, size, self->pivots, functional_count,
                    self->functionals, size);
}

static void find_functionals(interpolation *self, int cell) {
  const vf_space *space = self->placed.space;
  long size = space->size, count = (long)self->point_count * self->trace->channel_count;
  memset(self->functionals, 0, count * size * sizeof(double));
  for (int part = 0; part < space->part_count; part++)
    add_samples(self, cell, &space->parts[part]);
  if (space->share_start) {
    unmix(self, cell, count);
    return;
  }
  memcpy(self->dofs, space->dofs + cell * size, size * sizeof(int));
  for (long k = 0; space->weights && k < count * size; k++)
    self->functionals[k] /= space->weights[cell * size + k % size];
}

/* Makes a panel of a point that has shares, if there is room. Returns the new count of shares. */
static long add_point(interpolation *self, int cell, long point, long before) {
  vf_trace *trace = self->trace;
  const vf_space *space = self->placed.space;
  long count = before, channels = trace->channel_count;
  for (long channel = 0; channel < channels; channel++) {
    const double *weights = self->functionals + (point * channels + channel) * space->size;
    for (int local = 0; local < space->size; local++) {
      if (weights[local] == 0 || self->taken[self->dofs[local]])
        continue;
      if (trace->shares)
        trace->shares[count] =
            (vf_share){self->placed.first_dof + self->dofs[local], weights[local]};
      count++;
    }
    if (trace->shares)
      trace->share_start[trace->panel_count * channels + channel + 1] = count;
  }
  if (count > before && trace->shares) {
    vf_panel *panel = &trace->panels[trace->panel_count];
    *panel = (vf_panel){.measure = 1, .corners.count = 1, .cell = cell};
    vf_mesh_map(space->mesh, cell, self->points[point], panel->centre);
    memcpy(panel->corners.vertices[0], panel->centre, sizeof panel->centre);
  }
  trace->panel_count += count > before;
  return count;
}

static long sweep_cells(interpolation *self) {
  const vf_space *space = self->placed.space;
  long count = 0;
  self->trace->panel_count = 0;
  memset(self->taken, 0, space->dof_count);
  for (int cell = 0; cell < space->mesh->cell_count; cell++) {
    find_functionals(self, cell);
    for (long point = 0; point < self->point_count; point++)
      count = add_point(self, cell, point, count);
    for (int local = 0; local < space->size; local++)
      self->taken[self->dofs[local]] = 1;
  }
  return count;
}

vf_trace *vf_trace_at_points(vf_placed_space placed, int first_component, int count) {
  const vf_space *space = placed.space;
  vf_trace *trace = vf_scratch_zeroed(1, sizeof *trace);
  trace->channel_count = count;
  trace->nodes = vf_nodes_of(0, 0);
  vf_trace_use_nodes_as_shapes(trace);

  long samples = 0;
  for (int part = 0; part < space->part_count; part++) {
    const vf_element *element = space->parts[part].element;
    if (element->sample_count == 0)
      vf_fail("POT cannot give its values in %s; use a nodal fespace such as P2", element->name);
    samples += element->sample_count;
  }
  interpolation self = {trace,
                        placed,
                        first_component,
                        .points = vf_scratch(samples, sizeof(double[3])),
                        .taken = vf_scratch(space->dof_count, 1),
                        .dofs = vf_scratch(space->size, sizeof(int)),
                        .pivots = vf_scratch(space->size, sizeof(int)),
                        .shares = vf_scratch(space->size, space->size * sizeof(double)),
                        .functionals = vf_scratch(samples * count, space->size * sizeof(double))};
  for (const vf_space_part *part = space->parts; part < space->parts + space->part_count; part++)
    for (int k = 0; k < part->element->sample_count; k++)
      index_of_point(&self, part->element->samples[k].point);

  trace->shares = vf_scratch(sweep_cells(&self), sizeof(vf_share));
  trace->panels = vf_scratch(trace->panel_count, sizeof(vf_panel));
  trace->share_start = vf_scratch_zeroed((trace->panel_count + 1) * count + 1, sizeof(long));
  sweep_cells(&self);
  vf_trace_find_supports(trace, placed);
  return trace;
}
