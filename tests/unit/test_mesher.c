/* The 2D mesher: predicates, meshes from borders and points, and adaptation. */
#include "runtime/core/error.h"
#include "runtime/core/memory.h"
#include "runtime/mesh/generate.h"
#include "runtime/mesh/mesher/adapt.h"
#include "runtime/mesh/mesher/mesher.h"
#include "runtime/mesh/mesher/outline.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#ifndef RANDOM_CASES
#define RANDOM_CASES 25
#endif

#define assert_near(value, wanted, tolerance) assert_true(fabs((value) - (wanted)) <= (tolerance))

static const vf_build_options plain;

static int unwind(void **state) {
  (void)state;
  vf_unwind(0);
  return 0;
}

static double uniform(uint64_t *seed) {
  *seed = *seed * 6364136223846793005U + 1442695040888963407U;
  return (double)(*seed >> 11) * 0x1p-53;
}

/* A closed line whose radius is 1 + roughness * a random number below 1. */
static vf_polyline ring(double centre, double radius, int count, double roughness, uint64_t *seed) {
  int segments = abs(count);
  vf_polyline_point *points = vf_scratch_zeroed(segments + 1, sizeof *points);
  for (int i = 0; i < segments; i++) {
    double reach = radius * (1 + (seed ? roughness * uniform(seed) : 0));
    points[i].x[0] = centre + reach * cos(2 * M_PI * i / segments);
    points[i].x[1] = reach * sin(2 * M_PI * i / segments);
    points[i].label = 1;
  }
  points[segments] = points[0];
  return (vf_polyline){"ring", count < 0, segments + 1, points};
}

static vf_polyline circle(double radius, int count) { return ring(0, radius, count, 0, NULL); }

static double enclosed_area(vf_polyline line) {
  double area = 0;
  for (int i = 1; i < line.point_count; i++)
    area += vf_double_area(line.points[0].x, line.points[i - 1].x, line.points[i].x) / 2;
  return area;
}

static double smallest_angle(const vf_mesh *mesh) {
  double smallest = M_PI;
  for (int corner = 0; corner < 3 * mesh->cell_count; corner++) {
    double a[2], b[2];
    vf_flat_edge(mesh, mesh->cells[corner], mesh->cells[vf_next(corner)], a);
    vf_flat_edge(mesh, mesh->cells[corner], mesh->cells[vf_previous(corner)], b);
    smallest = fmin(smallest, atan2(a[0] * b[1] - a[1] * b[0], a[0] * b[0] + a[1] * b[1]));
  }
  return smallest * 180 / M_PI;
}

static void assert_holes(const vf_mesh *mesh, int holes) {
  assert_int_equal(mesh->vertex_count - vf_mesh_entities(mesh, 1)->count + mesh->cell_count,
                   1 - holes);
}

static const vf_mesh *adapted(const vf_mesh *mesh, vf_tensor wanted, vf_adapt_options options) {
  vf_tensor *metric = vf_metric_new(mesh, &options);
  for (int vertex = 0; vertex < mesh->vertex_count; vertex++)
    vf_metric_require(&metric[vertex], wanted, &options);
  vf_metric_finish(mesh, metric, &options);
  return vf_adapt_mesh(mesh, metric, &options);
}

static const vf_mesh *resized(const vf_mesh *mesh, double size) {
  return adapted(mesh, vf_tensor_isotropic(1 / (size * size)), vf_adapt_defaults(mesh));
}

static void predicates_see_the_last_bit(void **state) {
  (void)state;
  for (int i = -8; i <= 8; i++)
    for (int j = -8; j <= 8; j++) {
      const double p[2] = {0.75 + i * 0x1p-53, 0.75 + j * 0x1p-53};
      assert_int_equal(vf_turn(p, (double[]){12, 12}, (double[]){24, 24}), (j > i) - (j < i));
    }
  const double a[2] = {0.1, 0.3}, b[2] = {1e8, 0.3}, c[2] = {1e8, 0.7};
  assert_int_equal(vf_in_circle(a, b, c, (double[]){0.1, 0.7}), 0);
  assert_int_equal(vf_in_circle(a, b, c, (double[]){0.1, nextafter(0.7, 0)}), 1);
  assert_int_equal(vf_in_circle(a, b, c, (double[]){0.1, nextafter(0.7, 1)}), -1);
}

