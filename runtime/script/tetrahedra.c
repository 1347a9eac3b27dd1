/* TetGen's options, turned into requests to Gmsh. */
#include "runtime/script/tetrahedra.h"

#include "runtime/core/error.h"
#include "runtime/core/memory.h"
#include "runtime/mesh/geometry.h"
#include "runtime/modules/gmsh.h"
#include "runtime/script/meshes_options.h"
#include "runtime/script/streams.h"
#include "runtime/space/evaluate.h"

#include <ctype.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

/* The label of a triangle that is no boundary element, but must stay between two regions. */
enum { INTERFACE = INT_MIN };

enum { HOLE_WIDTH = 3, REGION_WIDTH = 5, FACET_WIDTH = 2, MOST_TETRAHEDRA = 500000000 };

static double size_for_volume(double volume) {
  return volume > 0 ? cbrt(volume / VF_VOLUME_OF_UNIT_SIZE) : INFINITY;
}

typedef struct switches {
  bool limits_regions; /* "a" alone: the volumes in regionlist count */
  double volume;       /* "a" with a number */
} switches;

static switches read_switches(const vf_values *options) {
  switches result = {false, 0};
  const char *text = vf_option_text(options, "switch", "a");
  for (const char *at = strchr(text, 'a'); at; at = strchr(at + 1, 'a'))
    if (isdigit((unsigned char)at[1]) || at[1] == '.')
      result.volume = strtod(at + 1, NULL);
    else
      result.limits_regions = true;
  if (strchr(text, 'c'))
    vf_fail("the switch \"c\" is not supported; use tetgconvexhull");
  return result;
}

/* FreeFEM has an old and a new name for some options. */
static const vf_value *either_option(const vf_values *options, const char *name, const char *old) {
  return vf_option(options, vf_option(options, name) ? name : old);
}

typedef struct rows {
  long count;
  const double *values;
} rows;

static rows read_rows(const vf_values *options, const char *name, const char *count, int width) {
  const vf_array *array = vf_option_object(options, name);
  long size = array ? array->n : 0, wanted = vf_option_int(options, count, size / width);
  if (size % width != 0)
    vf_fail("%s must have %d numbers for each entry, but it has %ld in all", name, width, size);
  if (wanted < 0 || wanted > size / width)
    vf_fail("%s is %ld, but %s has %ld entries", count, wanted, name, size / width);
  return (rows){wanted, array ? vf_array_packed(array, VF_ITEM_REAL)->data : NULL};
}

static int seeded_compartment(const vf_compartments *compartments, const double *x,
                              const char *list) {
  int compartment = vf_compartment_at(compartments, x);
  if (compartment < 0)
    vf_warn("the point (%g, %g, %g) of %s is outside the surface", x[0], x[1], x[2], list);
  return compartment;
}

static void apply_lists(const vf_compartments *compartments, const vf_values *options,
                        vf_filling *fillings) {
  switches chosen = read_switches(options);
  rows holes = read_rows(options, "holelist", "nbofholes", HOLE_WIDTH);
  rows regions = read_rows(options, "regionlist", "nbofregions", REGION_WIDTH);
  for (long i = 0; i < holes.count; i++) {
    int found = seeded_compartment(compartments, holes.values + HOLE_WIDTH * i, "holelist");
    if (found >= 0)
      fillings[found].is_hole = true;
  }
  for (long i = 0; i < regions.count; i++) {
    const double *row = regions.values + REGION_WIDTH * i;
    int found = seeded_compartment(compartments, row, "regionlist");
    if (found >= 0) {
      fillings[found].region = vf_as_label(row[3]);
      fillings[found].size = size_for_volume(chosen.limits_regions ? row[4] : 0);
    }
  }
  for (int i = 0; i < compartments->count; i++)
    fillings[i].size = fmin(fillings[i].size, size_for_volume(chosen.volume));
}

static void check_facets(const vf_mesh *surface, const vf_values *options) {
  rows limits = read_rows(options, "facetcl", "nboffacetcl", FACET_WIDTH);
  for (long k = 0; k < limits.count; k++) {
    const double *row = limits.values + FACET_WIDTH * k;
    int larger = 0;
    for (int i = 0; i < surface->cell_count; i++)
      larger += surface->regions[i] == row[0] && vf_mesh_cell_measure(surface, i) > row[1];
    if (larger > 0 && row[1] > 0)
      vf_warn("the surface is kept, so %d triangles of the label %g stay larger than facetcl asks",
              larger, row[0]);
  }
}

static void check_count(double volume, double size) {
  if (volume > MOST_TETRAHEDRA * VF_VOLUME_OF_UNIT_SIZE / 2 * pow(size, 3))
    vf_fail("the volume of the tetrahedra is too small: there would be over %d of them",
            MOST_TETRAHEDRA);
}

