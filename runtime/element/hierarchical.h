/* Hierarchical elements, as their two constructions see them: on simplices and on boxes. */
#ifndef VF_ELEMENT_HIERARCHICAL_H
#define VF_ELEMENT_HIERARCHICAL_H

#include <stddef.h>

#include "runtime/core/object.h"
#include "runtime/element/element.h"

/* The spaces of the de Rham sequence. */
typedef enum vf_sobolev { VF_H1, VF_HCURL, VF_HDIV, VF_L2, VF_SOBOLEV_COUNT } vf_sobolev;

/* One shape function. */
typedef struct vf_mode {
  int dim, entity;
  int level;
  int is_gradient; /* of an H1 function of high order */
  int parity;      /* of an edge's: odd if it changes sign when the edge is reversed */
  int kind;        /* on a simplex: the formula */
  int index[3];    /* of the polynomials of one variable in it */
  int weights[3];  /* on a box: the factor of each component */
} vf_mode;

typedef struct vf_mode_list vf_mode_list;

/* An element, or one variant of it. */
typedef struct vf_mode_view {
  vf_element element;
  const vf_mode_list *list;
  int ranks[4]; /* of a simplex's vertices */
} vf_mode_view;

/* An object. In two dimensions, Hdiv has the modes of Hcurl, and turns their values. */
struct vf_mode_list {
  vf_object object;
  vf_shape shape;
  vf_sobolev space;
  int order, nograds;
  int is_nodal; /* P1 or P2 on a box, with Lagrange's polynomials */
  int count;
  size_t capacity;
  vf_mode *modes;
  unsigned char *levels;
  vf_sample *samples;
  double *orientations[3];
  vf_mode_view views[];
};

/* Appends a mode, unless it is a gradient that the list leaves out. */
void vf_mode_add(vf_mode_list *list, vf_mode mode);

/* Each appends the modes of `place`, which has its entity and level set. */
void vf_simplex_modes(vf_mode_list *list, vf_mode place);
void vf_box_modes(vf_mode_list *list, vf_mode place);

void vf_simplex_evaluate(const vf_element *element, vf_derivative derivative, int count,
                         const double *points, double *values);
void vf_box_evaluate(const vf_element *element, vf_derivative derivative, int count,
                     const double *points, double *values);

/* Fills to_local[orientation][row][column] for the `count` modes of a hexahedron's face. */
void vf_box_face_orientations(const vf_mode_list *list, const vf_mode *modes, long count,
                              double *to_local);

/* The script's name for each space. */
extern const char *const vf_sobolev_names[VF_SOBOLEV_COUNT];

/* NULL where the space has no meaning. */
const vf_element *vf_hierarchical(vf_sobolev space, vf_shape shape, int order, int nograds);

/* P0, P1 or P2 on a quadrilateral or a hexahedron: of that degree along each axis. */
const vf_element *vf_box_lagrange(vf_shape shape, int order);

#endif
