/* Lists the cells and facets of a domain. */
#include "runtime/assemble/domain.h"

#include "runtime/assemble/mortar.h"
#include "runtime/core/memory.h"
#include "runtime/core/string.h"
#include "runtime/mesh/names.h"

static void destroy_domain(void *object) {
  vf_domain *self = object;
  vf_release(self->mesh);
  vf_release(self->labels);
  vf_release(self->level);
  vf_release(self->partners);
  vf_release(self->rule_owner);
}

vf_domain *vf_domain_new(const vf_mesh *mesh, vf_domain_kind kind) {
  vf_domain *self = vf_object_new(sizeof *self, destroy_domain);
  int of_cells = kind == VF_DOMAIN_CELLS || kind == VF_DOMAIN_BELOW_LEVEL;
  vf_shape shape = of_cells ? mesh->shape : vf_shapes[mesh->shape].facet_shape;
  self->mesh = vf_retain(mesh);
  self->kind = kind;
  self->dim = vf_shapes[shape].dim;
  self->rule = vf_rule_of_degree(shape, VF_DEFAULT_DEGREE);
  return self;
}

vf_array *vf_labels_with_names(const vf_array *labels, const vf_array *names, const vf_mesh *mesh,
                               int dim) {
  vf_array *all = vf_array_copy(labels, VF_ITEM_INT);
  vf_array_resize(all, labels->n + names->n, 1);
  for (long k = 0; k < names->n; k++)
    ((long *)all->data)[labels->n + k] =
        vf_mesh_named(mesh, dim, vf_string_text(((vf_string **)names->data)[k]));
  return all;
}

int vf_domain_has_label(const vf_domain *domain, int label) {
  if (!domain->labels)
    return 1;
  const long *labels = domain->labels->data;
  for (long i = 0; i < domain->labels->n; i++)
    if (labels[i] == label)
      return 1;
  return 0;
}

const vf_rule *vf_rule_sufficient(const vf_rule *rule, int degree) {
  if (degree < 0 || degree >= rule->degree)
    return rule;
  const vf_rule *cheaper = vf_rule_of_degree(rule->shape, degree);
  return cheaper->count < rule->count ? cheaper : rule;
}

static vf_piece whole_cells(const vf_domain *domain) {
  const vf_mesh *mesh = domain->mesh;
  vf_piece piece = {.count = mesh->cell_count,
                    .facet = -1,
                    .point_count = domain->rule->count,
                    .reference = domain->rule->points,
                    .weights = domain->rule->weights};
  if (!domain->labels && !domain->level && !domain->only_cells)
    return piece;
  piece.cells = vf_scratch((size_t)mesh->cell_count, sizeof(int));
  piece.count = 0;
  for (int cell = 0; cell < mesh->cell_count; cell++)
    if ((!domain->only_cells || domain->only_cells[cell]) &&
        vf_domain_has_label(domain, mesh->regions[cell]) &&
        (!domain->level || vf_level_set_holds(domain, cell)))
      piece.cells[piece.count++] = cell;
  return piece;
}

/* The rule's points on one facet of the reference cell. */
static const double *facet_points(const vf_domain *domain, int facet) {
  const vf_shape_info *shape = &vf_shapes[domain->mesh->shape];
  const int *corners = shape->facets[facet];
  const double *origin = shape->vertices[corners[0]];
  const int ends[2] = {corners[1], corners[vf_shapes[shape->facet_shape].vertex_count - 1]};
  double *points = vf_scratch(3 * (size_t)domain->rule->count, sizeof(double));
  for (int q = 0; q < domain->rule->count; q++)
    for (int c = 0; c < 3; c++) {
      points[3 * q + c] = origin[c];
      for (int axis = 0; axis < domain->dim && axis < 2; axis++)
        points[3 * q + c] +=
            domain->rule->points[3 * q + axis] * (shape->vertices[ends[axis]][c] - origin[c]);
    }
  return points;
}

static vf_piece boundary_facets(const vf_domain *domain, int facet) {
  const vf_mesh *mesh = domain->mesh;
  const int *sides = vf_mesh_boundary_sides(mesh);
  int facet_count = vf_shapes[mesh->shape].facet_count;
  vf_piece piece = {.cells = vf_scratch((size_t)mesh->boundary_count, sizeof(int)),
                    .labels = vf_scratch((size_t)mesh->boundary_count, sizeof(int)),
                    .point_count = domain->rule->count,
                    .weights = domain->rule->weights};
  for (int b = 0; b < mesh->boundary_count; b++) {
    if ((domain->only_cells && !domain->only_cells[sides[b] / facet_count]) ||
        sides[b] % facet_count != facet || !vf_domain_has_label(domain, mesh->boundary_labels[b]))
      continue;
    piece.cells[piece.count] = sides[b] / facet_count;
    piece.labels[piece.count++] = mesh->boundary_labels[b];
  }
  return piece;
}

static void add_piece(vf_pieces *pieces, vf_piece piece) {
  if (piece.count)
    pieces->items[pieces->count++] = piece;
}

static void add_facets(vf_pieces *pieces, const vf_domain *domain) {
  int all = domain->kind == VF_DOMAIN_ALL_FACETS;
  vf_piece cells = all ? whole_cells(domain) : (vf_piece){0};
  for (int facet = 0; facet < vf_shapes[domain->mesh->shape].facet_count; facet++) {
    vf_piece piece = all ? cells : boundary_facets(domain, facet);
    piece.facet = facet;
    piece.reference = facet_points(domain, facet);
    add_piece(pieces, piece);
  }
}

vf_pieces vf_domain_pieces(const vf_domain *domain) {
  vf_pieces pieces = {0};
  if (domain->kind == VF_DOMAIN_CELLS || domain->kind == VF_DOMAIN_BELOW_LEVEL)
    add_piece(&pieces, whole_cells(domain));
  if (domain->kind == VF_DOMAIN_BOUNDARY || domain->kind == VF_DOMAIN_ALL_FACETS)
    add_facets(&pieces, domain);
  if (domain->level)
    add_piece(&pieces, vf_level_set_points(domain));
  for (int k = 0; domain->partners && k < pieces.count; k++)
    pieces.items[k] = vf_mortar_points(domain, &pieces.items[k]);
  return pieces;
}
