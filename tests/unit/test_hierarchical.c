/* Hierarchical spaces on randomly numbered cells of every shape: continuity, the exact sequence,
 * and the reproduction of polynomials up to order 10. */
#include <complex.h>
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <string.h>

#include <cmocka.h>

#include "runtime/core/memory.h"
#include "runtime/mesh/curved.h"
#include "runtime/mesh/generate.h"
#include "runtime/mesh/geometry.h"
#include "runtime/space/evaluate.h"
#include "runtime/space/function.h"
#include "runtime/space/places.h"

static unsigned next_random(void) {
  static unsigned long state = 1;
  state = state * 6364136223846793005UL + 1442695040888963407UL;
  return (unsigned)(state >> 33);
}

/* Numbers the vertices at random, turns each cell, and moves the points: affinely if `warp` is 0.
 */
static vf_mesh *shuffled(const vf_mesh *mesh, double warp) {
  static const int turns[VF_SHAPE_COUNT][2][8] = {
      [VF_SEGMENT] = {{0, 1}, {0, 1}},
      [VF_TRIANGLE] = {{1, 2, 0}, {2, 0, 1}},
      [VF_QUADRILATERAL] = {{1, 2, 3, 0}, {2, 3, 0, 1}},
      [VF_TETRAHEDRON] = {{1, 2, 0, 3}, {1, 0, 3, 2}},
      [VF_HEXAHEDRON] = {{1, 2, 3, 0, 5, 6, 7, 4}, {3, 2, 6, 7, 0, 1, 5, 4}}};
  vf_mesh *copy = vf_mesh_copy(mesh, mesh->space_dim);
  int *numbers = vf_scratch_zeroed(mesh->vertex_count, sizeof *numbers);
  for (int v = 0; v < mesh->vertex_count; v++) {
    unsigned other = next_random() % (v + 1);
    numbers[v] = numbers[other];
    numbers[other] = v;
  }
  for (int v = 0; v < mesh->vertex_count; v++) {
    double x[3], *moved = copy->points + (long)numbers[v] * mesh->space_dim;
    vf_mesh_point(mesh, v, x);
    for (int axis = 0; axis < 3 && axis < mesh->space_dim; axis++)
      moved[axis] = x[axis] + x[(axis + 1) % 3] * (0.2 + warp * x[axis]);
  }
  for (long k = 0; k < (long)mesh->cell_count * mesh->cell_size; k++)
    copy->cells[k] = numbers[mesh->cells[k]];
  for (long k = 0; k < (long)mesh->boundary_count * mesh->facet_size; k++)
    copy->boundary[k] = numbers[mesh->boundary[k]];
  for (int k = 0; k < 5 * mesh->cell_count; k++)
    vf_mesh_permute_cell(copy, k / 5, turns[mesh->shape][next_random() % 2]);
  vf_mesh_finish(copy);
  return copy;
}

/* Triangles, quadrilaterals, tetrahedra or hexahedra, with n cells along each side. */
static vf_mesh *mesh_of_kind(int kind, int n, double warp) {
  const vf_mesh *mesh = kind == 0   ? vf_mesh_square(n, n, 0)
                        : kind == 1 ? vf_mesh_quadrilateral_square(n, n)
                        : kind == 2 ? vf_mesh_cube(n, 1, 1, 0)
                                    : vf_mesh_hexahedral_cube(n, n, n);
  return shuffled(mesh, warp);
}

static vf_function *function_in(const vf_mesh *mesh, const char *name, int order, int nograds,
                                const int *orders) {
  const vf_element *element =
      vf_element_of_order(vf_element_find(name, mesh->shape, mesh->space_dim), order, nograds);
  vf_space_options options = {.orders = orders ? &orders : NULL};
  vf_function *function = vf_function_new(vf_space_new_with(mesh, 1, &element, &options), 0);
  for (int k = 0; k < function->space->dof_count; k++)
    ((double *)function->values->data)[k] = next_random() % 2001 / 1000.0 - 1;
  return function;
}

static double value(const vf_function *function, int cell, const double *point, int c, int d) {
  return creal(vf_function_value(function, cell, point, c, (vf_derivative)d));
}

