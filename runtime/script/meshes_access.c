/* Reading a mesh: its figures, vertices, cells and boundary elements. */
#include "runtime/core/error.h"
#include "runtime/core/ints.h"
#include "runtime/core/memory.h"
#include "runtime/mesh/skin.h"
#include "runtime/script/meshes.h"

#include <stdlib.h>

long vf_script_mesh_nv(const vf_mesh *mesh) { return mesh->vertex_count; }
long vf_script_mesh_nt(const vf_mesh *mesh) { return mesh->cell_count; }
long vf_script_mesh_nbe(const vf_mesh *mesh) { return mesh->boundary_count; }
long vf_script_variable_nv(vf_mesh *const *variable) {
  return *variable ? (*variable)->vertex_count : 0;
}
long vf_script_variable_nt(vf_mesh *const *variable) {
  return *variable ? (*variable)->cell_count : 0;
}
long vf_script_mesh_junctions(const vf_mesh *mesh) { return vf_mesh_junction_count(mesh); }
double vf_script_mesh_measure(const vf_mesh *mesh) { return vf_mesh_measure(mesh); }
double vf_script_mesh_border_measure(const vf_mesh *mesh) { return vf_mesh_boundary_measure(mesh); }
long vf_script_same_mesh(const vf_mesh *a, const vf_mesh *b) { return a == b; }

static double extreme_edge(const vf_mesh *mesh, int longest) {
  double range[2];
  vf_mesh_edge_range(mesh, range);
  return range[longest];
}

double vf_script_mesh_hmin(const vf_mesh *mesh) { return extreme_edge(mesh, 0); }
double vf_script_mesh_hmax(const vf_mesh *mesh) { return extreme_edge(mesh, 1); }

static int drop_repeats(const int *numbers, int count, int *kept) {
  int left = 0;
  for (int i = 0; i < count; i++)
    if (left == 0 || numbers[i] != kept[left - 1])
      kept[left++] = numbers[i];
  return left;
}

static vf_array *distinct(const int *numbers, int count) {
  int *sorted = vf_scratch(count, sizeof(int));
  count = drop_repeats(numbers, count, sorted);
  qsort(sorted, count, sizeof(int), vf_compare_ints);
  vf_array *array = vf_array_new(VF_ITEM_INT, drop_repeats(sorted, count, sorted));
  for (long i = 0; i < array->n; i++)
    ((long *)array->data)[i] = sorted[i];
  return array;
}

vf_array *vf_script_mesh_labels(const vf_mesh *mesh) {
  return distinct(mesh->boundary_labels, mesh->boundary_count);
}

vf_array *vf_script_mesh_regions(const vf_mesh *mesh) {
  return distinct(mesh->regions, mesh->cell_count);
}

long vf_script_boundingbox(const vf_mesh *mesh, vf_array *box) {
  if (box->n < 2L * mesh->space_dim)
    vf_fail("boundingbox needs an array of %d reals, not %ld", 2 * mesh->space_dim, box->n);
  double corners[2][3];
  vf_mesh_bounds(mesh, corners[0], corners[1]);
  for (int i = 0; i < 2 * mesh->space_dim; i++)
    ((double *)box->data)[i * box->step] = corners[i % 2][i / 2];
  return 0;
}

long vf_script_boundingbox_swapped(vf_array *box, const vf_mesh *mesh) {
  return vf_script_boundingbox(mesh, box);
}

static vf_location locate(const vf_mesh *mesh, const double x[3]) {
  return vf_mesh_locate(mesh, x, vf_here.mesh == mesh ? vf_here.cell : -1);
}

double vf_script_chi(const vf_mesh *mesh) { return !locate(mesh, vf_here.x).outside; }

long vf_script_handle_index(vf_handle handle) { return handle.index; }

long vf_script_handles_equal(vf_handle a, vf_handle b) {
  return a.object == b.object && a.index == b.index;
}

long vf_script_handles_differ(vf_handle a, vf_handle b) { return !vf_script_handles_equal(a, b); }

static long checked(long index, int count, const char *item, const char *owner) {
  if (index < 0 || index >= count)
    vf_fail("%s index %ld is out of range: the %s has %d, counting from 0", item, index, owner,
            count);
  return index;
}

static const vf_mesh *mesh_of(vf_handle handle) { return handle.object; }

