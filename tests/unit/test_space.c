/* Spaces on distorted, shuffled meshes of all four kinds: interpolation reproduces polynomials, by
 * batches and point by point, and periodic spaces join what they should. */
#include <complex.h>
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>

#include "runtime/core/memory.h"
#include "runtime/mesh/generate.h"
#include "runtime/space/evaluate.h"
#include "runtime/space/function.h"
#include "runtime/space/periodic.h"
#include "runtime/space/transfer.h"

/* Moves the points by an affine map, and numbers them in another order. */
static vf_mesh *distorted(const vf_mesh *mesh, int space_dim) {
  vf_mesh *copy = vf_mesh_copy(mesh, space_dim);
  long count = mesh->vertex_count;
  for (long v = 0; v < count; v++) {
    double x[3], *moved = copy->points + v * 101 % count * space_dim;
    vf_mesh_point(mesh, v, x);
    for (int axis = 0; axis < space_dim; axis++)
      moved[axis] = x[axis] + 0.3 * x[(axis + 1) % 3] + 0.1 * x[(axis + 2) % 3];
  }
  for (long k = 0; k < (long)mesh->cell_count * mesh->cell_size; k++)
    copy->cells[k] = (int)(mesh->cells[k] * 101L % count);
  for (long k = 0; k < (long)mesh->boundary_count * mesh->facet_size; k++)
    copy->boundary[k] = (int)(mesh->boundary[k] * 101L % count);
  vf_mesh_finish(copy);
  return copy;
}

/* Component c of a polynomial of any degree, and its derivative along x. */
static double polynomial(const double x[3], int c, int degree) {
  return pow(0.5 + c + x[0] - (c + 2) * x[1] / 3 + 0.4 * x[2], degree);
}

static double polynomial_dx(const double x[3], int c, int degree) {
  return degree ? degree * polynomial(x, c, degree - 1) : 0;
}

/* The uniforms are the number of components and the degree. */
static void polynomial_code(const void *arguments) {
  const vf_kernel_arguments *given = arguments;
  long n = (long)given->point_count * VF_LANES;
  for (int c = 0; c < (int)given->uniforms[0]; c++)
    for (long k = 0; k < n; k++) {
      double x[3] = {given->inputs[k], given->inputs[n + k], given->inputs[2 * n + k]};
      given->outputs[c * n + k] = polynomial(x, c, (int)given->uniforms[1]);
    }
}

static vf_field *polynomial_field(int components, int degree) {
  static const vf_input coordinates[] = {{.component = 0}, {.component = 1}, {.component = 2}};
  vf_kernel *kernel = vf_scratch(1, sizeof *kernel);
  *kernel = (vf_kernel){.code.run = polynomial_code,
                        .value_count = components,
                        .uniform_count = 2,
                        .input_count = 3,
                        .inputs = coordinates};
  vf_field *field = vf_field_new(kernel);
  field->uniforms[0] = components;
  field->uniforms[1] = degree;
  return field;
}

static vf_function *interpolant(const vf_mesh *mesh, const char *name, int degree) {
  const vf_element *element = vf_element_find(name, mesh->shape, mesh->space_dim);
  vf_function *function = vf_function_new(vf_space_new(mesh, 1, &element), 0);
  vf_space_interpolate(function->space, polynomial_field(function->space->components, degree),
                       function->values);
  return function;
}

static void check_values(const vf_function *function, const vf_mesh *mesh, int degree) {
  int c = function->space->components - 1, cells[VF_LANES];
  vf_input inputs[] = {{VF_INPUT_FUNCTION, .component = c},
                       {VF_INPUT_FUNCTION, .component = c, .derivative = VF_DX}};
  vf_kernel kernel = {.function_count = 1, .input_count = 2, .inputs = inputs};
  long mark = vf_mark();
  vf_field *field = vf_field_new(&kernel);
  field->functions[0] = vf_retain(function);
  const double points[2][3] = {{0.1}, {0.3, mesh->dim > 1 ? 0.25 : 0, mesh->dim > 2 ? 0.2 : 0}};
  int count = mesh->cell_count < VF_LANES ? mesh->cell_count : VF_LANES;
  for (int l = 0; l < count; l++)
    cells[l] = l;
  vf_batch batch = {mesh, count, cells, .point_count = 2, .reference = (const double *)points};
  const double *values = vf_evaluator_inputs(vf_evaluator_new(field, 2), &batch);
  for (int l = 0; l < count; l++) {
    double x[3], value = values[VF_LANES + l], slope = values[3 * VF_LANES + l];
    vf_mesh_map(mesh, l, points[1], x);
    assert_true(fabs(value - polynomial(x, c, degree)) < 1e-10);
    assert_true(mesh->dim < mesh->space_dim || fabs(slope - polynomial_dx(x, c, degree)) < 1e-9);
    if (mesh == function->space->mesh) {
      assert_true(cabs(vf_function_value(function, l, points[1], c, VF_VALUE) - value) < 1e-10);
      assert_true(cabs(vf_function_value(function, l, points[1], c, VF_DX) - slope) < 1e-9);
    }
  }
  vf_unwind(mark);
}