static vf_filling *new_fillings(const vf_compartments *compartments) {
  if (compartments->count == 0)
    vf_fail("the surface encloses no volume: it has a gap, or its pieces do not share their edges");
  vf_filling *fillings = vf_scratch((size_t)compartments->count, sizeof *fillings);
  for (int i = 0; i < compartments->count; i++)
    fillings[i] = (vf_filling){false, INTERFACE, INFINITY};
  return fillings;
}

static void drop_interfaces(vf_pieces *triangles) {
  size_t kept = 0;
  for (size_t i = 0; i < triangles->count; i++)
    if (triangles->items[i].label != INTERFACE)
      triangles->items[kept++] = triangles->items[i];
  triangles->count = kept;
}

static vf_mesh *fill(const vf_compartments *compartments, const vf_filling *fillings,
                     vf_size_function size, const vf_values *options) {
  double volume = 0;
  for (int i = 0; i < compartments->count; i++)
    if (!fillings[i].is_hole) {
      check_count(compartments->volumes[i], fillings[i].size);
      volume += compartments->volumes[i];
    }
  if (volume == 0)
    vf_fail("the holes leave nothing to mesh");
  check_facets(compartments->surface, options);
  vf_parts *parts = vf_gmsh_fill(compartments, fillings, size);
  drop_interfaces(&parts->pieces[VF_TRIANGLE]);
  vf_mesh *mesh = vf_parts_mesh(parts, 3, 3);
  vf_relabel(mesh->boundary_labels, mesh->boundary_count, options, "label", "refface");
  return mesh;
}

/* As in TetGen, the regions that the list leaves out follow the highest one in it. */
static void number_other_regions(vf_filling *fillings, int count, const vf_value *given) {
  int highest = 0;
  for (int i = 0; i < count; i++)
    highest = fillings[i].region > highest ? fillings[i].region : highest;
  for (int i = 0; i < count; i++)
    if (fillings[i].region == INTERFACE && !fillings[i].is_hole)
      fillings[i].region = given ? (int)given->integer : ++highest;
}

static vf_parts *triangles_of(const vf_mesh *mesh) {
  vf_mesh_require_affine(mesh, "meshing with tetrahedra");
  vf_parts *parts = vf_parts_new("tetg");
  vf_parts_add_vertices(parts, mesh);
  vf_parts_add_elements(parts, mesh->dim == 3 ? vf_boundary_of(mesh) : vf_cells_of(mesh));
  return parts;
}

vf_mesh *vf_script_tetg(const vf_mesh *mesh, const vf_values *options) {
  vf_compartments compartments = vf_find_compartments(vf_parts_mesh(triangles_of(mesh), 2, 3));
  vf_filling *fillings = new_fillings(&compartments);
  apply_lists(&compartments, options, fillings);
  number_other_regions(fillings, compartments.count, either_option(options, "region", "reftet"));
  return fill(&compartments, fillings, (vf_size_function){NULL, NULL}, options);
}

vf_mesh *vf_script_tetgtransfo(const vf_mesh *mesh, const vf_values *options) {
  const vf_field *map = vf_option_object(options, "transfo");
  if (!map)
    vf_fail("tetgtransfo needs transfo = [X, Y, Z]");
  vf_mesh *surface = vf_mesh_copy(mesh, 3);
  vf_map_vertices(surface, mesh, map);
  vf_finish_in_space(surface, options);
  return vf_script_tetg(surface, options);
}

/* The boundary elements, the other outer faces, and the faces between regions. */
static vf_mesh *walls_of(const vf_mesh *mesh) {
  vf_parts *parts = triangles_of(mesh);
  const int *across = vf_mesh_neighbours(mesh), *sides = vf_mesh_boundary_sides(mesh);
  bool *listed = vf_scratch_zeroed(4 * (size_t)mesh->cell_count, sizeof *listed);
  for (int i = 0; i < mesh->boundary_count; i++)
    listed[sides[i]] = true;
  for (int side = 0; side < 4 * mesh->cell_count; side++) {
    int other = across[side];
    if (listed[side] || (other >= 0 && (other < side || listed[other] ||
                                        mesh->regions[other / 4] == mesh->regions[side / 4])))
      continue;
    vf_piece triangle = {.label = INTERFACE};
    vf_mesh_side_vertices(mesh, side, triangle.vertices);
    vf_parts_add_simplex(parts, 2, triangle);
  }
  return vf_parts_mesh(parts, 2, 3);
}

/* A compartment takes the region of the old cell behind one of its faces, or stays a hole. */
static void inherit_regions(const vf_compartments *compartments, const vf_mesh *old,
                            vf_filling *fillings) {
  const vf_mesh *walls = compartments->surface;
  const int *sides = vf_mesh_match_facets(old, walls), *across = vf_mesh_neighbours(old);
  for (int i = 0; i < walls->cell_count; i++) {
    double normal[3], outwards[3];
    if (sides[i] < 0)
      vf_fail("tetgreconstruction cannot tell the faces of this mesh apart");
    vf_mesh_cell_normal(walls, i, normal); /* where face 2i + 1 looks */
    vf_mesh_facet_normal(old, sides[i] / 4, sides[i] % 4, outwards);
    int inner_face = 2 * i + (vf_dot3(normal, outwards) < 0);
    for (int k = 0; k < 2; k++) {
      int compartment = compartments->of_face[inner_face ^ k];
      int side = k ? across[sides[i]] : sides[i];
      if (compartment >= 0)
        fillings[compartment] =
            (vf_filling){side < 0, side < 0 ? 0 : old->regions[side / 4], INFINITY};
    }
  }
}

