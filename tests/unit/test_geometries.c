/* Curved cells from Gmsh, of every shape, and their subdivision for viewers. */
#include "runtime/io/subdivision.h"
#include "runtime/mesh/names.h"
#include "runtime/modules/gmsh.h"

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>

#include <cmocka.h>

/* A quarter of the ring between the radii 1 and 2, or the trapezium of its corners; of height 1. */
static vf_mesh *quarter(vf_shape shape, int order, bool round) {
  int dim = vf_shapes[shape].dim;
  bool boxes = shape == VF_QUADRILATERAL || shape == VF_HEXAHEDRON;
  FILE *file = fopen("quarter.geo", "w");
  assert_non_null(file);
  fprintf(file,
          "Point(1) = {1, 0, 0}; Point(2) = {2, 0, 0}; Point(3) = {0, 2, 0};\n"
          "Point(4) = {0, 1, 0}; Point(5) = {0, 0, 0}; Line(1) = {1, 2}; Line(3) = {3, 4};\n");
  fprintf(file, round ? "Circle(2) = {2, 5, 3}; Circle(4) = {4, 5, 1};\n"
                      : "Line(2) = {2, 3}; Line(4) = {4, 1};\n");
  fprintf(file,
          "Curve Loop(1) = {-4, -3, -2, -1}; Plane Surface(1) = {1};\n"
          "Transfinite Curve{1, 3} = 2; Transfinite Curve{2, 4} = 4; Transfinite Surface{1};\n");
  if (boxes)
    fprintf(file, "Recombine Surface{1};\n");
  if (dim == 3)
    fprintf(file, "Extrude {0, 0, 1} {Surface{1}; Layers{1}; %s}\n", boxes ? "Recombine;" : "");
  fprintf(file, "Physical %s(\"the body\", 7) = {1};\n", dim == 3 ? "Volume" : "Surface");
  fclose(file);
  return vf_gmsh_mesh_geometry("quarter.geo", dim, dim, order, 0);
}

/* A mesh is found straight only if every node has been put in its right place. */
static void nodes_are_in_gmsh_order(void **state) {
  (void)state;
  for (vf_shape shape = VF_TRIANGLE; shape < VF_SHAPE_COUNT; shape++)
    for (int order = 2; order <= 6; order += 2) {
      const vf_mesh *mesh = quarter(shape, order + (order > 4), false);
      assert_int_equal(mesh->shape, shape);
      assert_int_equal(vf_mesh_named(mesh, mesh->dim, "the body"), 7);
      assert_int_equal(mesh->regions[0], 7);
      assert_int_equal(mesh->geometry_order, 1);
      assert_true(fabs(vf_mesh_measure(mesh) - 1.5) < 1e-12);
    }
  vf_unwind(0);
}

static void measures_converge_with_the_order(void **state) {
  (void)state;
  for (vf_shape shape = VF_TRIANGLE; shape < VF_SHAPE_COUNT; shape++) {
    assert_true(fabs(vf_mesh_measure(quarter(shape, 2, true)) - 0.75 * M_PI) < 1e-3);
    const vf_mesh *mesh = quarter(shape, 4, true);
    assert_int_equal(mesh->geometry_order, 4);
    /* Only tetrahedra have faces that run askew across the round walls. */
    assert_true(fabs(vf_mesh_measure(mesh) - 0.75 * M_PI) <
                (shape == VF_TETRAHEDRON ? 1e-4 : 1e-6));
    const vf_mesh *fine = vf_subdivide(mesh, 8).fine;
    assert_true(fabs(vf_mesh_measure(fine) - 0.75 * M_PI) < 3e-3);
    assert_true(fabs(vf_mesh_boundary_measure(fine) / vf_mesh_boundary_measure(mesh) - 1) < 1e-3);
  }
  vf_unwind(0);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(nodes_are_in_gmsh_order),
                                     cmocka_unit_test(measures_converge_with_the_order)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
