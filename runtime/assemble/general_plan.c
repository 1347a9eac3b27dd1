/* The plan that serves every integral: the kernel gives the coefficients at points, the spaces
 * tabulate their shape functions there, and the products are summed as they stand. */
#include "runtime/assemble/plan.h"
#include "runtime/assemble/view.h"
#include "runtime/core/memory.h"
#include "runtime/core/vectorise.h"
#include "runtime/space/evaluate.h"

#include <string.h>

typedef struct general_plan {
  vf_plan plan;
  const vf_job *job;
  int point_count; /* the most of any piece */
} general_plan;

/* One derivative of one component of a view's shape functions. */
typedef struct table {
  vf_view *view;
  int component;
  vf_derivative derivative;
  double *values; /* [point][shape][lane] */
} table;

typedef struct factor {
  vf_component where;
  const table *table;
} factor;

/* The products with one `group` add up to one local block, whose slots the first of them has. */
typedef struct product {
  const vf_product *given;
  factor test, trial;
  int group;
  int *slots;
} product;

typedef struct worker {
  const vf_job *job;
  const vf_chunk *chunk;
  int point_count;
  vf_evaluator *evaluator;
  vf_places *places;
  int view_count, table_count;
  vf_view *views;
  table *tables;
  product *products;
  const double *coefficients; /* [coefficient][point][lane] */
  double *weights;            /* [point][lane] */
  double *chosen_weights;     /* the same, and 0 at the points that are left for another round */
  char *summed;               /* [point][lane] */
  double *scaled;             /* [point][lane] */
  double *block;              /* [test shape][trial shape][lane] */
} worker;

static vf_view *view_of(worker *self, const vf_space *space, vf_side side) {
  for (vf_view *view = self->views; view < self->views + self->view_count; view++)
    if (view->space == space && view->side == side)
      return view;
  self->views[self->view_count] =
      vf_view_new(self->job->domain->mesh, space, side, self->point_count);
  return &self->views[self->view_count++];
}

static factor factor_of(worker *self, vf_space_list spaces, vf_operand operand) {
  vf_component where = vf_space_list_component(spaces, operand.component);
  vf_view *view = view_of(self, where.space, operand.side);
  for (const table *found = self->tables; found < self->tables + self->table_count; found++)
    if (found->view == view && found->component == where.component &&
        found->derivative == operand.derivative)
      return (factor){where, found};
  size_t size = (size_t)self->point_count * (size_t)where.size * VF_LANES;
  self->tables[self->table_count] =
      (table){view, where.component, operand.derivative, vf_scratch_zeroed(size, sizeof(double))};
  return (factor){where, &self->tables[self->table_count++]};
}

static int is_alike(const factor *a, const factor *b) {
  return a->where.index == b->where.index && a->table->view == b->table->view;
}

/* A symmetric block reads one triangle, so that the matrix is symmetric to the bit. */
static int *slots_of(const worker *self, const product *first) {
  int height = first->test.where.size, width = first->trial.where.size;
  int mirrored = self->job->term->symmetric && is_alike(&first->test, &first->trial);
  int *slots = vf_scratch((size_t)height * (size_t)width, sizeof(int));
  for (int i = 0; i < height; i++)
    for (int j = 0; j < width; j++)
      slots[i * width + j] = VF_LANES * (mirrored && j < i ? j * width + i : i * width + j);
  return slots;
}

static void list_products(worker *self) {
  const vf_term *term = self->job->term;
  size_t largest = 0;
  for (int k = 0; k < term->product_count; k++) {
    product *new = &self->products[k];
    new->given = &term->products[k];
    new->test = factor_of(self, self->job->store->test, new->given->test);
    new->trial = factor_of(self, self->job->store->trial, new->given->trial);
    const product *first = self->products;
    while (!is_alike(&first->test, &new->test) || !is_alike(&first->trial, &new->trial) ||
           first->given->imaginary != new->given->imaginary)
      first++;
    new->group = (int)(first - self->products);
    new->slots = first == new ? slots_of(self, new) : NULL;
    size_t size = (size_t) new->test.where.size *(size_t) new->trial.where.size;
    largest = size > largest ? size : largest;
  }
  self->block = vf_scratch(largest, sizeof(double[VF_LANES]));
}

static void *new_worker(const vf_plan *plan, const vf_chunk *chunk) {
  const general_plan *general = (const general_plan *)plan;
  size_t count = (size_t)general->job->term->product_count;
  size_t places = (size_t)general->point_count * VF_LANES;
  worker *self = vf_scratch(1, sizeof *self);
  *self = (worker){.job = general->job,
                   .chunk = chunk,
                   .point_count = general->point_count,
                   .evaluator = vf_evaluator_new(general->job->integrand, general->point_count),
                   .places = vf_places_new(general->point_count),
                   .views = vf_scratch(2 * count, sizeof(vf_view)),
                   .tables = vf_scratch(2 * count, sizeof(table)),
                   .products = vf_scratch(count, sizeof(product)),
                   .weights = vf_scratch_zeroed(places, sizeof(double)),
                   .chosen_weights = vf_scratch_zeroed(places, sizeof(double)),
                   .summed = vf_scratch(places, 1),
                   .scaled = vf_scratch(places, sizeof(double))};
  list_products(self);
  return self;
}

static void weigh_points(worker *self, const vf_selection *selection) {
  const vf_batch *batch = &selection->batch;
  for (int lane = 0; lane < batch->count; lane++) {
    double measure;
    if (selection->measures)
      measure = selection->measures[lane];
    else if (batch->facets)
      measure = vf_mesh_facet_measure(batch->mesh, batch->cells[lane], batch->facets[lane]);
    else
      measure = vf_mesh_cell_measure(batch->mesh, batch->cells[lane]);
    for (int q = 0; q < batch->point_count; q++)
      self->weights[q * VF_LANES + lane] = measure * selection->piece->weights[q];
  }
}

