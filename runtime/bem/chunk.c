/* Takes the trial panels in packs of four, one to a lane. For each pack the test panels are grouped
 * by the rules that they need, so that the kernel sees full batches. A pair that is too near for a
 * plain product of rules is integrated alone. */
#include "runtime/bem/chunk.h"

#include "runtime/bem/near.h"
#include "runtime/core/memory.h"

#include <string.h>

/* A rule with more points is not worth giving to a whole pack for the sake of one lane. */
enum { MOST_SHARED_POINTS = 12, NO_PANEL = -1 };

/* A panel of the tile, with the masks of its unknowns as rows and as columns. */
typedef struct member {
  double centre[3], radius, measure;
  uint64_t masks[2];
  int panel;
} member;

typedef struct member_list {
  long count;
  member *items;
} member_list;

typedef struct chunk {
  const vf_pair_integral *integral;
  int half;
  vf_pair_runner *runner;
  vf_near *near;
  vf_pack_store *store;
  member_list members[2];
  const vf_ladder *ladders[2];
  int highest[2];                   /* the last rung that packs use */
  vf_sites sites[2][VF_MOST_RUNGS]; /* of all test members; of the pack */
  long moment_count;
  vf_quad *moments;

  /* The pack: */
  long first;
  int lane_count;
  unsigned placed; /* the rungs whose sites are the pack's, as bits */
  vf_quad measures;
  unsigned char *lanes; /* [test member]: those that a product of rules serves, as bits */
  int *next;            /* [test member]: the next one with the same rules */
  int heads[VF_MOST_RUNGS][VF_MOST_RUNGS];
} chunk;

static uint64_t mask_of(const vf_trace *trace, long panel, const vf_tile *tile, int end) {
  if (!tile->masks[end])
    return ~(uint64_t)0;
  uint64_t mask = 0;
  const long *start = trace->share_start + panel * trace->shape_count;
  for (long k = start[0]; k < start[trace->shape_count]; k++) {
    int index = vf_span_index(&tile->spans[end], trace->shares[k].dof);
    mask |= index >= 0 ? tile->masks[end][index] : 0;
  }
  return mask;
}

static member_list list_members(const chunk *self, const vf_tile *tile, int end) {
  const vf_trace *trace = self->integral->traces[end];
  long count;
  const int *panels = vf_trace_panels_of(trace, &tile->spans[end], &count);
  member_list list = {0, vf_scratch(count, sizeof(member))};
  for (long k = 0; k < count; k++) {
    const vf_panel *panel = &trace->panels[panels[k]];
    member item = {.radius = panel->radius, .measure = panel->measure, .panel = panels[k]};
    memcpy(item.centre, panel->centre, sizeof item.centre);
    item.masks[end] = mask_of(trace, panels[k], tile, end);
    item.masks[!end] = self->half ? mask_of(trace, panels[k], tile, !end) : 0;
    if (item.masks[0] | item.masks[1])
      list.items[list.count++] = item;
  }
  return list;
}

static int is_wanted(const uint64_t test[2], const uint64_t trial[2]) {
  return ((test[0] & trial[1]) | (test[1] & trial[0])) != 0;
}

static int highest_shared_rung(const vf_ladder *ladder, double radius) {
  int rung = vf_ladder_choose(ladder, radius, INFINITY);
  while (rung + 1 < ladder->count && ladder->rungs[rung + 1].count <= MOST_SHARED_POINTS)
    rung++;
  return rung;
}

static void place_rule(chunk *self, int end, long index, int rung, long first, long step) {
  const vf_rung *rule = &self->ladders[end]->rungs[rung];
  const vf_panel *panel =
      &self->integral->traces[end]->panels[self->members[end].items[index].panel];
  vf_sites_place(self->runner,
                 &(vf_panel_points){panel, rule->count, rule->padded, rule->coordinates},
                 &self->sites[end][rung], first, step);
}

static const vf_sites *test_sites(chunk *self, int rung) {
  vf_sites *sites = &self->sites[VF_TEST_END][rung];
  if (sites->rows)
    return sites;
  long size = self->ladders[VF_TEST_END]->rungs[rung].count;
  *sites = vf_sites_new(self->runner, VF_TEST_END, size * self->members[VF_TEST_END].count);
  for (long index = 0; index < self->members[VF_TEST_END].count; index++)
    place_rule(self, VF_TEST_END, index, rung, index * size, 1);
  return sites;
}

