/* Lagrange polynomials on the regular lattice, as products of linear factors. */
#include "runtime/bem/nodes.h"

#include "runtime/bem/quad.h"

vf_nodes vf_nodes_of(int dim, int degree) {
  vf_nodes nodes = {.dim = dim, .degree = degree};
  for (int third = 0; third <= (dim > 1 ? degree : 0); third++)
    for (int second = 0; second <= (dim > 0 ? degree - third : 0); second++) {
      int *place = nodes.lattice[nodes.count++];
      place[0] = degree - second - third;
      place[1] = second;
      place[2] = third;
    }
  return nodes;
}

void vf_node_coordinates(const vf_nodes *nodes, int node, double barycentric[3]) {
  for (int k = 0; k < 3; k++)
    barycentric[k] = nodes->degree > 0 ? (double)nodes->lattice[node][k] / nodes->degree
                                       : (double)(k <= nodes->dim) / (nodes->dim + 1);
}

VF_VECTORISED void vf_nodes_tabulate(const vf_nodes *nodes, long count, const double *coordinates,
                                     const double *weights, double *table) {
  static const double inverses[VF_MOST_NODE_DEGREE] = {
      1, 1.0 / 2, 1.0 / 3, 1.0 / 4, 1.0 / 5, 1.0 / 6, 1.0 / 7, 1.0 / 8, 1.0 / 9, 1.0 / 10};
  double degree = nodes->degree;
  for (long node = 0; node < nodes->count; node++)
    for (long p = 0; p < count; p += VF_QUAD) {
      vf_quad value = VF_QUAD_AT(weights + p);
      if (nodes->degree == 1)
        value *= VF_QUAD_AT(coordinates + node * count + p);
      else
        for (long k = 0; k < 3; k++)
          for (int step = 0; step < nodes->lattice[node][k]; step++)
            value *=
                (degree * VF_QUAD_AT(coordinates + k * count + p) - (double)step) * inverses[step];
      VF_QUAD_AT(table + node * count + p) = value;
    }
}
