/* Hierarchical elements on segments, triangles and tetrahedra, after Schoeberl and Zaglmayr.
 *
 * An entity with barycentric coordinates a, b, c, d has three families of polynomials: u(i), the
 * scaled integrated Legendre polynomials, which vanish where a or b does; v(j), which are c times
 * Jacobi polynomials; and w(k), likewise with d. An H1 mode is a product of one of each that the
 * entity has. The vector modes are made of their gradients and of Whitney's forms, so that the
 * gradients in Hcurl and the curls in Hdiv are modes themselves. */
#include "runtime/core/memory.h"
#include "runtime/element/hierarchical.h"
#include "runtime/element/jet.h"

/* W is Whitney's form of the edge ab, and F that of the face abc. */
typedef enum formula {
  PRODUCT,          /* u v w */
  GRADIENT,         /* grad(u v w) */
  TURN_V,           /* the same with the term that has grad v negated */
  TURN_W,           /* or that with grad w */
  EDGE_FORM,        /* W v w */
  CURL_U,           /* grad u x grad(v w) */
  CURL_V,           /* grad v x grad(u w) */
  CURL_EDGE_FORM,   /* curl(W v w) */
  SOURCE,           /* w grad u x grad v */
  SOURCE_EDGE_FORM, /* w W x grad v */
  FACE_FORM         /* F w */
} formula;

/* Adds a mode for each way to share `sum` between the indices `first` to dim - 1. */
static void add_modes(vf_mode_list *list, vf_mode mode, formula kind, int first, int sum) {
  mode.kind = kind;
  mode.is_gradient = kind == GRADIENT;
  if (sum < 0 || first >= mode.dim) {
    mode.parity = kind == EDGE_FORM ? 1 : mode.index[0];
    if (sum == 0)
      vf_mode_add(list, mode);
    return;
  }
  for (mode.index[first] = sum; mode.index[first] >= 0; mode.index[first]--)
    add_modes(list, mode, kind, first + 1, sum - mode.index[first]);
}

static void add_curl_modes(vf_mode_list *list, vf_mode place) {
  int sum = place.level - place.dim;
  add_modes(list, place, EDGE_FORM, 1, place.dim == 1 ? place.level : sum);
  add_modes(list, place, GRADIENT, 0, sum);
  if (place.dim > 1)
    add_modes(list, place, TURN_V, 0, sum);
  if (place.dim > 2)
    add_modes(list, place, TURN_W, 0, sum);
}

static void add_flux_modes(vf_mode_list *list, vf_mode place) {
  int sum = place.level + 1 - place.dim;
  add_modes(list, place, FACE_FORM, 2, place.dim == 2 ? place.level : sum);
  add_modes(list, place, CURL_EDGE_FORM, 1, sum);
  add_modes(list, place, CURL_U, 0, sum);
  if (place.dim == 3) {
    add_modes(list, place, CURL_V, 0, sum);
    add_modes(list, place, SOURCE, 0, sum);
    add_modes(list, place, SOURCE_EDGE_FORM, 1, sum);
  }
}

void vf_simplex_modes(vf_mode_list *list, vf_mode place) {
  int dim = vf_shapes[list->shape].dim;
  if (list->space == VF_H1)
    add_modes(list, place, PRODUCT, 0, place.level - place.dim - 1);
  else if (list->space == VF_L2)
    add_modes(list, place, PRODUCT, 0, place.dim == dim ? place.level : -1);
  else if (list->space == VF_HDIV && dim == 3 && place.dim > 1)
    add_flux_modes(list, place);
  else if ((list->space == VF_HCURL || dim == 2) && place.dim > 0)
    add_curl_modes(list, place);
}

/* The polynomials of one entity at a few points. */
typedef struct factors {
  vf_jet_size size;
  int step; /* between the rows of v and w */
  vf_jet_scalar one, barycentric[4];
  const vf_jet_scalar *own[4]; /* a, b, c, d */
  vf_jet_scalar *u, *v, *w;    /* u[i], v[i][j], w[i + j][k] */
  vf_jet_vector edge_form;
} factors;

