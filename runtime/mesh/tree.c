/* The tree halves space, so it follows any grading. Its boxes are floats, rounded outwards and
 * measured in units of the mesh's own box, so neither the size nor the place of a mesh matters. */
#include "runtime/mesh/tree.h"
#include "runtime/mesh/curved.h"

#include "runtime/core/memory.h"
#include "runtime/mesh/cache.h"

#include <float.h>
#include <math.h>

/* Below SPATIAL_DEPTH the lists are halved instead of space, which bounds the recursion. */
enum { LEAF_SIZE = 8, SPATIAL_DEPTH = 96 };

typedef struct box {
  float low[3], high[3];
} box;

typedef struct node {
  box bounds;
  int first, count; /* a leaf's cells; or, with count 0, the first of two children */
} node;

typedef struct cell_tree {
  vf_object object;
  double origin[3], scale;
  node *nodes;
  size_t node_count, capacity;
  int cells[];
} cell_tree;

typedef struct item {
  float centre[3];
  int cell;
} item;

typedef struct builder {
  const vf_mesh *mesh;
  cell_tree *tree;
  float (*points)[3];
  item *items;
} builder;

static const box empty_box = {{FLT_MAX, FLT_MAX, FLT_MAX}, {-FLT_MAX, -FLT_MAX, -FLT_MAX}};

static inline void include(box *bounds, const float low[3], const float high[3]) {
  for (int axis = 0; axis < 3; axis++) {
    bounds->low[axis] = low[axis] < bounds->low[axis] ? low[axis] : bounds->low[axis];
    bounds->high[axis] = high[axis] > bounds->high[axis] ? high[axis] : bounds->high[axis];
  }
}

static void scale_point(const cell_tree *tree, const double x[3], float scaled[3]) {
  for (int axis = 0; axis < 3; axis++)
    scaled[axis] = (float)((x[axis] - tree->origin[axis]) * tree->scale);
}

static box centre_bounds(const item *items, int count) {
  box bounds = empty_box;
  for (int i = 0; i < count; i++)
    include(&bounds, items[i].centre, items[i].centre);
  return bounds;
}

/* The box of the nodes, and a margin for the bulges between them. */
static box curved_bounds(const builder *build, int cell) {
  box bounds = empty_box;
  for (int i = 0; i < build->mesh->node_count; i++) {
    double x[3];
    float scaled[3];
    vf_mesh_node(build->mesh, cell, i, x);
    scale_point(build->tree, x, scaled);
    include(&bounds, scaled, scaled);
  }
  float margin = 0;
  for (int axis = 0; axis < 3; axis++)
    margin = fmaxf(margin, (bounds.high[axis] - bounds.low[axis]) / 4);
  for (int axis = 0; axis < 3; axis++) {
    bounds.low[axis] -= margin;
    bounds.high[axis] += margin;
  }
  return bounds;
}

static node make_leaf(const builder *build, int first, int count) {
  box bounds = empty_box;
  for (int i = first; i < first + count; i++) {
    build->tree->cells[i] = build->items[i].cell;
    const int *vertices = vf_mesh_cell(build->mesh, build->items[i].cell);
    for (int j = 0; j < build->mesh->cell_size; j++)
      include(&bounds, build->points[vertices[j]], build->points[vertices[j]]);
    if (vf_mesh_is_curved_cell(build->mesh, build->items[i].cell)) {
      box around = curved_bounds(build, build->items[i].cell);
      include(&bounds, around.low, around.high);
    }
  }
  for (int axis = 0; axis < 3; axis++) {
    bounds.low[axis] -= FLT_EPSILON;
    bounds.high[axis] += FLT_EPSILON;
  }
  return (node){bounds, first, count};
}

/* Cuts `halves[0]` across its longest axis, and returns the number of items in the lower half. */
static int partition(item *items, int count, box halves[2]) {
  const box whole = halves[0];
  int axis = 0, below = 0;
  for (int other = 1; other < 3; other++)
    if (whole.high[other] - whole.low[other] > whole.high[axis] - whole.low[axis])
      axis = other;
  float middle = (whole.low[axis] + whole.high[axis]) / 2;
  for (int i = 0; i < count; i++) {
    int is_below = items[i].centre[axis] < middle;
    item moved = items[i];
    items[i] = items[below];
    items[below] = moved;
    below += is_below;
  }
  halves[1] = whole;
  halves[0].high[axis] = halves[1].low[axis] = middle;
  return below;
}

