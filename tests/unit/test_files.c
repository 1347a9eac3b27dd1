/* Mesh files: each format keeps a mesh; damaged files and failed writes are errors. */
#include "runtime/core/error.h"
#include "runtime/io/mesh_file.h"
#include "runtime/io/results.h"
#include "runtime/mesh/generate.h"
#include "runtime/mesh/skin.h"

#include <math.h>
#include <setjmp.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/resource.h>

#include <cmocka.h>

typedef struct job {
  const char *path;
  const vf_mesh *mesh;
} job;

static void save(void *context) {
  const job *self = context;
  if (strstr(self->path, ".vtk")) {
    vf_write_vtk(self->path, self->mesh, (vf_results){0, NULL},
                 (vf_vtk_options){.binary = strstr(self->path, "binary"), .with_boundary = true});
  } else if (strstr(self->path, "gmsh")) {
    vf_writer *writer = vf_writer_open(self->path);
    vf_write_gmsh(writer, self->mesh);
    vf_writer_commit(writer);
  } else {
    vf_write_mesh_file(self->path, self->mesh);
  }
}

/* Replaces the job's mesh by the file's, of the same kind. */
static void load(void *context) {
  job *self = context;
  int dim = self->mesh->dim, space_dim = self->mesh->space_dim;
  self->mesh = vf_parts_mesh(vf_read_mesh_file(self->path, dim, space_dim), dim, space_dim);
}

static void write_bytes(const char *path, const void *bytes, size_t size) {
  remove(path); /* some file systems wait for the disk when a file is cut short */
  FILE *file = fopen(path, "w");
  assert_non_null(file);
  assert_int_equal(fwrite(bytes, 1, size, file), size);
  fclose(file);
}

static void ignore_warning(const char *message) { (void)message; }

static const char *const paths[] = {"a.msh",    "a.mesh",     "a.meshb",
                                    "gmsh.msh", "binary.vtk", "text.vtk"};
enum { PATH_COUNT = sizeof paths / sizeof *paths };

static void assert_same_cells(const vf_mesh *a, const vf_mesh *b) {
  assert_int_equal(a->vertex_count, b->vertex_count);
  assert_int_equal(a->cell_count, b->cell_count);
  assert_int_equal(a->boundary_count, b->boundary_count);
  assert_memory_equal(a->points, b->points, sizeof(double) * a->vertex_count * a->space_dim);
  assert_memory_equal(a->cells, b->cells, sizeof(int) * a->cell_count * a->cell_size);
}

static void formats_keep_every_bit(void **state) {
  (void)state;
  const vf_mesh *meshes[] = {vf_mesh_square(3, 7, 0), vf_mesh_cube(3, 2, 1, 0), vf_mesh_segment(7),
                             vf_mesh_extract(vf_mesh_cube(3, 1, 1, 0), NULL)};
  for (int kind = 0; kind < 4; kind++)
    for (int i = 0; i < PATH_COUNT; i++) {
      job copy = {paths[i], meshes[kind]};
      save(&copy);
      load(&copy);
      assert_same_cells(meshes[kind], copy.mesh);
      for (int k = 0; k < copy.mesh->boundary_count && !strstr(copy.path, ".vtk"); k++)
        assert_int_equal(copy.mesh->boundary_labels[k], meshes[kind]->boundary_labels[k]);
    }
  const char *const old_paths[] = {"a.am_fmt", "a.amdba", "a.ftq"};
  for (int i = 0; i < 3; i++) {
    job copy = {old_paths[i], meshes[0]};
    save(&copy);
    load(&copy);
    assert_same_cells(meshes[0], copy.mesh);
  }
  vf_unwind(0);
}

/* Returns whether the bytes were refused; a refusal must name the file. */
static bool is_refused(const vf_mesh *kind, const char *bytes, size_t size) {
  long mark = vf_mark();
  job attempt = {"damaged", kind};
  write_bytes(attempt.path, bytes, size);
  bool refused = !vf_try(load, &attempt);
  assert_true(!refused || strstr(vf_error_message(), "\"damaged\""));
  vf_unwind(mark);
  return refused;
}

