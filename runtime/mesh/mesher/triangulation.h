/* The mesher's working triangulation.
 *
 * The caller adds nodes and segments, connects them, says which of the parts that the segments
 * enclose belong to the domain, perhaps fills those with more nodes, and takes the mesh. A frame of
 * three far nodes surrounds everything, so every other node has a closed ring of triangles. */
#ifndef VF_MESHER_TRIANGULATION_H
#define VF_MESHER_TRIANGULATION_H

#include "runtime/mesh/mesh.h"
#include "runtime/mesh/mesher/tensor.h"

#include <stdbool.h>
#include <stddef.h>

enum { VF_NONE = -1 };

typedef enum vf_node_kind {
  VF_NODE_FREE,
  VF_NODE_PINNED,
  VF_NODE_ON_SEGMENT,
  VF_NODE_FRAME
} vf_node_kind;

typedef struct vf_node {
  double x[2];
  vf_tensor gauge;
  int corner; /* one of those at this node */
  int label;
  int cell; /* of the background mesh, near the node */
  vf_node_kind kind;
} vf_node;

/* Triangle t has the corners 3t, 3t + 1 and 3t + 2, anticlockwise. A corner also stands for the
 * edge that it faces, which runs from the next corner to the previous one. */
typedef struct vf_corner {
  int node;
  int across;  /* the corner that faces the same edge from its other side, or VF_NONE */
  int segment; /* that lies on the edge, or VF_NONE */
  int part;
} vf_corner;

/* An edge that the triangulation must have. */
typedef struct vf_segment {
  int nodes[2];
  int label;
  int source;      /* the caller's own number for it */
  bool hidden;     /* it is no boundary element of the mesh */
  bool may_repeat; /* an earlier segment between the same nodes */
  int parts[2];    /* to its left and to its right, once connected */
} vf_segment;

/* Triangles that no segment separates. Part 0 is the unbounded one. */
typedef struct vf_part {
  bool meshed;
  int region;
} vf_part;

typedef struct vf_triangulation {
  vf_object object;
  vf_node *nodes;
  vf_corner *corners;
  vf_segment *segments;
  vf_part *parts;
  int *pending; /* a work list */
  int node_count, corner_count, segment_count, part_count, pending_count;
  size_t node_capacity, corner_capacity, segment_capacity, pending_capacity;
} vf_triangulation;

/* Why nodes and segments cannot be connected. */
typedef struct vf_clash {
  int segments[2]; /* that cross or overlap; VF_NONE where a node on no segment is at fault */
  double x[2];
} vf_clash;

vf_triangulation *vf_triangulation_new(void);
vf_triangulation *vf_triangulation_copy(const vf_triangulation *net);

/* Both return the new index. */
int vf_add_node(vf_triangulation *net, vf_node node);
int vf_add_segment(vf_triangulation *net, vf_segment segment);

/* Builds the constrained Delaunay triangulation and finds its parts, none of them meshed yet. */
bool vf_connect(vf_triangulation *net, vf_clash *clash);

/* The mesh of the meshed parts, with the segments as its boundary, in their order. Its vertices
 * keep the order of the nodes or, with `renumber`, come near their neighbours. `vertex_of`, unless
 * NULL, receives the vertex of each node. */
vf_mesh *vf_triangulation_mesh(const vf_triangulation *net, bool renumber, int *vertex_of);

static inline int vf_next(int corner) { return corner % 3 == 2 ? corner - 2 : corner + 1; }
static inline int vf_previous(int corner) { return corner % 3 == 0 ? corner + 2 : corner - 1; }

/* The following corner at the same node, anticlockwise. */
static inline int vf_swing(const vf_triangulation *net, int corner) {
  return vf_next(net->corners[vf_next(corner)].across);
}

static inline vf_node *vf_node_at(const vf_triangulation *net, int corner) {
  return &net->nodes[net->corners[corner].node];
}

static inline bool vf_is_meshed(const vf_triangulation *net, int corner) {
  return net->parts[net->corners[corner].part].meshed;
}

/* Whether the corner stands for an edge inside the domain and on no segment. Of the two corners
 * that face such an edge, one does. */
static inline bool vf_is_free_edge(const vf_triangulation *net, int corner) {
  return net->corners[corner].across > corner && net->corners[corner].segment == VF_NONE &&
         vf_is_meshed(net, corner);
}

/* Whether, for the gauge, the angles at p and q across the edge ab exceed a half turn. */
static inline bool vf_is_illegal(vf_tensor gauge, const double p[2], const double a[2],
                                 const double b[2], const double q[2]) {
  vf_gauged pa = vf_gauge(gauge, p, a), pb = vf_gauge(gauge, p, b);
  vf_gauged qa = vf_gauge(gauge, q, a), qb = vf_gauge(gauge, q, b);
  double at_p = vf_gauged_dot(pa, pb) * vf_gauged_cross(qb, qa);
  double at_q = vf_gauged_dot(qa, qb) * vf_gauged_cross(pa, pb);
  return at_p + at_q < -1e-9 * (fabs(at_p) + fabs(at_q));
}

void vf_push_pending(vf_triangulation *net, int item);

/* Whether the two triangles at the corner's edge form a strictly convex quadrilateral. */
bool vf_can_flip(const vf_triangulation *net, int corner);

/* Replaces the corner's edge by the other diagonal. The corner stays at its node, and the new edge
 * is that of the next corner. */
void vf_flip(vf_triangulation *net, int corner);

typedef enum vf_place_kind {
  VF_PLACE_INSIDE,  /* the triangle of the corner */
  VF_PLACE_ON_EDGE, /* of the corner */
  VF_PLACE_ON_NODE, /* of the corner */
  VF_PLACE_UNREACHED
} vf_place_kind;

typedef struct vf_place {
  vf_place_kind kind;
  int corner;
} vf_place;

/* Walks to x from the triangle of `corner`. A fenced walk crosses no segment and is short. */
vf_place vf_walk(const vf_triangulation *net, int corner, const double x[2], bool fenced);

/* Whether a node may go there: inside a triangle, or on an edge that is no segment. */
bool vf_is_vacant(const vf_triangulation *net, vf_place place);

/* Puts a node in a vacant place and flips the edges around it: to Delaunay's rule for the node's
 * gauge, or with `exactly` for plain distance. */
void vf_insert(vf_triangulation *net, int node, vf_place place, bool exactly);

/* Flips edges until all follow Delaunay's rule: for the mean gauge of their four nodes, or with
 * `exactly` for plain distance. Gauges that differ may never agree, so that work is bounded. */
void vf_make_delaunay(vf_triangulation *net, bool exactly);

#endif
