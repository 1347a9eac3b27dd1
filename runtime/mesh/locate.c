/* Finding a point: a short walk from the hint, then the tree, then the nearest point of all. */
#include "runtime/core/error.h"
#include "runtime/mesh/curved.h"
#include "runtime/mesh/geometry.h"
#include "runtime/mesh/tree.h"

#include <string.h>

/* A longer walk costs more than the tree does. */
enum { MOST_CELLS_AWAY = 8, MOST_STEPS = 32, NEWTON_STEPS = 20 };

/* How far a point may lie beyond a cell and still be in it, in reference coordinates. */
static const double tolerance = 1e-10;

typedef struct point_search {
  const vf_mesh *mesh;
  double x[3];
  vf_location found;
  double squared_distance; /* to `found` */
  double depth;            /* of the point in the cell last entered */
} point_search;

/* The barycentric coordinates of the projection of `x` on the simplex with these vertices. */
static void project(const vf_mesh *mesh, const int *vertices, int dim, const double x[3],
                    double weights[4]) {
  double offset[3], axes[3][3], dual[3][3];
  vf_mesh_point(mesh, vertices[0], offset);
  vf_subtract3(x, offset, offset);
  vf_simplex_axes(mesh, dim, vertices, axes);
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

/* And for a tetrahedron. */
static inline void project_solid(const vf_mesh *mesh, const int *vertices, const double x[3],
                                 double weights[4]) {
  const double *origin = mesh->points + 3L * vertices[0];
  double offset[3], axes[3][3], normal[3], swept[3];
  vf_subtract3(x, origin, offset);
  for (int axis = 0; axis < 3; axis++)
    vf_subtract3(mesh->points + 3L * vertices[axis + 1], origin, axes[axis]);
  vf_cross3(axes[1], axes[2], normal);
  vf_cross3(axes[0], offset, swept);
  double inverse = 1 / vf_dot3(axes[0], normal);
  weights[1] = vf_dot3(offset, normal) * inverse;
  weights[2] = vf_dot3(swept, axes[2]) * inverse;
  weights[3] = -vf_dot3(swept, axes[1]) * inverse;
  weights[0] = 1 - weights[1] - weights[2] - weights[3];
}

static inline int is_straight_simplex(const vf_mesh *mesh, int cell) {
  return vf_shape_is_simplex(mesh->shape) && !vf_mesh_is_curved_cell(mesh, cell);
}

/* Brings reference coordinates to within `margin` of the cell. */
static void confine(const vf_mesh *mesh, double margin, double reference[3]) {
  double sum = 0;
  for (int axis = 0; axis < 3; axis++) {
    reference[axis] = fmin(fmax(reference[axis], -margin), 1 + margin);
    sum += reference[axis];
  }
  for (int axis = 0; axis < 3 && vf_shape_is_simplex(mesh->shape) && sum > 1 + margin; axis++)
    reference[axis] *= (1 + margin) / sum;
}

/* Newton's method for any other cell, with iterates that stay near it. Returns whether it settled.
 */
static int invert(const vf_mesh *mesh, int cell, const double x[3], double reference[3]) {
  vf_shape_centre(mesh->shape, reference);
  double moved = 1;
  for (int step = 0; step < NEWTON_STEPS && moved > 1e-26; step++) {
    double next[3], residual[3], axes[3][3], dual[3][3];
    vf_mesh_map(mesh, cell, reference, residual);
    vf_subtract3(x, residual, residual);
    vf_mesh_axes(mesh, cell, reference, axes);
    vf_axes_dual(mesh->dim, axes, dual);
    for (int axis = 0; axis < 3; axis++)
      next[axis] = reference[axis] + vf_dot3(dual[axis], residual);
    confine(mesh, 0.05, next);
    moved = vf_squared_distance3(next, reference);
    memcpy(reference, next, sizeof next);
  }
  return moved < 1e-12;
}

/* How far inside each facet a point is, in reference coordinates. */
static void facet_depths(const vf_mesh *mesh, const double reference[3], double *depths) {
  if (vf_shape_is_simplex(mesh->shape)) {
    depths[0] = 1 - reference[0] - reference[1] - reference[2];
    memcpy(depths + 1, reference, 3 * sizeof(double));
    return;
  }
  for (int facet = 0; facet < vf_shapes[mesh->shape].facet_count; facet++) {
    double centre[3];
    vf_shape_facet_centre(mesh->shape, facet, centre);
    depths[facet] = 0.5;
    for (int axis = 0; axis < mesh->dim && axis < 3; axis++)
      depths[facet] -= 2 * (centre[axis] - 0.5) * (reference[axis] - 0.5);
  }
}

/* Places the point in a cell of a flat or solid mesh. Returns the facet that it lies furthest
 * beyond, or -1 if it is inside. */
static inline int enter(point_search *search, int cell) {
  const vf_mesh *mesh = search->mesh;
  double depths[6] = {0};
  int settled = 1, lowest = 0;
  search->found.cell = cell;
  if (is_straight_simplex(mesh, cell)) {
    if (mesh->dim == 2)
      project_flat(mesh, vf_mesh_cell(mesh, cell), search->x, depths);
    else
      project_solid(mesh, vf_mesh_cell(mesh, cell), search->x, depths);
    memcpy(search->found.reference, depths + 1, sizeof search->found.reference);
  } else {
    settled = invert(mesh, cell, search->x, search->found.reference);
    facet_depths(mesh, search->found.reference, depths);
  }
  for (int facet = 1; facet < vf_shapes[mesh->shape].facet_count; facet++)
    lowest = depths[facet] < depths[lowest] ? facet : lowest;
  search->depth = depths[lowest];
  return settled && search->depth >= -tolerance ? -1 : lowest;
}

static int walk(point_search *search, int cell) {
  int facet = enter(search, cell);
  if (facet < 0 || search->depth < -MOST_CELLS_AWAY)
    return facet < 0;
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

/* Of the cells that share a point, the last one is taken, whatever the order of the tree. */
static double visit_to_enter(void *context, int cell) {
  point_search *search = context;
  vf_location best = search->found;
  if ((!best.outside && cell < best.cell) || enter(search, cell) >= 0) {
    search->found = best;
    return 0;
  }
  search->found.outside = 0;
  return search->depth > tolerance ? -1 : 0;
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
  if (search->found.cell >= 0 && !vf_mesh_is_curved_cell(search->mesh, cell) &&
      squared_gap(search, cell) >= search->squared_distance)
    return search->squared_distance;
  if (is_straight_simplex(search->mesh, cell)) {
    offer_face(search, cell, (1 << search->mesh->cell_size) - 1);
  } else {
    double reference[3];
    invert(search->mesh, cell, search->x, reference);
    confine(search->mesh, 0, reference);
    offer(search, cell, reference);
  }
  return search->found.outside ? search->squared_distance : -1;
}

vf_location vf_mesh_locate(const vf_mesh *mesh, const double x[3], int hint) {
  point_search search = {mesh, {x[0], x[1], mesh->space_dim > 2 ? x[2] : 0}, {0}, 0, 0};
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
