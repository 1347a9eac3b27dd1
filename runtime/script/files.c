/* The script's functions that read and write meshes and results. Each first flushes the script's
 * streams, which may have written the same file. */
#include "runtime/script/files.h"

#include "runtime/core/error.h"
#include "runtime/core/memory.h"
#include "runtime/io/mesh_file.h"
#include "runtime/io/results.h"
#include "runtime/mesh/skin.h"
#include "runtime/script/streams.h"
#include "runtime/space/evaluate.h"

#include <string.h>

static const char *flushed_path(const vf_string *path) {
  vf_streams_finish();
  return vf_string_text(path);
}

static vf_mesh *read_mesh(const vf_string *path, int dim, int space_dim, const vf_values *options) {
  long mark = vf_mark();
  vf_parts *parts = vf_read_mesh_file(flushed_path(path), dim, space_dim);
  if (vf_option_int(options, "cleanmesh", 0))
    parts->merging_precision = vf_option_real(options, "precisvertice", 1e-6);
  return vf_unwind_keeping(mark, vf_parts_mesh(parts, dim, space_dim));
}

vf_mesh *vf_script_readmesh(const vf_string *path, const vf_values *options) {
  return read_mesh(path, 2, 2, options);
}

vf_mesh *vf_script_readmesh3(const vf_string *path, const vf_values *options) {
  return read_mesh(path, 3, 3, options);
}

vf_mesh *vf_script_readmesh_surface(const vf_string *path, const vf_values *options) {
  return read_mesh(path, 2, 3, options);
}

vf_mesh *vf_script_readmesh_curve(const vf_string *path, const vf_values *options) {
  return read_mesh(path, 1, 3, options);
}

vf_mesh *vf_script_gmshload_surface(const vf_string *path, const vf_values *options) {
  vf_mesh *mesh = vf_script_readmesh_surface(path, options);
  if (mesh->boundary_count > 0)
    return mesh;
  vf_mesh_complete_boundary(mesh, 0);
  const int *sides = vf_mesh_boundary_sides(mesh);
  for (int i = 0; i < mesh->boundary_count; i++)
    mesh->boundary_labels[i] = mesh->regions[sides[i] / vf_shapes[mesh->shape].facet_count];
  return mesh;
}

static void relabel(int *labels, int count, const vf_value *label) {
  for (int i = 0; label && i < count; i++)
    labels[i] = (int)label->integer;
}

static vf_mesh *relabelled(vf_mesh *mesh, const vf_values *options, const char *region,
                           const char *label) {
  relabel(mesh->regions, mesh->cell_count, vf_option(options, region));
  relabel(mesh->boundary_labels, mesh->boundary_count, vf_option(options, label));
  return mesh;
}

vf_mesh *vf_script_vtkload(const vf_string *path, const vf_values *options) {
  return relabelled(vf_script_readmesh(path, options), options, "reft", "refe");
}

vf_mesh *vf_script_vtkload3(const vf_string *path, const vf_values *options) {
  return relabelled(vf_script_readmesh3(path, options), options, "reftet", "refface");
}

vf_mesh *vf_script_vtkload_surface(const vf_string *path, const vf_values *options) {
  return relabelled(vf_script_readmesh_surface(path, options), options, "reftri", "refedge");
}

vf_mesh *vf_script_vtkload_curve(const vf_string *path, const vf_values *options) {
  return relabelled(vf_script_readmesh_curve(path, options), options, "refedge", "refbdpoint");
}

vf_mesh *vf_script_savemesh(vf_mesh *mesh, const vf_string *path) {
  vf_write_mesh_file(flushed_path(path), mesh);
  return mesh;
}

vf_mesh *vf_script_savemesh_mapped(vf_mesh *mesh, const vf_string *stem, const vf_field *map) {
  vf_write_points_and_faces(flushed_path(stem), mesh, vf_field_at_vertices(map, mesh));
  return mesh;
}

long vf_script_savesurfacemesh(const vf_mesh *mesh, const vf_string *path) {
  vf_write_mesh_file(flushed_path(path), mesh->dim == 3 ? vf_mesh_extract(mesh, NULL) : mesh);
  return 0;
}

static long save_as(void (*write_mesh)(vf_writer *, const vf_mesh *), const vf_mesh *mesh,
                    const vf_string *path) {
  vf_writer *writer = vf_writer_open(flushed_path(path));
  write_mesh(writer, mesh);
  vf_writer_commit(writer);
  return 0;
}

