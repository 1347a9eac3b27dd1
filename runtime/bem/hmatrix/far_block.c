/* Each value of each kernel gets its own crosses, and each product that uses it a copy of them. The
 * sum of all these is then recompressed. */
#include "runtime/bem/hmatrix/far_block.h"

#include "runtime/bem/hmatrix/aca.h"
#include "runtime/bem/hmatrix/samples.h"
#include "runtime/core/memory.h"

#include <string.h>

/* The shares of the tolerance for the crosses and for their recompression. */
#define CROSS_SHARE 0.5
#define TRUNCATION_SHARE 0.7

/* Measured costs, as multiples of a value of the kernel in a tile: of one in a single integral, and
 * of one product of two numbers in the recompression. */
#define CROSS_COST 3
#define ALGEBRA_COST 0.3

#define SAMPLES_PER_RANK 3
#define DIFFERENCE_LOSS 6
#define FINEST_TOLERANCE 1e-13

/* Above this rank a block is left to its entries. It is within the longest inner list. */
enum { MOST_RANK = 800, MOST_ATTEMPTS = 4 };

static double expected_rank(int dim, double tolerance) {
  return 1 - (dim == 2 ? 3 : 1.5) * log10(tolerance);
}

int vf_far_block_pays(const vf_pair_operator *source, const vf_cluster *const clusters[2],
                      double tolerance) {
  const vf_box *boxes[2] = {&clusters[0]->box, &clusters[1]->box};
  if (vf_box_distance(boxes[0], boxes[1]) < fmax(boxes[0]->widest, boxes[1]->widest))
    return 0;
  /* In values of a kernel. */
  double by_entries = 0, by_crosses = 0, rank = 0, total_rank = 0;
  for (int k = 0; k < source->integral_count; k++) {
    const vf_pair_integral *integral = source->integrals[k];
    double points[2], values = integral->field->kernel->value_count;
    for (int end = 0; end < 2; end++) {
      const vf_trace *trace = integral->traces[end];
      points[end] = clusters[end]->span.count * (1 + 2.5 * trace->nodes.dim) * trace->panel_count /
                    trace->dof_count;
    }
    rank = expected_rank(integral->traces[VF_TRIAL_END]->nodes.dim, tolerance);
    by_entries += points[0] * points[1] * sqrt(values);
    by_crosses += (points[0] + points[1]) * rank * values * sqrt(values) * CROSS_COST;
    total_rank += rank * integral->product_count;
  }
  by_crosses +=
      (clusters[0]->span.count + clusters[1]->span.count) * total_rank * rank * ALGEBRA_COST;
  return by_crosses < by_entries;
}

/* One value of one kernel on the block. */
typedef struct sampled_kernel {
  const vf_pair_integral *integral;
  vf_pair_runner *runner;
  vf_patch patches[2];
  int value;
  vf_sites samples[2];
  vf_crosses crosses;
} sampled_kernel;

static void kernel_line(void *context, int end, long index, double *out) {
  sampled_kernel *self = context;
  vf_pair_sample(self->runner, self->value, &self->samples[end], index, &self->samples[!end], out);
}

/* Derivatives of the functions take differences of the kernel, which are smaller than its values
 * unless it oscillates.
 */
static double cancellation(const sampled_kernel *self) {
  const vf_box *boxes[2] = {&self->patches[0].cluster->box, &self->patches[1].cluster->box};
  double factor = 1, distance = vf_box_distance(boxes[0], boxes[1]);
  for (int end = 0; end < 2; end++) {
    const vf_trace *trace = self->patches[end].trace;
    double diameter = vf_box_diameter(boxes[end]),
           waves = self->integral->accuracy.wavenumber * diameter;
    if (trace->has_derivatives)
      factor *= fmax(1, DIFFERENCE_LOSS * trace->element_degree * (1 + distance / diameter) /
                            (1 + waves));
  }
  return factor;
}

/* The samples can vouch only for a rank well below their number. */
static int find_crosses(sampled_kernel *self, double tolerance) {
  const vf_kernel *kernel = self->integral->field->kernel;
  tolerance = fmax(tolerance / cancellation(self), FINEST_TOLERANCE);
  long least = (long)(SAMPLES_PER_RANK *
                      expected_rank(self->patches[VF_TRIAL_END].trace->nodes.dim, tolerance));
  for (int attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
    vf_aca_source source = {kernel->is_complex, .line = kernel_line, .context = self};
    long most_rank = MOST_RANK;
    for (int end = 0; end < 2; end++) {
      self->samples[end] = vf_patch_samples(self->runner, kernel, &self->patches[end], least,
                                            &source.probe_counts[end]);
      source.sizes[end] = self->samples[end].count;
      if (self->patches[end].trace->nodes.dim > 0 && source.sizes[end] / 2 < most_rank)
        most_rank = source.sizes[end] / 2;
    }
    if (vf_aca(&source, CROSS_SHARE * tolerance, most_rank, &self->crosses))
      return 1;
    if (most_rank == MOST_RANK)
      break;
    least = 5 * most_rank;
  }
  return 0;
}

