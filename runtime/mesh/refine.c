/* Longest-edge bisection. Any simplex that has a halved edge is cut along its own longest edge,
 * until none is left. Edges are in one strict order, so two cells cut a shared face alike. */
#include "runtime/mesh/refine.h"

#include "runtime/core/error.h"
#include "runtime/core/memory.h"
#include "runtime/mesh/curved.h"
#include "runtime/mesh/geometry.h"
#include "runtime/mesh/keys.h"
#include "runtime/mesh/names.h"

#include <limits.h>
#include <string.h>

/* A part of a cell or of a boundary element of the coarse mesh. */
typedef struct piece {
  int parent, vertices[4];
  float corners[4][3]; /* in the parent's reference cell; exact, being sums of a few halves */
} piece;

typedef struct piece_list {
  vf_shape shape;
  piece *items;
  size_t count, capacity;
} piece_list;

typedef struct vertex {
  double x[3];
  int parents[2];
  int ends_halved_edge;
} vertex;

typedef struct refiner {
  vf_object object;
  const vf_mesh *coarse;
  piece_list cells, boundary;
  vertex *vertices;
  size_t vertex_capacity;
  vf_keys *halved; /* edge k has the vertex coarse->vertex_count + k in its middle */
} refiner;

static void destroy_refiner(void *self) {
  refiner *work = self;
  vf_free(work->cells.items);
  vf_free(work->boundary.items);
  vf_free(work->vertices);
}

static void list_whole(piece_list *list, vf_shape shape, int count, const int *vertices) {
  const vf_shape_info *info = &vf_shapes[shape];
  list->shape = shape;
  vf_reserve(&list->items, &list->capacity, count, sizeof(piece));
  for (int parent = 0; parent < count; parent++) {
    piece whole = {parent, {0}, {{0}, {1}, {0, 1}, {0, 0, 1}}};
    memcpy(whole.vertices, vertices + (long)parent * info->vertex_count,
           info->vertex_count * sizeof(int));
    list->items[list->count++] = whole;
  }
}

static refiner *new_refiner(const vf_mesh *mesh) {
  refiner *work = vf_object_new(sizeof *work, destroy_refiner);
  work->coarse = mesh;
  list_whole(&work->cells, mesh->shape, mesh->cell_count, mesh->cells);
  list_whole(&work->boundary, vf_shapes[mesh->shape].facet_shape, mesh->boundary_count,
             mesh->boundary);
  vf_reserve(&work->vertices, &work->vertex_capacity, mesh->vertex_count, sizeof(vertex));
  for (int i = 0; i < mesh->vertex_count; i++) {
    work->vertices[i] = (vertex){0};
    vf_mesh_point(mesh, i, work->vertices[i].x);
  }
  work->halved = vf_keys_new(2, mesh->vertex_count, mesh->vertex_count);
  return work;
}

static int has_halved_edge(const refiner *work, vf_shape shape, const piece *part) {
  for (int edge = 0; edge < vf_shapes[shape].edge_count; edge++) {
    const int *locals = vf_shapes[shape].edges[edge];
    const int ends[2] = {part->vertices[locals[0]], part->vertices[locals[1]]};
    if (work->vertices[ends[0]].ends_halved_edge && work->vertices[ends[1]].ends_halved_edge &&
        vf_keys_find(work->halved, ends) >= 0)
      return 1;
  }
  return 0;
}

/* The local ends of the longest edge; of equal ones, that with the lowest vertices. */
static const int *longest_edge(const refiner *work, vf_shape shape, const piece *part) {
  const int *best = vf_shapes[shape].edges[0];
  double most = -1;
  long best_rank = 0;
  for (int edge = 0; edge < vf_shapes[shape].edge_count; edge++) {
    const int *locals = vf_shapes[shape].edges[edge];
    long a = part->vertices[locals[0]], b = part->vertices[locals[1]];
    long rank = a > b ? a * INT_MAX + b : b * INT_MAX + a;
    double squared = vf_squared_distance3(work->vertices[a].x, work->vertices[b].x);
    if (squared > most || (squared == most && rank < best_rank)) {
      most = squared;
      best_rank = rank;
      best = locals;
    }
  }
  return best;
}

