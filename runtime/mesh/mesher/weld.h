/* Joins polylines where their points meet. */
#ifndef VF_MESHER_WELD_H
#define VF_MESHER_WELD_H

#include "runtime/mesh/mesher/polyline.h"

#include <stdbool.h>

typedef struct vf_link {
  int vertices[2];
  int line;
  const vf_polyline_point *end; /* the second of its points */
} vf_link;

/* Vertices and links come in the order of the lines; the first point to arrive gives a vertex its
 * position and label. No link has one vertex at both ends. */
typedef struct vf_welded {
  int vertex_count, link_count;
  const vf_polyline_point **vertices;
  vf_link *links;
} vf_welded;

/* Points that agree to rounding become one. A loose end then joins a point within a twentieth of
 * the shortest segment; with `coarsely`, all points that near become one. The cleanup stack owns
 * the tables. */
vf_welded vf_weld(const vf_polyline *lines, int line_count, bool coarsely);

#endif
