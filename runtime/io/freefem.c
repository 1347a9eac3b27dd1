/* FreeFEM's plain formats: its own .msh, the older .am_fmt, .amdba and .ftq, and two for viewers.
 */
#include "runtime/io/mesh_file.h"
#include "runtime/mesh/geometry.h"

enum { LEAST_RECORD = 4 };

static long read_count(vf_reader *reader, const char *things) {
  long count = vf_reader_int(reader, vf_string_format("the number of %s", things)->text);
  return vf_reader_check_count(reader, count, LEAST_RECORD, things);
}

static int read_label(vf_reader *reader) {
  return vf_checked_label(reader, vf_reader_int(reader, "a label"));
}

static void read_vertex(vf_reader *reader, vf_parts *parts, int space_dim, bool labelled) {
  vf_part_vertex vertex = {{0}, 0};
  for (int axis = 0; axis < space_dim; axis++)
    vertex.x[axis] = vf_reader_real(reader, "a coordinate");
  vertex.label = labelled ? read_label(reader) : 0;
  vf_parts_add_vertex(parts, vertex);
}

static void read_simplex(vf_reader *reader, vf_parts *parts, int dim, long vertex_count,
                         bool labelled) {
  vf_piece simplex = {{0}, 0};
  for (int k = 0; k <= dim; k++)
    simplex.vertices[k] = vf_checked_vertex(reader, vf_reader_int(reader, "a vertex's number"), 1,
                                            (size_t)vertex_count);
  simplex.label = labelled ? read_label(reader) : 0;
  vf_parts_add_simplex(parts, dim, simplex);
}

void vf_read_freefem(vf_reader *reader, vf_parts *parts, int dim, int space_dim) {
  long vertices = read_count(reader, "vertices"), cells = read_count(reader, "cells");
  long boundary = read_count(reader, "boundary elements");
  for (long i = 0; i < vertices; i++)
    read_vertex(reader, parts, space_dim, true);
  for (long i = 0; i < cells + boundary; i++)
    read_simplex(reader, parts, i < cells ? dim : dim - 1, vertices, true);
}

void vf_read_am_fmt(vf_reader *reader, vf_parts *parts) {
  long vertices = read_count(reader, "vertices"), cells = read_count(reader, "triangles");
  vf_reader_skip_line(reader);
  for (long i = 0; i < cells; i++)
    read_simplex(reader, parts, 2, vertices, false);
  for (long i = 0; i < vertices; i++)
    read_vertex(reader, parts, 2, false);
  for (long i = 0; i < cells; i++)
    parts->pieces[VF_TRIANGLE].items[i].label = read_label(reader);
  for (long i = 0; i < vertices; i++)
    parts->vertices[i].label = read_label(reader);
}

void vf_read_amdba(vf_reader *reader, vf_parts *parts) {
  long vertices = read_count(reader, "vertices"), cells = read_count(reader, "triangles");
  vf_reader_skip_line(reader);
  for (long i = 0; i < vertices; i++) {
    if (vf_reader_int(reader, "a vertex's number") != i + 1)
      vf_reader_fail(reader, "expected the vertex %ld", i + 1);
    read_vertex(reader, parts, 2, true);
  }
  for (long i = 0; i < cells; i++) {
    vf_reader_int(reader, "a triangle's number");
    read_simplex(reader, parts, 2, vertices, true);
  }
}

void vf_read_ftq(vf_reader *reader, vf_parts *parts) {
  long vertices = read_count(reader, "vertices"), cells = read_count(reader, "cells");
  vf_reader_skip_line(reader);
  for (long i = 0; i < cells; i++) {
    if (vf_reader_int(reader, "the size of a cell") != 3)
      vf_reader_fail(reader, "only triangles are supported");
    read_simplex(reader, parts, 2, vertices, true);
  }
  for (long i = 0; i < vertices; i++)
    read_vertex(reader, parts, 2, true);
}

void vf_write_freefem(vf_writer *writer, const vf_mesh *mesh) {
  vf_writer_print(writer, "%d %d %d\n", mesh->vertex_count, mesh->cell_count, mesh->boundary_count);
  vf_write_vertex_table(writer, mesh);
  vf_write_element_table(writer, vf_cells_of(mesh));
  vf_write_element_table(writer, vf_boundary_of(mesh));
}

