/* The common refinement of a domain and its partners, without a search for overlapping cells.
 *
 * The partner's cell at the centre of a part is looked up. If the plane of one of that cell's
 * facets crosses the part, the part is cut there and the same is done with the halves. Otherwise it
 * lies in that cell. The parts always tile the domain, even where the meshes do not quite meet. */
#include "runtime/assemble/mortar.h"

#include "runtime/assemble/parts.h"
#include "runtime/assemble/term.h"
#include "runtime/core/memory.h"
#include "runtime/mesh/geometry.h"
#include "runtime/space/function.h"

#include <float.h>
#include <string.h>

/* A corner this near to a plane, as a share of the cell's height over it, is on it. */
#define ON_PLANE 1e-10

static void add_partner(vf_array *partners, const vf_domain *domain, const vf_space *space) {
  if (!space || space->mesh == domain->mesh)
    return;
  for (long k = 0; k < partners->n; k++)
    if (((vf_mesh **)partners->data)[k] == space->mesh)
      return;
  vf_mesh_require_affine(domain->mesh, "mortar");
  vf_mesh_require_affine(space->mesh, "mortar");
  vf_array_resize(partners, partners->n + 1, 1);
  vf_store((vf_mesh **)partners->data + partners->n - 1, space->mesh);
}

vf_integral vf_integral_with_partners(vf_integral integral, vf_space_list test,
                                      vf_space_list trial) {
  const vf_domain *domain = integral.domain;
  const vf_kernel *kernel = integral.integrand->kernel;
  const vf_term *term = kernel->term;
  vf_array *partners = vf_array_new(VF_ITEM_OBJECT, 0);
  for (const vf_product *p = term->products; p < term->products + term->product_count; p++) {
    add_partner(partners, domain, vf_space_list_component(test, p->test.component).space);
    add_partner(partners, domain, vf_space_list_component(trial, p->trial.component).space);
  }
  for (int slot = 0; slot < kernel->function_count; slot++)
    if (integral.integrand->functions[slot])
      add_partner(partners, domain, integral.integrand->functions[slot]->space);
  if (partners->n == 0)
    return integral;
  vf_domain *joined = vf_domain_new(domain->mesh, domain->kind);
  joined->labels = vf_retain(domain->labels);
  joined->rule = domain->rule;
  joined->rule_owner = vf_retain(domain->rule_owner);
  joined->partners = vf_retain(partners);
  return (vf_integral){joined, integral.integrand};
}

typedef struct refiner {
  const vf_domain *domain;
  vf_piece *points;
  int cell;
  long partner; /* the parts already fit those before it */
  int hint;     /* a cell of that partner */
} refiner;

/* Sets the part's levels to the first barycentric coordinate of the partner's cell that changes
 * sign on it, and tells whether there is one. `x` holds the part's corners in space. */
static int find_crossing(const vf_mesh *partner, int cell, double x[4][3], vf_cell_part *part) {
  double origin[3], axes[3][3], dual[4][3] = {{0}};
  vf_mesh_point(partner, vf_mesh_cell(partner, cell)[0], origin);
  vf_mesh_axes(partner, cell, (double[3]){0}, axes);
  vf_axes_dual(partner->dim, axes, dual + 1);
  for (int axis = 1; axis <= partner->dim; axis++)
    vf_subtract3(dual[0], dual[axis], dual[0]);
  for (int vertex = 0; vertex <= partner->dim; vertex++) {
    int below = 0, above = 0;
    for (int i = 0; i < part->size; i++) {
      double offset[3];
      vf_subtract3(x[i], origin, offset);
      double level = (vertex == 0) + vf_dot3(dual[vertex], offset);
      /* Without the share of rounding, cuts far from the origin would never end. */
      double scale = vf_dot3(x[i], x[i]) + vf_dot3(origin, origin);
      double noise = 64 * DBL_EPSILON * sqrt(vf_dot3(dual[vertex], dual[vertex]) * scale);
      part->corners[i].level = level = fabs(level) > ON_PLANE + noise ? level : 0;
      below |= level < 0;
      above |= level > 0;
    }
    if (below && above)
      return 1;
  }
  return 0;
}

/* If the centre is outside the partner, the part may still reach into it at a corner. */
static int is_crossed(refiner *self, vf_cell_part *part) {
  const vf_mesh *partner = ((vf_mesh **)self->domain->partners->data)[self->partner];
  double x[4][3], centre[3] = {0};
  for (int i = 0; i < part->size; i++) {
    vf_mesh_map(self->domain->mesh, self->cell, part->corners[i].reference, x[i]);
    for (int c = 0; c < 3; c++)
      centre[c] += x[i][c] / part->size;
  }
  vf_location found = vf_mesh_locate(partner, centre, self->hint);
  self->hint = found.cell;
  int crossed = find_crossing(partner, found.cell, x, part);
  for (int i = 0; found.outside && !crossed && i < part->size; i++)
    crossed = find_crossing(partner, vf_mesh_locate(partner, x[i], self->hint).cell, x, part);
  return crossed;
}

static void refine(void *context, const vf_cell_part *given) {
  refiner *self = context;
  vf_cell_part part = *given;
  if (is_crossed(self, &part))
    vf_cut_part(part, refine, self);
  else if (self->partner + 1 < self->domain->partners->n)
    refine(&(refiner){self->domain, self->points, self->cell, self->partner + 1, -1}, given);
  else
    vf_points_add(self->points, self->domain, self->cell, given);
}

static void refine_places(const vf_domain *domain, const vf_piece *whole, vf_piece *points) {
  const vf_shape_info *shape = &vf_shapes[domain->mesh->shape];
  vf_cell_part part = {.size = domain->dim + 1};
  for (int i = 0; i < part.size; i++)
    memcpy(part.corners[i].reference,
           shape->vertices[whole->facet < 0 ? i : shape->facets[whole->facet][i]],
           sizeof(double[3]));
  refiner self = {domain, points, .hint = -1};
  for (long place = 0; place < whole->count; place++) {
    long first = points->count;
    self.cell = whole->cells ? whole->cells[place] : (int)place;
    refine(&self, &part);
    for (long k = first; whole->labels && points->labels && k < points->count; k++)
      points->labels[k] = whole->labels[place];
  }
}

vf_piece vf_mortar_points(const vf_domain *domain, const vf_piece *whole) {
  vf_piece points = vf_points_begin(whole->facet);
  refine_places(domain, whole, &points);
  if (whole->labels)
    points.labels = vf_scratch((size_t)points.count, sizeof(int));
  vf_points_allocate(&points);
  refine_places(domain, whole, &points);
  return points;
}