static vf_handle handle_of(const vf_mesh *mesh, long index) {
  return (vf_handle){(void *)mesh, index, 0};
}

vf_handle vf_script_vertex(const vf_mesh *mesh, long index) {
  return handle_of(mesh, checked(index, mesh->vertex_count, "vertex", "mesh"));
}

static double coordinate(vf_handle vertex, int axis) {
  double x[3];
  vf_mesh_point(mesh_of(vertex), vertex.index, x);
  return x[axis];
}

double vf_script_vertex_x(vf_handle vertex) { return coordinate(vertex, 0); }
double vf_script_vertex_y(vf_handle vertex) { return coordinate(vertex, 1); }
double vf_script_vertex_z(vf_handle vertex) { return coordinate(vertex, 2); }
long vf_script_vertex_label(vf_handle vertex) {
  return mesh_of(vertex)->vertex_labels[vertex.index];
}

vf_handle vf_script_cell(const vf_mesh *mesh, long index) {
  return handle_of(mesh, checked(index, mesh->cell_count, "element", "mesh"));
}

vf_handle vf_script_cell_at(const vf_mesh *mesh, double x, double y, double z) {
  return handle_of(mesh, locate(mesh, (double[]){x, y, z}).cell);
}

vf_handle vf_script_cell_at_flat(const vf_mesh *mesh, double x, double y) {
  return vf_script_cell_at(mesh, x, y, 0);
}

vf_handle vf_script_cell_vertex(vf_handle cell, long local) {
  const vf_mesh *mesh = mesh_of(cell);
  checked(local, mesh->cell_size, "vertex", "element");
  return handle_of(mesh, vf_mesh_cell(mesh, cell.index)[local]);
}

vf_handle vf_script_cell_adjacent(vf_handle cell, long *facet) {
  const vf_mesh *mesh = mesh_of(cell);
  int count = vf_shapes[mesh->shape].facet_count;
  int side =
      vf_mesh_neighbours(mesh)[cell.index * count + checked(*facet, count, "side", "element")];
  if (side < 0)
    return cell;
  *facet = side % count;
  return handle_of(mesh, side / count);
}

long vf_script_cell_region(vf_handle cell) { return mesh_of(cell)->regions[cell.index]; }

double vf_script_cell_measure(vf_handle cell) {
  return vf_mesh_cell_measure(mesh_of(cell), (int)cell.index);
}

vf_handle vf_script_facets(const vf_mesh *mesh) { return handle_of(mesh, 0); }

vf_handle vf_script_facet(const vf_mesh *mesh, long index) {
  return handle_of(mesh, checked(index, mesh->boundary_count, "boundary element", "mesh"));
}

vf_handle vf_script_facet_vertex(vf_handle element, long local) {
  const vf_mesh *mesh = mesh_of(element);
  checked(local, mesh->facet_size, "vertex", "boundary element");
  return handle_of(mesh, vf_mesh_boundary_element(mesh, element.index)[local]);
}

/* The cell of a boundary element as the quotient, and its local facet as the remainder. */
static div_t side_of(vf_handle element) {
  const vf_mesh *mesh = mesh_of(element);
  return div(vf_mesh_boundary_sides(mesh)[element.index], vf_shapes[mesh->shape].facet_count);
}

vf_handle vf_script_facet_cell(vf_handle element) {
  return handle_of(element.object, side_of(element).quot);
}

long vf_script_facet_local(vf_handle element) { return side_of(element).rem; }

long vf_script_facet_label(vf_handle element) {
  return mesh_of(element)->boundary_labels[element.index];
}

double vf_script_facet_measure(vf_handle element) {
  div_t side = side_of(element);
  return vf_mesh_facet_measure(element.object, side.quot, side.rem);
}

vf_handle vf_script_facet_normal(vf_handle element) { return element; }

static double normal_component(vf_handle element, int axis) {
  div_t side = side_of(element);
  double normal[3];
  vf_mesh_facet_normal(element.object, side.quot, side.rem, normal);
  return normal[axis];
}

double vf_script_facet_normal_x(vf_handle element) { return normal_component(element, 0); }
double vf_script_facet_normal_y(vf_handle element) { return normal_component(element, 1); }
double vf_script_facet_normal_z(vf_handle element) { return normal_component(element, 2); }
