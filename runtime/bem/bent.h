/* Curved panels. Each keeps its map and the map's derivatives at the nodes of the mesh's order. */
#ifndef VF_BEM_BENT_H
#define VF_BEM_BENT_H

#include "runtime/bem/trace.h"

enum { VF_MOST_FRAMES = 32 };

/* A curved panel at some points, as [axis][point]. */
typedef struct vf_frames {
  double offsets[3][VF_MOST_FRAMES]; /* from the first corner */
  double normals[3][VF_MOST_FRAMES];
  double stretches[VF_MOST_FRAMES]; /* of the measure, over that of the flat panel */
} vf_frames;

/* Gives the curved cells among a trace's flat panels their maps, and radii that hold them. */
void vf_trace_bend(vf_trace *trace);

/* Coordinate k of point p is barycentric[k * stride + p]. */
void vf_panel_frames(const vf_trace *trace, const vf_panel *panel, long count, long stride,
                     const double *barycentric, vf_frames *frames);

/* One point of any panel. */
void vf_panel_point(const vf_trace *trace, const vf_panel *panel, const double barycentric[3],
                    double x[3]);

#endif
