/* The points of one border, or of one copy of a multi-border.
 *
 * Generated code includes this header: it must need no system header. */
#ifndef VF_MESHER_POLYLINE_H
#define VF_MESHER_POLYLINE_H

typedef struct vf_polyline_point {
  double x[3];
  int label;
  int segment_label, segment_region; /* of the segment that ends here */
} vf_polyline_point;

/* The points follow the border's parameter. */
typedef struct vf_polyline {
  const char *name;
  int reversed; /* the count was not positive: the domain is on the right */
  int point_count;
  const vf_polyline_point *points;
} vf_polyline;

#endif
