/* From moments to the matrix: through the products and the shapes' coefficients, and then the
 * assembly data. The trial shapes stay in their lanes until the pack is closed. */
#include "runtime/bem/store.h"

#include "runtime/core/memory.h"
#include "runtime/linalg/scalar.h"

#include <string.h>

struct vf_pack_store {
  const vf_pair_integral *integral;
  const vf_trace *test, *trial;
  const vf_tile *tile;
  int is_plain; /* one product of the nodes' own polynomials, which is scaled on closing */
  long parts;   /* of a sum: 1 or 2 */
  int panel_count;
  const int *panels;
  vf_quad *coefficients; /* the pack's, [channel][shape][node] */
  vf_quad *scaled;       /* one value's moments */
  vf_quad *local;        /* [part][test shape][trial shape] */
  vf_quad *sums;         /* [slot][part][trial shape] */
  int slot_count;
  int *slot_of_row; /* counted from 1; 0 for none */
  int *row_of_slot;
};

vf_pack_store *vf_pack_store_new(const vf_pair_integral *integral, const vf_tile *tile) {
  const vf_trace *test = integral->traces[VF_TEST_END], *trial = integral->traces[VF_TRIAL_END];
  vf_pack_store *store = vf_scratch_zeroed(1, sizeof *store);
  *store = (vf_pack_store){.integral = integral, .test = test, .trial = trial, .tile = tile};
  store->is_plain = integral->product_count == 1 && integral->field->kernel->value_count == 1 &&
                    !test->coefficient_stride && !trial->coefficient_stride;
  store->parts = store->is_plain ? integral->planes : 1 + vf_pair_integral_is_complex(integral);
  long rows = tile->spans[VF_TEST_END].count, shapes = trial->shape_count;
  store->coefficients =
      vf_scratch(trial->channel_count * shapes * trial->nodes.count, sizeof(vf_quad));
  store->scaled = vf_scratch(2L * test->nodes.count * trial->nodes.count, sizeof(vf_quad));
  store->local = vf_scratch(store->parts * test->shape_count * shapes, sizeof(vf_quad));
  store->sums = vf_scratch(rows * store->parts * shapes, sizeof(vf_quad));
  store->slot_of_row = vf_scratch_zeroed(rows, sizeof(int));
  store->row_of_slot = vf_scratch(rows, sizeof(int));
  return store;
}

void vf_pack_store_open(vf_pack_store *store, int count, const int *panels) {
  const vf_trace *trial = store->trial;
  store->panel_count = count;
  store->panels = panels;
  long size = (long)trial->channel_count * trial->shape_count * trial->nodes.count;
  for (int lane = 0; !store->is_plain && lane < VF_QUAD; lane++) {
    const double *own =
        trial->coefficients + panels[lane < count ? lane : 0] * trial->coefficient_stride;
    for (long k = 0; k < size; k++)
      store->coefficients[k][lane] = own[k];
  }
}

/* The counts at each end; constants in the cases that are worth a copy of the code. */
typedef struct sizes {
  long test_nodes, trial_nodes, test_shapes, trial_shapes;
} sizes;

/* The moments of a product, as [part][test node][trial node]. */
VF_INLINE const vf_quad *scale_moments(const vf_pack_store *store, long count,
                                       const vf_pair_product *product, const vf_quad *moments) {
  long kernel_parts = 1 + store->integral->field->kernel->is_complex;
  const vf_quad *own = moments + product->value * kernel_parts * count;
  double real = creal(product->scale), imaginary = cimag(product->scale);
  if (real == 1 && imaginary == 0 && kernel_parts == store->parts)
    return own;
  for (long k = 0; k < count; k++) {
    vf_quad second = {0};
    if (kernel_parts == 2)
      second = own[count + k];
    store->scaled[k] = real * own[k] - imaginary * second;
    store->scaled[count + k] = real * second + imaginary * own[k];
  }
  return store->scaled;
}

/* local += left * moments * right', where `left` is the same in every lane. */
VF_INLINE void transform(sizes n, const double *left, const vf_quad *moments, const vf_quad *right,
                         vf_quad *local) {
  for (long i = 0; i < n.test_shapes; i++) {
    vf_quad row[VF_MOST_PANEL_NODES];
    VF_UNROLLED
    for (long b = 0; b < n.trial_nodes; b++) {
      vf_quad sum = left[i * n.test_nodes] * moments[b];
      VF_UNROLLED
      for (long a = 1; a < n.test_nodes; a++)
        sum += left[i * n.test_nodes + a] * moments[a * n.trial_nodes + b];
      row[b] = sum;
    }
    VF_UNROLLED
    for (long j = 0; j < n.trial_shapes; j++) {
      vf_quad sum = local[i * n.trial_shapes + j];
      VF_UNROLLED
      for (long b = 0; b < n.trial_nodes; b++)
        sum += row[b] * right[j * n.trial_nodes + b];
      local[i * n.trial_shapes + j] = sum;
    }
  }
}

