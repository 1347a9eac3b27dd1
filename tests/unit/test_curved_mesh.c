/* Curved cells, refinement and names. */
#include "runtime/core/error.h"
#include "runtime/core/memory.h"
#include "runtime/mesh/curved.h"
#include "runtime/mesh/derive.h"
#include "runtime/mesh/generate.h"
#include "runtime/mesh/geometry.h"
#include "runtime/mesh/names.h"
#include "runtime/mesh/refine.h"
#include "runtime/mesh/skin.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>

static vf_mesh *box_of(vf_shape shape, int n) {
  switch (shape) {
  case VF_TRIANGLE: return vf_mesh_square(n, n, 1);
  case VF_QUADRILATERAL: return vf_mesh_quadrilateral_square(n, n);
  case VF_TETRAHEDRON: return vf_mesh_cube(n, n, 1, 0);
  default: return vf_mesh_hexahedral_cube(n, n, 1);
  }
}

/* A quarter of a ring with the radii 1 and 2. The map turns the box over. */
static void bend(double *x) {
  double angle = M_PI / 2 * x[0], radius = 1 + x[1];
  x[0] = radius * cos(angle);
  x[1] = radius * sin(angle);
}

static vf_mesh *ring_of(vf_shape shape, int n, int order) {
  const vf_mesh *box = box_of(shape, n);
  vf_mesh *ring = vf_mesh_copy(box, box->space_dim);
  vf_mesh_make_curved(ring, order);
  double corners[8][3];
  memcpy(corners, vf_shapes[shape].vertices, sizeof corners);
  for (int cell = 0; cell < ring->cell_count; cell++)
    vf_mesh_lay_cell(ring, cell, box, cell, corners);
  for (long node = 0; ring->nodes && node < (long)ring->cell_count * ring->node_count; node++)
    bend(ring->nodes + node * ring->space_dim);
  for (long vertex = 0; vertex < ring->vertex_count; vertex++)
    bend(ring->points + vertex * ring->space_dim);
  vf_mesh_finish(ring);
  return ring;
}

static void measures_converge(void **state) {
  (void)state;
  for (int shape = VF_TRIANGLE; shape < VF_SHAPE_COUNT; shape++) {
    for (int order = 1; order <= 4; order++) {
      double coarse = vf_mesh_measure(ring_of(shape, 2, order)) - 0.75 * M_PI;
      double fine = vf_mesh_measure(ring_of(shape, 4, order)) - 0.75 * M_PI;
      assert_true(fabs(fine / coarse) < 1.2 * pow(0.5, order + 1));
    }
    const vf_mesh *ring = ring_of(shape, 2, 5);
    double rim = 2 + 1.5 * M_PI + (ring->dim == 3 ? 1.5 * M_PI : 0);
    assert_true(fabs(vf_mesh_boundary_measure(ring) - rim) < 1e-5);
    assert_true(fabs(vf_mesh_measure(vf_mesh_skin(ring)) - rim) < 1e-5);
  }
}

static void batches_agree_with_single_points(void **state) {
  (void)state;
  enum { LANES = VF_MAPPING_LANES };
  const double reference[3] = {0.2, 0.3, 0.1};
  for (int shape = VF_TRIANGLE; shape < VF_SHAPE_COUNT; shape++)
    for (int order = 1; order <= 3; order += 2) {
      const vf_mesh *ring = ring_of(shape, 2, order);
      double all_x[3 * LANES], all_axes[9 * LANES], x[3], axes[3][3];
      vf_mapping_run(vf_mapping_new(ring, 1, reference), 2, (int[]){0, 3}, all_x, all_axes);
      vf_mesh_map(ring, 3, reference, x);
      vf_mesh_axes(ring, 3, reference, axes);
      for (int i = 0; i < ring->dim; i++) {
        assert_true(fabs(all_x[i * LANES + 1] - x[i]) < 1e-13);
        assert_true(fabs(all_axes[(ring->dim + i) * LANES + 1] - axes[1][i]) < 1e-13);
      }
    }
}

/* The ring's own edge decides what is inside, not the chords between its vertices. */
static void points_are_found_in_the_bulges(void **state) {
  (void)state;
  for (int shape = VF_TRIANGLE; shape < VF_SHAPE_COUNT; shape++) {
    const vf_mesh *ring = ring_of(shape, 2, 5);
    for (int trial = 0; trial < 200; trial++) {
      const double across[] = {-0.01, 0.01, 0.4, 0.99, 1.01};
      double x[3] = {0.5 + 0.49 * sin(trial), across[trial % 5], ring->dim == 3 ? 0.3 : 0}, back[3];
      int outside = x[1] < 0 || x[1] > 1;
      bend(x);
      vf_location found = vf_mesh_locate(ring, x, trial % 3 - 1);
      vf_mesh_map(ring, found.cell, found.reference, back);
      assert_int_equal(found.outside, outside);
      assert_true(sqrt(vf_squared_distance3(x, back)) < (outside ? 0.04 : 1e-12));
    }
  }
}

