/* What a kernel may ask for at each point. The compiler and the runtime share this list.
 *
 * Generated code includes this header: it must need no system header. */
#ifndef VF_ELEMENT_INPUT_H
#define VF_ELEMENT_INPUT_H

#include "runtime/element/derivative.h"

typedef enum vf_input_kind {
  VF_INPUT_X,           /* x, y, z by component */
  VF_INPUT_NORMAL,      /* N */
  VF_INPUT_CELL_NORMAL, /* Ns, Nt */
  VF_INPUT_TANGENT,     /* Tl */
  VF_INPUT_LABEL,       /* label */
  VF_INPUT_REGION,      /* region */
  VF_INPUT_CELL,        /* nuTriangle, nuTet */
  VF_INPUT_FACET,       /* nuEdge, nuFace */
  VF_INPUT_DIAMETER,    /* hTriangle */
  VF_INPUT_LENGTH,      /* lenEdge */
  VF_INPUT_AREA,        /* area */
  VF_INPUT_VOLUME,      /* volume */
  VF_INPUT_FACET_CELLS, /* nTonEdge, nElementonB */
  VF_INPUT_FACET_SIGN,  /* edgeOrientation */
  VF_INPUT_INNER_FACET, /* InternalEdge */
  VF_INPUT_OUTER_FACET, /* BoundaryEdge */
  VF_INPUT_FUNCTION,    /* a component and derivative of functions[slot] */
  VF_INPUT_CALLBACK,    /* callbacks[slot], run at each point in turn, with vf_here set */
  VF_INPUT_AT,          /* children[slot + 1] at the three coordinates that children[slot] gives */
  VF_INPUT_CONVECT,     /* children[slot + 1] at the end of the path that children[slot] gives as
                           three velocities and a time */
  VF_INPUT_SEPARATION   /* in a pair kernel: the test point less the trial point, by component */
} vf_input_kind;

/* Where a value is taken: here, across the facet (0 if nothing is there), or at the trial point of
 * a double integral. */
typedef enum vf_side { VF_SIDE_HERE, VF_SIDE_OTHER, VF_SIDE_SOURCE } vf_side;

typedef struct vf_input {
  vf_input_kind kind;
  vf_side side;
  int slot, component;
  vf_derivative derivative;
  int imaginary; /* 1 for the imaginary part */
} vf_input;

#endif