VF_VECTORISED static void add_product(const worker *self, const product *added, long points,
                                      const double *restrict weights) {
  const vf_component *test = &added->test.where, *trial = &added->trial.where;
  const double *restrict coefficient =
      self->coefficients + added->given->coefficient * points * VF_LANES;
  const double *restrict left = added->test.table->values;
  const double *restrict right = added->trial.table->values;
  double *restrict scaled = self->scaled, sign = added->given->sign;
  for (long i = test->first_shape; i < test->first_shape + test->shape_count; i++) {
    for (long q = 0; q < points; q++)
      VF_FOR_LANES {
        long at = q * VF_LANES + lane;
        double value =
            sign * weights[at] * coefficient[at] * left[(q * test->size + i) * VF_LANES + lane];
        scaled[at] = weights[at] != 0 ? value : 0;
      }
    for (long j = trial->first_shape; j < trial->first_shape + trial->shape_count; j++) {
      double *restrict entry = self->block + (i * trial->size + j) * VF_LANES;
      for (long q = 0; q < points; q++)
        VF_FOR_LANES entry[lane] +=
            scaled[q * VF_LANES + lane] * right[(q * trial->size + j) * VF_LANES + lane];
    }
  }
}

static void store_group(worker *self, const product *first, const vf_batch *batch,
                        const double *weights, const int *test_cells, const int *trial_cells) {
  memset(self->block, 0,
         (size_t)first->test.where.size * (size_t)first->trial.where.size *
             sizeof(double[VF_LANES]));
  for (const product *p = first; p < self->products + self->job->term->product_count; p++)
    if (p->group == first->group)
      add_product(self, p, batch->point_count, weights);
  vf_local local = {first->test.where.index,
                    first->trial.where.index,
                    first->given->imaginary,
                    batch->count,
                    test_cells,
                    trial_cells,
                    first->slots,
                    self->block,
                    1};
  self->job->store->add(self->job->store, self->chunk, &local);
}

/* Chooses the points of a lane that are not yet summed and share their cells with the first such
 * point. Sets those two cells, or -1 if no point is left. */
static void choose_points(worker *self, const product *first, long points, int lane, int *test_cell,
                          int *trial_cell) {
  const int *test = first->test.table->view->cells, *trial = first->trial.table->view->cells;
  *test_cell = *trial_cell = -1;
  for (long at = lane; at < points * VF_LANES; at += VF_LANES) {
    self->chosen_weights[at] = 0;
    if (self->summed[at] || test[at] < 0 || trial[at] < 0)
      continue;
    if (*test_cell < 0) {
      *test_cell = test[at];
      *trial_cell = trial[at];
    }
    if (test[at] == *test_cell && trial[at] == *trial_cell) {
      self->chosen_weights[at] = self->weights[at];
      self->summed[at] = 1;
    }
  }
}

/* On another mesh the points of one place may lie in several cells: each gets a round. */
static void store_in_rounds(worker *self, const product *first, const vf_batch *batch) {
  memset(self->summed, 0, (size_t)batch->point_count * VF_LANES);
  for (;;) {
    int test_cells[VF_LANES], trial_cells[VF_LANES], any = 0;
    for (int lane = 0; lane < batch->count; lane++) {
      choose_points(self, first, batch->point_count, lane, &test_cells[lane], &trial_cells[lane]);
      any |= test_cells[lane] >= 0;
    }
    if (!any)
      return;
    store_group(self, first, batch, self->chosen_weights, test_cells, trial_cells);
  }
}

static void run(void *context, const vf_selection *selection) {
  worker *self = context;
  const vf_batch *batch = &selection->batch;
  self->coefficients = vf_evaluator_run(self->evaluator, batch);
  weigh_points(self, selection);
  vf_places_set(self->places, batch);
  for (int k = 0; k < self->view_count; k++)
    vf_view_place(&self->views[k], self->places);
  for (const table *t = self->tables; t < self->tables + self->table_count; t++)
    vf_view_tabulate(t->view, batch->point_count, t->component, t->derivative,
                     (vf_lanes *)t->values);
  for (int k = 0; k < self->job->term->product_count; k++) {
    const product *first = &self->products[k];
    if (first->group != k)
      continue;
    if (first->test.table->view->located || first->trial.table->view->located)
      store_in_rounds(self, first, batch);
    else
      store_group(self, first, batch, self->weights, first->test.table->view->cells,
                  first->trial.table->view->cells);
  }
}

vf_plan *vf_general_plan_new(const vf_job *job) {
  general_plan *self = vf_scratch(1, sizeof *self);
  const vf_kernel *kernel = job->integrand->kernel;
  *self = (general_plan){{"general", &kernel->code, 0, new_worker, run}, job, 1};
  double points = 0, per_point = kernel->operations + 10.0 * kernel->input_count;
  for (const vf_piece *piece = job->pieces->items; piece < job->pieces->items + job->pieces->count;
       piece++) {
    points += (double)piece->count * piece->point_count;
    if (piece->point_count > self->point_count)
      self->point_count = piece->point_count;
  }
  for (int k = 0; k < job->term->product_count; k++) {
    const vf_product *given = &job->term->products[k];
    per_point += 2.0 * vf_space_list_component(job->store->test, given->test.component).size *
                 vf_space_list_component(job->store->trial, given->trial.component).shape_count;
  }
  self->plan.operations = per_point * self->point_count;
  vf_field_prepare(job->integrand, points);
  return &self->plan;
}
