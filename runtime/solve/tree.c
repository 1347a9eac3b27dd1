/* Building the tree of fronts. CHOLMOD orders the unknowns, by AMD or METIS, and groups them. */
#include "runtime/solve/tree.h"

#include "runtime/core/error.h"
#include "runtime/core/memory.h"
#include "runtime/linalg/blas.h"
#include "runtime/linalg/library.h"

#include <cholmod.h>
#include <stdbool.h>

/* The time of METIS for each entry of the matrix, over the share of the operations that it saves.
 */
static const double DISSECTION_OPERATIONS = 5e4;

/* The time of moving one entry of a front, in operations. */
static const double ENTRY_OPERATIONS = 30;

static struct {
  __typeof__(cholmod_l_start) *start;
  __typeof__(cholmod_l_analyze) *analyze;
  __typeof__(cholmod_l_free_factor) *free_factor;
  __typeof__(cholmod_l_free_work) *free_work;
  cholmod_common common;
} cholmod;

static void load(void) {
  static const vf_symbol symbols[] = {{"cholmod_l_start", &cholmod.start},
                                      {"cholmod_l_analyze", &cholmod.analyze},
                                      {"cholmod_l_free_factor", &cholmod.free_factor},
                                      {"cholmod_l_free_work", &cholmod.free_work},
                                      {NULL, NULL}};
  vf_blas_load();
  vf_library_load(VF_LIBRARY_FILE("cholmod", CHOLMOD_MAIN_VERSION), symbols, NULL);
  cholmod.start(&cholmod.common);
  cholmod.common.print = 0;
  cholmod.common.supernodal = CHOLMOD_SUPERNODAL;
  cholmod.common.nmethods = 1;
}

/* Counts or lists each pair of coupled unknowns under the later one; a pair may come twice. */
static void visit_pairs(const vf_pattern *pattern, const int *number, SuiteSparse_long *next,
                        SuiteSparse_long *index) {
  for (int i = 0; i < pattern->rows; i++)
    for (int k = pattern->start[i]; k < pattern->start[i + 1] && number[i] >= 0; k++) {
      int a = number[i], b = number[pattern->index[k]];
      if (b < 0 || a == b)
        continue;
      SuiteSparse_long place = next[a > b ? a : b]++;
      if (index)
        index[place] = a > b ? b : a;
    }
}

/* One triangle of the pattern of A + A', on the unknowns that have a number. */
static cholmod_sparse symmetric_graph(const vf_pattern *pattern, const int *number, int size) {
  SuiteSparse_long *start = vf_scratch_zeroed((size_t)size + 2, sizeof *start);
  visit_pairs(pattern, number, start + 2, NULL);
  for (int i = 0; i < size; i++)
    start[i + 2] += start[i + 1];
  SuiteSparse_long *index = vf_scratch((size_t)start[size + 1], sizeof *index), count = 0;
  visit_pairs(pattern, number, start + 1, index);
  int *seen = vf_scratch_zeroed((size_t)size, sizeof *seen);
  for (SuiteSparse_long i = 0, k = 0; i < size; i++) {
    for (; k < start[i + 1]; k++)
      if (seen[index[k]] <= i) {
        seen[index[k]] = (int)i + 1;
        index[count++] = index[k];
      }
    start[i + 1] = count;
  }
  return (cholmod_sparse){.nrow = (size_t)size,
                          .ncol = (size_t)size,
                          .nzmax = (size_t)count,
                          .p = start,
                          .i = index,
                          .stype = 1,
                          .itype = CHOLMOD_LONG,
                          .xtype = CHOLMOD_PATTERN,
                          .dtype = CHOLMOD_DOUBLE,
                          .packed = 1};
}

static void free_structure(void *structure) {
  cholmod_factor *factor = structure;
  cholmod.free_factor(&factor, &cholmod.common);
}

/* NULL if it fails: CHOLMOD may have been built without METIS. */
static const cholmod_factor *find_structure(cholmod_sparse *graph, int ordering) {
  cholmod.common.method[0].ordering = ordering;
  cholmod_factor *structure = cholmod.analyze(graph, &cholmod.common);
  cholmod.free_work(&cholmod.common);
  vf_defer(free_structure, structure);
  return structure;
}

static bool repays_dissection(const vf_pattern *pattern, double operations) {
  return operations > DISSECTION_OPERATIONS * pattern->start[pattern->rows];
}

static const cholmod_factor *order(vf_tree *self, const vf_pattern *pattern, double weight) {
  cholmod_sparse graph = symmetric_graph(pattern, self->number, self->size);
  const cholmod_factor *structure = find_structure(&graph, CHOLMOD_AMD);
  if (!structure)
    vf_fail("out of memory for the matrix's factors; solver=CG or GMRES needs much less");
  double operations = cholmod.common.fl;
  self->is_dissected = repays_dissection(pattern, weight * operations) || self->is_dissected;
  const cholmod_factor *other = self->is_dissected ? find_structure(&graph, CHOLMOD_METIS) : NULL;
  return other && cholmod.common.fl < operations ? other : structure;
}

