/* Elements on quadrilaterals and hexahedra. Every component of a mode is one product of polynomials
 * of one variable, or of their derivatives: 1 - x, x, and the integrated Legendre polynomials,
 * which vanish at both ends. Polynomial n has degree n and, from 2 on, the parity of n. */
#include <string.h>

#include "runtime/element/hierarchical.h"

enum { POLYNOMIAL_COUNT = VF_MOST_ORDER + 2 };

/* An entity's own axes, as axes of the cell. */
typedef struct chart {
  int axes[3], is_reversed[3];
  int corner[3]; /* its first vertex */
} chart;

static chart chart_of(vf_shape shape, int dim, int entity) {
  static const int towards[] = {1, 3, 4};
  const vf_shape_info *info = &vf_shapes[shape];
  int vertices[8];
  vf_entity_vertices(shape, dim, entity, vertices);
  chart result = {0};
  for (int axis = 0; axis < info->dim; axis++) {
    result.corner[axis] = (int)info->vertices[vertices[0]][axis];
    for (int k = 0; k < dim; k++)
      if ((int)info->vertices[vertices[towards[k]]][axis] != result.corner[axis]) {
        result.axes[k] = axis;
        result.is_reversed[k] = result.corner[axis];
      }
  }
  return result;
}

/* Adds a mode that is given along the entity's axes. `across` is its weight along the others. */
static void add_mode(vf_mode_list *list, vf_mode mode, const int index[3], const int weights[3],
                     int across) {
  chart own = chart_of(list->shape, mode.dim, mode.entity);
  int sign = 1;
  for (int k = 0; k < mode.dim; k++)
    sign = own.is_reversed[k] && index[k] % 2 ? -sign : sign;
  for (int axis = 0; axis < 3; axis++) {
    mode.index[axis] = own.corner[axis];
    mode.weights[axis] = sign * across;
  }
  for (int k = 0; k < mode.dim; k++) {
    mode.index[own.axes[k]] = index[k];
    mode.weights[own.axes[k]] = sign * weights[k];
  }
  mode.parity = index[0];
  vf_mode_add(list, mode);
}

/* Polynomial 1 appears only as its derivative, so an axis that has it is the mode's direction. */
static void add_curl_modes(vf_mode_list *list, vf_mode mode, const int index[3], int ones) {
  if (ones == 1)
    add_mode(list, mode, index, (int[]){index[0] == 1, index[1] == 1, index[2] == 1}, 0);
  if (ones)
    return;
  for (int k = 1; k < mode.dim; k++)
    add_mode(list, mode, index, (int[]){1, k == 1 ? -1 : 1, k == 2 ? -1 : 1}, 0);
  mode.is_gradient = 1;
  add_mode(list, mode, index, (int[]){1, 1, 1}, 1);
}

static void add_flux_modes(vf_mode_list *list, vf_mode mode, const int index[3]) {
  if (mode.dim == 2) {
    chart own = chart_of(list->shape, mode.dim, mode.entity);
    add_mode(list, mode, index, (int[]){0, 0, 0}, (own.axes[0] + 1) % 3 == own.axes[1] ? 1 : -1);
  }
  for (int k = 0; mode.dim == 3 && k < 3; k++)
    if (index[k] > 1)
      add_mode(list, mode, index, (int[]){k == 0, k == 1, k == 2}, 0);
}

static void add_modes(vf_mode_list *list, vf_mode mode, const int index[3]) {
  int dim = vf_shapes[list->shape].dim, ones = 0;
  for (int k = 0; k < mode.dim; k++)
    ones += index[k] == 1;
  if (list->space == VF_HDIV && dim == 3)
    add_flux_modes(list, mode, index);
  else if (list->space == VF_HDIV || list->space == VF_HCURL)
    add_curl_modes(list, mode, index, mode.dim ? ones : -1);
  else if (list->space == VF_H1 ? !ones : mode.dim == dim)
    add_mode(list, mode, index, (int[]){1, 1, 1}, 1);
}

/* The modes of a level are those whose highest polynomial is `top`. */
void vf_box_modes(vf_mode_list *list, vf_mode place) {
  int top = place.level + (list->space != VF_H1), count = 1;
  for (int k = 0; k < place.dim; k++)
    count *= top;
  for (int code = 0; code < count; code++) {
    int index[3] = {0}, highest = 1;
    for (int k = 0, rest = code; k < place.dim; k++, rest /= top) {
      index[k] = 1 + rest % top;
      highest = index[k] > highest ? index[k] : highest;
    }
    if (highest == top)
      add_modes(list, place, index);
  }
}