static void finish(void *mesh) { vf_mesh_finish(mesh); }

static void a_cell_that_is_inside_out_is_named(void **state) {
  (void)state;
  vf_mesh *ring = vf_mesh_copy(ring_of(VF_TRIANGLE, 2, 2), 2);
  double *nodes = vf_mesh_nodes(ring, 5);
  for (int axis = 0; axis < 2; axis++)
    nodes[2 + axis] = 0.9 * nodes[axis] + 0.1 * nodes[4 + axis];
  assert_false(vf_try(finish, ring));
  assert_non_null(strstr(vf_error_message(), "triangle 5 of the mesh is turned inside out"));
}

static void check_ancestry(const vf_mesh *mesh) {
  const vf_ancestry *ancestry = mesh->ancestry;
  long total = ancestry->coarser->cell_count;
  for (const vf_ancestry *older = ancestry->coarser->ancestry; older;
       older = older->coarser->ancestry)
    total += older->coarser->cell_count;
  assert_true(total <= 2L * mesh->cell_count);
  for (int cell = 0; cell < mesh->cell_count; cell++) {
    double x[3];
    vf_mesh_map(mesh, cell, (double[]){0.25, 0.25, 0.25}, x);
    assert_int_equal(vf_mesh_locate(ancestry->coarser, x, -1).cell, ancestry->cell_parents[cell]);
  }
  for (int i = ancestry->coarser->vertex_count; !mesh->nodes && i < mesh->vertex_count; i++) {
    const int *ends = ancestry->vertex_parents[i - ancestry->coarser->vertex_count];
    double x[3][3];
    for (int j = 0; j < 3; j++)
      vf_mesh_point(mesh, j < 2 ? ends[j] : i, x[j]);
    assert_true(ends[0] < i && ends[1] < i && x[0][1] + x[1][1] == 2 * x[2][1]);
  }
}

/* A hanging vertex would leave a side with no neighbour inside the domain. */
static void check_refinement(const vf_mesh *mesh) {
  double measure = vf_mesh_measure(mesh), rim = vf_mesh_boundary_measure(mesh);
  for (int pass = 0; pass < (mesh->nodes ? 3 : 7); pass++) {
    char *marked = vf_scratch_zeroed(mesh->cell_count, 1);
    for (int cell = pass % 3; cell < mesh->cell_count; cell += 7 + pass)
      marked[cell] = 1;
    mesh = vf_mesh_refine(mesh, marked);
  }
  int free_sides = 0;
  for (int side = 0; side < vf_mesh_side_count(mesh); side++)
    free_sides += vf_mesh_neighbours(mesh)[side] < 0;
  assert_int_equal(free_sides, mesh->boundary_count);
  assert_non_null(vf_mesh_boundary_sides(mesh));
  assert_true(fabs(vf_mesh_measure(mesh) - measure) < 1e-12);
  assert_true(fabs(vf_mesh_boundary_measure(mesh) - rim) < 1e-6);
  check_ancestry(mesh);
}

static void refinement_conforms_and_keeps_the_shape(void **state) {
  (void)state;
  for (int shape = VF_TRIANGLE; shape <= VF_TETRAHEDRON; shape += 2) {
    check_refinement(box_of(shape, 3));
    check_refinement(ring_of(shape, 2, 1));
    const vf_mesh *ring = ring_of(shape, 2, 3);
    check_refinement(ring);
    assert_true(fabs(vf_mesh_measure(vf_mesh_split(ring, 2)) - vf_mesh_measure(ring)) < 1e-12);
  }
}

static void look_up_coil(void *mesh) { vf_mesh_named(mesh, 2, "coil"); }

static void names_follow_derived_meshes(void **state) {
  (void)state;
  vf_mesh *cube = vf_mesh_cube(1, 1, 1, 0);
  vf_mesh_add_name(cube, 3, 0, "coil");
  vf_mesh_add_name(cube, 2, 6, "lid");
  assert_int_equal(vf_mesh_named(vf_mesh_skin(vf_mesh_split(cube, 2)), 2, "lid"), 6);
  assert_false(vf_try(look_up_coil, cube));
  assert_non_null(strstr(vf_error_message(), "no boundary called \"coil\"; it has \"lid\""));
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(measures_converge),
                                     cmocka_unit_test(batches_agree_with_single_points),
                                     cmocka_unit_test(points_are_found_in_the_bulges),
                                     cmocka_unit_test(a_cell_that_is_inside_out_is_named),
                                     cmocka_unit_test(refinement_conforms_and_keeps_the_shape),
                                     cmocka_unit_test(names_follow_derived_meshes)};
  int failures = cmocka_run_group_tests(tests, NULL, NULL);
  vf_unwind(0);
  return failures;
}
