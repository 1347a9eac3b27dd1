/* Builds and keeps the hierarchical elements, and Lagrange's on boxes, from lists of modes. */
#include "runtime/element/hierarchical.h"

#include <stdatomic.h>

#include "runtime/core/error.h"
#include "runtime/core/memory.h"
#include "runtime/mesh/geometry.h"

enum { TETRAHEDRON_VARIANTS = 24 };

const char *const vf_sobolev_names[VF_SOBOLEV_COUNT] = {"H1", "Hcurl", "Hdiv", "L2"};

static void destroy_list(void *self) {
  vf_mode_list *list = self;
  vf_free(list->modes);
  vf_free(list->levels);
  vf_free(list->samples);
  for (int dim = 0; dim < 3; dim++)
    vf_free(list->orientations[dim]);
}

void vf_mode_add(vf_mode_list *list, vf_mode mode) {
  if (mode.is_gradient && list->nograds)
    return;
  vf_reserve((void *)&list->modes, &list->capacity, list->count + 1, sizeof mode);
  list->modes[list->count++] = mode;
}

static void list_modes(vf_mode_list *list, vf_element *element) {
  for (int dim = 0; dim <= vf_shapes[list->shape].dim; dim++)
    for (int entity = 0; entity < vf_entity_count(list->shape, dim); entity++) {
      int before = list->count;
      for (int level = 0; level <= list->order; level++)
        (vf_shape_is_simplex(list->shape) ? vf_simplex_modes : vf_box_modes)(
            list, (vf_mode){.dim = dim, .entity = entity, .level = level});
      element->per_entity[dim] = list->count - before;
    }
  element->size = list->count;
}

static void list_levels(vf_mode_list *list, vf_element *element) {
  element->levels = list->levels = vf_allocate(list->count, 1);
  for (int k = 0; k < list->count; k++)
    list->levels[k] = (unsigned char)list->modes[k].level;
}

/* A nodal element has one shape at the centre of each entity. */
static void list_samples(vf_mode_list *list, vf_element *element) {
  element->samples = list->samples = vf_allocate_zeroed(list->count, sizeof(vf_sample));
  element->sample_count = list->count;
  for (int k = 0; k < list->count; k++) {
    int vertices[8];
    int count =
        vf_entity_vertices(list->shape, list->modes[k].dim, list->modes[k].entity, vertices);
    list->samples[k] = (vf_sample){.shape = k, .weights = {1}};
    for (int v = 0; v < count; v++)
      for (int axis = 0; axis < 3; axis++)
        list->samples[k].point[axis] += vf_shapes[list->shape].vertices[vertices[v]][axis] / count;
  }
}

/* Reversing an edge, or turning a quadrilateral, changes only signs and the order of the modes. */
static void orient_by_signs(vf_mode_list *list, vf_element *element) {
  const vf_mode *modes = list->modes;
  for (int dim = 1; dim < vf_shapes[list->shape].dim; dim++) {
    long n = element->per_entity[dim];
    modes += (long)element->per_entity[dim - 1] * vf_entity_count(list->shape, dim - 1);
    if (!n || (list->space == VF_H1 && list->order == 2))
      continue;
    double *to_local = vf_allocate_zeroed(VF_ORIENTATIONS * n * n, sizeof *to_local);
    element->to_local[dim] = list->orientations[dim] = to_local;
    element->twist = VF_TWIST_SCALES;
    if (dim == 2)
      vf_box_face_orientations(list, modes, n, to_local);
    for (long k = 0; dim == 1 && k < n; k++) {
      to_local[k * n + k] = 1;
      to_local[(n + k) * n + k] = modes[k].parity % 2 ? -1 : 1;
    }
  }
}

/* The variants count the permutations in the order of a dictionary. */
int vf_variant_of_ranks(const int ranks[4]) {
  int variant = 0;
  for (int k = 0; k < 3; k++) {
    variant *= 4 - k;
    for (int later = k + 1; later < 4; later++)
      variant += ranks[later] < ranks[k];
  }
  return variant;
}

static void make_variants(vf_mode_list *list) {
  list->views->element.variant_count = TETRAHEDRON_VARIANTS;
  for (int code = 0; code < 256; code++) {
    vf_mode_view view = {
        list->views->element, list, {code & 3, code >> 2 & 3, code >> 4 & 3, code >> 6}};
    int used = 0;
    for (int k = 0; k < 4; k++)
      used |= 1 << view.ranks[k];
    if (used == 15)
      list->views[vf_variant_of_ranks(view.ranks)] = view;
  }
}

