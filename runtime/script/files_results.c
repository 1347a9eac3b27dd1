/* The script's functions that write and read results. */
#include "runtime/core/error.h"
#include "runtime/core/memory.h"
#include "runtime/io/results.h"
#include "runtime/io/subdivision.h"
#include "runtime/script/files.h"
#include "runtime/script/streams.h"
#include "runtime/space/evaluate.h"
#include "runtime/space/function.h"

#include <string.h>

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

/* [cell][point][value], at the same reference points of every cell. */
static double *values_in_cells(const vf_field *field, const vf_mesh *mesh, int point_count,
                               const double *points) {
  long width = field->kernel->value_count;
  double *values = vf_scratch((size_t)mesh->cell_count * point_count, width * sizeof *values);
  long mark = vf_mark();
  vf_field_prepare(field, (double)mesh->cell_count * point_count);
  vf_evaluator *evaluator = vf_evaluator_new(field, point_count);
  int cells[VF_LANES];
  vf_batch batch = {.mesh = mesh, .cells = cells, .point_count = point_count, .reference = points};
  for (int first = 0; first < mesh->cell_count; first += VF_LANES) {
    batch.count = mesh->cell_count - first < VF_LANES ? mesh->cell_count - first : VF_LANES;
    for (int lane = 0; lane < batch.count; lane++)
      cells[lane] = first + lane;
    const double *outputs = vf_evaluator_run(evaluator, &batch);
    double *next = values + first * width * point_count;
    for (int lane = 0; lane < batch.count; lane++)
      for (long i = 0; i < width * point_count; i++)
        *next++ = outputs[(i % width * point_count + i / width) * VF_LANES + lane];
  }
  vf_unwind(mark);
  return values;
}

static double *values_of(const vf_field *field, const vf_mesh *mesh, const vf_subdivision *cut,
                         bool on_cells) {
  if (!cut)
    return (on_cells ? vf_field_at_centres : vf_field_at_vertices)(field, mesh);
  return on_cells ? values_in_cells(field, mesh, cut->cells_per_cell, cut->centres)
                  : values_in_cells(field, mesh, cut->vertices_per_cell, cut->vertices);
}

/* The values are on the subdivision, unless it is NULL. */
static vf_result evaluate(const vf_value *value, const vf_mesh *mesh, const vf_subdivision *cut,
                          bool on_cells) {
  vf_result result = {.on_cells = on_cells};
  const vf_field *field = value->kind == VF_VALUE_FIELD ? value->object : NULL;
  const vf_array *array = value->kind == VF_VALUE_ARRAY ? value->object : NULL;
  long places = on_cells ? mesh->cell_count : mesh->vertex_count;
  if (field && field->kernel->is_complex)
    vf_fail("a complex value cannot be saved; save its real and imaginary parts");
  if (field) {
    result.components = field->kernel->value_count;
    result.values = values_of(field, mesh, cut, on_cells);
  } else if (array && cut) {
    vf_fail("an array cannot be saved on subdivided cells; give subdivide = 0");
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
                               const vf_subdivision *cut, const vf_values *options, long order) {
  int count = fields ? fields->count : 0;
  vf_result *results = vf_scratch((size_t)count, sizeof *results);
  const char *names = vf_option_text(options, "dataname", "");
  for (int i = 0; i < count; i++) {
    results[i] = evaluate(&fields->items[i], mesh, cut, is_on_cells(options, i, order));
    /* Three components are a vector in space, but a symmetric tensor in the plane. */
    int components = results[i].components;
    results[i].name = take_name(&names, i, components == mesh->space_dim ? 2 : components);
  }
  return (vf_results){count, results};
}

static int highest(int a, int b) { return a > b ? a : b; }

/* The highest degree of the field's hierarchical functions, or 0. */
static int hierarchical_degree(const vf_field *field) {
  int order = 0;
  for (int i = 0; i < field->kernel->function_count; i++) {
    const vf_space *space = field->functions[i]->space;
    for (int part = 0; part < space->part_count; part++)
      if (space->parts[part].element->is_hierarchical)
        order = highest(order, space->parts[part].element->degree);
  }
  for (int i = 0; i < field->kernel->child_count; i++)
    order = highest(order, hierarchical_degree(field->children[i]));
  return order;
}

/* FreeFEM's meshes and elements are saved whole, as FreeFEM saves them. */
static int default_parts(const vf_mesh *mesh, const vf_values *fields) {
  int order = mesh->geometry_order > 1 ? mesh->geometry_order : 0;
  for (int i = 0; fields && i < fields->count; i++)
    if (fields->items[i].kind == VF_VALUE_FIELD)
      order = highest(order, hierarchical_degree(fields->items[i].object));
  return order;
}

long vf_script_savevtk(const vf_string *path, const vf_mesh *mesh, const vf_values *fields,
                       const vf_values *options) {
  if (vf_option_int(options, "append", 0))
    vf_fail("savevtk cannot append to a series; write a numbered file for each step");
  long parts = vf_option_int(options, "subdivide", default_parts(mesh, fields));
  vf_subdivision cut = parts ? vf_subdivide(mesh, parts) : (vf_subdivision){0};
  vf_write_vtk(vf_flushed_path(path), parts ? cut.fine : mesh,
               evaluate_all(fields, mesh, parts ? &cut : NULL, options, 0),
               (vf_vtk_options){.binary = vf_option_int(options, "bin", 1),
                                .with_boundary = vf_option_int(options, "withsurfacemesh", 1),
                                .single_points = vf_option_int(options, "floatmesh", 0),
                                .single_values = vf_option_int(options, "floatsol", 0)});
  return 0;
}

long vf_script_savesol(const vf_string *path, const vf_mesh *mesh, const vf_values *fields,
                       const vf_values *options) {
  vf_write_solution(vf_flushed_path(path), mesh, evaluate_all(fields, mesh, NULL, options, 1));
  return 0;
}

vf_array *vf_script_readsol(const vf_string *path, const vf_values *options) {
  return vf_read_solution(vf_flushed_path(path), vf_option_int(options, "number", -1));
}
