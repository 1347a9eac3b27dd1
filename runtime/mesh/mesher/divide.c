/* Divides the curves of an outline by a gauge, and encloses the domain with the new edges.
 *
 * A position on a curve is the index of a station plus a share of the way to the next. */
#include "runtime/core/error.h"
#include "runtime/core/memory.h"
#include "runtime/mesh/mesher/outline.h"

/* The gauged lengths of an old edge, by the gauges at its two ends. */
typedef struct stretch {
  double ends[2];
} stretch;

typedef struct divider {
  const vf_outline *outline;
  vf_curve_plan *plans;
  const vf_background *background;
  stretch *stretches; /* [station], in units of the spacing */
  int *cells;         /* [vertex]: one that has it */
  int *nodes;         /* [vertex]: its node if it ends a curve, or VF_NONE */
  vf_triangulation *net;
  vf_outline *placed;
} divider;

typedef struct division {
  int edge_count;
  double *positions; /* [edge_count + 1] */
} division;

vf_curve_plan *vf_curve_plans(const vf_outline *outline, vf_curve_mode mode) {
  vf_curve_plan *plans = vf_scratch(outline->curve_count, sizeof *plans);
  for (int curve = 0; curve < outline->curve_count; curve++)
    plans[curve] = (vf_curve_plan){mode, curve, false};
  return plans;
}

/* A leader gets the greatest lengths among the curves that follow it. */
static void measure_curve(const divider *work, int index, double spacing) {
  const vf_curve *curve = &work->outline->curves[index];
  const vf_station *stations = &work->outline->stations[curve->first_station];
  vf_curve_plan plan = work->plans[index];
  stretch *led = &work->stretches[work->outline->curves[plan.leader].first_station];
  for (int i = 0; i + 1 < curve->station_count; i++) {
    const double *a = vf_flat_point(work->background->mesh, stations[i].vertex);
    const double *b = vf_flat_point(work->background->mesh, stations[i + 1].vertex);
    for (int end = 0; end < 2; end++) {
      vf_tensor gauge = work->background->gauges[stations[i + end].vertex];
      double *length =
          plan.reversed ? &led[curve->station_count - 2 - i].ends[1 - end] : &led[i].ends[end];
      *length = fmax(*length, vf_gauge_length(gauge, a, b) / spacing);
    }
  }
}

static double length_of(stretch edge) { return (edge.ends[0] + edge.ends[1]) / 2; }

/* The share of an old edge that has this gauged length; the gauge varies linearly along it. */
static double share_for(stretch edge, double length) {
  double start = edge.ends[0], slope = edge.ends[1] - start;
  return fmin(2 * length / (start + sqrt(fmax(start * start + 2 * slope * length, 0))), 1);
}

/* Appends equal edges, at least `fewest`, that span the old edges from `first` up to `last`. */
static void divide_span(division *result, const stretch *edges, int first, int last, int fewest) {
  double total = 0, passed = 0;
  for (int i = first; i < last; i++)
    total += length_of(edges[i]);
  int count = (int)fmax(floor(total + 0.5), fewest);
  for (int k = 1, i = first; k < count; k++) {
    double wanted = total * k / count;
    for (; i + 1 < last && passed + length_of(edges[i]) <= wanted; i++)
      passed += length_of(edges[i]);
    result->positions[++result->edge_count] = i + share_for(edges[i], wanted - passed);
  }
  result->positions[++result->edge_count] = last;
}

static division divide_curve(const divider *work, int index) {
  const vf_curve *curve = &work->outline->curves[index];
  const vf_station *stations = &work->outline->stations[curve->first_station];
  const stretch *edges = &work->stretches[curve->first_station];
  vf_curve_mode mode = work->plans[index].mode;
  int old_count = curve->station_count - 1;
  double most = old_count + 4;
  for (int i = 0; i < old_count && mode != VF_CURVE_FIXED; i++)
    most += length_of(edges[i]);
  vf_check_vertex_count(most);
  division result = {0, vf_scratch_zeroed((size_t)most, sizeof(double))};
  if (mode < VF_CURVE_NESTED)
    divide_span(&result, edges, 0, old_count,
                stations[0].vertex == stations[old_count].vertex ? 3 : 1);
  for (int i = 0; i < old_count && mode == VF_CURVE_NESTED; i++)
    divide_span(&result, edges, i, i + 1, 1);
  for (int i = 0; i < old_count && mode == VF_CURVE_FIXED; i++)
    result.positions[++result.edge_count] = i + 1;
  return result;
}

static vf_node node_of_vertex(const divider *work, int vertex) {
  const vf_background *background = work->background;
  const double *x = vf_flat_point(background->mesh, vertex);
  return (vf_node){.x = {x[0], x[1]},
                   .gauge = background->gauges ? background->gauges[vertex] : (vf_tensor){0},
                   .label = background->mesh->vertex_labels[vertex],
                   .cell = work->cells[vertex]};
}

