/* The script's functions that read and write meshes. */
#include "runtime/script/files.h"

#include "runtime/core/error.h"
#include "runtime/io/mesh_file.h"
#include "runtime/mesh/curved.h"
#include "runtime/mesh/skin.h"
#include "runtime/modules/gmsh.h"
#include "runtime/script/streams.h"
#include "runtime/space/evaluate.h"

/* A file's cells keep their order, or become straight. */
static void apply_order(vf_parts *parts, int dim, long order) {
  for (vf_shape shape = VF_SEGMENT; shape < VF_SHAPE_COUNT; shape++) {
    vf_pieces *list = &parts->pieces[shape];
    if (order == 1)
      list->order = 0;
    else if (vf_shapes[shape].dim == dim && list->count > 0 && list->order != order)
      vf_fail("the cells of \"%s\" have the order %d; only a .geo file can be given the order %ld",
              parts->path->text, list->order ? list->order : 1, order);
  }
}

static vf_mesh *read_mesh(const vf_string *name, int dim, int space_dim, const vf_values *options) {
  long mark = vf_mark(), order = vf_option_int(options, "order", 0);
  const char *path = vf_flushed_path(name);
  double precision =
      vf_option_int(options, "cleanmesh", 0) ? vf_option_real(options, "precisvertice", 1e-6) : 0;
  if (vf_option(options, "order") && (order < 1 || order > VF_MOST_GEOMETRY_ORDER))
    vf_fail("the order of a mesh must be from 1 to %d, not %ld", VF_MOST_GEOMETRY_ORDER, order);
  if (vf_has_extension(path, ".geo"))
    return vf_gmsh_mesh_geometry(path, dim, space_dim, (int)order, precision);
  vf_parts *parts = vf_read_mesh_file(path, dim, space_dim);
  parts->merging_precision = precision;
  if (order > 0)
    apply_order(parts, dim, order);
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

static const vf_mesh *with_curve_warning(const vf_mesh *mesh) {
  if (mesh->geometry_order > 1)
    vf_warn("the file gets straight cells, though the mesh is curved");
  return mesh;
}

vf_mesh *vf_script_savemesh(vf_mesh *mesh, const vf_string *path) {
  vf_write_mesh_file(vf_flushed_path(path), with_curve_warning(mesh));
  return mesh;
}

vf_mesh *vf_script_savemesh_mapped(vf_mesh *mesh, const vf_string *stem, const vf_field *map) {
  vf_write_points_and_faces(vf_flushed_path(stem), mesh, vf_field_at_vertices(map, mesh));
  return mesh;
}

long vf_script_savesurfacemesh(const vf_mesh *mesh, const vf_string *path) {
  vf_write_mesh_file(vf_flushed_path(path),
                     with_curve_warning(mesh->dim == 3 ? vf_mesh_extract(mesh, NULL) : mesh));
  return 0;
}

static long save_as(void (*write_mesh)(vf_writer *, const vf_mesh *), const vf_mesh *mesh,
                    const vf_string *path) {
  vf_writer *writer = vf_writer_open(vf_flushed_path(path));
  write_mesh(writer, with_curve_warning(mesh));
  vf_writer_commit(writer);
  return 0;
}

long vf_script_savegmsh(const vf_mesh *mesh, const vf_string *stem) {
  return save_as(vf_write_gmsh, mesh, vf_string_format("%s.msh", vf_string_text(stem)));
}

long vf_script_savegnuplot(const vf_mesh *mesh, const vf_string *path) {
  return save_as(vf_write_gnuplot, mesh, path);
}
