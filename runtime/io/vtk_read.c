/* Reading the unstructured grid of a .vtk file, in the layouts of versions 2 to 5. */
#include "runtime/core/memory.h"
#include "runtime/io/mesh_file.h"

#include <string.h>
#include <strings.h>

enum { WORD = 4, LONG_WORD = 8, LABEL = 1 };

typedef struct vtk_file {
  vf_reader *reader;
  bool binary;
  long cell_count;
  long *starts; /* [cell + 1] into `vertices` */
  int *vertices;
} vtk_file;

/* Ends the line that heads a table, and returns the size of its numbers: 0 in text. */
static int start_table(const vtk_file *file, bool typed) {
  const char *type = typed ? vf_reader_word(file->reader, "the type of a table")->text : "int";
  bool is_long = strcasecmp(type, "double") == 0 || strstr(type, "64") || strstr(type, "long");
  vf_reader_skip_line(file->reader);
  return !file->binary ? 0 : is_long ? LONG_WORD : WORD;
}

static long read_count(const vtk_file *file, const char *things) {
  return vf_reader_check_count(file->reader, vf_reader_int(file->reader, "a count"), 2, things);
}

/* Passes what may stand between the tables, such as METADATA. */
static void find_table(const vtk_file *file, const char *keyword) {
  if (!vf_reader_accept(file->reader, keyword) && !vf_reader_find(file->reader, keyword))
    vf_reader_expected(file->reader, keyword);
}

static void read_points(const vtk_file *file, vf_parts *parts) {
  find_table(file, "POINTS");
  long count = read_count(file, "points");
  int size = start_table(file, true);
  for (long i = 0; i < count; i++) {
    vf_part_vertex vertex = {.label = LABEL};
    for (int axis = 0; axis < 3; axis++)
      vertex.x[axis] = vf_reader_any_real(file->reader, size, "a coordinate");
    vf_parts_add_vertex(parts, vertex);
  }
}

static void read_vertices(const vtk_file *file, const vf_parts *parts, int size, long from,
                          long to) {
  for (long i = from; i < to; i++)
    file->vertices[i] =
        vf_checked_vertex(file->reader, vf_reader_any_int(file->reader, size, "a point's number"),
                          0, parts->vertex_count);
}

static long checked_size(const vtk_file *file, long size, long least, long most) {
  if (size < least || size > most)
    vf_reader_fail(file->reader, "the sizes of the cells do not add up");
  return size;
}

static void read_cells(vtk_file *file, const vf_parts *parts) {
  vf_reader *reader = file->reader;
  find_table(file, "CELLS");
  long count = read_count(file, "cells"), total = read_count(file, "numbers of points");
  long *starts = file->starts = vf_scratch_zeroed((size_t)count + 1, sizeof *starts);
  file->vertices = vf_scratch((size_t)total, sizeof(int));
  int size = start_table(file, false);
  if (strncmp(reader->bytes + reader->at, "OFFSETS", strlen("OFFSETS")) != 0) {
    file->cell_count = count;
    for (long i = 0; i < count; i++) {
      long cell_size = vf_reader_any_int(reader, size, "the size of a cell");
      starts[i + 1] = starts[i] + checked_size(file, cell_size, 0, total - starts[i]);
      read_vertices(file, parts, size, starts[i], starts[i + 1]);
    }
    return;
  }
  file->cell_count = count - 1;
  find_table(file, "OFFSETS");
  size = start_table(file, true);
  for (long i = 0; i < count; i++)
    starts[i] = checked_size(file, vf_reader_any_int(reader, size, "an offset"),
                             i ? starts[i - 1] : 0, total);
  find_table(file, "CONNECTIVITY");
  read_vertices(file, parts, start_table(file, true), 0, total);
}

/* Of linear and of quadratic cells. */
static vf_shape shape_of(const vtk_file *file, long type) {
  static const int types[VF_SHAPE_COUNT][2] = {{1, 1},  {3, 21},  {5, 22},
                                               {9, 23}, {10, 24}, {12, 25}};
  for (vf_shape shape = VF_POINT; shape < VF_SHAPE_COUNT; shape++)
    if (type == types[shape][0] || type == types[shape][1])
      return shape;
  vf_reader_fail(file->reader, "cells of VTK's type %ld are not supported", type);
}

static void read_types(const vtk_file *file, vf_parts *parts) {
  find_table(file, "CELL_TYPES");
  if (read_count(file, "cell types") != file->cell_count)
    vf_reader_fail(file->reader, "there should be a type for each of the %ld cells",
                   file->cell_count);
  int size = start_table(file, false);
  for (long i = 0; i < file->cell_count; i++) {
    vf_shape shape = shape_of(file, vf_reader_any_int(file->reader, size, "a cell's type"));
    vf_piece piece = {.label = LABEL};
    if (file->starts[i + 1] - file->starts[i] < vf_shapes[shape].vertex_count)
      vf_reader_fail(file->reader, "cell %ld has too few points for its type", i);
    memcpy(piece.vertices, file->vertices + file->starts[i],
           vf_shapes[shape].vertex_count * sizeof(int));
    vf_parts_add_piece(parts, shape, piece);
  }
}

void vf_read_vtk(vf_reader *reader, vf_parts *parts) {
  vtk_file file = {.reader = reader};
  vf_reader_skip_line(reader); /* the version */
  vf_reader_skip_line(reader); /* the title */
  file.binary = vf_reader_accept(reader, "BINARY");
  if (!file.binary)
    vf_reader_expect(reader, "ASCII");
  reader->swapped = __BYTE_ORDER__ != __ORDER_BIG_ENDIAN__;
  vf_reader_expect(reader, "DATASET");
  vf_reader_expect(reader, "UNSTRUCTURED_GRID");
  read_points(&file, parts);
  read_cells(&file, parts);
  read_types(&file, parts);
}