long vf_script_savegmsh(const vf_mesh *mesh, const vf_string *stem) {
  return save_as(vf_write_gmsh, mesh, vf_string_format("%s.msh", vf_string_text(stem)));
}

long vf_script_savegnuplot(const vf_mesh *mesh, const vf_string *path) {
  return save_as(vf_write_gnuplot, mesh, path);
}

/* The order of result `index`. A list that is too short repeats its last order. */
static bool is_on_cells(const vf_values *options, int index, long otherwise) {
  const vf_value *option = vf_option(options, "order");
  const vf_array *orders = option ? vf_values_labels(&(vf_values){1, option}) : NULL;
  long order = orders && orders->n > 0
                   ? ((const long *)orders->data)[index < orders->n ? index : orders->n - 1]
                   : otherwise;
  if (order < 0)
    vf_fail("an order must be 0, for values on cells, or 1, for values on vertices; not %ld",
            order);
  return order == 0;
}

static vf_result evaluate(const vf_value *value, const vf_mesh *mesh, bool on_cells) {
  vf_result result = {.on_cells = on_cells};
  const vf_field *field = value->kind == VF_VALUE_FIELD ? value->object : NULL;
  const vf_array *array = value->kind == VF_VALUE_ARRAY ? value->object : NULL;
  long places = on_cells ? mesh->cell_count : mesh->vertex_count;
  if (field && field->kernel->is_complex)
    vf_fail("a complex value cannot be saved; save its real and imaginary parts");
  if (field) {
    result.components = field->kernel->value_count;
    result.values = (on_cells ? vf_field_at_centres : vf_field_at_vertices)(field, mesh);
  } else if (array && array->rank == 1 && array->item <= VF_ITEM_REAL) {
    if (array->n == 0 || array->n % places != 0)
      vf_fail("an array of %ld values does not fit the mesh's %ld %s", array->n, places,
              on_cells ? "cells" : "vertices");
    result.components = (int)(array->n / places);
    result.values = vf_array_packed(array, VF_ITEM_REAL)->data;
  } else {
    vf_fail("cannot save a %s; give real expressions, or lists of them", value->type);
  }
  return result;
}

/* The next word of `*names`, or else the name that FreeFEM makes up. */
static const char *take_name(const char **names, int index, int components) {
  const char *start = *names + strspn(*names, " \t\n");
  size_t length = strcspn(start, " \t\n");
  *names = start + length;
  const char *kind = components == 1 ? "scalaire" : components == 2 ? "vector" : "tensor";
  return (length ? vf_string_new(start, (long)length) : vf_string_format("%s%d", kind, index + 1))
      ->text;
}

static vf_results evaluate_all(const vf_values *fields, const vf_mesh *mesh,
                               const vf_values *options, long order) {
  int count = fields ? fields->count : 0;
  vf_result *results = vf_scratch((size_t)count, sizeof *results);
  const char *names = vf_option_text(options, "dataname", "");
  for (int i = 0; i < count; i++) {
    results[i] = evaluate(&fields->items[i], mesh, is_on_cells(options, i, order));
    /* Three components are a vector in space, but a symmetric tensor in the plane. */
    int components = results[i].components;
    results[i].name = take_name(&names, i, components == mesh->space_dim ? 2 : components);
  }
  return (vf_results){count, results};
}

long vf_script_savevtk(const vf_string *path, const vf_mesh *mesh, const vf_values *fields,
                       const vf_values *options) {
  if (vf_option_int(options, "append", 0))
    vf_fail("savevtk cannot append to a series; write a numbered file for each step");
  vf_write_vtk(flushed_path(path), mesh, evaluate_all(fields, mesh, options, 0),
               (vf_vtk_options){.binary = vf_option_int(options, "bin", 1),
                                .with_boundary = vf_option_int(options, "withsurfacemesh", 1),
                                .single_points = vf_option_int(options, "floatmesh", 0),
                                .single_values = vf_option_int(options, "floatsol", 0)});
  return 0;
}

long vf_script_savesol(const vf_string *path, const vf_mesh *mesh, const vf_values *fields,
                       const vf_values *options) {
  vf_write_solution(flushed_path(path), mesh, evaluate_all(fields, mesh, options, 1));
  return 0;
}

vf_array *vf_script_readsol(const vf_string *path, const vf_values *options) {
  return vf_read_solution(flushed_path(path), vf_option_int(options, "number", -1));
}