/* As [point][lane]. Spare lanes repeat the first. */
static const vf_sites *pack_sites(chunk *self, int rung) {
  vf_sites *sites = &self->sites[VF_TRIAL_END][rung];
  if (!sites->rows)
    *sites = vf_sites_new(self->runner, VF_TRIAL_END,
                          (long)VF_QUAD * self->ladders[VF_TRIAL_END]->rungs[rung].count);
  for (int lane = 0; !(self->placed >> rung & 1) && lane < VF_QUAD; lane++)
    place_rule(self, VF_TRIAL_END, self->first + (lane < self->lane_count ? lane : 0), rung, lane,
               VF_QUAD);
  self->placed |= 1U << rung;
  return sites;
}

static void integrate_near(chunk *self, long index, unsigned lanes) {
  const member *test = &self->members[VF_TEST_END].items[index];
  const vf_trace *const *traces = self->integral->traces;
  vf_quad weights = test->measure * self->measures;
  memset(self->moments, 0, self->moment_count * sizeof(vf_quad));
  for (int lane = 0; lane < self->lane_count; lane++) {
    int trial = self->members[VF_TRIAL_END].items[self->first + lane].panel;
    if (lanes >> lane & 1)
      vf_near_moments(self->near, &traces[0]->panels[test->panel], &traces[1]->panels[trial],
                      (double *)self->moments + lane, VF_QUAD);
    if (self->half && trial == test->panel)
      weights[lane] /= 2;
  }
  for (long k = 0; k < self->moment_count; k++)
    self->moments[k] *= weights;
  vf_pack_store_add(self->store, test->panel, self->moments);
}

/* Files a test member under the rules that its far lanes need, and returns its near lanes. */
static unsigned classify(chunk *self, long index) {
  const member *test = &self->members[VF_TEST_END].items[index];
  const member *pack = self->members[VF_TRIAL_END].items + self->first;
  double test_reach = test->radius * self->ladders[0]->rungs[self->highest[0]].least_ratio;
  double trial_ratio = self->ladders[1]->rungs[self->highest[1]].least_ratio;
  double from_test = INFINITY, from_trial = INFINITY, trial_radius = 0;
  unsigned near = 0, far = 0;
  long skipped = self->half && index > self->first ? index - self->first : 0;
  for (long lane = skipped; lane < self->lane_count; lane++) {
    if (!is_wanted(test->masks, pack[lane].masks))
      continue;
    double distance = sqrt(vf_squared_distance3(test->centre, pack[lane].centre));
    double to_trial = distance - pack[lane].radius, to_test = distance - test->radius;
    if (to_trial <= test_reach || to_test <= pack[lane].radius * trial_ratio) {
      near |= 1U << lane;
      continue;
    }
    far |= 1U << lane;
    from_test = to_trial < from_test ? to_trial : from_test;
    from_trial = to_test < from_trial ? to_test : from_trial;
    trial_radius = pack[lane].radius > trial_radius ? pack[lane].radius : trial_radius;
  }
  if (far) {
    int test_rung = vf_ladder_choose(self->ladders[0], test->radius, from_test);
    int trial_rung = vf_ladder_choose(self->ladders[1], trial_radius, from_trial);
    int *head =
        &self->heads[test_rung][trial_rung < self->highest[1] ? trial_rung : self->highest[1]];
    self->lanes[index] = (unsigned char)far;
    self->next[index] = *head;
    *head = (int)index;
  }
  return near;
}

/* For `nodes` of the trial end, 3 at most. A lane that is left out may hold anything. */
VF_INLINE void fold_row(int nodes, const vf_rung *rule, const double *table, const double *sums,
                        const vf_quad *weights, const vf_quad_bits *keep, vf_quad *moments) {
  vf_quad totals[3] = {{0}};
  for (long p = 0; p < rule->count; p++) {
    VF_UNROLLED
    for (long node = 0; node < nodes; node++)
      totals[node] += table[node * rule->padded + p] * VF_QUAD_AT(sums + p * VF_QUAD);
  }
  VF_UNROLLED
  for (long node = 0; node < nodes; node++)
    moments[node] = (vf_quad)((vf_quad_bits)(totals[node] * *weights) & *keep);
}

