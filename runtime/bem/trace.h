/* One end of a double integral: panels, and a space's functions as polynomials on them. */
#ifndef VF_BEM_TRACE_H
#define VF_BEM_TRACE_H

#include "runtime/bem/nodes.h"
#include "runtime/bem/rules/simplex.h"
#include "runtime/space/space.h"

/* A cell of the mesh of integration, or a point where a potential is wanted. The centre, the
 * measure and the normal are those of the flat simplex with its corners. */
typedef struct vf_panel {
  double centre[3], radius, measure;
  vf_simplex corners;
  double normal[3];
  int cell;
  const double *map; /* of a curved cell, for bent.h; else NULL */
  double bulge;      /* how far that strays from the flat simplex */
} vf_panel;

/* A channel is a scalar that the integrand takes from a function, such as a component of its curl.
 * It sums derivatives of components, each times a sign and perhaps a component of the normal. */
typedef struct vf_channel {
  int count;
  struct vf_summand {
    int component;
    vf_derivative derivative;
    int sign;
    int normal_axis; /* or -1 */
  } summands[3];
} vf_channel;

vf_channel vf_channel_of(int component, vf_derivative derivative);
int vf_channels_agree(const vf_channel *a, const vf_channel *b);

/* The index of a channel in a list, to which it is added if it is new. */
int vf_channel_index(vf_channel *list, int *count, vf_channel channel);

/* The cells of a curve or a surface that an integral covers. */
typedef struct vf_region {
  const vf_mesh *mesh;
  const vf_array *labels; /* the regions of those cells, or NULL for all */
} vf_region;

/* A space as a part of a composite one. */
typedef struct vf_placed_space {
  const vf_space *space;
  int first_dof;
} vf_placed_space;

/* The cleanup stack owns a trace. */
typedef struct vf_trace {
  const vf_mesh *mesh; /* of the panels' cells; NULL for points */
  long panel_count;
  vf_panel *panels;
  double radius; /* the largest */

  /* Of curved panels. Their stretch is in the coefficients, or else it weighs each point. */
  double curvature; /* about the largest; 0 if there are none */
  vf_nodes map_nodes;
  int weighs_points;

  vf_nodes nodes;
  int element_degree;  /* of the functions, which their derivatives may be below */
  int has_derivatives; /* then a function may have mean 0, and its far field cancels in part */
  int channel_count, shape_count;
  double *coefficients;    /* [panel][channel][shape][node] */
  long coefficient_stride; /* between panels; 0 if the shapes are the nodes' own polynomials */

  /* Assembly data. Shape s = panel * shape_count + i has the shares from share_start[s] on. */
  long *share_start;
  vf_share *shares;

  /* The panels on which each unknown lives, for those from `first_dof` on. */
  int first_dof, dof_count;
  long *support_start;
  int *support;
} vf_trace;

/* The space may be on the region's mesh, on a copy or a refinement of it, on a mesh that it
 * refines, or on a volume whose facets are its cells. Components count within the space. */
vf_trace *vf_trace_on_region(vf_region region, vf_placed_space placed, int channel_count,
                             const vf_channel *channels);

/* Panels of dimension 0, whose shares interpolate `count` components in the space. */
vf_trace *vf_trace_at_points(vf_placed_space placed, int first_component, int count);

/* For those two: makes one shape for each channel and node, and lists the supports of a trace that
 * has its shares. */
void vf_trace_use_nodes_as_shapes(vf_trace *trace);
void vf_trace_find_supports(vf_trace *trace, vf_placed_space placed);

/* Consecutive unknowns in some order of all of them. */
typedef struct vf_span {
  const int *dofs;   /* [place] */
  const int *places; /* [unknown] */
  int begin, count;
} vf_span;

/* The index of an unknown in a span, or -1. */
static inline int vf_span_index(const vf_span *span, int dof) {
  int index = span->places[dof] - span->begin;
  return index >= 0 && index < span->count ? index : -1;
}

/* The panels on which a span's unknowns live, in the span's order. The cleanup stack owns them. */
int *vf_trace_panels_of(const vf_trace *trace, const vf_span *span, long *count);

#endif
