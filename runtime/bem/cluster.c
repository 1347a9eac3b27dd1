/* Builds cluster trees by cutting at the median of the longest axis. */
#include "runtime/bem/cluster.h"

#include "runtime/core/memory.h"

#include <string.h>

static const vf_box empty = {{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}, 0};

static int is_empty(const vf_box *box) { return box->low[0] > box->high[0]; }

static void include(vf_box *box, const double low[3], const double high[3], double widest) {
  for (int axis = 0; axis < 3; axis++) {
    box->low[axis] = low[axis] < box->low[axis] ? low[axis] : box->low[axis];
    box->high[axis] = high[axis] > box->high[axis] ? high[axis] : box->high[axis];
  }
  box->widest = widest > box->widest ? widest : box->widest;
}

double vf_box_diameter(const vf_box *box) {
  return is_empty(box) ? 0 : sqrt(vf_squared_distance3(box->low, box->high));
}

static double distance_between(const vf_box *box, const double low[3], const double high[3]) {
  double squared = 0;
  for (int axis = 0; axis < 3; axis++) {
    double below = box->low[axis] - high[axis], above = low[axis] - box->high[axis];
    double gap = below > above ? below : above;
    squared += gap > 0 ? gap * gap : 0;
  }
  return sqrt(squared);
}

double vf_box_distance(const vf_box *a, const vf_box *b) {
  return distance_between(a, b->low, b->high);
}

double vf_box_distance_to(const vf_box *box, const double x[3]) {
  return distance_between(box, x, x);
}

static void include_panel(vf_box *box, const vf_panel *panel) {
  for (int vertex = 0; vertex < panel->corners.count; vertex++) {
    double low[3], high[3];
    for (int axis = 0; axis < 3; axis++) {
      low[axis] = panel->corners.vertices[vertex][axis] - panel->bulge;
      high[axis] = panel->corners.vertices[vertex][axis] + panel->bulge;
    }
    include(box, low, high, panel->radius);
  }
}

static const vf_box *boxes_of(const vf_pair_operator *source, int end) {
  vf_box *boxes = vf_scratch(source->sizes[end], sizeof *boxes);
  for (int dof = 0; dof < source->sizes[end]; dof++)
    boxes[dof] = empty;
  for (int k = 0; k < source->integral_count; k++) {
    const vf_trace *trace = source->integrals[k]->traces[end];
    for (int dof = 0; dof < trace->dof_count; dof++)
      for (long at = trace->support_start[dof]; at < trace->support_start[dof + 1]; at++) {
        include_panel(&boxes[trace->first_dof + dof], &trace->panels[trace->support[at]]);
      }
  }
  return boxes;
}

typedef struct item {
  double centre[3], key;
  int dof;
} item;

static int is_before(const item *a, const item *b) {
  return a->key < b->key || (a->key == b->key && a->dof < b->dof);
}

/* Reorders the items so that those before `middle` are the lowest. */
static void select_lowest(item *items, long count, long middle) {
  for (long low = 0, high = count - 1; low < high;) {
    item pivot = items[middle];
    long i = low, j = high;
    while (i <= j) {
      while (is_before(&items[i], &pivot))
        i++;
      while (is_before(&pivot, &items[j]))
        j--;
      if (i > j)
        break;
      item moved = items[i];
      items[i++] = items[j];
      items[j--] = moved;
    }
    low = j < middle ? i : low;
    high = middle < i ? j : high;
  }
}

/* Goes on below the leaves, so that neighbours in the order are neighbours in space. */
static void order(item *items, long count) {
  if (count < 3)
    return;
  vf_box around = empty;
  for (long k = 0; k < count; k++)
    include(&around, items[k].centre, items[k].centre, 0);
  int axis = 0;
  for (int other = 1; other < 3; other++)
    if (around.high[other] - around.low[other] > around.high[axis] - around.low[axis])
      axis = other;
  /* A slight tilt keeps the halves compact where the median falls on a line or a face of a grid. */
  for (item *own = items; own < items + count; own++)
    own->key =
        own->centre[axis] + 1e-4 * own->centre[(axis + 1) % 3] + 1e-8 * own->centre[(axis + 2) % 3];
  select_lowest(items, count, count / 2);
  order(items, count / 2);
  order(items + count / 2, count - count / 2);
}