static node make_node(const builder *build, int first, int count, box space, int depth) {
  if (count <= LEAF_SIZE)
    return make_leaf(build, first, count);
  item *items = build->items + first;
  box halves[2] = {space};
  int below = partition(items, count, halves);
  if (below == 0 || below == count) {
    halves[0] = centre_bounds(items, count);
    below = partition(items, count, halves);
  }
  if (below == 0 || below == count || depth > SPATIAL_DEPTH)
    below = count / 2;
  cell_tree *tree = build->tree;
  int children = (int)tree->node_count;
  tree->node_count += 2;
  vf_reserve(&tree->nodes, &tree->capacity, tree->node_count, sizeof(node));
  node lower = make_node(build, first, below, halves[0], depth + 1);
  node upper = make_node(build, first + below, count - below, halves[1], depth + 1);
  tree->nodes[children] = lower;
  tree->nodes[children + 1] = upper;
  include(&lower.bounds, upper.bounds.low, upper.bounds.high);
  return (node){lower.bounds, children, 0};
}

static void destroy(void *self) { vf_free(((cell_tree *)self)->nodes); }

static void *build_tree(const vf_mesh *mesh, vf_derived which) {
  (void)which;
  cell_tree *tree = vf_object_new(sizeof *tree + mesh->cell_count * sizeof(int), destroy);
  builder build = {mesh, tree, vf_scratch(mesh->vertex_count, sizeof *build.points),
                   vf_scratch(mesh->cell_count, sizeof(item))};
  double x[3];
  vf_mesh_bounds(mesh, tree->origin, x);
  tree->scale =
      1 / fmax(x[0] - tree->origin[0], fmax(x[1] - tree->origin[1], x[2] - tree->origin[2]));
  for (int vertex = 0; vertex < mesh->vertex_count; vertex++) {
    vf_mesh_point(mesh, vertex, x);
    scale_point(tree, x, build.points[vertex]);
  }
  for (int cell = 0; cell < mesh->cell_count; cell++) {
    item sum = {.cell = cell}; /* a multiple of the centre sorts as well as the centre */
    for (int i = 0; i < mesh->cell_size; i++)
      for (int axis = 0; axis < 3; axis++)
        sum.centre[axis] += build.points[vf_mesh_cell(mesh, cell)[i]][axis];
    build.items[cell] = sum;
  }
  tree->node_count = 1;
  vf_reserve(&tree->nodes, &tree->capacity, 1 + mesh->cell_count / 4, sizeof(node));
  node root =
      make_node(&build, 0, mesh->cell_count, centre_bounds(build.items, mesh->cell_count), 0);
  tree->nodes[0] = root;
  return tree;
}

typedef struct tree_search {
  const cell_tree *tree;
  double x[3], reach; /* in the tree's units */
  vf_cell_visitor *visit;
  void *context;
} tree_search;

static inline double squared_gap(const box *bounds, const double x[3]) {
  double sum = 0;
  for (int axis = 0; axis < 3; axis++) {
    double nearest = x[axis] > bounds->low[axis] ? x[axis] : bounds->low[axis];
    nearest = nearest < bounds->high[axis] ? nearest : bounds->high[axis];
    sum += (x[axis] - nearest) * (x[axis] - nearest);
  }
  return sum;
}

static void descend(tree_search *search, const node *here) {
  const cell_tree *tree = search->tree;
  if (here->count) {
    for (int i = here->first; i < here->first + here->count && search->reach >= 0; i++)
      search->reach = search->visit(search->context, tree->cells[i]) * tree->scale * tree->scale;
    return;
  }
  const node *children = tree->nodes + here->first;
  double gaps[2] = {squared_gap(&children[0].bounds, search->x),
                    squared_gap(&children[1].bounds, search->x)};
  int nearer = gaps[1] < gaps[0];
  if (gaps[nearer] <= search->reach)
    descend(search, &children[nearer]);
  if (gaps[!nearer] <= search->reach)
    descend(search, &children[!nearer]);
}

void vf_mesh_visit_near(const vf_mesh *mesh, const double x[3], double reach,
                        vf_cell_visitor *visit, void *context) {
  if (mesh->cell_count == 0)
    return;
  const cell_tree *tree = vf_mesh_derived(mesh, VF_DERIVED_TREE, build_tree);
  tree_search search = {tree, {0}, reach * tree->scale * tree->scale, visit, context};
  for (int axis = 0; axis < 3; axis++)
    search.x[axis] = (x[axis] - tree->origin[axis]) * tree->scale;
  descend(&search, tree->nodes);
}
