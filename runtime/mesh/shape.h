/* Reference cells. Simplices are numbered as in FreeFEM: facet i is opposite vertex i, except on a
 * segment, where facet i is vertex i. */
#ifndef VF_MESH_SHAPE_H
#define VF_MESH_SHAPE_H

typedef enum vf_shape {
  VF_POINT,
  VF_SEGMENT,
  VF_TRIANGLE,
  VF_QUADRILATERAL,
  VF_TETRAHEDRON,
  VF_HEXAHEDRON,
  VF_SHAPE_COUNT
} vf_shape;

typedef struct vf_shape_info {
  const char *name;
  int dim, vertex_count, edge_count, facet_count;
  vf_shape facet_shape;
  double measure;
  double vertices[8][3]; /* a simplex has the origin and then the unit vectors */
  int edges[12][2];
  int facets[6][4];
} vf_shape_info;

extern const vf_shape_info vf_shapes[VF_SHAPE_COUNT];

#endif