const vf_element *vf_element_variant(const vf_element *element, int variant) {
  return element->variant_count ? &((const vf_mode_view *)element)->list->views[variant].element
                                : element;
}

static vf_element describe(const vf_mode_list *list) {
  static const vf_mapping mappings[] = {VF_MAP_IDENTITY, VF_MAP_COVARIANT, VF_MAP_CONTRAVARIANT,
                                        VF_MAP_IDENTITY};
  static const char *const nodal_names[] = {"P0", "P1", "P2"};
  int is_simplex = vf_shape_is_simplex(list->shape), dim = vf_shapes[list->shape].dim;
  int is_vector = mappings[list->space] != VF_MAP_IDENTITY;
  return (vf_element){
      .name = list->is_nodal ? nodal_names[list->order] : vf_sobolev_names[list->space],
      .shape = list->shape,
      .mapping = mappings[list->space],
      .components = is_vector ? dim : 1,
      .degree = list->order + (is_vector && dim > 1 && (!is_simplex || list->order == 0)),
      .is_hierarchical = !list->is_nodal,
      .order = list->order,
      .evaluate = is_simplex ? vf_simplex_evaluate : vf_box_evaluate};
}

static vf_mode_list *build(vf_sobolev space, vf_shape shape, int order, int nograds, int is_nodal) {
  int has_variants = shape == VF_TETRAHEDRON && space != VF_L2 && (space != VF_H1 || order > 2);
  vf_mode_list *list =
      vf_object_new(sizeof *list + (has_variants ? TETRAHEDRON_VARIANTS : 1) * sizeof(vf_mode_view),
                    destroy_list);
  list->shape = shape;
  list->space = space;
  list->order = order;
  list->nograds = nograds;
  list->is_nodal = is_nodal;
  list->views[0] = (vf_mode_view){describe(list), list, {0, 1, 2, 3}};
  vf_element *element = &list->views->element;
  list_modes(list, element);
  if (is_nodal)
    list_samples(list, element);
  else
    list_levels(list, element);
  if (has_variants)
    make_variants(list);
  else if (!is_nodal)
    orient_by_signs(list, element);
  return list;
}

static const vf_element *kept(vf_sobolev space, vf_shape shape, int order, int nograds,
                              int is_nodal) {
  static _Atomic(vf_mode_list *) slots[VF_SOBOLEV_COUNT][VF_SHAPE_COUNT][VF_MOST_ORDER + 1][2];
  _Atomic(vf_mode_list *) *slot = &slots[space][shape][order][nograds || is_nodal];
  vf_mode_list *first = atomic_load(slot);
  if (!first) {
    long mark = vf_mark();
    vf_mode_list *list = build(space, shape, order, nograds, is_nodal);
    if (atomic_compare_exchange_strong(slot, &first, list))
      first = vf_retain(list);
    vf_unwind(mark);
  }
  return &first->views->element;
}

const vf_element *vf_hierarchical(vf_sobolev space, vf_shape shape, int order, int nograds) {
  if (vf_shapes[shape].dim < (space == VF_HDIV ? 2 : 1))
    return NULL;
  return kept(space, shape, order, nograds, 0);
}

const vf_element *vf_box_lagrange(vf_shape shape, int order) {
  return kept(order ? VF_H1 : VF_L2, shape, order, 0, 1);
}

const vf_element *vf_element_of_order(const vf_element *element, long order, int nograds) {
  vf_sobolev space = ((const vf_mode_view *)element)->list->space;
  if (order < (space == VF_H1) || order > VF_MOST_ORDER)
    vf_fail("the order of %s must be from %d to %d, not %ld", element->name, space == VF_H1,
            VF_MOST_ORDER, order);
  if (nograds && space != VF_HCURL)
    vf_fail("nograds is an option of Hcurl, not of %s", element->name);
  return vf_hierarchical(space, element->shape, (int)order, nograds != 0);
}

const vf_element *vf_element_with_gradients(const vf_element *element, int *counterparts) {
  if (!element->is_hierarchical || !((const vf_mode_view *)element)->list->nograds)
    return element;
  const vf_element *whole = vf_hierarchical(VF_HCURL, element->shape, element->order, 0);
  for (int k = 0; counterparts && k < whole->size; k++)
    if (!((const vf_mode_view *)whole)->list->modes[k].is_gradient)
      *counterparts++ = k;
  return whole;
}