/* The vertex in the middle of an edge of a piece, at `reference` in the piece's parent. */
static int middle_of(refiner *work, int parent, const int ends[2], const double reference[3]) {
  int known = work->halved->count, edge = vf_keys_add(work->halved, ends);
  int middle = work->coarse->vertex_count + edge;
  if (edge < known)
    return middle;
  vf_reserve(&work->vertices, &work->vertex_capacity, middle + 1L, sizeof(vertex));
  vertex *all = work->vertices, made = {.parents = {ends[0], ends[1]}};
  for (int axis = 0; axis < 3; axis++)
    made.x[axis] = (all[ends[0]].x[axis] + all[ends[1]].x[axis]) / 2;
  if (work->coarse->nodes)
    vf_mesh_map(work->coarse, parent, reference, made.x);
  if (!vf_squared_distance3(made.x, all[ends[0]].x) ||
      !vf_squared_distance3(made.x, all[ends[1]].x))
    vf_fail("element %d is too small to be refined", parent);
  all[ends[0]].ends_halved_edge = all[ends[1]].ends_halved_edge = 1;
  all[middle] = made;
  return middle;
}

/* One half stays in the piece's place, and the other goes to the end of the list. */
static void bisect(refiner *work, piece_list *list, size_t index) {
  vf_reserve(&list->items, &list->capacity, list->count + 1, sizeof(piece));
  const piece whole = list->items[index];
  const int *locals = longest_edge(work, list->shape, &whole);
  double reference[3];
  for (int axis = 0; axis < 3; axis++)
    reference[axis] = (whole.corners[locals[0]][axis] + whole.corners[locals[1]][axis]) / 2;
  int middle = middle_of(work, whole.parent,
                         (int[]){whole.vertices[locals[0]], whole.vertices[locals[1]]}, reference);
  piece *halves[2] = {&list->items[list->count++], &list->items[index]};
  for (int end = 0; end < 2; end++) {
    *halves[end] = whole;
    halves[end]->vertices[locals[end]] = middle;
    for (int axis = 0; axis < 3; axis++)
      halves[end]->corners[locals[end]][axis] = (float)reference[axis];
  }
}

static void make_conforming(refiner *work, piece_list *list) {
  for (int halved = -1; halved < work->halved->count;) {
    halved = work->halved->count;
    for (size_t index = 0; index < list->count; index++)
      while (has_halved_edge(work, list->shape, &list->items[index]))
        bisect(work, list, index);
  }
}

/* [place]: the piece that goes there, when the pieces of each parent come together. */
static const int *by_parent(const piece_list *list, int parent_count) {
  int *order = vf_scratch(list->count, sizeof(int));
  int *starts = vf_scratch_zeroed(parent_count + 1L, sizeof(int));
  for (size_t index = 0; index < list->count; index++)
    starts[list->items[index].parent + 1]++;
  for (int parent = 0; parent < parent_count; parent++)
    starts[parent + 1] += starts[parent];
  for (size_t index = 0; index < list->count; index++)
    order[starts[list->items[index].parent]++] = (int)index;
  return order;
}

static void write_cells(const refiner *work, vf_mesh *fine, int *parents) {
  const int *order = by_parent(&work->cells, work->coarse->cell_count);
  for (int cell = 0; cell < fine->cell_count; cell++) {
    const piece *part = &work->cells.items[order[cell]];
    memcpy(vf_mesh_cell(fine, cell), part->vertices, fine->cell_size * sizeof(int));
    parents[cell] = part->parent;
    fine->regions[cell] = work->coarse->regions[part->parent];
    double corners[4][3];
    for (int i = 0; i < 12; i++)
      corners[i / 3][i % 3] = part->corners[i / 3][i % 3];
    vf_mesh_lay_cell(fine, cell, work->coarse, part->parent, corners);
  }
}

