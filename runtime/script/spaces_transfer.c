/* interpolate() and restrict(): from the unknowns of one fespace to those of another. */
#include "runtime/core/error.h"
#include "runtime/core/memory.h"
#include "runtime/script/matrices.h"
#include "runtime/script/spaces.h"
#include "runtime/space/transfer.h"

static vf_transfer read_transfer(vf_fespace *source, const vf_values *options) {
  static const vf_derivative by_number[] = {VF_VALUE, VF_DX, VF_DY, VF_DZ};
  long number = vf_option_int(options, "op", 0);
  if (number < 0 || number >= (long)(sizeof by_number / sizeof *by_number))
    vf_fail("interpolate: op = %ld is not 0 (the value), 1 (dx), 2 (dy) or 3 (dz)", number);
  const vf_space *space = vf_fespace_single(source, "interpolate");
  if (!space->mesh->cell_count)
    vf_fail("interpolate: the mesh is empty");
  return (vf_transfer){space, NULL, by_number[number], vf_option_int(options, "inside", 0) != 0,
                       vf_option_int(options, "t", 0) != 0};
}

static int checked_component(const vf_space *space, long component, long lowest) {
  if (component < lowest || component >= space->components)
    vf_fail("interpolate: component %ld is out of range: the fespace has %d", component,
            space->components);
  return (int)component;
}

vf_matrix *vf_script_interpolate(vf_fespace *target, vf_fespace *source, const vf_values *options) {
  long mark = vf_mark();
  vf_transfer transfer = read_transfer(source, options);
  const vf_space *space = vf_fespace_single(target, "interpolate");
  const vf_array *chosen = vf_option_object(options, "U2Vc");
  if (chosen && chosen->n != space->components)
    vf_fail("interpolate: U2Vc has %ld items, but the first fespace has %d components", chosen->n,
            space->components);
  int *components = vf_scratch(space->components, sizeof *components);
  for (int c = 0; c < space->components; c++) {
    long read = chosen ? ((const long *)chosen->data)[c * chosen->step] : c;
    components[c] = checked_component(transfer.source, read < 0 ? -1 : read, -1);
  }
  transfer.components = components;
  return vf_unwind_keeping(mark, vf_matrix_from_sparse(vf_transfer_to_space(&transfer, space)));
}

/* FreeFEM gives this matrix a column for each point. */
vf_matrix *vf_script_interpolate_xyz(vf_fespace *source, const vf_array *x, const vf_array *y,
                                     const vf_array *z, const vf_values *options) {
  long mark = vf_mark();
  vf_transfer transfer = read_transfer(source, options);
  int component = checked_component(transfer.source, vf_option_int(options, "composante", 0), 0);
  transfer.components = &component;
  transfer.transposed = !transfer.transposed;
  const vf_array *axes[] = {x, y, z};
  double *points = vf_scratch_zeroed(x->n, 3 * sizeof *points);
  for (int axis = 0; axis < 3 && axes[axis]; axis++) {
    if (axes[axis]->n != x->n)
      vf_fail("interpolate: the arrays of coordinates have %ld and %ld items", x->n, axes[axis]->n);
    for (long k = 0; k < x->n; k++)
      points[3 * k + axis] = ((const double *)axes[axis]->data)[k * axes[axis]->step];
  }
  vf_sparse *matrix = vf_transfer_to_points(&transfer, (int)x->n, points);
  return vf_unwind_keeping(mark, vf_matrix_from_sparse(matrix));
}

vf_matrix *vf_script_interpolate_xy(vf_fespace *source, const vf_array *x, const vf_array *y,
                                    const vf_values *options) {
  return vf_script_interpolate_xyz(source, x, y, NULL, options);
}

vf_array *vf_script_restrict(vf_fespace *part, vf_fespace *whole, const vf_array *cells) {
  const vf_space *small = vf_fespace_single(part, "restrict");
  const vf_space *large = vf_fespace_single(whole, "restrict");
  if (small->node_counts || large->node_counts)
    vf_fail("restrict is not supported with an order that varies by cell");
  if (small->size != large->size || small->components != large->components)
    vf_fail("restrict needs two fespaces with the same elements");
  if (cells->n != small->mesh->cell_count)
    vf_fail("restrict: the array has %ld items, but the first mesh has %d elements", cells->n,
            small->mesh->cell_count);
  vf_array *result = vf_array_new(VF_ITEM_INT, small->dof_count);
  for (int cell = 0; cell < small->mesh->cell_count; cell++)
    for (int shape = 0; shape < small->size; shape++)
      ((long *)result->data)[vf_space_dof(small, cell, shape)] =
          vf_fespace_dof(whole, ((const long *)cells->data)[cell * cells->step], shape);
  return result;
}
