/* Finding a point: a short walk from the hint, then the tree, then the nearest point of all. */
#include "runtime/core/error.h"
#include "runtime/mesh/geometry.h"
#include "runtime/mesh/tree.h"

/* A longer walk costs more than the tree does. */
enum { MOST_STEPS = 24, NEWTON_STEPS = 20 };

/* How far a point may lie beyond a cell and still be in it, in reference coordinates. */
static const double tolerance = 1e-10;

typedef struct point_search {
  const vf_mesh *mesh;
  double x[3];
  vf_location found;
  double squared_distance; /* to `found` */
} point_search;

/* The barycentric coordinates of the projection of `x` on the simplex with these vertices. */
static void project(const vf_mesh *mesh, const int *vertices, int dim, const double x[3],
                    double weights[4]) {
  double origin[3], offset[3], axes[3][3], dual[3][3];
  vf_mesh_point(mesh, vertices[0], origin);
  vf_subtract3(x, origin, offset);
  for (int axis = 0; axis < dim; axis++) {
    vf_mesh_point(mesh, vertices[axis + 1], axes[axis]);
    vf_subtract3(axes[axis], origin, axes[axis]);
  }
  vf_axes_dual(dim, axes, dual);
  weights[0] = 1;
  for (int axis = 0; axis < dim; axis++) {
    weights[axis + 1] = vf_dot3(dual[axis], offset);
    weights[0] -= weights[axis + 1];
  }
}

/* The same for a triangle in the plane, where most searches run. */
static inline void project_flat(const vf_mesh *mesh, const int *vertices, const double x[3],
                                double weights[4]) {
  const double *a = mesh->points + 2L * vertices[0], *b = mesh->points + 2L * vertices[1],
               *c = mesh->points + 2L * vertices[2];
  double bx = b[0] - a[0], by = b[1] - a[1], cx = c[0] - a[0], cy = c[1] - a[1];
  double px = x[0] - a[0], py = x[1] - a[1], area = bx * cy - by * cx;
  weights[1] = (px * cy - py * cx) / area;
  weights[2] = (bx * py - by * px) / area;
  weights[0] = 1 - weights[1] - weights[2];
}

/* Newton's method for a cell that is not affine. The iterates stay near the cell. */
static void invert_box(const vf_mesh *mesh, int cell, const double x[3], double reference[3]) {
  vf_shape_centre(mesh->shape, reference);
  double moved = 1;
  for (int step = 0; step < NEWTON_STEPS && moved > 1e-14; step++) {
    double residual[3], axes[3][3], dual[3][3];
    vf_mesh_map(mesh, cell, reference, residual);
    vf_subtract3(x, residual, residual);
    vf_mesh_axes(mesh, cell, reference, axes);
    vf_axes_dual(mesh->dim, axes, dual);
    moved = 0;
    for (int axis = 0; axis < mesh->dim; axis++) {
      double next = fmin(fmax(reference[axis] + vf_dot3(dual[axis], residual), -0.25), 1.25);
      moved += fabs(next - reference[axis]);
      reference[axis] = next;
    }
  }
}

static int box_exit(const vf_mesh *mesh, const double reference[3]) {
  int exit = -1;
  double most = 0.25 + tolerance / 2;
  for (int facet = 0; facet < vf_shapes[mesh->shape].facet_count; facet++) {
    double centre[3], height = 0;
    vf_shape_facet_centre(mesh->shape, facet, centre);
    for (int axis = 0; axis < mesh->dim; axis++)
      height += (centre[axis] - 0.5) * (reference[axis] - 0.5);
    if (height > most) {
      most = height;
      exit = facet;
    }
  }
  return exit;
}

/* Places the point in a cell of a flat or solid mesh. Returns the facet that it lies furthest
 * beyond, or -1 if it is inside. */
static inline int enter(point_search *search, int cell) {
  const vf_mesh *mesh = search->mesh;
  search->found.cell = cell;
  if (!vf_shape_is_simplex(mesh->shape)) {
    invert_box(mesh, cell, search->x, search->found.reference);
    return box_exit(mesh, search->found.reference);
  }
  double weights[4] = {0};
  if (mesh->dim == 2)
    project_flat(mesh, vf_mesh_cell(mesh, cell), search->x, weights);
  else
    project(mesh, vf_mesh_cell(mesh, cell), 3, search->x, weights);
  int lowest = 0;
  for (int i = 1; i < 4; i++) {
    search->found.reference[i - 1] = weights[i];
    lowest = weights[i] < weights[lowest] ? i : lowest;
  }
  return weights[lowest] >= -tolerance ? -1 : lowest;
}

