/* Matches the facets of two labelled parts of a boundary by the coordinates of their vertices. */
#include "runtime/space/periodic.h"

#include "runtime/core/error.h"
#include "runtime/core/memory.h"
#include "runtime/mesh/geometry.h"
#include "runtime/mesh/keys.h"
#include "runtime/mesh/points.h"
#include "runtime/space/evaluate.h"

/* Vertices match if they are closer than this share of the shortest edge. */
static const double closeness = 0.1;

typedef struct facet {
  int cell, local;
  double corners[4][3];
  int points[4]; /* the numbers of the corners among those of the first side */
} facet;

typedef struct facet_list {
  int label, count;
  facet *items;
} facet_list;

static void set_coordinate(const vf_mesh *mesh, const vf_periodic_side *side, int axis,
                           const facet_list *list) {
  const vf_shape_info *info = &vf_shapes[mesh->shape];
  const vf_field *field = side->coordinates[axis];
  vf_evaluator *evaluator = field ? vf_evaluator_new(field, 1) : NULL;
  for (facet *item = list->items; item < list->items + list->count; item++)
    for (int k = 0; k < mesh->facet_size; k++) {
      vf_batch batch = {mesh,
                        1,
                        &item->cell,
                        &item->local,
                        &side->label,
                        1,
                        .scattered = info->vertices[info->facets[item->local][k]]};
      item->corners[k][axis] = field ? *vf_evaluator_run(evaluator, &batch) : side->constants[axis];
      if (!isfinite(item->corners[k][axis]))
        vf_fail("periodic: a coordinate on label %d is not a finite number", side->label);
    }
}

static facet_list facets_of(const vf_mesh *mesh, const vf_periodic_side *side) {
  const int *sides = vf_mesh_boundary_sides(mesh);
  int facet_count = vf_shapes[mesh->shape].facet_count;
  facet_list list = {side->label, 0, NULL};
  for (int b = 0; b < mesh->boundary_count; b++)
    list.count += mesh->boundary_labels[b] == side->label;
  facet *next = list.items = vf_scratch(list.count, sizeof(facet));
  for (int b = 0; b < mesh->boundary_count; b++)
    if (mesh->boundary_labels[b] == side->label)
      *next++ = (facet){.cell = sides[b] / facet_count, .local = sides[b] % facet_count};
  for (int axis = 0; axis < 3; axis++)
    set_coordinate(mesh, side, axis, &list);
  return list;
}

static double shortest_edge(const facet_list *list, int size) {
  double least = size > 1 ? INFINITY : 1;
  for (const facet *item = list->items; item < list->items + list->count; item++)
    for (int k = 0; size > 1 && k < size; k++)
      least = fmin(least, vf_squared_distance3(item->corners[k], item->corners[(k + 1) % size]));
  if (least == 0)
    vf_fail("periodic: the coordinates given for label %d do not tell its vertices apart",
            list->label);
  return sqrt(least);
}

static vf_seam seam_between(const vf_mesh *mesh, const facet *a, const facet *b) {
  const vf_shape_info *info = &vf_shapes[mesh->shape];
  vf_seam seam = {.cells = {a->cell, b->cell}};
  for (int k = 0; k < mesh->facet_size; k++) {
    seam.vertices[0][k] = info->facets[a->local][k];
    for (int m = 0; m < mesh->facet_size; m++)
      if (b->points[m] == a->points[k])
        seam.vertices[1][k] = info->facets[b->local][m];
  }
  return seam;
}

/* Writes one seam for each facet of a side. */
static void match(const vf_mesh *mesh, const facet_list *a, const facet_list *b, vf_seam *seams) {
  int size = mesh->facet_size;
  long most = (long)a->count * size;
  vf_point_set *points = vf_point_set_new(most, closeness * shortest_edge(a, size));
  vf_keys *keys = vf_keys_new(size, most, a->count);
  for (int i = 0; i < a->count; i++) {
    for (int k = 0; k < size; k++)
      a->items[i].points[k] = vf_point_set_add(points, a->items[i].corners[k]);
    if (vf_keys_add(keys, a->items[i].points) != i)
      vf_fail("periodic: two boundary elements of label %d have the same coordinates", a->label);
  }
  for (facet *item = b->items; item < b->items + b->count; item++) {
    int found = 1;
    for (int k = 0; k < size; k++) {
      item->points[k] = vf_point_set_find(points, item->corners[k]);
      found &= item->points[k] >= 0;
    }
    int partner = found ? vf_keys_find(keys, item->points) : -1;
    if (partner < 0)
      vf_fail("periodic: the mesh on label %d does not match that on label %d, near coordinate %g",
              b->label, a->label, item->corners[0][0]);
    *seams++ = seam_between(mesh, &a->items[partner], item);
  }
}

vf_seam *vf_find_seams(const vf_mesh *mesh, int side_count, const vf_periodic_side *sides,
                       int *seam_count) {
  facet_list *lists = vf_scratch(side_count, sizeof *lists);
  long total = 0;
  for (int s = 0; s < side_count; s++) {
    lists[s] = facets_of(mesh, &sides[s]);
    total += lists[s].count;
  }
  vf_seam *seams = vf_scratch(total / 2, sizeof *seams);
  *seam_count = 0;
  for (const facet_list *a = lists; a < lists + side_count; a += 2) {
    if (a[0].count != a[1].count)
      vf_fail("periodic: label %d has %d boundary elements, but label %d has %d", a[0].label,
              a[0].count, a[1].label, a[1].count);
    if (a->count)
      match(mesh, a, a + 1, seams + *seam_count);
    *seam_count += a->count;
  }
  return seams;
}