static long rank_of(const sampled_kernel *self) { return self->crosses.sum.factors[0].count; }

static vf_sites pivot_sites(const sampled_kernel *self, int end) {
  vf_sites sites = vf_sites_new(self->runner, end, vf_whole_quads(rank_of(self)));
  for (long k = 0; k < sites.count; k++)
    vf_sites_copy(&self->samples[end], self->crosses.pivots[end][k < rank_of(self) ? k : 0], &sites,
                  k);
  return sites;
}

/* The single integrals of one end, against the pivots of the other. */
typedef struct moments {
  const sampled_kernel *kernel;
  const vf_patch *patch;
  vf_sites pivots;
  long parts;
  double *rows; /* [unknown][channel][part][pivot] */
} moments;

/* `sums` are [plane][node][pivot]. */
VF_VECTORISED static void add_panel(const moments *self, long panel, const double *sums) {
  const vf_trace *trace = self->patch->trace;
  long width = self->pivots.count, nodes = trace->nodes.count, shapes = trace->shape_count;
  const double *coefficients = trace->coefficients + panel * trace->coefficient_stride;
  const long *start = trace->share_start + panel * shapes;
  sums += self->kernel->value * self->parts * nodes * width;
  for (long shape = 0; shape < shapes; shape++)
    for (long k = start[shape]; k < start[shape + 1]; k++) {
      long index = vf_span_index(&self->patch->cluster->span, trace->shares[k].dof);
      for (long channel = 0; index >= 0 && channel < trace->channel_count; channel++)
        for (long node = 0; node < nodes; node++) {
          double weight = coefficients[(channel * shapes + shape) * nodes + node];
          if (weight == 0)
            continue;
          weight *= trace->shares[k].weight * trace->panels[panel].measure;
          double *row = self->rows + (index * trace->channel_count + channel) * self->parts * width;
          for (long part = 0; part < self->parts; part++)
            for (long j = 0; j < width; j += VF_QUAD)
              VF_QUAD_AT(row + part * width + j) +=
                  weight * VF_QUAD_AT(sums + (part * nodes + node) * width + j);
        }
    }
}

static void integrate_panels(const moments *self, int rung, long count, const int *panels) {
  const vf_pair_integral *integral = self->kernel->integral;
  const vf_trace *trace = self->patch->trace;
  int end = self->patch->end;
  const vf_rung *rule = &vf_panel_ladder(integral, end)->rungs[rung];
  long starts[VF_MOST_GROUPS], limit = vf_pair_group_limit(rule->count, self->pivots.count);
  vf_sites sites = vf_sites_new(self->kernel->runner, end, limit * rule->count);
  vf_site_groups groups = {
      &sites, 0, starts, rule->count, trace->nodes.count, integral->tables[end][rung], 0};
  for (long done = 0; done < count; done += limit) {
    groups.group_count = (int)(count - done < limit ? count - done : limit);
    for (long k = 0; k < groups.group_count; k++) {
      vf_panel_points points = {&trace->panels[panels[done + k]], rule->count, rule->padded,
                                rule->coordinates};
      starts[k] = k * rule->count;
      vf_sites_place(self->kernel->runner, &points, &sites, starts[k], 1);
    }
    const double *sums = vf_pair_fold(self->kernel->runner, &groups, &self->pivots);
    for (long k = 0; k < groups.group_count; k++)
      add_panel(self, panels[done + k],
                sums + k * integral->planes * trace->nodes.count * self->pivots.count);
  }
}

/* A panel has one rule for all the pivots, or the elimination would magnify the differences. */
static moments integrate_end(const sampled_kernel *kernel, int end) {
  const vf_patch *patch = &kernel->patches[end];
  const vf_ladder *ladder = vf_panel_ladder(kernel->integral, end);
  moments self = {kernel, patch, pivot_sites(kernel, !end),
                  1 + kernel->integral->field->kernel->is_complex, NULL};
  self.rows = vf_scratch_zeroed((long)patch->cluster->span.count * patch->trace->channel_count,
                                self.parts * self.pivots.count * sizeof(double));
  int *by_rung = vf_scratch(patch->panel_count * ladder->count, sizeof *by_rung);
  long counts[VF_MOST_RUNGS] = {0};
  for (long k = 0; k < patch->panel_count; k++) {
    const vf_panel *panel = &patch->trace->panels[patch->panels[k]];
    int rung = vf_ladder_choose(ladder, panel->radius,
                                vf_box_distance_to(&patch->opposite->box, panel->centre));
    rung -= rung == ladder->count;
    by_rung[rung * patch->panel_count + counts[rung]++] = patch->panels[k];
  }
  for (int rung = 0; rung < ladder->count; rung++)
    if (counts[rung] > 0)
      integrate_panels(&self, rung, counts[rung], by_rung + rung * patch->panel_count);
  return self;
}

