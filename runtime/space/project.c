/* Interpolation in hierarchical elements. Vertices take values; then each edge, face and cell in
 * turn takes the least-squares fit of what its boundary has left over, in the components that are
 * continuous there. So the result on a facet depends on the values on that facet alone. */
#include <string.h>

#include "runtime/core/error.h"
#include "runtime/core/memory.h"
#include "runtime/linalg/blas.h"
#include "runtime/mesh/geometry.h"
#include "runtime/quadrature/rule.h"
#include "runtime/space/coefficients.h"
#include "runtime/space/interpolate.h"

/* A local node with the points of a quadrature rule on it. */
typedef struct patch {
  vf_stencil stencil;
  const vf_rule *rule;
  double axes[3][3];
} patch;

/* The fit of one element on one patch. A row is a point and a direction. */
typedef struct fit {
  const vf_element *element;
  int direction_count;
  double directions[3][3];
  long own, count; /* shapes: of the node, and with those of its boundary after them */
  int *shapes;
  double *table; /* [row][shape], times the root of the point's weight */
  double *gram;  /* [shape][own shape]; the own rows hold Cholesky's factor */
} fit;

/* The items that have one node and one variant. */
typedef struct pass {
  const vf_interpolation *job;
  const patch *where;
  const fit *fits; /* [part]; without an element for a part that is left alone */
  const int *items;
  int item_count;
} pass;

static patch patch_of(const vf_mesh *mesh, const vf_local_node *node, int local, int degree) {
  const vf_shape_info *info = &vf_shapes[mesh->shape];
  vf_shape shape = node->dim == mesh->dim ? mesh->shape
                   : node->dim == 2       ? info->facet_shape
                   : node->dim == 1       ? VF_SEGMENT
                                          : VF_POINT;
  patch made = {
      {*node, local, .facet = vf_node_facet(mesh, node)}, vf_rule_of_degree(shape, degree), {{0}}};
  const double *origin = info->vertices[node->vertices[0]];
  for (int k = 0; k < node->dim; k++)
    vf_subtract3(info->vertices[node->vertices[k + 1 + (k && !vf_shape_is_simplex(shape))]], origin,
                 made.axes[k]);
  made.stencil.point_count = made.rule->count;
  double *point = made.stencil.points = vf_scratch(made.rule->count, 3 * sizeof(double));
  for (long p = 0; p < made.rule->count; p++)
    for (int axis = 0; axis < 3; axis++, point++) {
      *point = origin[axis];
      for (int k = 0; k < node->dim; k++)
        *point += made.rule->points[3 * p + k] * made.axes[k][axis];
    }
  return made;
}

static void choose_directions(fit *made, const patch *where) {
  const vf_element *element = made->element;
  int dim = where->stencil.node.dim;
  made->direction_count = 1;
  if (element->mapping == VF_MAP_IDENTITY) {
    made->directions[0][0] = 1;
  } else if (element->mapping == VF_MAP_CONTRAVARIANT && dim < element->components) {
    vf_cross3(where->axes[0], dim == 2 ? where->axes[1] : (double[]){0, 0, 1}, made->directions[0]);
  } else {
    made->direction_count = dim;
    memcpy(made->directions, where->axes, sizeof where->axes);
  }
}

static void choose_shapes(fit *made, const vf_local_node *node) {
  const vf_element *element = made->element;
  vf_local_node nodes[VF_MOST_LOCAL_NODES];
  made->shapes = vf_scratch(element->size, sizeof(int));
  made->own = element->per_entity[node->dim];
  for (int n = vf_local_nodes(element->shape, element->per_entity, nodes) - 1; n >= 0; n--)
    if (!(nodes[n].vertex_bits & ~node->vertex_bits))
      for (int k = 0; k < element->per_entity[nodes[n].dim]; k++)
        made->shapes[made->count++] = vf_node_first_shape(element, &nodes[n]) + k;
}

static void fill_table(fit *made, const patch *where) {
  const vf_element *element = made->element;
  long points = where->rule->count, width = (long)element->size * element->components;
  double *next = made->table =
      vf_scratch_zeroed(points * made->direction_count, made->count * sizeof(double));
  long mark = vf_mark();
  double *values = vf_scratch(points * width, sizeof *values);
  vf_element_tabulate(element, VF_VALUE, (int)points, where->stencil.points, values);
  for (long p = 0; p < points; p++)
    for (int d = 0; d < made->direction_count; d++)
      for (long i = 0; i < made->count; i++, next++)
        for (int c = 0; c < element->components; c++)
          *next += sqrt(where->rule->weights[p]) * made->directions[d][c] *
                   values[p * width + (long)made->shapes[i] * element->components + c];
  vf_unwind(mark);
}

