/* The table of elements by their script names. Each is built on first use. */
#include "runtime/element/element.h"

#include <math.h>
#include <stdatomic.h>
#include <string.h>

#include "runtime/core/memory.h"
#include "runtime/element/family.h"
#include "runtime/element/hierarchical.h"

/* The kinds of mesh, in the order of the endings that tie a name to each. */
enum { FLAT = 1, SOLID = 2, SURFACE = 4, CURVE = 8, KIND_COUNT = 4, ANY = 15 };

typedef struct element_row {
  const char *names[KIND_COUNT]; /* the bare name, then with each ending */
  const vf_family *family;
  int kinds, order;
} element_row;

#define ELEMENT(name, kinds, family, order)                                                        \
  { {name, name "3d", name "S", name "L"}, &(family), kinds, order }

static const element_row rows[] = {
    ELEMENT("P0", ANY, vf_lagrange_discontinuous, 0),
    ELEMENT("P1", ANY, vf_lagrange, 1),
    ELEMENT("P2", ANY, vf_lagrange, 2),
    ELEMENT("P3", ANY, vf_lagrange, 3),
    ELEMENT("P4", ANY, vf_lagrange, 4),
    ELEMENT("P1b", FLAT | SOLID | SURFACE, vf_lagrange_bubble, 1),
    ELEMENT("P2b", FLAT | SURFACE, vf_lagrange_bubble, 2),
    ELEMENT("P1dc", ANY, vf_lagrange_discontinuous, 1),
    ELEMENT("P2dc", ANY, vf_lagrange_discontinuous, 2),
    ELEMENT("P3dc", ANY, vf_lagrange_discontinuous, 3),
    ELEMENT("P4dc", ANY, vf_lagrange_discontinuous, 4),
    ELEMENT("P1nc", FLAT | SOLID | SURFACE, vf_crouzeix_raviart, 1),
    ELEMENT("P1bl", FLAT | SOLID, vf_lagrange_linear_bubble, 1),
    ELEMENT("P0VF", ANY, vf_constant_near_entities, 0),
    ELEMENT("P0edge", FLAT | SOLID | SURFACE, vf_constant_near_entities, 1),
    ELEMENT("P0face", SOLID, vf_constant_near_entities, 2),
    ELEMENT("RT0", FLAT | SOLID | SURFACE, vf_raviart_thomas, 0),
    ELEMENT("BC0", SURFACE, vf_raviart_thomas, 0), /* on the cells of the refinement */
    ELEMENT("RT1", FLAT | SOLID | SURFACE, vf_raviart_thomas, 1),
    ELEMENT("RT2", FLAT, vf_raviart_thomas, 2),
    ELEMENT("RT0Ortho", FLAT, vf_raviart_thomas_turned, 0),
    ELEMENT("RT1Ortho", FLAT, vf_raviart_thomas_turned, 1),
    ELEMENT("RT2Ortho", FLAT, vf_raviart_thomas_turned, 2),
    ELEMENT("BDM1", FLAT, vf_brezzi_douglas_marini, 1),
    ELEMENT("BDM1Ortho", FLAT, vf_brezzi_douglas_marini_turned, 1),
    ELEMENT("Edge0", SOLID, vf_nedelec, 0),
    ELEMENT("Edge1", SOLID, vf_nedelec, 1),
    ELEMENT("Edge2", SOLID, vf_nedelec, 2),
};

enum { ROW_COUNT = sizeof rows / sizeof *rows };

static const vf_element *element_of_row(int index, int kind, vf_shape shape, int space_dim) {
  static _Atomic(vf_built_element *) slots[ROW_COUNT][KIND_COUNT];
  vf_built_element *first = atomic_load(&slots[index][kind]);
  if (first)
    return &first->element;
  long mark = vf_mark();
  const element_row *row = &rows[index];
  vf_built_element *built = vf_element_build(row->family, row->order, shape, space_dim);
  built->element.name = row->names[row->kinds & FLAT ? 0 : kind];
  if (atomic_compare_exchange_strong(&slots[index][kind], &first, built))
    first = vf_retain(built);
  vf_unwind(mark);
  return &first->element;
}

static int kind_of_mesh(vf_shape shape, int space_dim) {
  switch (shape) {
  case VF_QUADRILATERAL:
  case VF_TRIANGLE: return space_dim == 2 ? 0 : 2;
  case VF_HEXAHEDRON:
  case VF_TETRAHEDRON: return 1;
  case VF_SEGMENT: return 3;
  default: return -1;
  }
}

