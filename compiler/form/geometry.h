/* The geometry of a straight simplex, and the pull-back of functions through it, as nodes. */
#ifndef VFC_FORM_GEOMETRY_H
#define VFC_FORM_GEOMETRY_H

#include "compiler/form/graph.h"
#include "runtime/element/blocks.h"
#include "runtime/element/element.h"

/* Both tables are [reference axis][coordinate], and 0 beyond the dimensions. */
typedef struct vfc_geometry {
  vfc_graph *graph;
  int dim;
  vfc_scalar axes[3][3];
  vfc_scalar dual[3][3]; /* the gradients of the reference coordinates */
  vfc_scalar inverse_scale, measure;
} vfc_geometry;

/* In terms of the `axes` of vf_cell_arguments. */
vfc_geometry vfc_geometry_new(vfc_graph *graph, vf_shape shape, int space_dim);

enum { VFC_MOST_PULLED = 27 };

/* A sum of factors times derivatives of components on the reference cell. */
typedef struct vfc_pulled {
  int count;
  vf_operand operands[VFC_MOST_PULLED];
  vfc_scalar factors[VFC_MOST_PULLED];
} vfc_pulled;

/* A derivative of one of the element's components in space. With no element, the constant 1. */
vfc_pulled vfc_pull_back(const vfc_geometry *geometry, const vf_element *element, int component,
                         vf_derivative derivative);

#endif