/* Cholesky's factor of a leading block is the leading block of the factor, so one factor serves
 * every lower order. */
VF_VECTORISED static int factorise(double *gram, long n) {
  for (long k = 0; k < n; k++) {
    double *restrict row = gram + k * n;
    for (long j = 0; j < k; j++) {
      const double *restrict earlier = gram + j * n;
      for (long i = k; i < n; i++)
        row[i] -= earlier[k] * earlier[i];
    }
    if (!(row[k] > 0))
      return 0;
    double scale = 1 / sqrt(row[k]);
    for (long i = k; i < n; i++)
      row[i] *= scale;
  }
  return 1;
}

static fit fit_of(const vf_element *element, const patch *where, int is_zero) {
  fit made = {.element = element};
  choose_directions(&made, where);
  choose_shapes(&made, &where->stencil.node);
  if (is_zero)
    return made;
  fill_table(&made, where);
  made.gram = vf_scratch(made.count * made.own, sizeof(double));
  vf_gemm(0, 'N', 'T', made.own, made.count, (long)where->rule->count * made.direction_count, 1,
          made.table, made.count, made.table, made.count, 0, made.gram, made.own);
  if (!factorise(made.gram, made.own))
    vf_fail("the order %d is too high for interpolation in %s", element->order, element->name);
  return made;
}

/* Solves for the first active[lane] coefficients; the others come out as 0. */
VF_VECTORISED static void substitute(const fit *own, const double *active, vf_lanes *restrict x) {
  long n = own->own;
  for (long k = 0; k < n; k++) {
    VF_ACROSS(l, VF_LANES)
      x[k][l] = (double)k < active[l] ? x[k][l] / own->gram[k * n + k] : 0;
    for (long i = k + 1; i < n; i++)
      VF_ACROSS(l, VF_LANES)
        x[i][l] -= own->gram[k * n + i] * x[k][l];
  }
  for (long k = n - 1; k >= 0; k--) {
    for (long i = k + 1; i < n; i++)
      VF_ACROSS(l, VF_LANES)
        x[k][l] -= own->gram[k * n + i] * x[i][l];
    VF_ACROSS(l, VF_LANES)
      x[k][l] /= own->gram[k * n + k];
  }
}

/* One part of the field's values, in the rows of a fit. */
static vf_lanes *pull_back(const pass *work, int part, vf_places *places, vf_lanes *outputs,
                           int imaginary) {
  const vf_space *space = work->job->space;
  const fit *own = &work->fits[part];
  int count = places->point_count * own->direction_count;
  vf_lanes *rows = vf_scratch_zeroed(count, sizeof *rows), weights;
  for (int row = 0; row < count; row++) {
    struct vf_stencil_term term = {part, 0, row / own->direction_count,
                                   own->directions[row % own->direction_count]};
    double scale = sqrt(work->where->rule->weights[term.point]);
    for (int c = 0; c < vf_element_components(own->element, space->mesh->space_dim); c++) {
      int output = vf_output_for(work->job, space->parts[part].first_component + c, imaginary);
      if (output < 0)
        continue;
      vf_stencil_weights(space, &term, c, places, weights);
      for (int l = 0; l < VF_LANES; l++)
        rows[row][l] += scale * weights[l] * outputs[output * places->point_count + term.point][l];
    }
  }
  return rows;
}

static void fit_part(const pass *work, int part, vf_places *places, vf_lanes *outputs,
                     int imaginary) {
  const vf_space *space = work->job->space;
  const fit *own = &work->fits[part];
  long step = work->job->values->item == VF_ITEM_COMPLEX ? 2 : 1, first[VF_LANES] = {0};
  double *values = (double *)work->job->values->data + imaginary;
  vf_lanes *x = vf_scratch_zeroed(own->count, sizeof *x), active = {0};
  for (int l = 0; l < places->count; l++) {
    first[l] = (long)places->cells[l] * space->size + space->parts[part].first_shape;
    for (long i = 0; i < own->own; i++)
      active[l] += vf_only_share(space, first[l] + own->shapes[i]).weight != 0;
    for (long i = own->own; i < own->count; i++)
      x[i][l] = vf_coefficient(space, values, step, first[l] + own->shapes[i]);
  }
  if (own->gram) {
    vf_gemm(0, 'N', 'T', VF_LANES, own->own, (long)places->point_count * own->direction_count, 1,
            pull_back(work, part, places, outputs, imaginary), VF_LANES, own->table, own->count, 0,
            x, VF_LANES);
    if (own->count > own->own)
      vf_gemm(0, 'N', 'T', VF_LANES, own->own, own->count - own->own, -1, x + own->own, VF_LANES,
              own->gram + own->own * own->own, own->own, 1, x, VF_LANES);
    substitute(own, active, x);
  }
  for (int l = 0; l < places->count; l++)
    for (long i = 0; i < (long)active[l]; i++) {
      vf_share share = vf_only_share(space, first[l] + own->shapes[i]);
      values[step * share.dof] = x[i][l] / share.weight + 0.0;
    }
}