static const vf_element *box_element(const element_row *row, vf_shape shape) {
  int is_constant = row->family == &vf_lagrange_discontinuous && row->order == 0;
  int is_nodal = is_constant || (row->family == &vf_lagrange && row->order <= 2);
  return is_nodal ? vf_box_lagrange(shape, row->order) : NULL;
}

const vf_element *vf_element_find(const char *name, vf_shape shape, int space_dim) {
  for (int space = 0; space < VF_SOBOLEV_COUNT; space++)
    if (strcmp(name, vf_sobolev_names[space]) == 0)
      return vf_hierarchical((vf_sobolev)space, shape, 1, 0);
  int is_box = shape == VF_QUADRILATERAL || shape == VF_HEXAHEDRON;
  int kind = kind_of_mesh(shape, space_dim);
  for (int index = 0; kind >= 0 && index < ROW_COUNT; index++) {
    const element_row *row = &rows[index];
    int named = strcmp(name, row->names[0]) == 0 || strcmp(name, row->names[kind]) == 0;
    if (named && row->kinds >> kind & 1)
      return is_box ? box_element(row, shape) : element_of_row(index, kind, shape, space_dim);
  }
  return NULL;
}

const char *vf_element_name(int index) {
  for (int r = 0; r < ROW_COUNT; r++)
    for (int kind = 0; kind < KIND_COUNT; kind++)
      if (rows[r].kinds >> kind & 1 && index-- == 0)
        return rows[r].names[kind];
  return index < VF_SOBOLEV_COUNT ? vf_sobolev_names[index] : NULL;
}

int vf_element_components(const vf_element *element, int space_dim) {
  return element->mapping == VF_MAP_IDENTITY ? element->components : space_dim;
}

int vf_entity_count(vf_shape shape, int dim) {
  const vf_shape_info *info = &vf_shapes[shape];
  if (dim >= info->dim)
    return dim == info->dim;
  return dim == 0 ? info->vertex_count : dim == 1 ? info->edge_count : info->facet_count;
}

int vf_entity_vertices(vf_shape shape, int dim, int index, int vertices[8]) {
  const vf_shape_info *info = &vf_shapes[shape];
  int whole = dim == info->dim;
  int count = whole     ? info->vertex_count
              : dim < 2 ? dim + 1
                        : vf_shapes[info->facet_shape].vertex_count;
  for (int k = 0; k < count; k++)
    vertices[k] = whole      ? k
                  : dim == 0 ? index
                  : dim == 1 ? info->edges[index][k]
                             : info->facets[index][k];
  return count;
}

void vf_element_evaluate(const vf_element *element, vf_derivative derivative, int count,
                         const double *points, double *values) {
  element->evaluate(element, derivative, count, points, values);
}

static void tabulate_in_groups(const vf_element *element, vf_derivative derivative, int count,
                               const double *points, double *values) {
  long mark = vf_mark(), width = (long)element->size * element->components;
  double group[3 * VF_MOST_EVALUATED],
      *columns = vf_scratch(width * VF_MOST_EVALUATED, sizeof *columns);
  for (long first = 0; first < count; first += VF_MOST_EVALUATED) {
    long n = count - first < VF_MOST_EVALUATED ? count - first : VF_MOST_EVALUATED;
    for (long k = 0; k < 3 * n; k++)
      group[k % 3 * n + k / 3] = points[3 * first + k];
    vf_element_evaluate(element, derivative, (int)n, group, columns);
    for (long p = 0; p < n; p++)
      for (long k = 0; k < width; k++)
        values[(first + p) * width + k] = columns[k * n + p];
  }
  vf_unwind(mark);
}

void vf_element_tabulate(const vf_element *element, vf_derivative derivative, int count,
                         const double *points, double *values) {
  if (element->is_hierarchical) {
    tabulate_in_groups(element, derivative, count, points, values);
    return;
  }
  long width = (long)element->size * element->components;
  for (long p = 0; p < count; p++)
    vf_element_evaluate(element, derivative, 1, points + 3 * p, values + p * width);
  /* Kernels drop the zeros and ones of a table, so rounding must not hide them. */
  double noise = element->degree > 2 ? 5e-13 : 1e-14;
  for (long k = 0; k < count * width; k++) {
    double whole = round(values[k]);
    if (fabs(values[k] - whole) < noise)
      values[k] = whole + 0.0;
  }
}
