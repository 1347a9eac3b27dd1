/* It shares only the shape functions and the rule with the real assembler. */
#include "tests/unit/reference_assembler.h"

#include "runtime/core/memory.h"
#include "runtime/mesh/geometry.h"

#include <complex.h>
#include <math.h>

typedef struct point {
  const vf_mesh *mesh;
  int cell;
  const double *reference;
} point;

/* The values of the basis functions that live on the point's cell, by unknown. */
typedef struct basis {
  int count;
  vf_share *values;
} basis;

static vf_complex coefficient_at(coefficient kind, point at) {
  double x[3];
  vf_mesh_map(at.mesh, at.cell, at.reference, x);
  switch (kind) {
  case MINUS_ONE: return -1;
  case PARAMETER: return PARAMETER_VALUE;
  case REGION: return 1 + at.mesh->regions[at.cell];
  case POLYNOMIAL: return x[0] - 2 * x[1];
  case WAVE: return 2 + sin(3 * x[0]) * x[1];
  case PHASE: return cexp(I * x[0]);
  default: return 1;
  }
}

static double measure_at(point at) {
  double axes[3][3];
  vf_mesh_axes(at.mesh, at.cell, at.reference, axes);
  return vf_axes_scale(at.mesh->dim, at.mesh->space_dim, axes) * vf_shapes[at.mesh->shape].measure;
}

static basis basis_at(vf_space_list list, int component, vf_derivative derivative, point at) {
  vf_component where = vf_space_list_component(list, component);
  const vf_space *space = where.space;
  basis found = {0, vf_scratch((size_t)where.size * (size_t)where.size, sizeof(vf_share))};
  if (!space) {
    found.values[found.count++] = (vf_share){0, 1};
    return found;
  }
  double *shapes = vf_scratch((size_t)space->size, sizeof(double[VF_LANES]));
  vf_batch batch = {at.mesh, 1, &at.cell, .point_count = 1, .scattered = at.reference};
  vf_space_tabulate(space, &batch, where.component, derivative, shapes);
  int start = vf_space_list_start(list, where.index);
  for (long i = 0; i < space->size; i++) {
    long place = (long)at.cell * space->size + i;
    double value = shapes[i * VF_LANES];
    if (!space->share_start) {
      found.values[found.count++] = (vf_share){
          start + space->dofs[place], space->weights ? value * space->weights[place] : value};
      continue;
    }
    for (long k = space->share_start[place]; k < space->share_start[place + 1]; k++)
      found.values[found.count++] =
          (vf_share){start + space->shares[k].dof, value * space->shares[k].weight};
  }
  return found;
}

vf_complex *reference_matrix(const vf_mesh *mesh, const vf_rule *rule, const summand *form,
                             vf_space_list test, vf_space_list trial) {
  long rows = test.count ? vf_space_list_start(test, test.count) : 1;
  long columns = trial.count ? vf_space_list_start(trial, trial.count) : 1;
  vf_complex *matrix = vf_scratch_zeroed((size_t)(rows * columns), sizeof *matrix);
  for (int cell = 0; cell < mesh->cell_count; cell++)
    for (long q = 0; q < rule->count; q++)
      for (const summand *term = form; term->coefficient != END; term++) {
        long mark = vf_mark();
        point at = {mesh, cell, rule->points + 3 * q};
        vf_complex factor =
            rule->weights[q] * measure_at(at) * coefficient_at(term->coefficient, at);
        basis v = basis_at(test, term->test, term->test_derivative, at);
        basis u = basis_at(trial, term->trial, term->trial_derivative, at);
        for (int i = 0; i < v.count; i++)
          for (int j = 0; j < u.count; j++)
            matrix[v.values[i].dof * columns + u.values[j].dof] +=
                factor * v.values[i].weight * u.values[j].weight;
        vf_unwind(mark);
      }
  return matrix;
}
