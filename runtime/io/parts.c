/* From the contents of a file to a sound mesh. */
#include "runtime/io/parts.h"

#include "runtime/core/error.h"
#include "runtime/core/memory.h"
#include "runtime/mesh/edit.h"
#include "runtime/mesh/geometry.h"
#include "runtime/mesh/keys.h"

#include <limits.h>
#include <string.h>

static const vf_shape simplex_shapes[] = {VF_POINT, VF_SEGMENT, VF_TRIANGLE, VF_TETRAHEDRON};
static const char *const simplex_names[] = {"points", "edges", "triangles", "tetrahedra"};

static void destroy_parts(void *object) {
  vf_parts *self = object;
  vf_release(self->path);
  vf_free(self->vertices);
  for (int dim = 0; dim <= 3; dim++)
    vf_free(self->simplices[dim].items);
}

vf_parts *vf_parts_new(const char *path) {
  vf_parts *self = vf_object_new(sizeof *self, destroy_parts);
  self->path = vf_retain(vf_string_from(path));
  return self;
}

void vf_parts_add_vertex(vf_parts *parts, vf_part_vertex vertex) {
  vf_reserve(&parts->vertices, &parts->vertex_capacity, parts->vertex_count + 1, sizeof vertex);
  parts->vertices[parts->vertex_count++] = vertex;
}

void vf_parts_add_simplex(vf_parts *parts, int dim, vf_simplex simplex) {
  vf_simplices *list = &parts->simplices[dim];
  vf_reserve(&list->items, &list->capacity, list->count + 1, sizeof simplex);
  list->items[list->count++] = simplex;
}

void vf_parts_add_vertices(vf_parts *parts, const vf_mesh *mesh) {
  for (int i = 0; i < mesh->vertex_count; i++) {
    vf_part_vertex vertex = {.label = mesh->vertex_labels[i]};
    vf_mesh_point(mesh, i, vertex.x);
    vf_parts_add_vertex(parts, vertex);
  }
}

void vf_parts_add_elements(vf_parts *parts, vf_elements elements) {
  for (int i = 0; i < elements.count; i++) {
    vf_simplex simplex = {.label = elements.labels[i]};
    memcpy(simplex.vertices, vf_element_vertices(elements, i), elements.size * sizeof(int));
    vf_parts_add_simplex(parts, elements.size - 1, simplex);
  }
}

static void require_simplices(const vf_mesh *mesh) {
  if (!vf_shape_is_simplex(mesh->shape))
    vf_fail("a mesh whose cell is a %s is not supported here", vf_shapes[mesh->shape].name);
}

vf_elements vf_cells_of(const vf_mesh *mesh) {
  require_simplices(mesh);
  return (vf_elements){mesh->cell_count, mesh->cell_size, mesh->cells, mesh->regions};
}

vf_elements vf_boundary_of(const vf_mesh *mesh) {
  require_simplices(mesh);
  return (vf_elements){mesh->boundary_count, mesh->facet_size, mesh->boundary,
                       mesh->boundary_labels};
}

int vf_checked_label(const vf_reader *reader, long label) {
  if (label < INT_MIN || label > INT_MAX)
    vf_reader_fail(reader, "the label %ld is too large", label);
  return (int)label;
}

int vf_checked_vertex(const vf_reader *reader, long number, long first, size_t vertex_count) {
  if (number < first || (size_t)(number - first) >= vertex_count)
    vf_reader_fail(reader, "there is no vertex %ld: they are numbered from %ld to %ld", number,
                   first, first + (long)vertex_count - 1);
  return (int)(number - first);
}

static void copy_simplices(const vf_simplices *list, int size, int *vertices, int *labels) {
  for (size_t i = 0; i < list->count; i++) {
    labels[i] = list->items[i].label;
    memcpy(vertices + i * size, list->items[i].vertices, size * sizeof(int));
  }
}

static vf_mesh *unchecked_mesh(const vf_parts *parts, int dim, int space_dim) {
  const vf_simplices *cells = &parts->simplices[dim], *boundary = &parts->simplices[dim - 1];
  vf_mesh *mesh = vf_mesh_new(simplex_shapes[dim], space_dim, (long)parts->vertex_count,
                              (long)cells->count, (long)boundary->count);
  for (size_t i = 0; i < parts->vertex_count; i++) {
    memcpy(mesh->points + i * space_dim, parts->vertices[i].x, space_dim * sizeof(double));
    mesh->vertex_labels[i] = parts->vertices[i].label;
  }
  copy_simplices(cells, dim + 1, mesh->cells, mesh->regions);
  copy_simplices(boundary, dim, mesh->boundary, mesh->boundary_labels);
  return mesh;
}