void vf_write_am_fmt(vf_writer *writer, const vf_mesh *mesh) {
  vf_elements cells = vf_cells_of(mesh);
  vf_writer_print(writer, "%d %d\n", mesh->vertex_count, cells.count);
  for (int i = 0; i < cells.count; i++) {
    vf_write_vertex_numbers(writer, vf_element_vertices(cells, i), cells.size);
    vf_writer_end_record(writer);
  }
  for (int i = 0; i < mesh->vertex_count; i++) {
    vf_write_point(writer, mesh, i, 2);
    vf_writer_end_record(writer);
  }
  for (int i = 0; i < cells.count; i++)
    vf_writer_print(writer, "%d\n", cells.labels[i]);
  for (int i = 0; i < mesh->vertex_count; i++)
    vf_writer_print(writer, "%d\n", mesh->vertex_labels[i]);
}

/* A record for each triangle: its number or its size, its vertices, its region and `tail`. */
static void write_triangles(vf_writer *writer, const vf_mesh *mesh, bool numbered,
                            const char *tail) {
  vf_elements cells = vf_cells_of(mesh);
  for (int i = 0; i < cells.count; i++) {
    vf_writer_int(writer, numbered ? i + 1 : cells.size);
    vf_write_vertex_numbers(writer, vf_element_vertices(cells, i), cells.size);
    vf_writer_print(writer, " %d%s\n", cells.labels[i], tail);
  }
}

void vf_write_amdba(vf_writer *writer, const vf_mesh *mesh) {
  vf_writer_print(writer, "%d %d\n", mesh->vertex_count, mesh->cell_count);
  for (int i = 0; i < mesh->vertex_count; i++) {
    vf_writer_int(writer, i + 1);
    vf_write_point(writer, mesh, i, 2);
    vf_writer_print(writer, " %d\n", mesh->vertex_labels[i]);
  }
  write_triangles(writer, mesh, true, "");
}

void vf_write_ftq(vf_writer *writer, const vf_mesh *mesh) {
  vf_writer_print(writer, "%d %d %d 0\n", mesh->vertex_count, mesh->cell_count, mesh->cell_count);
  write_triangles(writer, mesh, false, "");
  vf_write_vertex_table(writer, mesh);
}

void vf_write_points_and_faces(const char *stem, const vf_mesh *mesh, const double *points) {
  long mark = vf_mark();
  vf_writer *vertices = vf_writer_open(vf_string_format("%s.points", stem)->text);
  vf_writer *faces = vf_writer_open(vf_string_format("%s.faces", stem)->text);
  vf_writer_print(vertices, "%d\n", mesh->vertex_count);
  for (long i = 0; i < mesh->vertex_count; i++) {
    vf_writer_reals(vertices, points + 3 * i, 3);
    vf_writer_print(vertices, " %d\n", mesh->vertex_labels[i]);
  }
  vf_writer_print(faces, "%d\n", mesh->cell_count);
  write_triangles(faces, mesh, false, " 0 0 0");
  vf_writer_commit(vertices);
  vf_writer_commit(faces);
  vf_unwind(mark);
}

/* For each triangle, its centre and then its outline, with their numbers as a third column. */
void vf_write_gnuplot(vf_writer *writer, const vf_mesh *mesh) {
  vf_elements cells = vf_cells_of(mesh);
  double reference[3];
  vf_shape_centre(mesh->shape, reference);
  for (int i = 0; i < cells.count; i++) {
    double centre[3];
    vf_mesh_map(mesh, i, reference, centre);
    vf_writer_reals(writer, centre, 2);
    vf_writer_print(writer, " %d\n\n\n", i);
    for (int k = 0; k <= cells.size; k++) {
      int vertex = vf_element_vertices(cells, i)[k % cells.size];
      vf_write_point(writer, mesh, vertex, 2);
      vf_writer_print(writer, k < cells.size ? " %d\n" : " %d\n\n\n", vertex);
    }
  }
}