/* The matrix from a Lagrange space must give the same unknowns as interpolation. */
static void check_transfer(const vf_function *function, int degree) {
  const vf_space *space = function->space;
  const vf_element *p4 = vf_element_find("P4", space->mesh->shape, space->mesh->space_dim);
  const vf_element *parts[] = {p4, p4, p4};
  vf_function *source = vf_function_new(vf_space_new(space->mesh, space->components, parts), 0);
  vf_space_interpolate(source->space, polynomial_field(space->components, degree), source->values);
  vf_transfer transfer = {.source = source->space, .components = (int[]){0, 1, 2}};
  const vf_sparse *matrix = vf_transfer_to_space(&transfer, space);
  vf_array *result = vf_array_new(VF_ITEM_REAL, space->dof_count);
  vf_sparse_multiply(matrix, source->values, result);
  for (int k = 0; k < space->dof_count; k++)
    assert_true(fabs(((double *)result->data)[k] - ((double *)function->values->data)[k]) < 1e-9);
}

static void elements_reproduce_polynomials(void **state) {
  (void)state;
  static const struct {
    const char *name;
    int degree;
  } cases[] = {{"P0", 0},       {"P1", 1},        {"P2", 2},       {"P3", 3},       {"P4", 4},
               {"P1b", 1},      {"P2b", 2},       {"P1bl", 1},     {"P1nc", 1},     {"P2dc", 2},
               {"P0edge", 0},   {"RT0", 0},       {"RT1", 1},      {"RT2", 2},      {"BDM1", 1},
               {"RT0Ortho", 0}, {"BDM1Ortho", 1}, {"RT1Ortho", 1}, {"RT2Ortho", 2}, {"Edge03d", 0},
               {"Edge13d", 1},  {"Edge23d", 2}};
  long mark = vf_mark();
  const vf_mesh *meshes[] = {
      distorted(vf_mesh_square(3, 4, 0), 2), distorted(vf_mesh_cube(2, 1, 2, 0), 3),
      distorted(vf_mesh_square(3, 2, 0), 3), distorted(vf_mesh_segment(5), 3)};
  for (int m = 0; m < 4; m++)
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
      const vf_mesh *mesh = meshes[m];
      const vf_element *element = vf_element_find(cases[k].name, mesh->shape, mesh->space_dim);
      if (!element || (element->components > 1 && mesh->dim < mesh->space_dim))
        continue;
      const vf_function *function = interpolant(mesh, cases[k].name, cases[k].degree);
      check_values(function, mesh, cases[k].degree);
      check_transfer(function, cases[k].degree);
    }
  vf_unwind(mark);
}

static void functions_are_read_on_other_meshes(void **state) {
  (void)state;
  long mark = vf_mark();
  check_values(interpolant(vf_mesh_square(3, 4, 0), "P2", 2), vf_mesh_square(5, 3, 0), 2);
  check_values(interpolant(vf_mesh_cube(2, 2, 1, 0), "Edge13d", 1), vf_mesh_cube(1, 3, 2, 0), 1);
  vf_unwind(mark);
}

static void unknowns_are_numbered_as_in_freefem(void **state) {
  (void)state;
  static const int second_cell[] = {3,  0,  24, 9,  12, 27, 20, 29, 16, 31, 4,  1,
                                    25, 10, 13, 28, 21, 30, 17, 32, 5,  2,  26, 11};
  long mark = vf_mark();
  const vf_mesh *mesh = vf_mesh_cube(1, 1, 1, 0);
  const vf_element *p2 = vf_element_find("P2", VF_TETRAHEDRON, 3);
  const vf_element *p1 = vf_element_find("P1", VF_TETRAHEDRON, 3);
  const vf_space *space = vf_space_new(mesh, 3, (const vf_element *[]){p2, p2, p1});
  assert_int_equal(space->dof_count, 62);
  assert_memory_equal(space->dofs + space->size, second_cell, sizeof second_cell);
  assert_ptr_equal(vf_space_new(mesh, 1, &p1)->dofs, mesh->cells);
  vf_unwind(mark);
}

static void a_periodic_curve_is_a_ring(void **state) {
  (void)state;
  long mark = vf_mark();
  const vf_mesh *mesh = vf_mesh_segment(3);
  const vf_element *p1 = vf_element_find("P1", VF_SEGMENT, 3);
  int count;
  const vf_seam *seams =
      vf_find_seams(mesh, 2, (vf_periodic_side[]){{.label = 1}, {.label = 2}}, &count);
  const vf_space *space = vf_space_new_with(mesh, 1, &p1, &(vf_space_options){count, seams, NULL});
  assert_memory_equal(space->dofs, ((int[]){0, 1, 1, 2, 2, 0}), 6 * sizeof(int));
  vf_unwind(mark);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(elements_reproduce_polynomials),
                                     cmocka_unit_test(functions_are_read_on_other_meshes),
                                     cmocka_unit_test(unknowns_are_numbered_as_in_freefem),
                                     cmocka_unit_test(a_periodic_curve_is_a_ring)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
