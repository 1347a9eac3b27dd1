/* Gmsh's .msh files: versions 2 and 4.1, as text or binary. A label is a physical tag. */
#include "runtime/core/memory.h"
#include "runtime/io/mesh_file.h"
#include "runtime/mesh/curved.h"

#include <stdlib.h>
#include <string.h>

enum { WORD = 4, REAL = 8, VERTEX_LABEL = 1, LEAST_RECORD = 4 };

/* A node's tag and its place; or an entity's key and one of its physical tags. */
typedef struct pair {
  long key;
  int value;
} pair;

typedef struct table {
  pair *pairs;
  size_t count, capacity;
} table;

/* The sizes are in bytes, and 0 in text. */
typedef struct gmsh_file {
  vf_object object;
  vf_reader *reader;
  vf_parts *parts;
  bool has_blocks; /* version 4 */
  int int_size, tag_size, real_size;
  table nodes, physical;
  int element[VF_MOST_NODES]; /* the vertices of the one last read */
} gmsh_file;

/* The types of elements, by shape and order. */
static const int element_types[VF_SHAPE_COUNT][VF_MOST_GEOMETRY_ORDER] = {
    {15},
    {1, 8, 26, 27, 28, 62, 63, 64, 65, 66},
    {2, 9, 21, 23, 25, 42, 43, 44, 45, 46},
    {3, 10, 36, 37, 38, 47, 48, 49, 50, 51},
    {4, 11, 29, 30, 31, 71, 72, 73, 74, 75},
    {5, 12, 92, 93, 94, 95, 96, 97, 98}};

typedef struct element_type {
  vf_shape shape;
  int order, node_count;
} element_type;

static void destroy_file(void *object) {
  gmsh_file *self = object;
  vf_free(self->nodes.pairs);
  vf_free(self->physical.pairs);
}

static void add_pair(table *self, long key, int value) {
  vf_reserve(&self->pairs, &self->capacity, self->count + 1, sizeof(pair));
  self->pairs[self->count++] = (pair){key, value};
}

static int compare_pairs(const void *first, const void *second) {
  const pair *a = first, *b = second;
  return a->key != b->key ? (a->key > b->key) - (a->key < b->key)
                          : (a->value > b->value) - (a->value < b->value);
}

static void sort_table(table *self) {
  if (self->count > 0)
    qsort(self->pairs, self->count, sizeof(pair), compare_pairs);
}