VF_INLINE void apply_products(const vf_pack_store *store, sizes n, long panel,
                              const vf_quad *moments) {
  const double *coefficients = store->test->coefficients + panel * store->test->coefficient_stride;
  long count = n.test_nodes * n.trial_nodes, local_count = n.test_shapes * n.trial_shapes;
  memset(store->local, 0, store->parts * local_count * sizeof(vf_quad));
  for (int k = 0; k < store->integral->product_count; k++) {
    const vf_pair_product *product = &store->integral->products[k];
    const vf_quad *scaled = scale_moments(store, count, product, moments);
    const double *left = coefficients + product->channels[0] * n.test_shapes * n.test_nodes;
    const vf_quad *right =
        store->coefficients + product->channels[1] * n.trial_shapes * n.trial_nodes;
    for (long part = 0; part < store->parts; part++)
      transform(n, left, scaled + part * count, right, store->local + part * local_count);
  }
}

VF_INLINE void add_to_row(vf_pack_store *store, sizes n, int row, double weight,
                          const vf_quad *local) {
  int is_new = !store->slot_of_row[row];
  if (is_new) {
    store->row_of_slot[store->slot_count++] = row;
    store->slot_of_row[row] = store->slot_count;
  }
  long parts = store->parts;
  vf_quad *sums = store->sums + (store->slot_of_row[row] - 1) * parts * n.trial_shapes;
  for (long part = 0; part < parts; part++, sums += n.trial_shapes) {
    VF_UNROLLED
    for (long j = 0; j < n.trial_shapes; j++) {
      vf_quad term = weight * local[part * n.test_shapes * n.trial_shapes + j];
      if (!is_new)
        term += sums[j];
      sums[j] = term;
    }
  }
}

VF_INLINE void add_sized(vf_pack_store *store, sizes n, long panel, const vf_quad *moments) {
  if (!store->is_plain)
    apply_products(store, n, panel, moments);
  const vf_quad *local = store->is_plain ? moments : store->local;
  const long *start = store->test->share_start + panel * n.test_shapes;
  for (long i = 0; i < n.test_shapes; i++)
    for (long k = start[i]; k < start[i + 1]; k++) {
      const vf_share *share = &store->test->shares[k];
      int row = vf_span_index(&store->tile->spans[VF_TEST_END], share->dof);
      if (row >= 0)
        add_to_row(store, n, row, share->weight, local + i * n.trial_shapes);
    }
}

VF_VECTORISED void vf_pack_store_add(vf_pack_store *store, long test_panel,
                                     const vf_quad *moments) {
  sizes n = {store->test->nodes.count, store->trial->nodes.count, store->test->shape_count,
             store->trial->shape_count};
  if (n.test_nodes == 3 && n.trial_nodes == 3 && n.test_shapes == 3 && n.trial_shapes == 3)
    add_sized(store, (sizes){3, 3, 3, 3}, test_panel, moments);
  else
    add_sized(store, n, test_panel, moments);
}

/* `sums` is the first slot's for one trial shape and lane. */
static void add_to_column(const vf_pack_store *store, const double *sums, vf_complex scale,
                          double *column) {
  long second = (long)store->trial->shape_count * VF_QUAD, step = store->parts * second;
  double real = creal(scale), imaginary = cimag(scale);
  const int *rows = store->row_of_slot;
  if (!store->tile->is_complex) {
    for (long slot = 0; slot < store->slot_count; slot++)
      column[rows[slot]] += real * sums[slot * step];
    return;
  }
  for (long slot = 0; slot < store->slot_count; slot++) {
    double a = sums[slot * step], b = store->parts == 2 ? sums[slot * step + second] : 0;
    column[2L * rows[slot]] += real * a - imaginary * b;
    column[2L * rows[slot] + 1] += real * b + imaginary * a;
  }
}

void vf_pack_store_close(vf_pack_store *store) {
  const vf_trace *trial = store->trial;
  const vf_tile *tile = store->tile;
  vf_complex scale = store->is_plain ? store->integral->products[0].scale : 1;
  long height = tile->spans[VF_TEST_END].count * (1L + tile->is_complex);
  for (int lane = 0; lane < store->panel_count; lane++) {
    const long *start = trial->share_start + (long)store->panels[lane] * trial->shape_count;
    for (long j = 0; j < trial->shape_count; j++)
      for (long k = start[j]; k < start[j + 1]; k++) {
        int column = vf_span_index(&tile->spans[VF_TRIAL_END], trial->shares[k].dof);
        if (column >= 0)
          add_to_column(store, (const double *)(store->sums + j) + lane,
                        trial->shares[k].weight * scale, tile->values + column * height);
      }
  }
  while (store->slot_count > 0)
    store->slot_of_row[store->row_of_slot[--store->slot_count]] = 0;
}
