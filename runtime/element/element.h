/* Finite elements on a reference cell. Elements last as long as the process. */
#ifndef VF_ELEMENT_ELEMENT_H
#define VF_ELEMENT_ELEMENT_H

#include "runtime/element/derivative.h"
#include "runtime/mesh/shape.h"

/* How a reference shape function becomes one on a cell with Jacobian J and measure factor
 * sqrt(det J'J): as it is, by the inverse transpose of J, or by J over the factor. */
typedef enum vf_mapping { VF_MAP_IDENTITY, VF_MAP_COVARIANT, VF_MAP_CONTRAVARIANT } vf_mapping;

typedef struct vf_element {
  const char *name;
  vf_shape shape;
  vf_mapping mapping;
  int size;       /* shape functions */
  int components; /* on the reference cell */
  int degree;     /* the highest total degree of its polynomials */
} vf_element;

/* The element that a script calls `name` on cells of `shape` in `space_dim` dimensions, or NULL. */
const vf_element *vf_element_find(const char *name, vf_shape shape, int space_dim);

/* The script names of all elements, for index 0, 1, ...; NULL after the last. */
const char *vf_element_name(int index);

/* The components that a script sees. */
int vf_element_components(const vf_element *element, int space_dim);

/* Writes one reference derivative of each shape function: values[point][shape][component].
 * `points` is [count][3]. */
void vf_element_tabulate(const vf_element *element, vf_derivative derivative, int count,
                         const double *points, double *values);

#endif
