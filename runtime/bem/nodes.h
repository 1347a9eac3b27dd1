/* The Lagrange polynomials of one degree on a simplex. Every function that meets a kernel is
 * written in them, so the integration needs to know no element. */
#ifndef VF_BEM_NODES_H
#define VF_BEM_NODES_H

enum { VF_MOST_NODE_DEGREE = 10, VF_MOST_PANEL_NODES = 66 };

typedef struct vf_nodes {
  int dim, degree, count;
  int lattice[VF_MOST_PANEL_NODES][3]; /* barycentric coordinates, times the degree */
} vf_nodes;

vf_nodes vf_nodes_of(int dim, int degree);

void vf_node_coordinates(const vf_nodes *nodes, int node, double barycentric[3]);

/* table[node][point] = weights[point] times the polynomial at coordinates[3][point]. `count` is a
 * whole number of quads. */
void vf_nodes_tabulate(const vf_nodes *nodes, long count, const double *coordinates,
                       const double *weights, double *table);

#endif
