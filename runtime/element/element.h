/* Finite elements on a reference cell. Elements last as long as the process. */
#ifndef VF_ELEMENT_ELEMENT_H
#define VF_ELEMENT_ELEMENT_H

#include "runtime/element/derivative.h"
#include "runtime/mesh/shape.h"

/* How a reference shape function becomes one on a cell with Jacobian J and measure factor
 * sqrt(det J'J): as it is, by the inverse transpose of J, or by J over the factor. */
typedef enum vf_mapping { VF_MAP_IDENTITY, VF_MAP_COVARIANT, VF_MAP_CONTRAVARIANT } vf_mapping;

enum {
  VF_PIECEWISE_DEGREE = 64, /* the degree of an element that no quadrature rule is exact for */
  VF_MOST_EVALUATED = 32,   /* points in one call of vf_element_evaluate */
  VF_ORIENTATIONS = 8,
  VF_MOST_ORDER = 20
};

/* One term of the functional that gives a shape function's coefficient: the reference components of
 * the interpolated function at a point, times weights. */
typedef struct vf_sample {
  int shape;
  double point[3], weights[3];
} vf_sample;

/* What an element's orientations ask of a space's assembly data. */
typedef enum vf_twist {
  VF_TWIST_NONE,
  VF_TWIST_PERMUTES,
  VF_TWIST_SCALES,
  VF_TWIST_MIXES
} vf_twist;

typedef struct vf_element {
  const char *name;
  vf_shape shape;
  vf_mapping mapping;
  int size;       /* shape functions */
  int components; /* on the reference cell */
  int degree;     /* of its polynomials: total on a simplex, else along each axis */

  /* The shape functions are those of each vertex in turn, then of each edge, face and the cell. */
  int per_entity[4]; /* by the entity's dimension */
  int sample_count;
  const vf_sample *samples; /* by rising shape */

  /* Cells that share an edge or a face agree on its unknowns by taking its vertices in rising
   * order. These are [dimension][orientation][row][column], square, of size per_entity: from the
   * shared unknowns to the coefficients of the cell's shape functions, and back. */
  vf_twist twist;
  const double *to_local[3], *to_shared[3];

  /* H1(p) and its kin, whose tables are known only at run time. They have no samples and no
   * `to_shared`. The shapes of each entity come by rising level: the lowest order that has them. */
  int is_hierarchical, order;
  const unsigned char *levels; /* [shape]; NULL for the other elements */

  /* On a tetrahedron their shapes depend on the order of the cell's vertices: see
   * vf_element_variant. The other elements have 0 here. */
  int variant_count;

  void (*evaluate)(const struct vf_element *element, vf_derivative derivative, int count,
                   const double *points, double *values);
} vf_element;

/* The element for a cell whose vertices rank as `variant` says; itself, if it has no variants. All
 * variants are alike in everything but their values. */
const vf_element *vf_element_variant(const vf_element *element, int variant);

/* The variant for a tetrahedron whose vertices have these ranks, from 0 to 3. */
int vf_variant_of_ranks(const int ranks[4]);

/* The hierarchical element of the same name and shape with another order, perhaps without the
 * gradients of high order. An order that it cannot have is an error. */
const vf_element *vf_element_of_order(const vf_element *element, long order, int nograds);

/* The element itself, unless it leaves out the gradients: then the one that has them, and, unless
 * `counterparts` is NULL, the number there of each of its shapes. */
const vf_element *vf_element_with_gradients(const vf_element *element, int *counterparts);

/* The entities of one dimension of a reference cell, and the local vertices of one. */
int vf_entity_count(vf_shape shape, int dim);
int vf_entity_vertices(vf_shape shape, int dim, int index, int vertices[8]);

/* The orientation of an edge or a face whose `count` vertices have these ranks; 0 if they rise. A
 * quadrilateral starts from its lowest vertex towards the lower neighbour: the bits say that this
 * reverses its first axis, that it reverses the second, and that it then swaps them. */
static inline int vf_orientation(int count, const int *ranks) {
  if (count == 4) {
    int low = 0;
    for (int k = 1; k < 4; k++)
      low = ranks[k] < ranks[low] ? k : low;
    return (low ^ low >> 1) + 4 * (ranks[3 - low] < ranks[low ^ 1]);
  }
  int code = ranks[0] > ranks[1];
  return count == 2 ? code : code + 2 * (ranks[0] > ranks[2]) + 4 * (ranks[1] > ranks[2]);
}

/* The element that a script calls `name` on cells of `shape` in `space_dim` dimensions, or NULL.
 * A hierarchical one has order 1. */
const vf_element *vf_element_find(const char *name, vf_shape shape, int space_dim);

/* The script names of all elements, for index 0, 1, ...; NULL after the last. */
const char *vf_element_name(int index);

/* The components that a script sees. */
int vf_element_components(const vf_element *element, int space_dim);

/* Writes one reference derivative of each shape function: values[point][shape][component].
 * `points` is [count][3]. */
void vf_element_tabulate(const vf_element *element, vf_derivative derivative, int count,
                         const double *points, double *values);

/* The same without rounding to exact values, for a few points side by side: from
 * points[3][count] to values[shape][component][count]. */
void vf_element_evaluate(const vf_element *element, vf_derivative derivative, int count,
                         const double *points, double *values);

#endif