static void check_side(const vf_function *function, int cell, int facet) {
  const vf_mesh *mesh = function->space->mesh;
  const vf_shape_info *info = &vf_shapes[mesh->shape];
  double here[3] = {0}, there[3], normal[3], jump[3] = {0}, cross[3], total = 0;
  for (int k = 0; k < mesh->facet_size; k++)
    total += k + 1;
  for (int k = 0; k < 3 * mesh->facet_size; k++)
    here[k % 3] += (1 + floor(k / 3.0)) / total * info->vertices[info->facets[facet][k / 3]][k % 3];
  vf_places *places = vf_places_new(1), *across = vf_places_new(1);
  vf_places_set(places, &(vf_batch){mesh, 1, &cell, &facet, .scattered = here});
  vf_places_across(across, places);
  for (int r = 0; r < 3; r++)
    there[r] = across->spread[0][r][0];
  for (int c = 0; c < function->space->components; c++)
    jump[c] = value(function, cell, here, c, 0) - value(function, across->cells[0], there, c, 0);
  vf_cell_quantity(mesh, cell, facet, here, VF_INPUT_NORMAL, normal);
  vf_cross3(jump, normal, cross);
  vf_mapping mapping = function->space->parts->element->mapping;
  double gap = mapping == VF_MAP_IDENTITY    ? jump[0]
               : mapping == VF_MAP_COVARIANT ? sqrt(vf_dot3(cross, cross))
                                             : vf_dot3(jump, normal);
  assert_true(fabs(gap) < 1e-11);
}

static void traces_are_continuous(void **state) {
  (void)state;
  const char *const names[] = {"H1", "Hcurl", "Hdiv"};
  for (int k = 0; k < 4 * 3 * 3; k++) {
    long mark = vf_mark();
    const vf_mesh *mesh = mesh_of_kind(k % 4, 2, 0.3);
    int *orders = vf_scratch(mesh->cell_count, sizeof *orders), way = k / 12, space = k / 4 % 3;
    for (int cell = 0; cell < mesh->cell_count; cell++)
      orders[cell] = 1 + (int)(next_random() % 5);
    const vf_function *function =
        function_in(mesh, names[space], 5, way == 2 && space == 1, way ? orders : NULL);
    int facet_count = vf_shapes[mesh->shape].facet_count;
    for (int side = 0; side < mesh->cell_count * facet_count; side++)
      check_side(function, side / facet_count, side % facet_count);
    vf_unwind(mark);
  }
}

/* Each output is the difference of two inputs. The uniform says how many there are. */
static void differences(const void *arguments) {
  const vf_kernel_arguments *given = arguments;
  long n = (long)given->point_count * VF_LANES;
  for (long k = 0; k < (long)given->uniforms[0] * n; k++)
    given->outputs[k] = given->inputs[k + k / n * n] - given->inputs[k + k / n * n + n];
}

/* The gradient of a scalar, or the curl of a vector. An input's imaginary part stands for 0. */
static vf_field *derivative_of(const vf_function *function) {
  int dim = function->space->mesh->dim, is_scalar = function->space->components == 1;
  int count = is_scalar || dim == 3 ? dim : 1;
  vf_input *inputs = vf_scratch(2L * count, sizeof *inputs);
  for (int k = 0; k < 2 * count; k++) {
    int axis = count == 1 ? 2 : k / 2, along = is_scalar ? axis : (axis + 1 + k % 2) % 3;
    inputs[k] =
        (vf_input){VF_INPUT_FUNCTION, .component = is_scalar ? 0 : 3 - axis - along,
                   .derivative = (vf_derivative)(VF_DX + along), .imaginary = is_scalar && k % 2};
  }
  vf_kernel *kernel = vf_scratch(1, sizeof *kernel);
  *kernel = (vf_kernel){.code.run = differences,
                        .value_count = count,
                        .uniform_count = 1,
                        .function_count = 1,
                        .input_count = 2 * count,
                        .inputs = inputs};
  vf_field *field = vf_field_new(kernel);
  field->uniforms[0] = count;
  field->functions[0] = vf_retain(function);
  return field;
}

/* The next space holds the derivative exactly, and the derivative after that vanishes. */
static void check_step(const vf_function *from, vf_function *to, double tolerance) {
  static const double point[3] = {0.17, 0.31, 0.23};
  const vf_mesh *mesh = from->space->mesh;
  const vf_field *derivative = derivative_of(from);
  vf_space_interpolate(to->space, derivative, to->values);
  for (int cell = 0; cell < mesh->cell_count; cell++) {
    long mark = vf_mark();
    vf_batch batch = {mesh, 1, &cell, .scattered = point};
    const double *exact = vf_evaluator_run(vf_evaluator_new(derivative, 1), &batch);
    double next = 0;
    for (int c = 0; c < to->space->components; c++) {
      assert_true(fabs(value(to, cell, point, c, 0) - exact[(long)c * VF_LANES]) < tolerance);
      next += value(to, cell, point, c, VF_DX + c);
    }
    if (to->space->parts->element->mapping == VF_MAP_COVARIANT)
      next = value(to, cell, point, 1, VF_DX) - value(to, cell, point, 0, VF_DY);
    assert_true(to->space->components == 1 || fabs(next) < 100 * tolerance);
    vf_unwind(mark);
  }
}

