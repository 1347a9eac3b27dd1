/* Jacobians and the chain rule, in the graph. */
#include "compiler/form/geometry.h"

#include "compiler/form/node.h"

static vfc_scalar cofactor(vfc_graph *graph, vfc_scalar matrix[3][3], int row, int column) {
  int r1 = (row + 1) % 3, r2 = (row + 2) % 3, c1 = (column + 1) % 3, c2 = (column + 2) % 3;
  vfc_scalar first = vfc_graph_multiply(graph, matrix[r1][c1], matrix[r2][c2]);
  return vfc_graph_subtract(graph, first,
                            vfc_graph_multiply(graph, matrix[r1][c2], matrix[r2][c1]));
}

static vfc_scalar dot(vfc_graph *graph, const vfc_scalar a[3], const vfc_scalar b[3]) {
  vfc_scalar sum = vfc_graph_constant(graph, 0);
  for (int i = 0; i < 3; i++)
    sum = vfc_graph_add(graph, sum, vfc_graph_multiply(graph, a[i], b[i]));
  return sum;
}

static vfc_scalar reciprocal(vfc_graph *graph, vfc_scalar a) {
  return vfc_graph_binary(graph, VFC_DIVIDE, vfc_graph_constant(graph, 1), a);
}

/* Replaces a matrix of size `dim` by its inverse transpose. Returns its determinant. */
static vfc_scalar invert(vfc_graph *graph, int dim, vfc_scalar matrix[3][3]) {
  vfc_scalar cofactors[3][3];
  for (int i = dim; i < 3; i++)
    matrix[i][i] = vfc_graph_constant(graph, 1);
  for (int i = 0; i < 3; i++)
    for (int j = 0; j < 3; j++)
      cofactors[i][j] = i < dim ? cofactor(graph, matrix, i, j) : vfc_graph_constant(graph, 0);
  vfc_scalar determinant = dot(graph, matrix[0], cofactors[0]);
  for (int i = 0; i < 3; i++)
    for (int j = 0; j < 3; j++)
      matrix[i][j] = vfc_graph_multiply(graph, cofactors[i][j], reciprocal(graph, determinant));
  return determinant;
}

/* For a cell that does not fill its space. Returns the factor by which it scales measures. */
static vfc_scalar find_dual_by_metric(vfc_geometry *self) {
  vfc_graph *graph = self->graph;
  vfc_scalar metric[3][3];
  for (int i = 0; i < 3; i++)
    for (int j = 0; j < 3; j++)
      metric[i][j] = dot(graph, self->axes[i], self->axes[j]);
  vfc_scalar determinant = invert(graph, self->dim, metric);
  for (int i = 0; i < 3; i++)
    for (int c = 0; c < 3; c++)
      self->dual[i][c] = dot(graph, metric[i],
                             (vfc_scalar[3]){self->axes[0][c], self->axes[1][c], self->axes[2][c]});
  return vfc_graph_call(graph, "sqrt", determinant, -1);
}

vfc_geometry vfc_geometry_new(vfc_graph *graph, vf_shape shape, int space_dim) {
  vfc_geometry self = {.graph = graph, .dim = vf_shapes[shape].dim};
  for (int i = 0; i < 3; i++)
    for (int c = 0; c < 3; c++) {
      const char *text = vfl_format(vfc_graph_context(graph), "axes[%d][lane]", i * space_dim + c);
      self.axes[i][c] = self.dual[i][c] = i < self.dim && c < space_dim
                                              ? vfc_graph_symbol(graph, text, VFC_RATE_CELL)
                                              : vfc_graph_constant(graph, 0);
    }
  vfc_scalar scale =
      self.dim == space_dim ? invert(graph, self.dim, self.dual) : find_dual_by_metric(&self);
  self.inverse_scale = reciprocal(graph, scale);
  self.measure =
      vfc_graph_multiply(graph, scale, vfc_graph_constant(graph, vf_shapes[shape].measure));
  return self;
}

/* The share of a reference derivative in a physical one of the same order. */
static vfc_scalar chain_factor(const vfc_geometry *self, vf_derivative physical,
                               vf_derivative reference) {
  const int c[2] = {vf_derivative_axis(physical, 0), vf_derivative_axis(physical, 1)};
  const int r[2] = {vf_derivative_axis(reference, 0), vf_derivative_axis(reference, 1)};
  if (physical == VF_VALUE)
    return vfc_graph_constant(self->graph, 1);
  if (physical <= VF_DZ)
    return self->dual[r[0]][c[0]];
  vfc_scalar factor =
      vfc_graph_multiply(self->graph, self->dual[r[0]][c[0]], self->dual[r[1]][c[1]]);
  if (r[0] == r[1])
    return factor;
  return vfc_graph_add(
      self->graph, factor,
      vfc_graph_multiply(self->graph, self->dual[r[1]][c[0]], self->dual[r[0]][c[1]]));
}

/* The share of a reference component in a physical one. */
static vfc_scalar mapping_factor(const vfc_geometry *self, vf_mapping mapping, int physical,
                                 int reference) {
  switch (mapping) {
  case VF_MAP_COVARIANT: return self->dual[reference][physical];
  case VF_MAP_CONTRAVARIANT:
    return vfc_graph_multiply(self->graph, self->axes[reference][physical], self->inverse_scale);
  default: return vfc_graph_constant(self->graph, physical == reference);
  }
}

vfc_pulled vfc_pull_back(const vfc_geometry *geometry, const vf_element *element, int component,
                         vf_derivative derivative) {
  vfc_graph *graph = geometry->graph;
  if (!element)
    return (vfc_pulled){.count = 1, .factors = {vfc_graph_constant(graph, 1)}};
  vfc_pulled pulled = {0};
  int order = vf_derivative_order(derivative);
  for (int r = 0; r < element->components && order <= element->degree; r++)
    for (vf_derivative d = VF_VALUE; d < VF_DERIVATIVE_COUNT; d++) {
      if (vf_derivative_order(d) != order)
        continue;
      vfc_scalar mapping = mapping_factor(geometry, element->mapping, component, r);
      vfc_scalar factor = vfc_graph_multiply(graph, mapping, chain_factor(geometry, derivative, d));
      if (factor == vfc_graph_constant(graph, 0))
        continue;
      pulled.operands[pulled.count] = (vf_operand){r, d, VF_SIDE_HERE};
      pulled.factors[pulled.count++] = factor;
    }
  return pulled;
}