static void damaged_files_are_refused_by_name(void **state) {
  (void)state;
  vf_set_warning_printer(ignore_warning);
  for (int i = 0; i < PATH_COUNT; i++) {
    job original = {paths[i], vf_mesh_cube(1, 1, 1, 0)};
    save(&original);
    vf_reader *file = vf_reader_load(original.path);
    assert_true(is_refused(original.mesh, file->bytes, file->length / 3));
    for (size_t at = 0; at < file->length; at += 3) {
      is_refused(original.mesh, file->bytes, at);
      char kept = file->bytes[at];
      file->bytes[at] = "9-x\377"[at % 4];
      is_refused(original.mesh, file->bytes, file->length);
      file->bytes[at] = kept;
    }
  }
  const char huge[] = "4 2000000000 4\n0 0 1\n", wrong[] = "3 1 0\n0 0 1\n1 0 1\n0 1 1\n1 2 4 0\n";
  assert_true(is_refused(vf_mesh_square(1, 1, 0), huge, strlen(huge)));
  assert_true(is_refused(vf_mesh_square(1, 1, 0), wrong, strlen(wrong)));
  assert_non_null(strstr(vf_error_message(), "line 5: there is no vertex 4"));
  vf_unwind(0);
}

static void clockwise_cells_and_unused_vertices(void **state) {
  (void)state;
  const char text[] = "\xef\xbb\xbf"
                      "4 1 0\r\n9 9 7\r\n0 0 1\r\n1D-6 0 2\r\n0 1e-6 3\r\n2 4 3 5";
  job file = {"odd.msh", vf_mesh_square(1, 1, 0)};
  write_bytes(file.path, text, strlen(text));
  load(&file);
  assert_int_equal(file.mesh->vertex_count, 3);
  assert_int_equal(file.mesh->boundary_count, 3);
  assert_true(fabs(vf_mesh_measure(file.mesh) - 5e-13) < 1e-27);
  vf_unwind(0);
}

static void encodings_read_the_same(void **state) {
  (void)state;
  static const struct {
    const char *bytes;
    size_t size;
  } texts[] = {{"7 \xc3\xa9\n", 5},
               {"7 \xe9\r\n", 5},
               {"\xef\xbb\xbf\x37 \xc3\xa9", 7},
               {"\xff\xfe\x37\0 \0\xe9\0", 8},
               {"\0\x37\0 \0\xe9\0\r", 8}};
  for (size_t i = 0; i < sizeof texts / sizeof *texts; i++) {
    vf_reader *reader = vf_reader_from_bytes("text", texts[i].bytes, texts[i].size);
    assert_int_equal(vf_reader_int(reader, "seven"), 7);
    assert_string_equal(vf_reader_line(reader)->text, " \xc3\xa9");
    assert_null(vf_reader_line(reader));
  }
  vf_unwind(0);
}

static void a_failed_write_keeps_the_old_file(void **state) {
  (void)state;
  job small = {"kept.msh", vf_mesh_square(1, 1, 0)}, large = {small.path, vf_mesh_square(9, 9, 0)};
  struct rlimit usual;
  save(&small);
  signal(SIGXFSZ, SIG_IGN);
  getrlimit(RLIMIT_FSIZE, &usual);
  setrlimit(RLIMIT_FSIZE, &(struct rlimit){100, usual.rlim_max});
  int succeeded = vf_try(save, &large);
  setrlimit(RLIMIT_FSIZE, &usual);
  assert_false(succeeded);
  assert_non_null(strstr(vf_error_message(), "kept.msh"));
  load(&large);
  assert_same_cells(small.mesh, large.mesh);
  vf_unwind(0);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(formats_keep_every_bit),
                                     cmocka_unit_test(damaged_files_are_refused_by_name),
                                     cmocka_unit_test(clockwise_cells_and_unused_vertices),
                                     cmocka_unit_test(encodings_read_the_same),
                                     cmocka_unit_test(a_failed_write_keeps_the_old_file)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
