/* Extruding triangles into layers of prisms, each cut into three tetrahedra. A column with fewer
 * layers repeats its vertices, and the pieces that collapse are left out. */
#include "runtime/core/memory.h"
#include "runtime/mesh/derive.h"
#include "runtime/mesh/edit.h"

#include <string.h>

typedef struct extruder {
  const vf_mesh *base;
  const vf_extrusion *plan;
  vf_mesh *solid;
  int *feet; /* [vertex of the base]: the lowest vertex of its column */
} extruder;

static int vertex_at(const extruder *build, int column, long level) {
  return build->feet[column] +
         (int)(level * build->plan->columns[column].layers / build->plan->layers);
}

/* Reads the corners of a piece: digit d is column d % count, one level up if d >= count. Returns
 * whether they all differ. */
static int read_piece(const extruder *build, const int *columns, int count, int level,
                      const char *digits, int size, int *vertices) {
  for (int i = 0; i < size; i++) {
    int digit = digits[i] - '0';
    vertices[i] = vertex_at(build, columns[digit % count], level + digit / count);
    for (int j = 0; j < i; j++)
      if (vertices[j] == vertices[i])
        return 0;
  }
  return 1;
}

/* Each wall is cut by the diagonal through its highest vertex number, so neighbours agree. The
 * three bits of the index compare the columns 0 and 1, 0 and 2, 1 and 2. */
static void add_prisms(const extruder *build, int cell) {
  static const char *const cuts[8] = {"051204150534", "051203151534", "",
                                      "031215231534", "041204250534", "",
                                      "041204232534", "031214232534"};
  const int *columns = vf_mesh_cell(build->base, cell);
  const char *cut = cuts[(columns[0] > columns[1]) + 2 * (columns[0] > columns[2]) +
                         4 * (columns[1] > columns[2])];
  vf_mesh *solid = build->solid;
  for (int level = build->plan->layers - 1; level >= 0; level--)
    for (int piece = 0; piece < 12; piece += 4) {
      int vertices[4];
      if (read_piece(build, columns, 3, level, cut + piece, 4, vertices)) {
        memcpy(vf_mesh_cell(solid, solid->cell_count), vertices, sizeof vertices);
        solid->regions[solid->cell_count++] = build->base->regions[cell];
      }
    }
}

static void add_face(const extruder *build, const int *columns, int count, int level,
                     const char *digits, int label) {
  vf_mesh *solid = build->solid;
  int vertices[3];
  if (read_piece(build, columns, count, level, digits, 3, vertices)) {
    memcpy(vf_mesh_boundary_element(solid, solid->boundary_count), vertices, sizeof vertices);
    solid->boundary_labels[solid->boundary_count++] = label;
  }
}

/* A triangle has one tetrahedron, and an edge one face, for each layer of each of its columns. */
static long layers_above(const vf_extrusion *plan, const int *columns, int count) {
  long sum = 0;
  for (int i = 0; i < count; i++)
    sum += plan->columns[columns[i]].layers;
  return sum;
}

static void add_faces(const extruder *build) {
  const vf_mesh *base = build->base;
  const vf_extrusion *plan = build->plan;
  for (int top = 1; top >= 0; top--)
    for (int cell = 0; cell < base->cell_count; cell++)
      if (layers_above(plan, vf_mesh_cell(base, cell), 3))
        add_face(build, vf_mesh_cell(base, cell), 3, top ? plan->layers - 1 : 0,
                 top ? "435" : "120", (top ? plan->top_labels : plan->bottom_labels)[cell]);
  for (int element = 0; element < base->boundary_count; element++) {
    int ends[2], label = plan->wall_labels[element];
    vf_mesh_side_vertices(base, vf_mesh_boundary_sides(base)[element], ends);
    for (int level = plan->layers - 1; level >= 0; level--) {
      add_face(build, ends, 2, level, ends[0] < ends[1] ? "103" : "102", label);
      add_face(build, ends, 2, level, ends[0] < ends[1] ? "230" : "231", label);
    }
  }
}

static void add_column(const extruder *build, int foot) {
  vf_mesh *solid = build->solid;
  vf_column column = build->plan->columns[foot];
  double step = column.layers ? (column.top - column.bottom) / column.layers : 0;
  build->feet[foot] = solid->vertex_count;
  for (int level = 0; level <= column.layers; level++) {
    double *x = solid->points + 3L * solid->vertex_count;
    vf_mesh_point(build->base, foot, x);
    x[2] = level && level == column.layers ? column.top : column.bottom + level * step;
    solid->vertex_labels[solid->vertex_count++] = build->base->vertex_labels[foot];
  }
}

vf_mesh *vf_mesh_extrude(const vf_mesh *base, const vf_extrusion *extrusion) {
  vf_mesh_require_affine(base, "buildlayers");
  long vertex_count = 0;
  for (int vertex = 0; vertex < base->vertex_count; vertex++)
    vertex_count += extrusion->columns[vertex].layers + 1L;
  vf_mesh *solid = vf_mesh_new(
      VF_TETRAHEDRON, 3, vertex_count, layers_above(extrusion, base->cells, 3 * base->cell_count),
      2L * base->cell_count + layers_above(extrusion, base->boundary, 2 * base->boundary_count));
  solid->vertex_count = solid->cell_count = solid->boundary_count = 0;
  long mark = vf_mark();
  extruder build = {base, extrusion, solid, vf_scratch(base->vertex_count, sizeof(int))};
  for (int vertex = 0; vertex < base->vertex_count; vertex++)
    add_column(&build, vertex);
  for (int cell = 0; cell < base->cell_count; cell++)
    add_prisms(&build, cell);
  add_faces(&build);
  vf_unwind(mark);
  vf_mesh_compact_vertices(solid, 0);
  return solid;
}
