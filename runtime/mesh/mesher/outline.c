/* Finds the curves of a mesh, and points on them. */
#include "runtime/mesh/mesher/outline.h"

#include "runtime/core/memory.h"
#include "runtime/mesh/mesher/predicates.h"

#include <string.h>

#define FLAT_ANGLE 1e-7

/* An edge that is this many times longer than the next is taken to be straight. */
#define STRAIGHT_RATIO 4

typedef struct edge {
  int from, to, label;
  vf_part sides[2];
  double direction[2], length;
  bool traced;
} edge;

typedef struct joint {
  int degree, arriving, leaving;
  bool flat, corner;
} joint;

typedef struct tracer {
  const vf_mesh *mesh;
  edge *edges;
  int edge_count;
  joint *joints; /* [vertex] */
  bool *taken;   /* [side] */
} tracer;

static void destroy(void *self) {
  vf_outline *outline = self;
  vf_free(outline->curves);
  vf_free(outline->guides);
  vf_free(outline->stations);
}

/* The edge runs with the side's cell on its left. */
static void add_edge(tracer *trace, int side, int label) {
  const vf_mesh *mesh = trace->mesh;
  if (trace->taken[side])
    return;
  int across = vf_mesh_neighbours(mesh)[side];
  edge new = {.from = mesh->cells[vf_next(side)], .to = mesh->cells[vf_previous(side)]};
  new.label = label;
  new.sides[0] = (vf_part){true, mesh->regions[side / 3]};
  trace->taken[side] = true;
  if (across >= 0) {
    new.sides[1] = (vf_part){true, mesh->regions[across / 3]};
    trace->taken[across] = true;
  }
  vf_flat_edge(mesh, new.from, new.to, new.direction);
  new.length = vf_distance(vf_flat_point(mesh, new.from), vf_flat_point(mesh, new.to));
  new.direction[0] /= new.length;
  new.direction[1] /= new.length;
  trace->joints[new.from].degree++;
  trace->joints[new.to].degree++;
  trace->joints[new.from].leaving = trace->joints[new.to].arriving = trace->edge_count;
  trace->edges[trace->edge_count++] = new;
}

static bool bounds_region(const vf_mesh *mesh, const int *across, int side) {
  return across[side] < 0 || mesh->regions[side / 3] < mesh->regions[across[side] / 3];
}

/* Labelled inner edges keep their direction, since it decides their normal. */
static void gather_edges(tracer *trace) {
  const vf_mesh *mesh = trace->mesh;
  const int *across = vf_mesh_neighbours(mesh), *sides = vf_mesh_boundary_sides(mesh);
  long most = mesh->boundary_count;
  for (int side = 0; side < 3 * mesh->cell_count; side++)
    most += bounds_region(mesh, across, side);
  trace->edges = vf_scratch(most, sizeof *trace->edges);
  trace->taken = vf_scratch_zeroed(3L * mesh->cell_count, sizeof *trace->taken);
  trace->joints = vf_scratch(mesh->vertex_count, sizeof *trace->joints);
  for (int vertex = 0; vertex < mesh->vertex_count; vertex++)
    trace->joints[vertex] = (joint){.arriving = VF_NONE, .leaving = VF_NONE};
  for (int element = 0; element < mesh->boundary_count; element++) {
    int side = sides[element];
    if (across[side] >= 0 && mesh->cells[vf_next(side)] != *vf_mesh_boundary_element(mesh, element))
      side = across[side];
    add_edge(trace, side, mesh->boundary_labels[element]);
  }
  for (int side = 0; side < 3 * mesh->cell_count; side++)
    if (bounds_region(mesh, across, side))
      add_edge(trace, side, 0);
}

static void classify(const tracer *trace, joint *at, double corner_angle) {
  at->corner = at->degree != 2 || at->arriving == VF_NONE || at->leaving == VF_NONE;
  if (at->corner)
    return;
  const edge *in = &trace->edges[at->arriving], *out = &trace->edges[at->leaving];
  double angle = atan2(fabs(vf_double_area((double[]){0, 0}, in->direction, out->direction)),
                       in->direction[0] * out->direction[0] + in->direction[1] * out->direction[1]);
  at->corner = in->label != out->label || angle > corner_angle + FLAT_ANGLE;
  at->flat = !at->corner && angle < FLAT_ANGLE;
}

static void share_corners(const tracer *trace, const vf_twins *twins) {
  /* Closed curves must start at matching vertices too. */
  for (int i = 0; i < twins->count; i++)
    if (i == 0 || twins->items[i].vertices[0][0] != twins->items[i - 1].vertices[0][1])
      trace->joints[twins->items[i].vertices[0][0]].corner = true;
  for (bool changed = true; changed;) {
    changed = false;
    for (int k = 0; k < 2 * twins->count; k++) {
      joint *a = &trace->joints[twins->items[k / 2].vertices[0][k % 2]];
      joint *b = &trace->joints[twins->items[k / 2].vertices[1][k % 2]];
      if (a->corner != b->corner)
        a->corner = b->corner = changed = true;
    }
  }
}

static bool ends_straight(const joint *at) { return at->flat || at->corner; }

/* A slight bend between two straight stretches is a corner too. */
static void find_corners(const tracer *trace, double corner_angle, const vf_twins *twins) {
  joint *joints = trace->joints;
  for (int i = 0; i < trace->edge_count; i++) {
    classify(trace, &joints[trace->edges[i].from], corner_angle);
    classify(trace, &joints[trace->edges[i].to], corner_angle);
  }
  for (int i = 0; i < trace->edge_count; i++) {
    joint *at = &joints[trace->edges[i].to];
    if (!at->corner && !at->flat)
      at->corner = ends_straight(&joints[trace->edges[i].from]) &&
                   ends_straight(&joints[trace->edges[at->leaving].to]);
  }
  if (twins)
    share_corners(trace, twins);
}