static void project_batch(void *context, int task, int thread) {
  const pass *work = context;
  const vf_interpolation *job = work->job;
  int left = work->item_count - task * VF_LANES;
  vf_item_lanes lanes;
  vf_places *places = vf_places_new(1);
  vf_place_items(job, &work->where->stencil, work->items + (long)task * VF_LANES,
                 left < VF_LANES ? left : VF_LANES, &lanes, places);
  vf_lanes *outputs = vf_evaluator_run_places(vf_evaluators_get(job->team, thread), places);
  for (int part = 0; part < job->space->part_count; part++)
    for (int k = 0; work->fits[part].element && k <= (job->values->item == VF_ITEM_COMPLEX); k++)
      fit_part(work, part, places, outputs, k);
}

static void run_pass(pass work, int is_zero) {
  long mark = vf_mark();
  const vf_space *space = work.job->space;
  fit *fits = vf_scratch_zeroed(space->part_count, sizeof *fits);
  for (int part = 0; part < space->part_count; part++) {
    const vf_element *element =
        vf_space_element(space, &space->parts[part], vf_cell_of_item(work.job, work.items[0]));
    if (work.job->skips[part] || !element->per_entity[work.where->stencil.node.dim])
      continue;
    int repeats = part > 0 && fits[part - 1].element == element;
    fits[part] = repeats ? fits[part - 1] : fit_of(element, work.where, is_zero);
  }
  work.fits = fits;
  vf_evaluators_share(work.job->team, (work.item_count + VF_LANES - 1) / VF_LANES, project_batch,
                      &work);
  vf_unwind(mark);
}

/* Splits the items that decide a node by their variants. `items` is room for all of them. */
static void project_node(const vf_interpolation *job, const patch *where, int *items, int is_zero) {
  const unsigned char *variants = job->space->variants;
  int count = 0;
  for (int item = 0; item < job->item_count; item++)
    if (job->nodes[item] >> where->stencil.local & 1)
      items[count++] = item;
  while (count) {
    int alike = variants ? 1 : count;
    for (int k = alike; k < count; k++)
      if (variants[vf_cell_of_item(job, items[k])] == variants[vf_cell_of_item(job, items[0])]) {
        int moved = items[k];
        items[k] = items[alike];
        items[alike++] = moved;
      }
    run_pass((pass){job, where, NULL, items, alike}, is_zero);
    items += alike;
    count -= alike;
  }
}

/* Zero is the commonest boundary value, and needs no tables. */
static int is_zero(const vf_field *field) {
  if (field->kernel->input_count)
    return 0;
  const double *outputs = vf_field_at_points(field, 1, (double[3]){0});
  for (int k = 0; k < vf_field_output_count(field); k++)
    if (outputs[k] != 0)
      return 0;
  return 1;
}

void vf_fit_items(vf_interpolation *job, double node_count) {
  const vf_space *space = job->space;
  vf_local_node nodes[VF_MOST_LOCAL_NODES];
  patch patches[VF_MOST_LOCAL_NODES];
  int count = vf_local_nodes(space->mesh->shape, space->per_entity, nodes);
  int degree = 0, most_points = 1, zero = is_zero(job->field);
  for (int part = 0; !zero && part < space->part_count; part++)
    if (!job->skips[part] && space->parts[part].element->degree > degree)
      degree = space->parts[part].element->degree;
  for (int n = 0; n < count; n++) {
    patches[n] = patch_of(space->mesh, &nodes[n], n, 2 * degree + 2);
    most_points = patches[n].rule->count > most_points ? patches[n].rule->count : most_points;
  }
  job->team = vf_evaluators_new(job->field, most_points, node_count * most_points);
  int *items = vf_scratch(job->item_count, sizeof *items);
  for (int n = 0; n < count; n++)
    project_node(job, &patches[n], items, zero);
}