static int walk(point_search *search, int cell) {
  int facet = enter(search, cell);
  if (facet < 0)
    return 1;
  const int *across = vf_mesh_neighbours(search->mesh);
  int facet_count = vf_shapes[search->mesh->shape].facet_count;
  for (int step = 0; step < MOST_STEPS && facet >= 0; step++) {
    int side = across[cell * facet_count + facet];
    if (side < 0)
      return 0;
    cell = side / facet_count;
    facet = enter(search, cell);
  }
  return facet < 0;
}

static double visit_to_enter(void *context, int cell) {
  point_search *search = context;
  search->found.outside = enter(search, cell) >= 0;
  return search->found.outside ? 0 : -1;
}

/* Keeps the point if it is the nearest so far. */
static void offer(point_search *search, int cell, const double reference[3]) {
  double x[3];
  vf_mesh_map(search->mesh, cell, reference, x);
  double squared = vf_squared_distance3(x, search->x);
  if (search->found.cell >= 0 && !(squared < search->squared_distance))
    return;
  double axes[3][3], size = 0;
  vf_mesh_axes(search->mesh, cell, reference, axes);
  for (int axis = 0; axis < 3; axis++)
    size += vf_dot3(axes[axis], axes[axis]);
  /* The second term is the rounding of a small cell that is far from the origin. */
  int outside = !(squared <= tolerance * tolerance * size + 1e-30 * vf_dot3(x, x));
  search->found = (vf_location){cell, outside, {reference[0], reference[1], reference[2]}};
  search->squared_distance = squared;
}

/* Offers the nearest point of the face whose local vertices are the bits of `face`. */
static void offer_face(point_search *search, int cell, int face) {
  int locals[4] = {0}, vertices[4] = {0}, count = 0, beyond = 0;
  for (int i = 0; i < search->mesh->cell_size; i++)
    if (face >> i & 1) {
      locals[count] = i;
      vertices[count++] = vf_mesh_cell(search->mesh, cell)[i];
    }
  double weights[4] = {0}, of_cell[4] = {0};
  project(search->mesh, vertices, count - 1, search->x, weights);
  for (int i = 0; i < count; i++) {
    of_cell[locals[i]] = weights[i];
    if (!(weights[i] >= 0)) {
      beyond = 1;
      offer_face(search, cell, face & ~(1 << locals[i]));
    }
  }
  if (!beyond)
    offer(search, cell, of_cell + 1);
}

/* The squared distance to the box around a cell: a cheap reason to pass it by. */
static double squared_gap(const point_search *search, int cell) {
  const vf_mesh *mesh = search->mesh;
  const int *vertices = vf_mesh_cell(mesh, cell);
  double sum = 0;
  for (int axis = 0; axis < mesh->space_dim; axis++) {
    double low = INFINITY, high = -INFINITY;
    for (int i = 0; i < mesh->cell_size; i++) {
      double offset = mesh->points[(long)vertices[i] * mesh->space_dim + axis] - search->x[axis];
      low = offset < low ? offset : low;
      high = offset > high ? offset : high;
    }
    sum += low > 0 ? low * low : high < 0 ? high * high : 0;
  }
  return sum;
}

static double visit_for_nearest(void *context, int cell) {
  point_search *search = context;
  if (search->found.cell >= 0 && squared_gap(search, cell) >= search->squared_distance)
    return search->squared_distance;
  if (vf_shape_is_simplex(search->mesh->shape)) {
    offer_face(search, cell, (1 << search->mesh->cell_size) - 1);
  } else {
    double reference[3];
    invert_box(search->mesh, cell, search->x, reference);
    for (int axis = 0; axis < 3; axis++)
      reference[axis] = fmin(fmax(reference[axis], 0), 1);
    offer(search, cell, reference);
  }
  return search->found.outside ? search->squared_distance : -1;
}

vf_location vf_mesh_locate(const vf_mesh *mesh, const double x[3], int hint) {
  point_search search = {mesh, {x[0], x[1], mesh->space_dim > 2 ? x[2] : 0}, {0}, 0};
  if (mesh->cell_count == 0)
    vf_fail("a point cannot be found in a mesh that has no elements");
  if (!isfinite(vf_dot3(search.x, search.x)))
    vf_fail("the point (%g, %g, %g) cannot be found in a mesh: it is not finite", search.x[0],
            search.x[1], search.x[2]);
  int hinted = hint >= 0 && hint < mesh->cell_count, start = hinted ? hint : 0;
  if (mesh->dim == mesh->space_dim) {
    if (hinted && walk(&search, hint))
      return search.found;
    start = search.found.cell;
    search.found.outside = 1;
    vf_mesh_visit_near(mesh, search.x, 0, visit_to_enter, &search);
    if (!search.found.outside)
      return search.found;
  }
  search.found.cell = -1;
  double reach = visit_for_nearest(&search, start);
  if (reach >= 0)
    vf_mesh_visit_near(mesh, search.x, reach, visit_for_nearest, &search);
  return search.found;
}