/* The station's vertex is a node of the new triangulation. */
static vf_station add_station(const divider *work, const vf_curve *curve, vf_curve_mode mode,
                              double position) {
  int index = (int)position;
  const vf_station *old = &work->outline->stations[curve->first_station + index];
  vf_node node = node_of_vertex(work, old->vertex);
  if (position == 0 || index == curve->station_count - 1) {
    if (work->nodes[old->vertex] == VF_NONE)
      work->nodes[old->vertex] = vf_add_node(work->net, node);
    return (vf_station){old->arc, work->nodes[old->vertex]};
  }
  double share = position - index, arc = old->arc + share * (old[1].arc - old->arc);
  vf_node next = node_of_vertex(work, old[1].vertex);
  vf_guide smooth = vf_curve_at(work->outline, curve, arc);
  for (int axis = 0; axis < 2; axis++)
    node.x[axis] = mode == VF_CURVE_SMOOTH ? smooth.x[axis]
                                           : node.x[axis] + share * (next.x[axis] - node.x[axis]);
  node.gauge = vf_tensor_blend(node.gauge, share, next.gauge);
  node.label = curve->label;
  return (vf_station){arc, vf_add_node(work->net, node)};
}

static void place_curve(const divider *work, int index) {
  long mark = vf_mark();
  const vf_curve *curve = &work->outline->curves[index];
  vf_curve_plan plan = work->plans[index];
  division led = divide_curve(work, plan.leader);
  vf_outline *placed = work->placed;
  placed->curves[index].first_station = placed->station_count;
  placed->curves[index].station_count = led.edge_count + 1;
  vf_reserve(&placed->stations, &placed->station_capacity,
             (size_t)placed->station_count + led.edge_count + 1, sizeof *placed->stations);
  for (int k = 0; k <= led.edge_count; k++) {
    double position = plan.reversed ? curve->station_count - 1 - led.positions[led.edge_count - k]
                                    : led.positions[k];
    vf_station *station = &placed->stations[placed->station_count++];
    *station = add_station(work, curve, work->plans[plan.leader].mode, position);
    if (k > 0)
      vf_add_segment(work->net, (vf_segment){.nodes = {station[-1].vertex, station->vertex},
                                             .label = curve->label,
                                             .source = index});
  }
  vf_unwind(mark);
}

/* Gives each part what its curves have beside them. False if they disagree, as when a coarser
 * boundary leaves a small hole outside. */
static bool inherit_parts(const divider *work) {
  vf_triangulation *net = work->net;
  bool *known = vf_scratch_zeroed(net->part_count, sizeof *known);
  known[0] = true;
  for (int k = 0; k < 2 * net->segment_count; k++) {
    const vf_segment *segment = &net->segments[k / 2];
    vf_part side = work->outline->curves[segment->source].sides[k % 2];
    int part = segment->parts[k % 2];
    if (known[part] &&
        (net->parts[part].meshed != side.meshed || net->parts[part].region != side.region))
      return false;
    known[part] = true;
    net->parts[part] = side;
  }
  return true;
}

/* Tells whether the curve had any freedom left to lose. */
static bool restrain(const divider *work, int curve) {
  vf_curve_plan *plan = &work->plans[work->plans[curve].leader];
  if (plan->mode >= VF_CURVE_NESTED)
    return false;
  plan->mode = VF_CURVE_NESTED;
  return true;
}

/* Tells whether the curves enclose the domain; if not, they are restrained for the next try. */
static bool try_enclosing(const divider *work) {
  for (int vertex = 0; vertex < work->background->mesh->vertex_count; vertex++)
    work->nodes[vertex] = VF_NONE;
  for (int curve = 0; curve < work->outline->curve_count; curve++)
    place_curve(work, curve);
  vf_clash clash;
  bool restrained = false;
  if (!vf_connect(work->net, &clash)) {
    for (int i = 0; i < 2; i++)
      restrained |= restrain(work, work->net->segments[clash.segments[i]].source);
    if (!restrained)
      vf_fail("cannot remesh: the boundary of the mesh touches or crosses itself at (%g, %g)",
              clash.x[0], clash.x[1]);
    return false;
  }
  if (inherit_parts(work))
    return true;
  for (int curve = 0; curve < work->outline->curve_count; curve++)
    restrained |= restrain(work, curve);
  if (!restrained)
    vf_fail("cannot remesh: parts of the mesh overlap");
  return false;
}

vf_triangulation *vf_enclose_outline(const vf_outline *outline, vf_curve_plan *plans,
                                     const vf_background *background, double spacing,
                                     vf_outline **placed) {
  const vf_mesh *mesh = background->mesh;
  divider work = {.outline = outline, .plans = plans, .background = background};
  work.stretches = vf_scratch_zeroed(outline->station_count, sizeof *work.stretches);
  work.cells = vf_scratch(mesh->vertex_count, sizeof *work.cells);
  work.nodes = vf_scratch(mesh->vertex_count, sizeof *work.nodes);
  for (int corner = 0; corner < 3 * mesh->cell_count; corner++)
    work.cells[mesh->cells[corner]] = corner / 3;
  for (int curve = 0; curve < outline->curve_count; curve++)
    if (plans[plans[curve].leader].mode != VF_CURVE_FIXED)
      measure_curve(&work, curve, spacing);
  for (long mark = vf_mark();; vf_unwind(mark)) {
    work.net = vf_triangulation_new();
    *placed = work.placed = vf_outline_vacated(outline);
    if (try_enclosing(&work))
      return work.net;
  }
}
