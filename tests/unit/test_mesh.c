/* The mesh type: topology, geometry and point location. */
#include "runtime/core/error.h"
#include "runtime/mesh/generate.h"
#include "runtime/mesh/geometry.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>

static int unwind(void **state) {
  (void)state;
  vf_unwind(0);
  return 0;
}

static void euler_characteristic_is_one(void **state) {
  (void)state;
  for (int flags = 0; flags < 8; flags++) {
    const vf_mesh *square = vf_mesh_square(5, 3, flags), *cube = vf_mesh_cube(3, 4, 2, flags);
    assert_int_equal(square->vertex_count - vf_mesh_entities(square, 1)->count + square->cell_count,
                     1);
    assert_int_equal(cube->vertex_count - vf_mesh_entities(cube, 1)->count +
                         vf_mesh_entities(cube, 2)->count - cube->cell_count,
                     1);
    for (int cell = 0; cell < cube->cell_count; cell++)
      assert_true(vf_mesh_signed_measure(cube, cell) > 0);
    assert_true(fabs(vf_mesh_measure(cube) - 1) < 1e-13);
  }
}

/* The flux of x through the boundary is dim times the measure. */
static double flux_of_position(const vf_mesh *mesh) {
  int facet_count = vf_shapes[mesh->shape].facet_count;
  double flux = 0;
  for (int element = 0; element < mesh->boundary_count; element++) {
    int side = vf_mesh_boundary_sides(mesh)[element];
    assert_int_equal(vf_mesh_neighbours(mesh)[side], -1);
    double normal[3], x[3];
    vf_mesh_facet_normal(mesh, side / facet_count, side % facet_count, normal);
    vf_mesh_point(mesh, vf_mesh_boundary_element(mesh, element)[0], x);
    flux +=
        vf_dot3(normal, x) * vf_mesh_facet_measure(mesh, side / facet_count, side % facet_count);
  }
  return flux;
}

/* One sheared reference cell, turned over and with no boundary elements. */
static vf_mesh *single_cell(vf_shape shape) {
  const vf_shape_info *info = &vf_shapes[shape];
  vf_mesh *mesh = vf_mesh_new(shape, info->dim, info->vertex_count, 1, 0);
  for (int i = 0; i < info->vertex_count; i++) {
    mesh->cells[i] = i;
    for (int axis = 0; axis < info->dim; axis++)
      mesh->points[i * info->dim + axis] =
          axis ? info->vertices[i][axis] + 0.3 : info->vertices[i][1] - 2 * info->vertices[i][0];
  }
  vf_mesh_finish(mesh);
  vf_mesh_complete_boundary(mesh, 1);
  return mesh;
}

static void divergence_theorem_holds(void **state) {
  (void)state;
  assert_true(fabs(flux_of_position(vf_mesh_segment(3)) - 1) < 1e-13);
  assert_true(fabs(flux_of_position(vf_mesh_square(3, 4, 1)) - 2) < 1e-13);
  assert_true(fabs(flux_of_position(vf_mesh_cube(3, 2, 2, 5)) - 3) < 1e-13);
  for (int shape = VF_TRIANGLE; shape < VF_SHAPE_COUNT; shape++) {
    const vf_mesh *mesh = single_cell(shape);
    assert_true(fabs(vf_mesh_signed_measure(mesh, 0) - 2 * vf_shapes[shape].measure) < 1e-13);
    assert_true(fabs(flux_of_position(mesh) - mesh->dim * vf_mesh_measure(mesh)) < 1e-13);
    double x[3];
    vf_mesh_map(mesh, 0, (double[]){0.1, 0.2, 0.3}, x);
    vf_location found = vf_mesh_locate(mesh, x, -1);
    assert_true(!found.outside && fabs(found.reference[1] - 0.2) < 1e-13);
  }
}

/* The nearest point of a box is the clamped point, at any scale. */
static void check_locations(vf_mesh *mesh, double scale) {
  for (int i = 0; i < mesh->vertex_count * mesh->space_dim; i++)
    mesh->points[i] *= scale;
  vf_mesh_finish(mesh);
  int hint = -1;
  for (int trial = 1; trial < 500; trial++) {
    double x[3] = {0}, nearest[3] = {0}, mapped[3];
    for (int axis = 0; axis < mesh->space_dim; axis++) {
      x[axis] = scale * (0.5 + 0.7 * sin(trial * (axis + 1.7)));
      x[axis] *= axis < mesh->dim || trial % 2;
      nearest[axis] = axis < mesh->dim ? fmin(fmax(x[axis], 0), scale) : 0;
    }
    vf_location found = vf_mesh_locate(mesh, x, trial % 3 ? hint : -1);
    vf_mesh_map(mesh, found.cell, found.reference, mapped);
    assert_true(sqrt(vf_squared_distance3(mapped, nearest)) < 1e-7 * scale);
    assert_int_equal(found.outside, vf_squared_distance3(x, nearest) > 0);
    hint = found.cell;
  }
}

static void points_are_found(void **state) {
  (void)state;
  for (int micro = 0; micro < 2; micro++) {
    double scale = micro ? 1e-7 : 1;
    check_locations(vf_mesh_segment(40), scale);
    check_locations(vf_mesh_square(40, 7, 0), scale);
    check_locations(vf_mesh_copy(vf_mesh_square(9, 7, 1), 3), scale);
    check_locations(vf_mesh_cube(6, 5, 4, 0), scale);
  }
}

static void facets_match_by_geometry(void **state) {
  (void)state;
  const vf_mesh *cube = vf_mesh_cube(3, 3, 3, 0);
  const int *same = vf_mesh_match_facets(cube, vf_mesh_copy(vf_mesh_square(3, 3, 0), 3));
  const int *crossed = vf_mesh_match_facets(cube, vf_mesh_copy(vf_mesh_square(3, 3, 2), 3));
  for (int cell = 0; cell < 18; cell++) {
    double normal[3];
    vf_mesh_facet_normal(cube, same[cell] / 4, same[cell] % 4, normal);
    assert_true(normal[2] < -0.999);
    assert_int_equal(crossed[cell], -1);
  }
}

static void finish(void *mesh) { vf_mesh_finish(mesh); }

static void flat_cells_are_refused(void **state) {
  (void)state;
  vf_mesh *mesh = vf_mesh_square(1, 1, 0);
  mesh->points[2] = mesh->points[3] = 0.5;
  assert_false(vf_try(finish, mesh));
  assert_non_null(strstr(vf_error_message(), "triangle 0"));
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test_teardown(euler_characteristic_is_one, unwind),
                                     cmocka_unit_test_teardown(divergence_theorem_holds, unwind),
                                     cmocka_unit_test_teardown(points_are_found, unwind),
                                     cmocka_unit_test_teardown(facets_match_by_geometry, unwind),
                                     cmocka_unit_test_teardown(flat_cells_are_refused, unwind)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
