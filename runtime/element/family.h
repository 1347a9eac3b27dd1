/* How a family of elements is defined: a space of polynomials and a list of functionals. The shape
 * functions are the basis of that space that is dual to the functionals. */
#ifndef VF_ELEMENT_FAMILY_H
#define VF_ELEMENT_FAMILY_H

#include "runtime/element/element.h"
#include "runtime/element/polynomial.h"

/* A vertex, edge, face or the whole of a reference simplex, with its vertices in some order. */
typedef struct vf_entity {
  int dim, cell_dim, space_dim;
  double vertices[4][3];
} vf_entity;

/* A growing list of functionals. */
typedef struct vf_functionals vf_functionals;

/* Starts a functional; and adds a term to it, at barycentric coordinates in the entity. */
void vf_functional_begin(vf_functionals *list);
void vf_functional_add(vf_functionals *list, const vf_entity *entity, const double *barycentric,
                       const double weights[3]);

/* Adds a whole functional: the value of a scalar at one point. */
void vf_functional_value(vf_functionals *list, const vf_entity *entity, const double *barycentric);

/* The same at the entity's centre. */
void vf_functional_centre(vf_functionals *list, const vf_entity *entity);

typedef struct vf_family {
  vf_mapping mapping;

  /* Adds polynomials that span the space; they need not be independent. */
  void (*span)(vf_polynomials *set, int dim, int order);

  /* Adds the functionals of one entity. They may depend on its vertices, but not on the cell. */
  void (*functionals)(vf_functionals *list, const vf_entity *entity, int order);

  /* Instead of `span`, for scalars that are not polynomials: the shape functions at one point. */
  void (*evaluate)(int dim, int order, vf_derivative derivative, const double point[3],
                   double *values);
} vf_family;

extern const vf_family vf_lagrange, vf_lagrange_bubble, vf_lagrange_discontinuous,
    vf_crouzeix_raviart;
extern const vf_family vf_constant_near_entities, vf_lagrange_linear_bubble;
extern const vf_family vf_raviart_thomas, vf_raviart_thomas_turned, vf_brezzi_douglas_marini,
    vf_brezzi_douglas_marini_turned, vf_nedelec;

/* An element as it is stored. An object. */
typedef struct vf_built_element {
  vf_object object;
  vf_element element;
  const vf_family *family;
  int order;
  vf_functionals *functionals;
  vf_polynomial_table *table;
  double *orientations[3];
} vf_built_element;

vf_built_element *vf_element_build(const vf_family *family, int order, vf_shape shape,
                                   int space_dim);

#endif
