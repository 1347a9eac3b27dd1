/* Frontal Delaunay insertion. Each node in turn raises an ideal triangle on its short edges
 * wherever the triangle there is still large, so rows of nodes grow inwards from the segments.
 * Edges that stay long where the rows meet are then halved. A candidate that would crowd a node or
 * a segment is dropped, which bounds the number of nodes. */
#include "runtime/mesh/mesher/fill.h"

#include "runtime/mesh/mesher/predicates.h"

/* Gauged lengths, as multiples of the spacing. The front's wide clearance stops rows that converge
 * from packing ever closer. */
#define LONGEST_BASE 1.4
#define LARGEST_RADIUS 0.72
#define FRONT_CLEARANCE 0.9
#define SNAP_DISTANCE 0.2
#define LONGEST_EDGE 1.65
#define MIDDLE_CLEARANCE 0.72

/* A front that faces a wide void flips edges all across it at each step. A few early nodes, this
 * far apart, keep the voids small. */
#define SCAFFOLD_EDGE 48.0
#define SCAFFOLD_CLEARANCE 14.0

/* The cotangent of the widest angle, about 125 degrees, under which a node may see a segment. */
#define WIDEST_VIEW (-0.7)

enum { DEEPEST_CAVITY = 48 };

typedef struct filler {
  vf_triangulation *net;
  const vf_background *background;
  double spacing;
} filler;

typedef struct candidate {
  vf_node node;
  vf_place place;
} candidate;

/* Finds the place and the gauge for the candidate's position, walking from its last place. */
static bool settle(const filler *work, candidate *new) {
  new->place = vf_walk(work->net, new->place.corner, new->node.x, true);
  if (!vf_is_vacant(work->net, new->place))
    return false;
  if (work->background)
    vf_sample_background(work->background, &new->node);
  else
    new->node.gauge = vf_interpolate_size(work->net, new->place.corner, new->node.x);
  return true;
}

static bool is_within(const vf_node *a, const vf_node *b, double distance) {
  vf_gauged edge = vf_gauge(vf_tensor_blend(a->gauge, 0.5, b->gauge), a->x, b->x);
  return vf_gauged_dot(edge, edge) < distance * distance;
}

/* Looks through the corner's edge, at the nodes and segments that would become neighbours. */
static bool is_crowded_beyond(const vf_triangulation *net, int corner, const vf_node *node,
                              double clearance, int depth) {
  const double *a = vf_node_at(net, vf_next(corner))->x;
  const double *b = vf_node_at(net, vf_previous(corner))->x;
  if (net->corners[corner].segment != VF_NONE) {
    vf_gauged to_a = vf_gauge(node->gauge, node->x, a), to_b = vf_gauge(node->gauge, node->x, b);
    return vf_gauged_dot(to_a, to_b) < WIDEST_VIEW * fabs(vf_gauged_cross(to_a, to_b));
  }
  int beyond = net->corners[corner].across;
  const vf_node *far = vf_node_at(net, beyond);
  if (depth == DEEPEST_CAVITY || !vf_is_illegal(node->gauge, node->x, a, b, far->x))
    return false;
  if (is_within(node, far, clearance))
    return true;
  if (vf_double_area(node->x, a, far->x) <= 0 || vf_double_area(node->x, far->x, b) <= 0)
    return false;
  return is_crowded_beyond(net, vf_next(beyond), node, clearance, depth + 1) ||
         is_crowded_beyond(net, vf_previous(beyond), node, clearance, depth + 1);
}

static void insert(const filler *work, const candidate *new) {
  vf_insert(work->net, vf_add_node(work->net, new->node), new->place, false);
}

static bool insert_if_clear(const filler *work, const candidate *new, double clearance) {
  int first = new->place.corner - new->place.corner % 3;
  clearance *= work->spacing;
  for (int i = 0; i < 3; i++)
    if (is_within(&new->node, vf_node_at(work->net, first + i), clearance))
      return false;
  for (int i = 0; i < 3; i++)
    if (is_crowded_beyond(work->net, first + i, &new->node, clearance, 0))
      return false;
  insert(work, new);
  return true;
}

/* Moves the candidate to a vertex of its background cell, if one is near. */
static void snap_to_background(const filler *work, candidate *new) {
  const vf_mesh *mesh = work->background->mesh;
  double nearest = SNAP_DISTANCE * work->spacing;
  candidate snapped = *new;
  bool found = false;
  for (int i = 0; i < 3; i++) {
    long vertex = mesh->cells[3L * new->node.cell + i];
    const double *x = &mesh->points[2 * vertex];
    double distance = vf_gauge_length(new->node.gauge, new->node.x, x);
    if (distance < nearest) {
      nearest = distance;
      snapped.node.x[0] = x[0];
      snapped.node.x[1] = x[1];
      snapped.node.gauge = work->background->gauges[vertex];
      found = true;
    }
  }
  if (found)
    snapped.place = vf_walk(work->net, new->place.corner, snapped.node.x, true);
  if (found && vf_is_vacant(work->net, snapped.place))
    *new = snapped;
}

/* The apex of the ideal triangle on the corner's edge, but no further out than the centre of the
 * present triangle's circle. False if the edge is long or the triangle is small enough. */