static void normalise(double vector[2]) {
  double length = sqrt(vector[0] * vector[0] + vector[1] * vector[1]);
  vector[0] /= length;
  vector[1] /= length;
}

/* That of the circle through the vertex and its neighbours, unless a straight stretch ends here. */
static void smooth_tangent(const tracer *trace, int vertex, double tangent[2]) {
  const edge *in = &trace->edges[trace->joints[vertex].arriving];
  const edge *out = &trace->edges[trace->joints[vertex].leaving];
  double weights[2] = {out->length, in->length};
  if (trace->joints[in->from].flat || in->length > STRAIGHT_RATIO * out->length)
    weights[1] = 0;
  else if (trace->joints[out->to].flat || out->length > STRAIGHT_RATIO * in->length)
    weights[0] = 0;
  for (int axis = 0; axis < 2; axis++)
    tangent[axis] = weights[0] * in->direction[axis] + weights[1] * out->direction[axis];
  normalise(tangent);
}

/* At a corner, the mirror image of the tangent at the edge's other end, as on a circle. */
static void find_tangent(const tracer *trace, const edge *along, int vertex, double tangent[2]) {
  int other = along->from + along->to - vertex;
  if (!trace->joints[vertex].corner) {
    smooth_tangent(trace, vertex, tangent);
  } else if (trace->joints[other].corner) {
    memcpy(tangent, along->direction, sizeof along->direction);
  } else {
    smooth_tangent(trace, other, tangent);
    double cosine = tangent[0] * along->direction[0] + tangent[1] * along->direction[1];
    for (int axis = 0; axis < 2; axis++)
      tangent[axis] = 2 * cosine * along->direction[axis] - tangent[axis];
  }
}

static void add_guide(const tracer *trace, vf_outline *outline, const edge *along, int vertex,
                      double arc) {
  const double *x = vf_flat_point(trace->mesh, vertex);
  vf_guide *guide = &outline->guides[outline->guide_count++];
  *guide = (vf_guide){.x = {x[0], x[1]}, .arc = arc};
  find_tangent(trace, along, vertex, guide->tangent);
  outline->stations[outline->station_count++] = (vf_station){arc, vertex};
}

/* Adds the curve that holds the edge. One without corners starts with that edge. */
static void trace_curve(const tracer *trace, vf_outline *outline, edge *held) {
  edge *along = held;
  while (!trace->joints[along->from].corner) {
    along = &trace->edges[trace->joints[along->from].arriving];
    if (along == held)
      break;
  }
  int first = outline->guide_count;
  double arc = 0;
  add_guide(trace, outline, along, along->from, arc);
  while (!along->traced) {
    along->traced = true;
    arc += along->length;
    add_guide(trace, outline, along, along->to, arc);
    if (!trace->joints[along->to].corner)
      along = &trace->edges[trace->joints[along->to].leaving];
  }
  int count = outline->guide_count - first;
  outline->curves[outline->curve_count++] =
      (vf_curve){held->label, {held->sides[0], held->sides[1]}, first, count, first, count};
}

const vf_outline *vf_outline_of(const vf_mesh *mesh, double corner_angle, const vf_twins *twins) {
  const vf_outline *inherited = (const vf_outline *)mesh->outline;
  if (inherited && inherited->corner_angle == corner_angle && !twins)
    return inherited;
  vf_outline *outline = vf_object_new(sizeof *outline, destroy);
  long mark = vf_mark();
  tracer trace = {.mesh = mesh};
  gather_edges(&trace);
  find_corners(&trace, corner_angle, twins);
  outline->corner_angle = corner_angle;
  outline->curves = vf_allocate(trace.edge_count, sizeof *outline->curves);
  outline->guides = vf_allocate(2L * trace.edge_count, sizeof *outline->guides);
  outline->stations = vf_allocate(2L * trace.edge_count, sizeof *outline->stations);
  for (int i = 0; i < trace.edge_count; i++)
    if (!trace.edges[i].traced)
      trace_curve(&trace, outline, &trace.edges[i]);
  vf_unwind(mark);
  return outline;
}

vf_outline *vf_outline_vacated(const vf_outline *outline) {
  vf_outline *copy = vf_object_new(sizeof *copy, destroy);
  copy->corner_angle = outline->corner_angle;
  copy->curve_count = outline->curve_count;
  copy->guide_count = outline->guide_count;
  copy->curves = vf_duplicate(outline->curves, outline->curve_count, sizeof *outline->curves);
  copy->guides = vf_duplicate(outline->guides, outline->guide_count, sizeof *outline->guides);
  return copy;
}

/* The cubic is written as the chord plus a bulge, so a side along an axis stays exactly on it. */
vf_guide vf_curve_at(const vf_outline *outline, const vf_curve *curve, double arc) {
  const vf_guide *a = &outline->guides[curve->first_guide], *b = a + curve->guide_count - 1;
  while (b - a > 1) {
    const vf_guide *middle = a + (b - a) / 2;
    *(middle->arc <= arc ? &a : &b) = middle;
  }
  double length = vf_distance(a->x, b->x), s = (arc - a->arc) / (b->arc - a->arc);
  vf_guide point = {.arc = arc};
  for (int axis = 0; axis < 2; axis++) {
    double chord = b->x[axis] - a->x[axis];
    double start = length * a->tangent[axis] - chord, end = length * b->tangent[axis] - chord;
    point.x[axis] = a->x[axis] + s * (chord + (1 - s) * ((1 - s) * start - s * end));
    point.tangent[axis] = chord + (1 - s) * (1 - 3 * s) * start - s * (2 - 3 * s) * end;
  }
  normalise(point.tangent);
  return point;
}
