/* Measures from Jacobians; for facets, by Nanson's formula. */
#include "runtime/assemble/measure.h"

#include "runtime/assemble/lanes.h"
#include "runtime/mesh/geometry.h"

/* The normal of a facet of the reference cell, as long as the facet is large. */
static void reference_area(const vf_shape_info *shape, int facet, double area[3]) {
  const vf_shape_info *side = &vf_shapes[shape->facet_shape];
  const int *corners = shape->facets[facet];
  double first[3], last[3] = {0, 0, 1};
  vf_subtract3(shape->vertices[corners[1]], shape->vertices[corners[0]], first);
  if (side->dim == 2)
    vf_subtract3(shape->vertices[corners[side->vertex_count - 1]], shape->vertices[corners[0]],
                 last);
  vf_cross3(first, last, area);
  for (int r = 0; r < 3; r++)
    area[r] *= side->measure;
}

VF_VECTORISED void vf_measure_places(vf_places *places, int point, vf_lanes measures) {
  const vf_frame *frame = vf_places_frame_at(places, point);
  const vf_shape_info *shape = &vf_shapes[places->mesh->shape];
  int facet = places->facets ? places->facets[0] : -1;
  if (facet < 0 || frame->dim == 1) {
    VF_FOR_LANES measures[lane] = facet < 0 ? shape->measure / frame->density[lane] : 1;
    return;
  }
  double area[3];
  reference_area(shape, facet, area);
  vf_lanes squares = {0};
  for (int axis = 0; axis < frame->space_dim; axis++) {
    vf_lanes normal = {0};
    for (int r = 0; r < frame->dim; r++)
      VF_FOR_LANES normal[lane] += area[r] * frame->inverse[r][axis][lane];
    VF_FOR_LANES squares[lane] += normal[lane] * normal[lane];
  }
  VF_FOR_LANES measures[lane] = sqrt(squares[lane]) / frame->density[lane];
}