static void a_disc_is_well_shaped_at_any_scale(void **state) {
  (void)state;
  static const double radii[] = {1e-30, 1e-9, 1, 1e30};
  for (int i = 0; i < 4; i++) {
    vf_polyline line = circle(radii[i], 100);
    const vf_mesh *mesh = vf_build_mesh(&line, 1, &plain);
    assert_near(vf_mesh_measure(mesh) / enclosed_area(line), 1, 1e-13);
    assert_in_range(mesh->vertex_count, 880, 1000);
    assert_int_equal(mesh->boundary_count, 100);
    assert_true(smallest_angle(mesh) > 30);
    assert_in_range(resized(mesh, radii[i] / 10)->vertex_count, 360, 440);
  }
}

static void a_limit_on_vertices_coarsens_evenly(void **state) {
  (void)state;
  vf_polyline line = circle(1, 100);
  const vf_mesh *mesh = vf_build_mesh(&line, 1, &(vf_build_options){.most_vertices = 500});
  assert_in_range(mesh->vertex_count, 450, 500);
  vf_adapt_options options = vf_adapt_defaults(mesh);
  options.most_vertices = 2000;
  mesh = adapted(mesh, vf_tensor_isotropic(1e4), options);
  assert_in_range(mesh->vertex_count, 1900, 2000);
  assert_true(smallest_angle(mesh) > 25);
}

static void scattered_points_have_empty_circles(void **state) {
  (void)state;
  enum { COUNT = 200 };
  double x[COUNT], y[COUNT];
  uint64_t seed = 1;
  for (int i = 0; i < COUNT; i++) {
    x[i] = uniform(&seed);
    y[i] = uniform(&seed);
  }
  const vf_mesh *mesh = vf_triangulate(COUNT, x, y);
  assert_int_equal(mesh->cell_count, 2 * COUNT - 2 - mesh->boundary_count);
  for (int cell = 0; cell < mesh->cell_count; cell++)
    for (int i = 0; i < COUNT; i++) {
      const int *v = vf_mesh_cell(mesh, cell);
      assert_true(vf_in_circle(vf_flat_point(mesh, v[0]), vf_flat_point(mesh, v[1]),
                               vf_flat_point(mesh, v[2]), (double[]){x[i], y[i]}) <= 0);
    }
}

static void a_turned_grid_has_no_slivers(void **state) {
  (void)state;
  double x[400], y[400];
  for (int row = 0; row < 20; row++)
    for (int column = 0; column < 20; column++) {
      x[20 * row + column] = cos(0.3) * column - sin(0.3) * row;
      y[20 * row + column] = sin(0.3) * column + cos(0.3) * row;
    }
  const vf_mesh *mesh = vf_triangulate(400, x, y);
  assert_int_equal(mesh->boundary_count, 76);
  assert_near(smallest_angle(mesh), 45, 1e-9);
}

static void a_circle_survives_coarsening(void **state) {
  (void)state;
  vf_polyline line = circle(1, 80);
  const vf_mesh *mesh = vf_build_mesh(&line, 1, &plain);
  for (int round = 0; round < 20; round++)
    mesh = resized(mesh, round % 2 ? 0.1 : 0.6);
  for (int i = 0; i < 2 * mesh->boundary_count; i++)
    assert_near(vf_distance(vf_flat_point(mesh, mesh->boundary[i]), (double[]){0, 0}), 1, 1e-5);
}

static void a_thin_shell_is_not_cut_by_chords(void **state) {
  (void)state;
  const vf_polyline lines[2] = {circle(1, 300), circle(0.999, -277)};
  const vf_mesh *mesh = vf_build_mesh(lines, 2, &plain);
  vf_adapt_options options = vf_adapt_defaults(mesh);
  options.geometric_error = 0.05;
  const vf_mesh *coarse =
      adapted(mesh, vf_metric_lengthened(vf_tensor_isotropic(4), (double[]){1, 0}, 9), options);
  assert_holes(coarse, 1);
  assert_near(vf_mesh_measure(coarse) / vf_mesh_measure(mesh), 1, 0.05);
}

static void edges_fit_a_stretched_metric(void **state) {
  (void)state;
  vf_tensor wanted = vf_tensor_from_spectrum((vf_spectrum){{4e4, 100}, {0.6, 0.8}});
  const vf_mesh *mesh = vf_mesh_square(10, 10, 0);
  for (int round = 0; round < 4; round++)
    mesh = adapted(mesh, wanted, vf_adapt_defaults(mesh));
  int fitting = 0;
  for (int corner = 0; corner < 3 * mesh->cell_count; corner++) {
    double edge[2];
    vf_flat_edge(mesh, mesh->cells[corner], mesh->cells[vf_next(corner)], edge);
    fitting += fabs(log2(vf_tensor_form(wanted, edge))) < 1;
  }
  assert_true(fitting > 0.95 * 3 * mesh->cell_count);
  assert_near(vf_mesh_measure(mesh), 1, 1e-13);
}

