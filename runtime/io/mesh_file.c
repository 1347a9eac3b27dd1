/* Choosing the format of a mesh file, and what the writers share. */
#include "runtime/io/mesh_file.h"

#include "runtime/core/error.h"
#include "runtime/io/medit.h"
#include "runtime/mesh/geometry.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

bool vf_has_extension(const char *path, const char *extension) {
  const char *dot = strrchr(path, '.');
  return dot && strcasecmp(dot, extension) == 0;
}

/* As in FreeFEM, a name may leave out Medit's extension. */
static const char *existing_path(const char *path) {
  static const char *const endings[] = {"", ".meshb", ".mesh"};
  for (size_t i = 0; i < sizeof endings / sizeof *endings; i++) {
    const char *candidate = vf_string_format("%s%s", path, endings[i])->text;
    if (access(candidate, F_OK) == 0)
      return candidate;
  }
  return path;
}

static void read_text(vf_reader *reader, vf_parts *parts, int dim, int space_dim) {
  const char *path = reader->name->text;
  if (vf_reader_peek(reader) == '#' && strncasecmp(reader->bytes + reader->at, "# vtk", 5) == 0) {
    vf_read_vtk(reader, parts);
    return;
  }
  reader->hash_comments = true;
  int first = vf_reader_peek(reader);
  if (first < 0)
    vf_fail("\"%s\" is empty", path);
  else if (first == '<')
    vf_fail("\"%s\" is an XML file; VTK meshes can be read only in the .vtk format", path);
  else if (first == '$')
    vf_read_gmsh(reader, parts);
  else if (isalpha(first))
    vf_read_medit(reader, parts);
  else if (vf_has_extension(path, ".am_fmt"))
    vf_read_am_fmt(reader, parts);
  else if (vf_has_extension(path, ".amdba"))
    vf_read_amdba(reader, parts);
  else if (vf_has_extension(path, ".ftq"))
    vf_read_ftq(reader, parts);
  else
    vf_read_freefem(reader, parts, dim, space_dim);
}

vf_parts *vf_read_mesh_file(const char *path, int dim, int space_dim) {
  long mark = vf_mark();
  vf_reader *reader = vf_reader_load(existing_path(path));
  vf_parts *parts = vf_parts_new(reader->name->text);
  if (vf_is_binary_medit(reader))
    vf_read_medit(reader, parts);
  else
    read_text(reader, parts, dim, space_dim);
  return vf_unwind_keeping(mark, parts);
}

typedef void mesh_writer(vf_writer *writer, const vf_mesh *mesh);

static mesh_writer *writer_for(const char *path, const vf_mesh *mesh) {
  bool is_medit = vf_has_extension(path, ".mesh") || vf_has_extension(path, ".meshb");
  if (!is_medit && !vf_shape_is_simplex(mesh->shape))
    vf_fail("\"%s\" cannot hold a %s; use .mesh, or savegmsh", path, vf_shapes[mesh->shape].name);
  if (vf_has_extension(path, ".msh"))
    return vf_write_freefem;
  /* FreeFEM reads a flat mesh only as text, whatever its extension. */
  if (mesh->space_dim == 2) {
    if (vf_has_extension(path, ".am") || vf_has_extension(path, ".nopo"))
      vf_fail("cannot write \"%s\": Fortran's binary formats are not supported; use .msh", path);
    return vf_has_extension(path, ".am_fmt")  ? vf_write_am_fmt
           : vf_has_extension(path, ".amdba") ? vf_write_amdba
           : vf_has_extension(path, ".ftq")   ? vf_write_ftq
                                              : vf_write_medit;
  }
  if (!is_medit)
    vf_fail("cannot write \"%s\": the name must end in .mesh, .meshb or .msh", path);
  return vf_has_extension(path, ".mesh") ? vf_write_medit : vf_write_medit_binary;
}

void vf_write_mesh_file(const char *path, const vf_mesh *mesh) {
  long mark = vf_mark();
  mesh_writer *write_mesh = writer_for(path, mesh);
  vf_writer *writer = vf_writer_open(path);
  write_mesh(writer, mesh);
  vf_writer_commit(writer);
  vf_unwind(mark);
}

void vf_write_point(vf_writer *writer, const vf_mesh *mesh, int vertex, int coordinates) {
  double x[3];
  vf_mesh_point(mesh, vertex, x);
  vf_writer_reals(writer, x, coordinates);
}

void vf_write_vertex_numbers(vf_writer *writer, const int *vertices, int count) {
  for (int k = 0; k < count; k++)
    vf_writer_int(writer, vertices[k] + 1);
}

void vf_write_vertex_table(vf_writer *writer, const vf_mesh *mesh) {
  for (int i = 0; i < mesh->vertex_count; i++) {
    vf_write_point(writer, mesh, i, mesh->space_dim);
    vf_writer_int(writer, mesh->vertex_labels[i]);
    vf_writer_end_record(writer);
  }
}

void vf_write_element_table(vf_writer *writer, vf_elements elements) {
  for (int i = 0; i < elements.count; i++) {
    vf_write_vertex_numbers(writer, vf_element_vertices(elements, i), elements.size);
    vf_writer_int(writer, elements.labels[i]);
    vf_writer_end_record(writer);
  }
}