/* Returns the next free cluster. */
static vf_cluster *split(vf_cluster *cluster, const vf_box *boxes, int leaf_size,
                         vf_cluster *next) {
  vf_span span = cluster->span;
  cluster->box = empty;
  if (span.count / 2 < leaf_size) {
    for (int k = 0; k < span.count; k++) {
      const vf_box *box = &boxes[span.dofs[span.begin + k]];
      include(&cluster->box, box->low, box->high, box->widest);
    }
    return next;
  }
  vf_cluster *halves = next;
  cluster->halves = halves;
  next += 2;
  for (int half = 0; half < 2; half++) {
    halves[half].span = (vf_span){span.dofs, span.places, span.begin + half * (span.count / 2),
                                  (span.count + half) / 2};
    next = split(&halves[half], boxes, leaf_size, next);
    include(&cluster->box, halves[half].box.low, halves[half].box.high, halves[half].box.widest);
  }
  return next;
}

static void destroy_tree(void *object) {
  vf_cluster_tree *tree = object;
  vf_free(tree->dofs);
  vf_free(tree->places);
  vf_free(tree->root);
}

/* Unknowns on no panel are strung out along a line beyond the others, in their own order. */
static int list_items(const vf_box *boxes, int size, int all, item *items) {
  vf_box whole = empty;
  for (int dof = 0; dof < size; dof++)
    include(&whole, boxes[dof].low, boxes[dof].high, 0);
  double diameter = vf_box_diameter(&whole),
         beyond = is_empty(&whole) ? 0 : whole.high[0] + diameter;
  int count = 0;
  for (int dof = 0; dof < size; dof++) {
    item own = {{beyond + diameter * dof / size}, .dof = dof};
    for (int axis = 0; axis < 3 && !is_empty(&boxes[dof]); axis++)
      own.centre[axis] = (boxes[dof].low[axis] + boxes[dof].high[axis]) / 2;
    if (all || !is_empty(&boxes[dof]))
      items[count++] = own;
  }
  return count;
}

static vf_cluster_tree *tree_of(const vf_box *boxes, int size, int leaf_size, int all) {
  vf_cluster_tree *tree = vf_object_new(sizeof *tree, destroy_tree);
  long mark = vf_mark();
  item *items = vf_scratch(size, sizeof *items);
  int count = list_items(boxes, size, all, items);
  order(items, count);
  tree->dofs = vf_allocate(count, sizeof(int));
  tree->places = vf_allocate(size, sizeof(int));
  memset(tree->places, -1, size * sizeof(int));
  for (int place = 0; place < count; place++) {
    tree->dofs[place] = items[place].dof;
    tree->places[items[place].dof] = place;
  }
  tree->root = vf_allocate_zeroed(2L * (count / leaf_size) + 1, sizeof(vf_cluster));
  tree->root->span = (vf_span){tree->dofs, tree->places, 0, count};
  split(tree->root, boxes, leaf_size, tree->root + 1);
  vf_unwind(mark);
  return tree;
}

static int lie_alike(const vf_box *const boxes[2], int size) {
  for (int dof = 0; dof < size; dof++)
    for (int axis = 0; axis < 3; axis++)
      if (boxes[0][dof].low[axis] != boxes[1][dof].low[axis] ||
          boxes[0][dof].high[axis] != boxes[1][dof].high[axis])
        return 0;
  return 1;
}

void vf_cluster_trees(const vf_pair_operator *source, int leaf_size, int all,
                      vf_cluster_tree *trees[2]) {
  const vf_box *boxes[2] = {boxes_of(source, 0), boxes_of(source, 1)};
  trees[0] = trees[1] = tree_of(boxes[0], source->sizes[0], leaf_size, all);
  if (source->sizes[0] != source->sizes[1] || !lie_alike(boxes, source->sizes[0]))
    trees[1] = tree_of(boxes[1], source->sizes[1], leaf_size, all);
}