/* The place of the first pair whose key is not below `key`. */
static size_t find_key(const table *self, long key) {
  size_t low = 0, high = self->count;
  while (low < high) {
    size_t middle = (low + high) / 2;
    if (self->pairs[middle].key < key)
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}

static bool has_key(const table *self, size_t place, long key) {
  return place < self->count && self->pairs[place].key == key;
}

static long read_int(const gmsh_file *file, const char *what) {
  return vf_reader_any_int(file->reader, file->int_size, what);
}

static long read_tag(const gmsh_file *file, const char *what) {
  return vf_reader_any_int(file->reader, file->tag_size, what);
}

static double read_real(const gmsh_file *file) {
  return vf_reader_any_real(file->reader, file->real_size, "a coordinate");
}

static int read_label(const gmsh_file *file) {
  return vf_checked_label(file->reader, read_int(file, "a tag"));
}

static long read_count(const gmsh_file *file, const char *things) {
  return vf_reader_check_count(file->reader, read_tag(file, "a count"), 2, things);
}

/* In version 2, a section's size is text even in a binary file. */
static long read_section_size(const gmsh_file *file, const char *things) {
  long count = vf_reader_int(file->reader, "a count");
  vf_reader_skip_line(file->reader);
  return vf_reader_check_count(file->reader, count, LEAST_RECORD, things);
}

static element_type find_type(const gmsh_file *file, long type) {
  for (vf_shape shape = VF_POINT; shape < VF_SHAPE_COUNT && type > 0; shape++)
    for (int order = 1; order <= VF_MOST_GEOMETRY_ORDER; order++)
      if (element_types[shape][order - 1] == type)
        return (element_type){shape, order, vf_node_count(shape, order)};
  vf_reader_fail(file->reader,
                 "elements of Gmsh's type %ld are not supported, as prisms, pyramids and "
                 "incomplete cells of higher order are not",
                 type);
}

static void read_format(gmsh_file *file) {
  vf_reader *reader = file->reader;
  double version = vf_reader_real(reader, "the format's version");
  bool binary = vf_reader_int(reader, "0 for text or 1 for binary") != 0;
  long size = vf_reader_int(reader, "the size of a number");
  file->has_blocks = version == 4.1;
  if (!file->has_blocks && (version < 2 || version >= 3))
    vf_reader_fail(reader, "Gmsh's format %g is not supported; save it as 2.2 or 4.1", version);
  if (!binary)
    return;
  if (size != REAL && !(size == WORD && file->has_blocks))
    vf_reader_fail(reader, "numbers of %ld bytes are not supported", size);
  file->int_size = WORD;
  file->real_size = REAL;
  file->tag_size = file->has_blocks ? (int)size : WORD;
  vf_reader_skip_line(reader);
  reader->swapped = vf_reader_raw_int(reader, WORD) != 1;
}

static long entity_key(const gmsh_file *file, long dim, int tag) {
  if (dim < 0 || dim > 3)
    vf_reader_fail(file->reader, "an entity cannot have the dimension %ld", dim);
  return 4L * tag + dim;
}

static void read_entities(gmsh_file *file) {
  long counts[4];
  for (int dim = 0; dim <= 3; dim++)
    counts[dim] = read_count(file, "entities");
  for (int dim = 0; dim <= 3; dim++)
    for (long i = 0; i < counts[dim]; i++) {
      long key = entity_key(file, dim, read_label(file));
      for (int k = 0; k < (dim ? 6 : 3); k++) /* a box; that of an empty entity overflows */
        if (file->real_size)
          vf_reader_raw_real(file->reader, REAL);
        else
          vf_reader_word(file->reader, "a coordinate");
      for (long left = read_count(file, "physical tags"); left > 0; left--)
        add_pair(&file->physical, key, (int)labs(read_label(file)));
      for (long left = dim ? read_count(file, "bounding entities") : 0; left > 0; left--)
        read_label(file);
    }
  sort_table(&file->physical);
}

/* They are text even in a binary file. */
static void read_names(gmsh_file *file) {
  for (long left = read_section_size(file, "names"); left > 0; left--) {
    long dim = vf_reader_int(file->reader, "a dimension");
    int number = vf_checked_label(file->reader, vf_reader_int(file->reader, "a physical tag"));
    const char *line = vf_string_text(vf_reader_line(file->reader));
    const char *first = strchr(line, '"'), *last = strrchr(line, '"');
    if (first == last || dim < 0 || dim > 3)
      vf_reader_fail(file->reader, "expected a dimension, a tag and a name in quotes");
    vf_parts_add_name(file->parts,
                      (vf_part_name){(int)dim, number, vf_string_new(first + 1, last - first - 1)});
  }
}

static void read_node_tag(gmsh_file *file) {
  add_pair(&file->nodes, read_tag(file, "a node's tag"), (int)file->nodes.count);
}

static void read_node_point(const gmsh_file *file) {
  vf_part_vertex vertex = {.label = VERTEX_LABEL};
  for (int axis = 0; axis < 3; axis++)
    vertex.x[axis] = read_real(file);
  vf_parts_add_vertex(file->parts, vertex);
}

/* The number of blocks, which three totals follow. */
static long read_block_count(const gmsh_file *file) {
  long count = read_count(file, "blocks");
  for (int k = 0; k < 3; k++)
    read_tag(file, "a count");
  return count;
}

static void read_node_block(gmsh_file *file) {
  long dim = read_int(file, "an entity's dimension");
  entity_key(file, dim, read_label(file));
  long parameters = read_int(file, "0 or 1") ? dim : 0, count = read_count(file, "nodes");
  for (long i = 0; i < count; i++)
    read_node_tag(file);
  for (long i = 0; i < count; i++) {
    read_node_point(file);
    for (long k = 0; k < parameters; k++)
      read_real(file);
  }
}

static void read_nodes(gmsh_file *file) {
  if (file->has_blocks)
    for (long left = read_block_count(file); left > 0; left--)
      read_node_block(file);
  else
    for (long left = read_section_size(file, "nodes"); left > 0; left--) {
      read_node_tag(file);
      read_node_point(file);
    }
  sort_table(&file->nodes);
}

static void read_element_nodes(gmsh_file *file, element_type type) {
  for (int k = 0; k < type.node_count; k++) {
    long tag = read_tag(file, "a node's tag");
    size_t place = (size_t)tag - 1; /* right unless the tags have gaps */
    if (!has_key(&file->nodes, place, tag))
      place = find_key(&file->nodes, tag);
    if (!has_key(&file->nodes, place, tag))
      vf_reader_fail(file->reader, "there is no node %ld", tag);
    file->element[k] = file->nodes.pairs[place].value;
  }
}

static void add_element(const gmsh_file *file, element_type type, int label) {
  vf_pieces *list = &file->parts->pieces[type.shape];
  vf_piece piece = {.label = label};
  int order = type.order > 1 ? type.order : 0;
  if (list->count > 0 && list->order != order)
    vf_reader_fail(file->reader, "the elements have different orders");
  list->order = order;
  if (order) {
    size_t used = list->count * type.node_count;
    vf_reserve(&list->nodes, &list->node_capacity, used + type.node_count, sizeof(int));
    memcpy(list->nodes + used, file->element, type.node_count * sizeof(int));
  }
  memcpy(piece.vertices, file->element, vf_shapes[type.shape].vertex_count * sizeof(int));
  vf_parts_add_piece(file->parts, type.shape, piece);
}

/* As in version 2, an element is listed once for each physical group that it is in. */
static void read_element_block(gmsh_file *file) {
  long dim = read_int(file, "an entity's dimension"), key = entity_key(file, dim, read_label(file));
  element_type type = find_type(file, read_int(file, "an element's type"));
  size_t first = find_key(&file->physical, key);
  for (long left = read_count(file, "elements"); left > 0; left--) {
    read_tag(file, "an element's tag");
    read_element_nodes(file, type);
    if (!has_key(&file->physical, first, key))
      add_element(file, type, 0);
    for (size_t place = first; has_key(&file->physical, place, key); place++)
      add_element(file, type, file->physical.pairs[place].value);
  }
}

static void read_tagged_element(gmsh_file *file, element_type type, long tag_count) {
  int label = tag_count > 0 ? read_label(file) : 0;
  for (long k = 1; k < tag_count; k++)
    read_label(file);
  read_element_nodes(file, type);
  add_element(file, type, label);
}

/* Version 2. Text has a head for each element; binary has one for each run of them. */
static void read_element_list(gmsh_file *file) {
  for (long left = read_section_size(file, "elements"); left > 0;) {
    if (!file->int_size)
      read_int(file, "an element's tag");
    element_type type = find_type(file, read_int(file, "an element's type"));
    long run = file->int_size ? read_count(file, "elements") : 1;
    long tag_count = read_count(file, "tags");
    for (long i = 0; i < run; i++, left--) {
      if (file->int_size)
        read_int(file, "an element's tag");
      read_tagged_element(file, type, tag_count);
    }
  }
}

static void read_elements(gmsh_file *file) {
  if (file->has_blocks)
    for (long left = read_block_count(file); left > 0; left--)
      read_element_block(file);
  else
    read_element_list(file);
}

static void read_section(gmsh_file *file) {
  vf_reader *reader = file->reader;
  if (vf_reader_peek(reader) != '$')
    vf_reader_expected(reader, "a section, such as $Nodes");
  const char *name = vf_reader_word(reader, "a section")->text + 1;
  const char *end = vf_string_format("$End%s", name)->text;
  if (strcmp(name, "PartitionedEntities") == 0 || strcmp(name, "ParametricNodes") == 0)
    vf_reader_fail(reader, "$%s are not supported; save the mesh without them", name);
  void (*read_body)(gmsh_file *) = strcmp(name, "MeshFormat") == 0      ? read_format
                                   : strcmp(name, "PhysicalNames") == 0 ? read_names
                                   : strcmp(name, "Entities") == 0      ? read_entities
                                   : strcmp(name, "Nodes") == 0         ? read_nodes
                                   : strcmp(name, "Elements") == 0      ? read_elements
                                                                        : NULL;
  if (strcmp(name, "NOD") == 0)
    vf_reader_fail(reader, "Gmsh's format 1 is not supported; save it as 2.2 or 4.1");
  if (read_body) {
    vf_reader_skip_line(reader);
    read_body(file);
    vf_reader_expect(reader, end);
  } else if (!vf_reader_find(reader, end)) {
    vf_reader_fail(reader, "there is no %s; the file may be truncated", end);
  }
}

void vf_read_gmsh(vf_reader *reader, vf_parts *parts) {
  gmsh_file *file = vf_object_new(sizeof *file, destroy_file);
  file->reader = reader;
  file->parts = parts;
  while (vf_reader_peek(reader) >= 0)
    read_section(file);
}

static void write_elements(vf_writer *writer, vf_elements elements, long first_tag) {
  for (int i = 0; i < elements.count; i++) {
    const long head[] = {first_tag + i, element_types[elements.shape][0], 2, elements.labels[i],
                         elements.labels[i]};
    for (size_t k = 0; k < sizeof head / sizeof *head; k++)
      vf_writer_int(writer, head[k]);
    vf_write_vertex_numbers(writer, vf_element_vertices(elements, i), elements.size);
    vf_writer_end_record(writer);
  }
}

void vf_write_gmsh(vf_writer *writer, const vf_mesh *mesh) {
  vf_writer_print(writer, "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n%d\n", mesh->vertex_count);
  for (int i = 0; i < mesh->vertex_count; i++) {
    vf_writer_int(writer, i + 1);
    vf_write_point(writer, mesh, i, 3);
    vf_writer_end_record(writer);
  }
  vf_writer_print(writer, "$EndNodes\n$Elements\n%ld\n",
                  (long)mesh->boundary_count + mesh->cell_count);
  write_elements(writer, vf_boundary_of(mesh), 1);
  write_elements(writer, vf_cells_of(mesh), 1L + mesh->boundary_count);
  vf_writer_print(writer, "$EndElements\n");
}