static void seed(factors *f, int dim, vf_derivative derivative, int count, const double *points,
                 int first) {
  f->one = (vf_jet_scalar){0};
  f->one.value.terms[0] += 1;
  f->barycentric[0] = f->one;
  for (int r = 0; r < dim; r++) {
    vf_jet_scalar *x = &f->barycentric[r + 1];
    *x = (vf_jet_scalar){0};
    for (int p = 0; p < VF_JET_POINTS && first + p < count; p++)
      x->value.terms[0][p] = points[r * count + first + p];
    x->value.terms[1] += (double)(vf_derivative_axis(derivative, 0) == r);
    x->value.terms[2] += (double)(vf_derivative_axis(derivative, 1) == r);
    x->gradient.axes[r].terms[0] += 1;
    vf_jets_combine(f->size, &f->barycentric[0], 1, &f->barycentric[0], -1, x);
  }
}

static void take_vertices(factors *f, const vf_mode_view *view, const vf_mode *mode) {
  int vertices[8], count = vf_entity_vertices(view->list->shape, mode->dim, mode->entity, vertices);
  for (int k = 0; k < 4; k++)
    f->own[k] = &f->one;
  for (int k = 0; k < count; k++) {
    int place = view->element.variant_count ? 0 : k;
    for (int m = 0; view->element.variant_count && m < count; m++)
      place += view->ranks[vertices[m]] < view->ranks[vertices[k]];
    f->own[place] = &f->barycentric[vertices[k]];
  }
}

/* sum += a grad b - b grad a */
static void add_edge_form(vf_jet_size size, vf_jet_vector *sum, const vf_jet_scalar *a,
                          const vf_jet_scalar *b) {
  vf_jets_add_multiple(size, sum, 1, &a->value, &b->gradient);
  vf_jets_add_multiple(size, sum, -1, &b->value, &a->gradient);
}

/* Replaces Legendre's polynomials by the integrals of the next ones. */
static void integrate(const factors *f, int count, const vf_jet_scalar *t) {
  vf_jet_scalar square, tail;
  vf_jets_product(f->size, &square, t, t);
  for (int i = 0; i < count; i++) {
    vf_jets_product(f->size, &tail, &square, &f->u[i]);
    vf_jets_combine(f->size, &f->u[i], 1.0 / (2 * i + 3), &f->u[i + 2], -1.0 / (2 * i + 3), &tail);
  }
}

/* For L2 the factors do not vanish anywhere, and their products are Dubiner's orthogonal ones. */
static void prepare(factors *f, const vf_mode_view *view, const vf_mode *mode) {
  take_vertices(f, view, mode);
  vf_sobolev space = view->list->space;
  int is_l2 = space == VF_L2, order = view->list->order;
  int count = is_l2 ? order + 1 : order - mode->dim + (space != VF_H1) + (space == VF_HDIV);
  vf_jet_scalar x, t;
  if (mode->dim == 0)
    return;
  vf_jets_combine(f->size, &x, 1, f->own[1], -1, f->own[0]);
  vf_jets_combine(f->size, &t, 1, f->own[1], 1, f->own[0]);
  f->u[0] = f->one;
  vf_jets_jacobi(f->size, f->u, count + 2, 0, &x, &t);
  if (!is_l2)
    integrate(f, count, &t);
  for (int k = 2; k <= mode->dim; k++) {
    vf_jets_combine(f->size, &x, 1, f->own[k], -1, &t);
    vf_jets_combine(f->size, &t, 1, f->own[k], 1, &t);
    for (long i = 0; i < count; i++) {
      vf_jet_scalar *row = (k == 2 ? f->v : f->w) + i * f->step;
      *row = is_l2 ? f->one : *f->own[k];
      vf_jets_jacobi(f->size, row, count - (int)i, 2 * (int)i + (is_l2 ? k - 1 : 2 * k), &x, &t);
    }
  }
  vf_jets_clear(f->size, &f->edge_form);
  add_edge_form(f->size, &f->edge_form, f->own[0], f->own[1]);
}

/* Twice the sum of a grad b x grad c over the turns of a, b, c: it has unit flux. */
static void add_face_form(const factors *f, vf_jet_vector *sum) {
  for (int k = 0; k < 3; k++) {
    vf_jet_vector cross;
    vf_jets_clear(f->size, &cross);
    vf_jets_add_cross(f->size, &cross, &f->own[(k + 1) % 3]->gradient,
                      &f->own[(k + 2) % 3]->gradient);
    vf_jets_add_multiple(f->size, sum, 2, &f->own[k]->value, &cross);
  }
}