typedef struct cell_sizes {
  const vf_mesh *mesh;
  double *sizes;
  int last_cell;
} cell_sizes;

static double size_in_cell(void *context, const double x[3]) {
  cell_sizes *self = context;
  self->last_cell = vf_mesh_locate(self->mesh, x, self->last_cell).cell;
  return self->sizes[self->last_cell];
}

static cell_sizes read_sizes(const vf_mesh *mesh, const vf_values *options) {
  const vf_field *field = vf_option_object(options, "sizeofvolume");
  const vf_array *metric = vf_option_object(options, "metric");
  if (metric && metric->n != mesh->vertex_count)
    vf_fail("metric must have a length for each of the %d vertices, not %ld numbers",
            mesh->vertex_count, metric->n);
  const double *volumes = field ? vf_field_at_centres(field, mesh) : NULL;
  const double *lengths = metric ? vf_array_packed(metric, VF_ITEM_REAL)->data : NULL;
  double *sizes = vf_scratch((size_t)mesh->cell_count, sizeof *sizes), scaled_volume = 0;
  for (int i = 0; i < mesh->cell_count; i++) {
    double length = 0;
    for (int k = 0; lengths && k < 4; k++)
      length += lengths[vf_mesh_cell(mesh, i)[k]] / 4;
    sizes[i] = fmin(size_for_volume(volumes ? volumes[i] : 0), length > 0 ? length : INFINITY);
    scaled_volume += vf_mesh_cell_measure(mesh, i) / pow(sizes[i], 3);
  }
  check_count(scaled_volume, 1);
  /* Builds the search tree now, where a failure may still unwind. */
  vf_mesh_locate(mesh, mesh->points, -1);
  return (cell_sizes){mesh, sizes, -1};
}

vf_mesh *vf_script_tetgreconstruction(const vf_mesh *mesh, const vf_values *options) {
  vf_compartments compartments = vf_find_compartments(walls_of(mesh));
  vf_filling *fillings = new_fillings(&compartments);
  inherit_regions(&compartments, mesh, fillings);
  apply_lists(&compartments, options, fillings);
  cell_sizes sizes = read_sizes(mesh, options);
  vf_mesh *result =
      fill(&compartments, fillings, (vf_size_function){size_in_cell, &sizes}, options);
  vf_relabel(result->regions, result->cell_count, options, "region", "reftet");
  return result;
}

static vf_mesh *convex_hull(vf_parts *points, const vf_values *options) {
  const vf_value *region = either_option(options, "region", "reftet");
  const vf_value *label = either_option(options, "label", "refface");
  for (size_t i = 0; i < points->vertex_count; i++)
    if (!isfinite(vf_dot3(points->vertices[i].x, points->vertices[i].x)))
      vf_fail("a coordinate of point %zu is not a finite number", i);
  vf_gmsh_tetrahedralise(points, region ? (int)region->integer : 0);
  vf_mesh *mesh = vf_parts_mesh(points, 3, 3);
  vf_mesh_complete_boundary(mesh, label ? (int)label->integer : 1);
  return mesh;
}

vf_mesh *vf_script_tetgconvexhull(const vf_array *x, const vf_array *y, const vf_array *z,
                                  const vf_values *options) {
  if (x->n != y->n || x->n != z->n)
    vf_fail("the coordinates have the sizes %ld, %ld and %ld", x->n, y->n, z->n);
  vf_parts *points = vf_parts_new("tetgconvexhull");
  const double *xs = x->data, *ys = y->data, *zs = z->data;
  for (long i = 0; i < x->n; i++)
    vf_parts_add_vertex(points,
                        (vf_part_vertex){{xs[i * x->step], ys[i * y->step], zs[i * z->step]}, 0});
  return convex_hull(points, options);
}

vf_mesh *vf_script_tetgconvexhull_of_file(const vf_string *path, const vf_values *options) {
  vf_reader *reader = vf_reader_load(vf_flushed_path(path));
  vf_parts *points = vf_parts_new(vf_string_text(path));
  for (long left = vf_reader_int(reader, "the number of points"); left > 0; left--) {
    vf_part_vertex vertex = {{0}, 0};
    for (int axis = 0; axis < 3; axis++)
      vertex.x[axis] = vf_reader_real(reader, "a coordinate");
    vf_parts_add_vertex(points, vertex);
  }
  return convex_hull(points, options);
}