static void write_factor(const moments *self, const vf_pair_product *product,
                         const vf_columns *factor) {
  int end = self->patch->end;
  long width = self->pivots.count, step = self->patch->trace->channel_count * self->parts * width;
  for (long k = 0; k < factor->count; k++) {
    const double *from = self->rows + product->channels[end] * self->parts * width + k;
    double *column = vf_column(factor, k);
    for (long i = 0; i < factor->rows; i++, from += step)
      vf_scalar_set(factor->is_complex, column, i,
                    vf_scalar_make(from[0], self->parts == 2 ? from[width] : 0));
    if (end == VF_TEST_END && product->scale != 1)
      vf_column_scale(factor, k, product->scale);
  }
  vf_crosses_eliminate(&self->kernel->crosses, end, factor);
}

static int products_of(const sampled_kernel *self) {
  int count = 0;
  for (int k = 0; k < self->integral->product_count; k++)
    count += self->integral->products[k].value == self->value;
  return count;
}

/* Writes the kernel's columns of `sum` from `first` on. */
static void write_factors(const sampled_kernel *self, const vf_low_rank *sum, long first) {
  for (int end = 0; end < 2; end++) {
    long mark = vf_mark(), next = first;
    moments found = integrate_end(self, end);
    for (int k = 0; k < self->integral->product_count; k++) {
      if (self->integral->products[k].value != self->value)
        continue;
      vf_columns factor = vf_columns_range(&sum->factors[end], next, rank_of(self));
      write_factor(&found, &self->integral->products[k], &factor);
      next += rank_of(self);
    }
    vf_unwind(mark);
  }
}

/* Lists the values that do not vanish on the block, with their crosses. Returns -1 if one has none.
 */
static int sample_kernels(const vf_pair_operator *source, vf_pair_runner *const *runners,
                          const vf_cluster *const clusters[2], double tolerance,
                          sampled_kernel *kernels) {
  int count = 0;
  for (int k = 0; k < source->integral_count; k++) {
    sampled_kernel own = {.integral = source->integrals[k], .runner = runners[k]};
    for (int end = 0; end < 2; end++) {
      vf_patch *patch = &own.patches[end];
      *patch =
          (vf_patch){end, own.integral->traces[end], clusters[end], .opposite = clusters[!end]};
      patch->panels = vf_trace_panels_of(patch->trace, &clusters[end]->span, &patch->panel_count);
    }
    if (own.patches[0].panel_count == 0 || own.patches[1].panel_count == 0)
      continue;
    for (; own.value < own.integral->field->kernel->value_count; own.value++) {
      if (products_of(&own) == 0)
        continue;
      if (!find_crosses(&own, tolerance))
        return -1;
      if (rank_of(&own) > 0)
        kernels[count++] = own;
    }
  }
  return count;
}

int vf_far_block(const vf_pair_operator *source, vf_pair_runner *const *runners,
                 const vf_cluster *const clusters[2], double tolerance, vf_low_rank *result) {
  long most = 0, rank = 0;
  for (int k = 0; k < source->integral_count; k++)
    most += source->integrals[k]->field->kernel->value_count;
  sampled_kernel *kernels = vf_scratch(most, sizeof *kernels);
  int count = sample_kernels(source, runners, clusters, tolerance, kernels), copies = 0;
  for (int k = 0; k < count; k++) {
    rank += rank_of(&kernels[k]) * products_of(&kernels[k]);
    copies += products_of(&kernels[k]);
  }
  if (count < 0)
    return 0;
  vf_low_rank sum =
      vf_low_rank_new(source->is_complex, clusters[0]->span.count, clusters[1]->span.count, rank);
  rank = 0;
  for (int k = 0; k < count; k++) {
    write_factors(&kernels[k], &sum, rank);
    rank += rank_of(&kernels[k]) * products_of(&kernels[k]);
  }
  *result = copies > 2 ? vf_low_rank_shrink(&sum, TRUNCATION_SHARE * tolerance)
                       : vf_low_rank_truncate(&sum, TRUNCATION_SHARE * tolerance);
  return 1;
}
