/* The built-in Green's functions as graphs. */
#ifndef VFC_EMIT_GREEN_H
#define VFC_EMIT_GREEN_H

#include "compiler/form/graph.h"
#include "runtime/script/bem.h"

typedef struct vfc_green {
  int count; /* of values; 0 if the runtime never needs this part of this family */
  int is_complex;
  vfc_complex values[3];
} vfc_green;

/* One part of one family's Green's function, for boundaries of dimension `dim`. */
vfc_green vfc_green_build(vfc_graph *graph, int dim, vf_green_family family, vf_green_part part);

#endif