/* The first face is the plane z = 0, with the cell's own first two axes. Returns the multiple of
 * mode `b` that `a` becomes when those are swapped, or 0. */
static int swapped_multiple(const vf_mode_list *list, const vf_mode *a, const vf_mode *b) {
  if (a->index[0] != b->index[1] || a->index[1] != b->index[0])
    return 0;
  if (list->space == VF_HDIV)
    return -1;
  for (int sign = -1; sign <= 1; sign += 2)
    if (a->weights[0] == sign * b->weights[1] && a->weights[1] == sign * b->weights[0])
      return sign;
  return 0;
}

void vf_box_face_orientations(const vf_mode_list *list, const vf_mode *modes, long count,
                              double *to_local) {
  for (int code = 0; code < VF_ORIENTATIONS; code++)
    for (long row = 0; row < count; row++) {
      int odd = (code & 1) * modes[row].index[0] + (code >> 1 & 1) * modes[row].index[1];
      for (long column = 0; column < count; column++) {
        int multiple =
            code & 4 ? swapped_multiple(list, &modes[column], &modes[row]) : row == column;
        to_local[(code * count + row) * count + column] = odd % 2 ? -multiple : multiple;
      }
    }
}

/* values[n] = that derivative of polynomial n at x, for n up to `top`. */
static void integrated_legendre(double x, int derivative, int top, double *values) {
  double legendre[3][POLYNOMIAL_COUNT] = {{1, 2 * x - 1}, {0, 2}, {0, 0}};
  for (int d = 0; d < 3 && (d == 0 || d < derivative); d++)
    for (int n = 2; n <= top; n++) {
      double product = (2 * x - 1) * legendre[d][n - 1] + (d ? 2 * d * legendre[d - 1][n - 1] : 0);
      legendre[d][n] = ((2 * n - 1) * product - (n - 1) * legendre[d][n - 2]) / n;
    }
  values[1] = derivative ? derivative == 1 : x;
  values[0] = !derivative - values[1];
  for (int n = 2; n <= top; n++)
    values[n] = derivative ? legendre[derivative - 1][n - 1]
                           : (legendre[0][n] - legendre[0][n - 2]) / (4 * n - 2);
}

/* Turns those up to degree 2 into Lagrange's for the points 0, 1 and 1/2. */
static void make_nodal(double *values) {
  values[2] *= -4;
  values[0] -= values[2] / 2;
  values[1] -= values[2] / 2;
}

/* Whether a component has the derivative of its polynomial along an axis. */
static int is_differentiated(const vf_mode_list *list, int component, int axis) {
  if (list->space == VF_HDIV && list->shape == VF_HEXAHEDRON)
    return axis != component;
  return list->space == VF_L2 || (list->space != VF_H1 && axis == component);
}

void vf_box_evaluate(const vf_element *element, vf_derivative derivative, int count,
                     const double *points, double *values) {
  const vf_mode_list *list = ((const vf_mode_view *)element)->list;
  int dim = vf_shapes[list->shape].dim, is_turned = list->space == VF_HDIV && dim == 2;
  int orders[4] = {0}; /* by axis + 1 */
  orders[vf_derivative_axis(derivative, 0) + 1]++;
  orders[vf_derivative_axis(derivative, 1) + 1]++;
  if (dim == 2 && orders[3]) {
    memset(values, 0, sizeof *values * count * element->size * element->components);
    return;
  }
  for (int p = 0; p < count; p++) {
    double factors[3][2][POLYNOMIAL_COUNT];
    for (int k = 0; k < 2 * dim; k++) {
      double *line = factors[k / 2][k % 2];
      integrated_legendre(points[k / 2 * count + p], orders[k / 2 + 1] + k % 2, list->order + 1,
                          line);
      if (list->is_nodal && list->order == 2)
        make_nodal(line);
    }
    for (int c = 0; c < element->components; c++) {
      const double *lines[3] = {NULL, NULL, (double[]){1}};
      int own = is_turned ? 1 - c : c, sign = is_turned && c ? -1 : 1;
      for (int axis = 0; axis < 2 || axis < dim; axis++)
        lines[axis] = factors[axis][is_differentiated(list, own, axis)];
      for (long i = 0; i < list->count; i++) {
        const vf_mode *mode = &list->modes[i];
        values[(i * element->components + c) * count + p] =
            sign * mode->weights[own] * lines[0][mode->index[0]] * lines[1][mode->index[1]] *
            lines[2][mode->index[2]];
      }
    }
  }
}