/* Sums one test member's part of `sums` over the pack's points, and returns the next one's. */
VF_VECTORISED static const double *fold_pack(const chunk *self, long index, int rung,
                                             const double *sums) {
  const vf_rung *rule = &self->ladders[VF_TRIAL_END]->rungs[rung];
  const double *table = self->integral->tables[VF_TRIAL_END][rung];
  long nodes = self->integral->traces[VF_TRIAL_END]->nodes.count;
  vf_quad weights = self->members[VF_TEST_END].items[index].measure * self->measures;
  vf_quad_bits keep = ((vf_quad_bits){1, 2, 4, 8} & self->lanes[index]) != 0;
  for (long k = 0; k < self->moment_count; k += nodes, sums += (long)VF_QUAD * rule->count) {
    long b = 0;
    for (; b + 3 <= nodes; b += 3)
      fold_row(3, rule, table + b * rule->padded, sums, &weights, &keep, self->moments + k + b);
    for (; b < nodes; b++)
      fold_row(1, rule, table + b * rule->padded, sums, &weights, &keep, self->moments + k + b);
  }
  return sums;
}

static void integrate_far(chunk *self, int test_rung, int trial_rung) {
  long indices[VF_MOST_GROUPS], starts[VF_MOST_GROUPS];
  const vf_sites *pack = pack_sites(self, trial_rung);
  vf_site_groups groups = {.sites = test_sites(self, test_rung),
                           .starts = starts,
                           .size = self->ladders[VF_TEST_END]->rungs[test_rung].count,
                           .node_count = self->integral->traces[VF_TEST_END]->nodes.count,
                           .table = self->integral->tables[VF_TEST_END][test_rung]};
  int limit = vf_pair_group_limit(groups.size, pack->count);
  int *head = &self->heads[test_rung][trial_rung];
  while (*head != NO_PANEL) {
    int count = 0;
    for (; count < limit && *head != NO_PANEL; *head = self->next[*head]) {
      indices[count] = *head;
      starts[count++] = *head * groups.size;
    }
    groups.group_count = count;
    const double *sums = vf_pair_fold(self->runner, &groups, pack);
    for (int k = 0; k < count; k++) {
      sums = fold_pack(self, indices[k], trial_rung, sums);
      vf_pack_store_add(self->store, self->members[VF_TEST_END].items[indices[k]].panel,
                        self->moments);
    }
  }
}

static void integrate_pack(chunk *self, long first) {
  const member_list *tests = &self->members[VF_TEST_END], *trials = &self->members[VF_TRIAL_END];
  int panels[VF_QUAD];
  uint64_t masks[2] = {0, 0};
  self->first = first;
  self->lane_count = trials->count - first < VF_QUAD ? (int)(trials->count - first) : VF_QUAD;
  self->placed = 0;
  for (int lane = 0; lane < self->lane_count; lane++) {
    const member *trial = &trials->items[first + lane];
    panels[lane] = trial->panel;
    self->measures[lane] = trial->measure;
    masks[0] |= trial->masks[0];
    masks[1] |= trial->masks[1];
  }
  vf_pack_store_open(self->store, self->lane_count, panels);
  long end = self->half ? first + self->lane_count : tests->count;
  for (long index = 0; index < end; index++) {
    unsigned near = is_wanted(tests->items[index].masks, masks) ? classify(self, index) : 0;
    if (near)
      integrate_near(self, index, near);
  }
  for (int test_rung = 0; test_rung <= self->highest[VF_TEST_END]; test_rung++)
    for (int trial_rung = 0; trial_rung <= self->highest[VF_TRIAL_END]; trial_rung++)
      if (self->heads[test_rung][trial_rung] != NO_PANEL)
        integrate_far(self, test_rung, trial_rung);
  vf_pack_store_close(self->store);
}

void vf_assemble_pairs(const vf_pair_integral *integral, const vf_tile *tile, int half) {
  long mark = vf_mark();
  chunk self = {.integral = integral, .half = half, .moment_count = integral->planes};
  for (int end = 0; end < 2; end++) {
    self.members[end] = list_members(&self, tile, end);
    self.ladders[end] = vf_panel_ladder(integral, end);
    self.highest[end] = highest_shared_rung(self.ladders[end], integral->traces[end]->radius);
    self.moment_count *= integral->traces[end]->nodes.count;
  }
  self.runner = vf_pair_runner_new(integral);
  self.near = vf_near_new(integral, self.runner);
  self.store = vf_pack_store_new(integral, tile);
  self.moments = vf_scratch(self.moment_count, sizeof(vf_quad));
  self.lanes = vf_scratch(self.members[VF_TEST_END].count, sizeof *self.lanes);
  self.next = vf_scratch(self.members[VF_TEST_END].count, sizeof *self.next);
  memset(self.heads, NO_PANEL, sizeof self.heads);
  for (long first = 0; first < self.members[VF_TRIAL_END].count; first += VF_QUAD)
    integrate_pack(&self, first);
  vf_unwind(mark);
}