/* A new vertex on a boundary element takes its label. */
static void write_boundary(const refiner *work, vf_mesh *fine) {
  const int *order = by_parent(&work->boundary, work->coarse->boundary_count);
  for (int element = 0; element < fine->boundary_count; element++) {
    const piece *part = &work->boundary.items[order[element]];
    fine->boundary_labels[element] = work->coarse->boundary_labels[part->parent];
    for (int i = 0; i < fine->facet_size; i++) {
      vf_mesh_boundary_element(fine, element)[i] = part->vertices[i];
      if (part->vertices[i] >= work->coarse->vertex_count)
        fine->vertex_labels[part->vertices[i]] = fine->boundary_labels[element];
    }
  }
}

static void destroy_ancestry(void *self) {
  vf_ancestry *ancestry = self;
  vf_release(ancestry->coarser);
  vf_free(ancestry->cell_parents);
  vf_free(ancestry->vertex_parents);
}

/* Skips the mesh that was refined if it has less than twice the cells of the one below it. */
static void record_ancestry(const refiner *work, vf_mesh *fine, const int *parents) {
  const vf_mesh *coarse = work->coarse;
  const vf_ancestry *older = coarse->ancestry;
  if (older && coarse->cell_count / 2 >= older->coarser->cell_count)
    older = NULL;
  vf_ancestry *ancestry = vf_object_new(sizeof *ancestry, destroy_ancestry);
  ancestry->coarser = vf_retain(older ? older->coarser : coarse);
  ancestry->cell_parents = vf_allocate(fine->cell_count, sizeof(int));
  for (int cell = 0; cell < fine->cell_count; cell++)
    ancestry->cell_parents[cell] = older ? older->cell_parents[parents[cell]] : parents[cell];
  int first = ancestry->coarser->vertex_count;
  ancestry->vertex_parents = vf_allocate(fine->vertex_count - first, sizeof(int[2]));
  for (int i = first; i < fine->vertex_count; i++)
    memcpy(ancestry->vertex_parents[i - first],
           older && i < coarse->vertex_count ? older->vertex_parents[i - first]
                                             : work->vertices[i].parents,
           sizeof(int[2]));
  vf_store(&fine->ancestry, ancestry);
}

vf_mesh *vf_mesh_refine(const vf_mesh *mesh, const char *marked) {
  if (!vf_shape_is_simplex(mesh->shape))
    vf_fail("refine is not supported on %s elements", vf_shapes[mesh->shape].name);
  long mark = vf_mark();
  vf_mesh_boundary_sides(mesh); /* refuses a stray element, which would not be cut like a cell */
  refiner *work = new_refiner(mesh);
  for (int cell = 0; cell < mesh->cell_count; cell++)
    if (marked[cell])
      bisect(work, &work->cells, cell);
  make_conforming(work, &work->cells);
  make_conforming(work, &work->boundary);
  vf_mesh *fine =
      vf_mesh_new(mesh->shape, mesh->space_dim, (long)mesh->vertex_count + work->halved->count,
                  (long)work->cells.count, (long)work->boundary.count);
  vf_mesh_make_curved(fine, mesh->geometry_order);
  vf_mesh_inherit_names(fine, mesh);
  for (long i = 0; i < fine->vertex_count; i++)
    memcpy(fine->points + i * fine->space_dim, work->vertices[i].x,
           fine->space_dim * sizeof(double));
  memcpy(fine->vertex_labels, mesh->vertex_labels, mesh->vertex_count * sizeof(int));
  int *parents = vf_scratch(fine->cell_count, sizeof(int));
  write_cells(work, fine, parents);
  write_boundary(work, fine);
  record_ancestry(work, fine, parents);
  return vf_unwind_keeping(mark, fine);
}