static void add_flux(const factors *f, formula kind, const vf_jet_scalar *const factor[3],
                     vf_jet_vector *sum) {
  vf_jet_scalar pair;
  vf_jet_vector part;
  vf_jets_clear(f->size, &part);
  if (kind == CURL_U || kind == CURL_V) {
    vf_jets_product(f->size, &pair, factor[kind == CURL_U], factor[2]);
    vf_jets_add_cross(f->size, sum, &factor[kind == CURL_V]->gradient, &pair.gradient);
  } else if (kind == CURL_EDGE_FORM) {
    vf_jets_product(f->size, &pair, factor[1], factor[2]);
    vf_jets_add_cross(f->size, sum, &pair.gradient, &f->edge_form);
    vf_jets_add_cross(f->size, &part, &f->own[0]->gradient, &f->own[1]->gradient);
    vf_jets_add_multiple(f->size, sum, 2, &pair.value, &part);
  } else {
    if (kind == FACE_FORM)
      add_face_form(f, &part);
    else
      vf_jets_add_cross(f->size, &part, kind == SOURCE ? &factor[0]->gradient : &f->edge_form,
                        &factor[1]->gradient);
    vf_jets_add_multiple(f->size, sum, 1, &factor[2]->value, &part);
  }
}

static void add_circulation(const factors *f, formula kind, const vf_jet_scalar *const factor[3],
                            vf_jet_vector *sum) {
  vf_jet_size values_only = {f->size.terms, 0};
  for (int k = 0; k < (kind == EDGE_FORM ? 1 : 3); k++) {
    vf_jet_scalar others;
    if (factor[k] == &f->one)
      continue;
    vf_jets_product(values_only, &others, factor[(k + 1) % 3], factor[(k + 2) % 3]);
    vf_jets_add_multiple(f->size, sum, k && (int)kind == GRADIENT + k ? -1 : 1, &others.value,
                         kind == EDGE_FORM ? &f->edge_form : &factor[k]->gradient);
  }
}

static void evaluate_mode(const factors *f, const vf_mode *mode, vf_jet_vector *result) {
  long i = mode->index[0], j = mode->index[1];
  const vf_jet_scalar *factor[3] = {
      mode->dim ? &f->u[i] : f->own[0], mode->dim > 1 ? &f->v[i * f->step + j] : &f->one,
      mode->dim > 2 ? &f->w[(i + j) * f->step + mode->index[2]] : &f->one};
  if (mode->kind == PRODUCT) {
    vf_jet_scalar pair;
    vf_jets_product(f->size, &pair, factor[0], factor[1]);
    vf_jet_clear(f->size, result->axes);
    vf_jet_add_product(f->size, result->axes, 1, &pair.value, &factor[2]->value);
    return;
  }
  vf_jets_clear(f->size, result);
  if (mode->kind <= EDGE_FORM)
    add_circulation(f, (formula)mode->kind, factor, result);
  else
    add_flux(f, (formula)mode->kind, factor, result);
}

void vf_simplex_evaluate(const vf_element *element, vf_derivative derivative, int count,
                         const double *points, double *values) {
  const vf_mode_view *view = (const vf_mode_view *)element;
  const vf_mode_list *list = view->list;
  int dim = vf_shapes[list->shape].dim, is_turned = list->space == VF_HDIV && dim == 2;
  long mark = vf_mark(), step = list->order + 4;
  factors f = {.size = {1 << vf_derivative_order(derivative), element->mapping ? dim : 0},
               .step = (int)step,
               .u = vf_scratch(step * (2 * step + 1), sizeof(vf_jet_scalar))};
  f.v = f.u + step;
  f.w = f.v + step * step;
  for (int first = 0; first < count; first += VF_JET_POINTS) {
    seed(&f, dim, derivative, count, points, first);
    for (long i = 0; i < list->count; i++) {
      const vf_mode *mode = &list->modes[i];
      vf_jet_vector result;
      if (i == 0 || mode->dim != mode[-1].dim || mode->entity != mode[-1].entity)
        prepare(&f, view, mode);
      evaluate_mode(&f, mode, &result);
      for (int c = 0; c < element->components; c++)
        for (int p = 0; p < VF_JET_POINTS && first + p < count; p++)
          values[(i * element->components + c) * count + first + p] =
              (is_turned && c ? -1 : 1) *
              result.axes[is_turned ? 1 - c : c].terms[f.size.terms - 1][p];
    }
  }
  vf_unwind(mark);
}