static void a_quadratic_has_its_hessian(void **state) {
  (void)state;
  const vf_mesh *mesh = vf_mesh_square(10, 10, 0);
  double values[121];
  for (int i = 0; i < 121; i++) {
    const double *x = vf_flat_point(mesh, i);
    values[i] = 3 * x[0] * x[0] + x[0] * x[1] + 2 * x[1] * x[1];
  }
  vf_adapt_options options = vf_adapt_defaults(mesh);
  options.rescale = false;
  vf_tensor *metric = vf_metric_new(mesh, &options);
  vf_metric_follow(mesh, metric, 1, values, &options);
  assert_near(metric[60].xx, 600, 1e-8);
  assert_near(metric[60].xy, 100, 1e-8);
  assert_near(metric[60].yy, 400, 1e-8);
}

/* Metrics that jump in size and direction from vertex to vertex. */
static const vf_mesh *adapted_wildly(const vf_mesh *mesh, uint64_t *seed) {
  vf_adapt_options options = vf_adapt_defaults(mesh);
  options.gradation = 2 * uniform(seed);
  options.most_vertices = 600;
  vf_tensor *metric = vf_metric_new(mesh, &options);
  double spread = 14 * uniform(seed), coarsest = metric->xx;
  for (int vertex = 0; vertex < mesh->vertex_count; vertex++) {
    double angle = M_PI * uniform(seed), fine = coarsest * exp(spread * uniform(seed));
    vf_spectrum wanted = {{fine, coarsest}, {cos(angle), sin(angle)}};
    vf_metric_require(&metric[vertex], vf_tensor_from_spectrum(wanted), &options);
  }
  vf_metric_finish(mesh, metric, &options);
  return vf_adapt_mesh(mesh, metric, &options);
}

static void jagged_domains_keep_their_area(void **state) {
  (void)state;
  uint64_t seed = 7;
  for (int trial = 0; trial < RANDOM_CASES; trial++) {
    long mark = vf_mark();
    double centre = trial % 3 ? 0 : 1e6, roughness = pow(10, 2 - 3 * uniform(&seed));
    const vf_polyline lines[2] = {ring(centre, 1, 6 + (int)(60 * uniform(&seed)), roughness, &seed),
                                  ring(centre, 0.01, -3 - (int)(20 * uniform(&seed)), 70, &seed)};
    double area = enclosed_area(lines[0]) - enclosed_area(lines[1]);
    const vf_mesh *mesh = vf_build_mesh(lines, 2, &plain);
    assert_near(vf_mesh_measure(mesh) / area, 1, 1e-12);
    for (int round = 0; round < 2; round++)
      mesh = adapted_wildly(mesh, &seed);
    assert_holes(mesh, 1);
    assert_near(vf_mesh_measure(mesh) / area, 1, 0.05);
    vf_unwind(mark);
  }
}

static void build_and_adapt(void *context) {
  (void)context;
  vf_polyline line = circle(1, 12);
  resized(vf_build_mesh(&line, 1, &plain), 0.4);
}

static void any_allocation_may_fail(void **state) {
  (void)state;
  int failures = 0;
  for (bool whole = false; !whole; failures++) {
    vf_fail_allocation_after(failures);
    whole = vf_try(build_and_adapt, NULL);
    vf_fail_allocation_after(-1);
    assert_true(whole || strstr(vf_error_message(), "memory"));
  }
  assert_true(failures > 10);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(predicates_see_the_last_bit),
      cmocka_unit_test(a_disc_is_well_shaped_at_any_scale),
      cmocka_unit_test(a_limit_on_vertices_coarsens_evenly),
      cmocka_unit_test(scattered_points_have_empty_circles),
      cmocka_unit_test(a_turned_grid_has_no_slivers),
      cmocka_unit_test(a_circle_survives_coarsening),
      cmocka_unit_test(a_thin_shell_is_not_cut_by_chords),
      cmocka_unit_test(edges_fit_a_stretched_metric),
      cmocka_unit_test(a_quadratic_has_its_hessian),
      cmocka_unit_test(jagged_domains_keep_their_area),
      cmocka_unit_test(any_allocation_may_fail),
  };
  return cmocka_run_group_tests(tests, NULL, unwind);
}