/* Gmsh repeats a cell for each physical group that it is in. */
static void drop_repeated_cells(vf_mesh *mesh, const char *path) {
  char *keep = vf_scratch((size_t)mesh->cell_count, 1);
  vf_keys *keys = vf_keys_new(mesh->cell_size, mesh->vertex_count, mesh->cell_count);
  for (int i = 0; i < mesh->cell_count; i++) {
    int known = keys->count;
    keep[i] = (char)(vf_keys_add(keys, vf_mesh_cell(mesh, i)) == known);
  }
  if (keys->count < mesh->cell_count)
    vf_warn("\"%s\" lists %d %s more than once; each keeps its first region", path,
            mesh->cell_count - keys->count, simplex_names[mesh->dim]);
  vf_mesh_keep_cells(mesh, keep);
}

static void drop_stranded_boundary(vf_mesh *mesh, const char *path) {
  int count = mesh->boundary_count;
  const int *sides = vf_mesh_find_boundary(mesh);
  char *keep = vf_scratch((size_t)count, 1);
  for (int i = 0; i < count; i++)
    keep[i] = (char)(sides[i] >= 0);
  vf_mesh_keep_boundary(mesh, keep);
  /* Gmsh saves the centres of its circles as points. */
  if (mesh->boundary_count < count && mesh->dim > 1)
    vf_warn("\"%s\" has %d %s that lie on no cell; they are left out", path,
            count - mesh->boundary_count, simplex_names[mesh->dim - 1]);
}

static void check_kind(const vf_parts *parts, int dim, int space_dim) {
  const char *path = parts->path->text;
  if (parts->simplices[dim].count == 0)
    vf_fail("\"%s\" has no %s%s", path, simplex_names[dim],
            dim == 3 && parts->simplices[2].count ? "; read its triangles as a meshS" : "");
  if (space_dim == 2 && parts->simplices[3].count > 0)
    vf_fail("\"%s\" has tetrahedra; read it as a mesh3", path);
}

static void check_flatness(const vf_parts *parts, const vf_mesh *mesh) {
  double tolerance = 1e-6 * vf_mesh_extent(mesh);
  for (size_t i = 0; i < parts->vertex_count; i++)
    if (fabs(parts->vertices[i].x[2] - parts->vertices[0].x[2]) > tolerance) {
      vf_warn("z varies in \"%s\" and is dropped; a meshS would keep it", parts->path->text);
      return;
    }
}

static void finish(void *mesh) { vf_mesh_finish(mesh); }

/* FreeFEM's rule for a file with no boundary: each outer facet takes its vertices' least label. */
static void derive_boundary(vf_mesh *mesh) {
  vf_mesh_complete_boundary(mesh, 0);
  for (int i = 0; i < mesh->boundary_count; i++) {
    const int *vertices = vf_mesh_boundary_element(mesh, i);
    int first = mesh->vertex_labels[vertices[0]];
    int last = mesh->vertex_labels[vertices[mesh->facet_size - 1]];
    mesh->boundary_labels[i] = first < last ? first : last;
  }
}

vf_mesh *vf_parts_mesh(const vf_parts *parts, int dim, int space_dim) {
  long mark = vf_mark();
  check_kind(parts, dim, space_dim);
  vf_mesh *mesh = unchecked_mesh(parts, dim, space_dim);
  if (space_dim == 2)
    check_flatness(parts, mesh);
  if (parts->merging_precision > 0)
    vf_mesh_merge(mesh, parts->merging_precision * vf_mesh_extent(mesh), VF_KEEP_FIRST);
  drop_repeated_cells(mesh, parts->path->text);
  drop_stranded_boundary(mesh, parts->path->text);
  vf_mesh_compact_vertices(mesh, 0);
  if (!vf_try(finish, mesh))
    vf_fail("\"%s\": %s", parts->path->text, vf_error_message());
  if (space_dim == 2)
    vf_mesh_align_boundary(mesh);
  if (mesh->boundary_count == 0 && (space_dim == 2 || dim == 1))
    derive_boundary(mesh);
  return vf_unwind_keeping(mark, mesh);
}
