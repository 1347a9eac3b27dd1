/* Scalar elements whose unknowns are values at points: Lagrange's, with or without a bubble,
 * continuous or not, and Crouzeix and Raviart's. */
#include <string.h>

#include "runtime/element/family.h"

static void span_complete(vf_polynomials *set, int dim, int order) {
  vf_polynomials_append_complete(set, dim, 1, order);
}

/* Lists the points of the entity's lattice of spacing 1 / order that lie at least `margin` steps
 * inside it, starting from its first vertex. Returns how many. */
static int lattice(int dim, int order, int margin, double points[VF_MONOMIAL_COUNT][4]) {
  vf_monomial steps[VF_MONOMIAL_COUNT];
  int free_steps = order - margin * (dim + 1), count = 0;
  int candidates = vf_monomials(dim, 0, dim ? free_steps : 0, steps);
  for (int first = free_steps; first >= 0; first--)
    for (int k = 0; k < candidates; k++) {
      if (first + vf_monomial_degree(steps[k]) != free_steps)
        continue;
      for (int v = 0; v <= dim; v++)
        points[count][v] = (double)(margin + (v ? steps[k].powers[v - 1] : first)) / order;
      count++;
    }
  return count;
}

/* The points inside an entity, in FreeFEM's order, which starts from a triangle's last vertex. */
static int inner_points(int dim, int order, double points[VF_MONOMIAL_COUNT][4]) {
  double forward[VF_MONOMIAL_COUNT][4] = {{0}};
  int count = lattice(dim, order, 1, forward);
  for (int k = 0; k < count; k++)
    memcpy(points[k], forward[dim == 2 ? count - 1 - k : k], sizeof *points);
  return count;
}

void vf_functional_centre(vf_functionals *list, const vf_entity *entity) {
  double share = 1.0 / (entity->dim + 1);
  vf_functional_value(list, entity, (double[]){share, share, share, share});
}

static void continuous_values(vf_functionals *list, const vf_entity *entity, int order) {
  double points[VF_MONOMIAL_COUNT][4];
  int count = inner_points(entity->dim, order, points);
  for (int k = 0; k < count; k++)
    vf_functional_value(list, entity, points[k]);
}

const vf_family vf_lagrange = {.span = span_complete, .functionals = continuous_values};

/* The bubble is the product of the barycentric coordinates. */
static void span_with_bubble(vf_polynomials *set, int dim, int order) {
  span_complete(set, dim, order);
  vf_polynomial *bubble = vf_polynomials_append(set);
  vf_monomial product = {{1, dim > 1, dim > 2}};
  vf_polynomial_add(bubble, 0, product, 1);
  for (int axis = 0; axis < dim; axis++)
    vf_polynomial_add(bubble, 0, vf_monomial_times(product, axis), -1);
}

static void values_with_centre(vf_functionals *list, const vf_entity *entity, int order) {
  continuous_values(list, entity, order);
  if (entity->dim == entity->cell_dim)
    vf_functional_centre(list, entity);
}

const vf_family vf_lagrange_bubble = {.span = span_with_bubble, .functionals = values_with_centre};

/* The nodes of a continuous element on a triangle, in its order. */
static int triangle_nodes(int order, double points[VF_MONOMIAL_COUNT][4]) {
  int count = 0;
  for (int dim = 0; dim <= 2; dim++)
    for (int index = 0; index < vf_entity_count(VF_TRIANGLE, dim); index++) {
      double inner[VF_MONOMIAL_COUNT][4];
      int vertices[8], inner_count = inner_points(dim, order, inner);
      vf_entity_vertices(VF_TRIANGLE, dim, index, vertices);
      for (int k = 0; k < inner_count; k++, count++)
        for (int v = 0; v <= dim; v++)
          points[count][vertices[v]] = inner[k][v];
    }
  return count;
}

/* As in FreeFEM, the nodes are drawn a little towards the centre, so that each lies in one cell
 * only. How far, and their order, depend on the kind of mesh. */
static void discontinuous_values(vf_functionals *list, const vf_entity *entity, int order) {
  int dim = entity->dim;
  if (dim < entity->cell_dim)
    return;
  if (order == 0) {
    vf_functional_centre(list, entity);
    return;
  }
  double points[VF_MONOMIAL_COUNT][4] = {{0}};
  int flat = dim == 2 && entity->space_dim == 2;
  int count = flat ? triangle_nodes(order, points) : lattice(dim, order, 0, points);
  double pull = flat ? 1e-2 : dim == 3 ? 1e-4 : 1e-3;
  for (int k = 0; k < count; k++) {
    for (int v = 0; v <= dim; v++)
      points[k][v] += pull * (1.0 / (dim + 1) - points[k][v]);
    vf_functional_value(list, entity, points[k]);
  }
}

const vf_family vf_lagrange_discontinuous = {.span = span_complete,
                                             .functionals = discontinuous_values};

static void facet_centres(vf_functionals *list, const vf_entity *entity, int order) {
  (void)order;
  if (entity->dim == entity->cell_dim - 1)
    vf_functional_centre(list, entity);
}

const vf_family vf_crouzeix_raviart = {.span = span_complete, .functionals = facet_centres};