static bool find_apex(const filler *work, int corner, vf_tensor gauge, double apex[2]) {
  const double *a = vf_node_at(work->net, vf_next(corner))->x;
  const double *b = vf_node_at(work->net, vf_previous(corner))->x;
  const double *c = vf_node_at(work->net, corner)->x;
  vf_gauged edge = vf_gauge(gauge, a, b);
  double square = vf_gauged_dot(edge, edge) / (work->spacing * work->spacing);
  if (square > LONGEST_BASE * LONGEST_BASE)
    return false;
  vf_gauged to_a = vf_gauge(gauge, c, a), to_b = vf_gauge(gauge, c, b);
  /* Heights are in units of the edge. */
  double centre = vf_gauged_dot(to_a, to_b) / (2 * fabs(vf_gauged_cross(to_a, to_b)));
  if (!(centre > 0 && square * (centre * centre + 0.25) > LARGEST_RADIUS * LARGEST_RADIUS))
    return false;
  vf_gauge_apex(gauge, a, b, fmin(centre, sqrt(1 / square - 0.25)), apex);
  return isfinite(apex[0] + apex[1]);
}

static bool raise_triangle(const filler *work, int corner) {
  const vf_node *a = vf_node_at(work->net, vf_next(corner));
  vf_tensor gauge =
      vf_tensor_blend(a->gauge, 0.5, vf_node_at(work->net, vf_previous(corner))->gauge);
  double apex[2];
  if (!find_apex(work, corner, gauge, apex))
    return false;
  candidate new = {.node = {.x = {apex[0], apex[1]}, .cell = a->cell}, .place.corner = corner};
  if (!settle(work, &new))
    return false;
  /* The new edges are measured half by the gauge at their far end, which is known only now. */
  gauge = vf_tensor_blend(gauge, 0.5, new.node.gauge);
  if (!find_apex(work, corner, gauge, new.node.x) || !settle(work, &new))
    return false;
  if (work->background && work->background->keep_vertices)
    snap_to_background(work, &new);
  return insert_if_clear(work, &new, FRONT_CLEARANCE);
}

/* Tries the edges at a node, and tells whether one of them gave a new node. */
static bool grow_at(const filler *work, int node) {
  const vf_triangulation *net = work->net;
  int first = net->nodes[node].corner, corner = first;
  do {
    if (vf_is_meshed(net, corner) &&
        (raise_triangle(work, vf_previous(corner)) || raise_triangle(work, vf_next(corner))))
      return true;
    corner = vf_swing(net, corner);
  } while (corner != first);
  return false;
}

/* Surrounds the nodes from `first` on, new ones too. */
static void advance_front(const filler *work, int first) {
  for (int node = first; node < work->net->node_count; node++) {
    bool growing = work->net->nodes[node].kind != VF_NODE_FRAME;
    while (growing)
      growing = grow_at(work, node);
  }
}

/* The candidate on the corner's edge that halves its gauged length, if that exceeds `longest`. */
static bool find_middle(const filler *work, int corner, double longest, candidate *new) {
  const vf_node *a = vf_node_at(work->net, vf_next(corner));
  const vf_node *b = vf_node_at(work->net, vf_previous(corner));
  if (is_within(a, b, longest * work->spacing))
    return false;
  double at_a = sqrt(vf_gauge_length(a->gauge, a->x, b->x));
  double at_b = sqrt(vf_gauge_length(b->gauge, a->x, b->x));
  double share = at_b / (at_a + at_b);
  *new = (candidate){.node.cell = a->cell, .place.corner = corner};
  for (int axis = 0; axis < 2; axis++)
    new->node.x[axis] = a->x[axis] + share *(b->x[axis] - a->x[axis]);
  return settle(work, new);
}

/* Tells whether any edge was halved. */
static bool halve_long_edges(const filler *work, double longest, double clearance) {
  int before = work->net->node_count;
  for (int corner = 0; corner < work->net->corner_count; corner++) {
    candidate new;
    if (vf_is_free_edge(work->net, corner) && find_middle(work, corner, longest, &new))
      insert_if_clear(work, &new, clearance);
  }
  return work->net->node_count > before;
}

static void split_chords(const filler *work) {
  const vf_triangulation *net = work->net;
  for (int corner = 0; corner < net->corner_count; corner++) {
    candidate new;
    if (vf_is_free_edge(net, corner) &&
        vf_node_at(net, vf_next(corner))->kind == VF_NODE_ON_SEGMENT &&
        vf_node_at(net, vf_previous(corner))->kind == VF_NODE_ON_SEGMENT &&
        find_middle(work, corner, 0, &new))
      insert(work, &new);
  }
}

void vf_fill(vf_triangulation *net, const vf_filling *filling) {
  const filler work = {net, filling->background, filling->spacing};
  if (filling->background)
    vf_make_delaunay(net, false);
  halve_long_edges(&work, SCAFFOLD_EDGE, SCAFFOLD_CLEARANCE);
  int surrounded = 0;
  do {
    advance_front(&work, surrounded);
    surrounded = net->node_count;
    if (filling->background)
      vf_make_delaunay(net, false);
  } while (halve_long_edges(&work, LONGEST_EDGE, MIDDLE_CLEARANCE));
  if (filling->split_chords)
    split_chords(&work);
  vf_smooth(net, filling);
  if (filling->split_chords)
    split_chords(&work); /* flips may have brought some back */
}