static void the_sequence_is_exact(void **state) {
  (void)state;
  for (int k = 0; k < 4 * 3; k++) {
    long mark = vf_mark();
    int kind = k % 4, p = 2 * (k / 4) - (k / 4 == 2);
    const vf_mesh *mesh = mesh_of_kind(kind, 2, kind == 1 ? 0 : 0.3);
    int lower = kind % 2 || p == 0 ? p : p - 1;
    check_step(function_in(mesh, "H1", p + 1, 0, NULL), function_in(mesh, "Hcurl", p, 0, NULL),
               1e-9);
    check_step(function_in(mesh, "Hcurl", p, 0, NULL),
               function_in(mesh, mesh->dim == 3 ? "Hdiv" : "L2", lower, 0, NULL), 1e-7);
    vf_unwind(mark);
  }
}

static double polynomial(const double x[3], int c, double degree) {
  return pow(0.3 + 0.1 * c + 0.5 * x[0] - 0.2 * (c + 2) * x[1] + 0.3 * x[2], degree);
}

/* The uniforms are the number of components and the degree. */
static void polynomials(const void *arguments) {
  const vf_kernel_arguments *given = arguments;
  long n = (long)given->point_count * VF_LANES;
  for (long k = 0; k < (long)given->uniforms[0] * n; k++) {
    const double *x = given->inputs + k % n;
    given->outputs[k] =
        polynomial((double[]){x[0], x[n], x[2 * n]}, (int)(k / n), given->uniforms[1]);
  }
}

static void check_reproduction(const vf_mesh *mesh, const char *name, int order) {
  static const vf_input coordinates[] = {{.component = 0}, {.component = 1}, {.component = 2}};
  static const double point[3] = {0.17, 0.31, 0.23};
  vf_function *function = function_in(mesh, name, order, 0, NULL);
  vf_kernel *kernel = vf_scratch(1, sizeof *kernel);
  *kernel = (vf_kernel){.code.run = polynomials,
                        .value_count = function->space->components,
                        .uniform_count = 2,
                        .input_count = 3,
                        .inputs = coordinates};
  vf_field *field = vf_field_new(kernel);
  field->uniforms[0] = kernel->value_count;
  field->uniforms[1] = order;
  vf_space_interpolate(function->space, field, function->values);
  for (int k = 0; k < mesh->cell_count * kernel->value_count; k++) {
    double x[3];
    int cell = k / kernel->value_count, c = k % kernel->value_count;
    vf_mesh_map(mesh, cell, point, x);
    assert_true(fabs(value(function, cell, point, c, 0) - polynomial(x, c, order)) < 1e-9);
  }
}

static vf_mesh *one_tetrahedron(void) {
  vf_mesh *mesh = vf_mesh_new(VF_TETRAHEDRON, 3, 4, 1, 0);
  memcpy(mesh->points, vf_shapes[VF_TETRAHEDRON].vertices, 12 * sizeof(double));
  memcpy(mesh->cells, (int[]){0, 1, 2, 3}, 4 * sizeof(int));
  vf_mesh_finish(mesh);
  return shuffled(mesh, 0);
}

static void polynomials_are_reproduced(void **state) {
  (void)state;
  const char *const names[] = {"H1", "L2", "Hcurl", "Hdiv"};
  for (int k = 0; k < 4; k++) {
    long mark = vf_mark();
    for (int kind = 0; kind < 4; kind++)
      check_reproduction(mesh_of_kind(kind, 2, 0), names[k], kind < 2 ? 10 : 3);
    check_reproduction(one_tetrahedron(), names[k], 10);
    check_reproduction(mesh_of_kind(3, 1, 0), names[k], k ? 5 : 10);
    if (k < 2)
      check_reproduction(shuffled(vf_mesh_segment(3), 0), names[k], 10);
    vf_unwind(mark);
  }
}

static void the_lowest_unknowns_are_those_of_the_edges(void **state) {
  (void)state;
  long mark = vf_mark();
  const vf_space *space = function_in(vf_mesh_cube(2, 2, 2, 0), "Hcurl", 3, 0, NULL)->space;
  const vf_dof_kind *kinds = vf_space_dof_kinds(space);
  int lowest = 0, inner = 0;
  for (int dof = 0; dof < space->dof_count; dof++) {
    lowest += kinds[dof].is_lowest;
    inner += kinds[dof].dim == 3;
  }
  assert_int_equal(lowest, 98);
  assert_int_equal(inner, 48 * 4);
  /* Hcurl(3) less the gradients of H1(4), apart from those of the vertices' functions. */
  assert_int_equal(function_in(space->mesh, "Hcurl", 3, 1, NULL)->space->dof_count,
                   1544 - 729 + 27);
  vf_unwind(mark);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(traces_are_continuous),
                                     cmocka_unit_test(the_sequence_is_exact),
                                     cmocka_unit_test(polynomials_are_reproduced),
                                     cmocka_unit_test(the_lowest_unknowns_are_those_of_the_edges)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