static void describe_nodes(vf_tree *self, const cholmod_factor *structure, int *node_of) {
  const SuiteSparse_long *first = structure->super, *start = structure->pi, *rows = structure->s;
  size_t total = (size_t)start[structure->nsuper];
  self->node_count = (int)structure->nsuper;
  self->nodes = vf_allocate(structure->nsuper, sizeof *self->nodes);
  self->unknowns = vf_allocate(total, sizeof *self->unknowns);
  self->in_parent = vf_allocate(total, sizeof *self->in_parent);
  for (size_t k = 0; k < total; k++)
    self->unknowns[k] = (int)rows[k];
  for (int s = 0; s < self->node_count; s++) {
    int own = (int)(first[s + 1] - first[s]), size = (int)(start[s + 1] - start[s]);
    double rest = size - own, operations = ((double)size * size * size - rest * rest * rest) / 3;
    self->nodes[s] = (vf_node){(int)first[s],
                               own,
                               size,
                               -1,
                               -1,
                               -1,
                               self->unknowns + start[s],
                               self->in_parent + start[s],
                               operations,
                               operations + ENTRY_OPERATIONS * size * size,
                               s};
    self->operations += operations;
    self->entries += own * (rest + (own + 1) / 2.0);
    for (int j = 0; j < own; j++)
      node_of[first[s] + j] = s;
  }
}

static void link_nodes(vf_tree *self, const int *node_of) {
  for (int s = 0; s < self->node_count; s++) {
    vf_node *node = &self->nodes[s];
    if (node->own == node->size)
      continue;
    node->parent = node_of[node->unknowns[node->own]];
    vf_node *parent = &self->nodes[node->parent];
    node->sibling = parent->child;
    parent->child = s;
    parent->subtree_work += node->subtree_work;
    if (node->subtree_start < parent->subtree_start)
      parent->subtree_start = node->subtree_start;
  }
}

/* Counts or lists the entries of each front, with their row and column in the new order. */
static void visit_entries(const vf_tree *self, const vf_pattern *pattern, const int *node_of,
                          int *next, vf_placement *placements) {
  for (int i = 0; i < pattern->rows; i++)
    for (int k = pattern->start[i]; k < pattern->start[i + 1] && self->number[i] >= 0; k++) {
      int row = self->number[i], column = self->number[pattern->index[k]];
      if (column < 0)
        continue;
      int place = next[row < column ? 2 * node_of[row] + 1 : 2 * node_of[column]]++;
      if (placements)
        placements[place] = (vf_placement){k, row, column};
    }
}

static void place_entries(vf_tree *self, const vf_pattern *pattern, const int *node_of) {
  int groups = 2 * self->node_count, *place = vf_scratch((size_t)self->size, sizeof *place);
  self->placed = vf_allocate_zeroed((size_t)groups + 2, sizeof *self->placed);
  visit_entries(self, pattern, node_of, self->placed + 2, NULL);
  for (int g = 0; g < groups; g++)
    self->placed[g + 2] += self->placed[g + 1];
  self->placements = vf_allocate((size_t)self->placed[groups + 1], sizeof *self->placements);
  visit_entries(self, pattern, node_of, self->placed + 1, self->placements);
  for (int s = 0; s < self->node_count; s++) {
    const vf_node *node = &self->nodes[s];
    for (int i = 0; i < node->size; i++)
      place[node->unknowns[i]] = i;
    for (int k = self->placed[2 * s]; k < self->placed[2 * s + 2]; k++) {
      self->placements[k].row = place[self->placements[k].row];
      self->placements[k].column = place[self->placements[k].column];
    }
    for (int c = node->child; c >= 0; c = self->nodes[c].sibling) {
      const vf_node *child = &self->nodes[c];
      for (int i = child->own; i < child->size; i++)
        self->in_parent[child->unknowns - self->unknowns + i] = place[child->unknowns[i]];
    }
  }
}

static void destroy_tree(void *object) {
  vf_tree *self = object;
  vf_free(self->number);
  vf_free(self->original);
  vf_free(self->nodes);
  vf_free(self->unknowns);
  vf_free(self->in_parent);
  vf_free(self->placements);
  vf_free(self->placed);
}

static vf_tree *build(const vf_pattern *pattern, const vf_rows *rows, double weight, bool dissect) {
  static atomic_int loaded;
  vf_tree *self = vf_object_new(sizeof *self, destroy_tree);
  int *free_unknowns = vf_scratch((size_t)pattern->rows, sizeof *free_unknowns);
  self->is_dissected = dissect;
  self->number = vf_allocate((size_t)pattern->rows, sizeof *self->number);
  for (int i = 0; i < pattern->rows; i++) {
    free_unknowns[self->size] = i;
    self->number[i] = rows->is_fixed[i] ? -1 : self->size++;
  }
  if (self->size == 0)
    return self;
  vf_library_once(&loaded, load);
  const cholmod_factor *structure = order(self, pattern, weight);
  self->original = vf_allocate((size_t)self->size, sizeof *self->original);
  for (int j = 0; j < self->size; j++) {
    self->original[j] = free_unknowns[((const SuiteSparse_long *)structure->Perm)[j]];
    self->number[self->original[j]] = j;
  }
  int *node_of = vf_scratch((size_t)self->size, sizeof *node_of);
  describe_nodes(self, structure, node_of);
  link_nodes(self, node_of);
  place_entries(self, pattern, node_of);
  return self;
}

static bool has_same_fixed_rows(const vf_tree *self, const vf_rows *rows, int count) {
  for (int i = 0; i < count; i++)
    if (rows->is_fixed[i] != (self->number[i] < 0))
      return false;
  return true;
}

void vf_tree_prepare(vf_tree **kept, const vf_pattern *pattern, const vf_rows *rows,
                     double weight) {
  long mark = vf_mark();
  bool fits = *kept && has_same_fixed_rows(*kept, rows, pattern->rows);
  if (!fits || (!(*kept)->is_dissected && repays_dissection(pattern, (*kept)->spent)))
    vf_store(kept, build(pattern, rows, weight, fits));
  (*kept)->spent += weight * (*kept)->operations;
  vf_unwind(mark);
}
