/* convect(): follows characteristics from cell to cell, as FreeFEM does. A path is straight inside
 * a cell, with the velocity of the point where it came in, and stops at the boundary. */
#include <string.h>

#include "runtime/core/error.h"
#include "runtime/core/memory.h"
#include "runtime/space/evaluator.h"
#include "runtime/space/function.h"

/* Beyond this, a path is taken to circle a point where the flow converges, and ends there. */
enum { MOST_CROSSINGS = 10000 };

/* A path that ends no further than this outside its cell, in barycentric terms, stays in it. */
static const double slack = 1e-5;

typedef struct path {
  int cell;
  double reference[3];
  double time; /* still to go */
} path;

struct vf_tracer {
  vf_object object;
  vf_evaluator *velocity, *carried;
  int output_count;
  const vf_mesh *home; /* for points with no mesh: that of one of the functions; or NULL */
  vf_places *places;
  path *paths; /* [point][lane] */
  int *moving; /* the paths that have just crossed into another cell */
  int moving_count;
  vf_lanes *outputs;
};

static void destroy_tracer(void *self) {
  vf_tracer *tracer = self;
  vf_release(tracer->velocity);
  vf_release(tracer->carried);
  vf_release(tracer->places);
  vf_release(tracer->home);
  vf_free(tracer->paths);
  vf_free(tracer->moving);
  vf_free((void *)tracer->outputs);
}

vf_tracer *vf_tracer_new(const vf_field *route, const vf_field *carried, int most_points) {
  vf_tracer *tracer = vf_object_new(sizeof *tracer, destroy_tracer);
  const vf_field *anchor = route->kernel->function_count ? route : carried;
  if (anchor->kernel->function_count)
    tracer->home = vf_retain(anchor->functions[0]->space->mesh);
  tracer->velocity = vf_retain(vf_evaluator_new(route, most_points));
  tracer->carried = vf_retain(vf_evaluator_new(carried, 1));
  tracer->places = vf_retain(vf_places_new(1));
  tracer->output_count = vf_field_output_count(carried);
  tracer->paths = vf_allocate_zeroed(most_points, VF_LANES * sizeof(path));
  tracer->moving = vf_allocate(most_points, VF_LANES * sizeof(int));
  tracer->outputs = vf_allocate(most_points, tracer->output_count * sizeof(vf_lanes));
  return tracer;
}

/* Paths side by side, as they pass through one cell each. */
typedef struct leg {
  vf_lanes barycentric[4], time;
  vf_lanes exit; /* the vertex opposite the facet that is reached, or -1 */
} leg;

/* Where the paths would end if their cells had no bounds. The velocities are velocity[axis * step].
 */
VF_INLINE void aim(const leg *way, const vf_frame *frame, vf_lanes *velocity, long step,
                   vf_lanes *restrict end) {
  VF_ACROSS(l, VF_LANES)
    end[0][l] = way->barycentric[0][l];
  for (int r = 0; r < frame->dim; r++) {
    vf_lanes rate;
    vf_lanes_begin_sum(rate);
    for (int axis = 0; axis < frame->space_dim; axis++)
      VF_ACROSS(l, VF_LANES)
        rate[l] += frame->inverse[r][axis][l] * velocity[axis * step][l];
    VF_ACROSS(l, VF_LANES) {
      end[r + 1][l] = way->barycentric[r + 1][l] + way->time[l] * rate[l];
      end[0][l] -= way->time[l] * rate[l];
    }
  }
}

/* Brings points that are a little outside their cells back onto them. */
VF_INLINE void clip(leg *way, int size) {
  vf_lanes sum;
  vf_lanes_begin_sum(sum);
  for (int v = 0; v < size; v++)
    VF_ACROSS(l, VF_LANES) {
      double value = way->barycentric[v][l];
      sum[l] += way->barycentric[v][l] = value < 0 ? 0 : value;
    }
  VF_ACROSS(l, VF_LANES)
    sum[l] = 1 / sum[l];
  for (int v = 0; v < size; v++)
    VF_ACROSS(l, VF_LANES)
      way->barycentric[v][l] *= sum[l];
}

/* Moves each path to its end, or to the first facet on the way. */
VF_VECTORISED static void advance(leg *restrict way, const vf_frame *frame, vf_lanes *velocity,
                                  long step) {
  int size = frame->dim + 1;
  vf_lanes end[4], fraction;
  aim(way, frame, velocity, step, end);
  VF_ACROSS(l, VF_LANES) {
    fraction[l] = 1;
    way->exit[l] = -1;
  }
  for (int v = 0; v < size; v++)
    VF_ACROSS(l, VF_LANES) {
      double share = way->barycentric[v][l] / (way->barycentric[v][l] - end[v][l]);
      double least = fraction[l], exit = way->exit[l];
      share = end[v][l] < -slack ? share : 1;
      way->exit[l] = share < least ? v : exit;
      fraction[l] = share < least ? share : least;
    }
  for (int v = 0; v < size; v++)
    VF_ACROSS(l, VF_LANES) {
      double value = way->barycentric[v][l] * (1 - fraction[l]) + fraction[l] * end[v][l];
      way->barycentric[v][l] = way->exit[l] == v ? 0 : value;
    }
  VF_ACROSS(l, VF_LANES)
    way->time[l] *= 1 - fraction[l];
  clip(way, size);
}

/* Records where the paths are, and hands those that have reached an inner facet to the next cell.
 */
VF_INLINE void record(vf_tracer *tracer, const vf_places *places, const leg *way, const int *which,
                      int size) {
  const int *neighbours = vf_mesh_neighbours(places->mesh), *cells = places->mesh->cells;
  for (int l = 0; l < places->count; l++) {
    int exit = (int)way->exit[l];
    long cell = places->cells[l];
    int side = exit < 0 ? -1 : neighbours[cell * size + (size == 2 ? 1 - exit : exit)];
    path *now = &tracer->paths[which[l]];
    now->cell = side < 0 ? (int)cell : side / size;
    now->time = way->time[l];
    const int *here = cells + cell * size, *there = cells + (long)now->cell * size;
    VF_ACROSS(r, size - 1) {
      /* The vertex that the next cell does not share takes the 0 of the one left behind. */
      long vertex = exit;
      VF_ACROSS(v, size)
        vertex += (here[v] == there[r + 1]) * (v - exit);
      now->reference[r] = way->barycentric[vertex][l];
    }
    tracer->moving[tracer->moving_count] = which[l];
    tracer->moving_count += side >= 0;
  }
}

/* Takes the paths `which` from one point of the places through their cells. */
static void step(vf_tracer *tracer, vf_places *places, int point, vf_lanes *velocity,
                 const double *time, const int *which) {
  _Alignas(64) leg way;
  int dim = places->mesh->dim;
  memcpy(way.time, time, sizeof way.time);
  VF_ACROSS(l, VF_LANES)
    way.barycentric[0][l] = 1;
  for (int r = 0; r < dim; r++) {
    if (places->reference)
      VF_ACROSS(l, VF_LANES)
        way.barycentric[r + 1][l] = places->reference[3 * point + r];
    else
      memcpy(way.barycentric[r + 1], places->spread[point][r], sizeof(vf_lanes));
    VF_ACROSS(l, VF_LANES)
      way.barycentric[0][l] -= way.barycentric[r + 1][l];
  }
  advance(&way, vf_places_frame(places), velocity + point, places->point_count);
  if (dim == 3)
    record(tracer, places, &way, which, 4);
  else if (dim == 2)
    record(tracer, places, &way, which, 3);
  else
    record(tracer, places, &way, which, 2);
}

static void list_paths(int point, int which[VF_LANES]) {
  for (int l = 0; l < VF_LANES; l++)
    which[l] = point * VF_LANES + l;
}

/* Starts the paths of all the places' points, as those of points `first` and up. */
static void launch(vf_tracer *tracer, vf_places *places, int first) {
  vf_lanes *velocity = vf_evaluator_run_places(tracer->velocity, places);
  for (int p = 0; p < places->point_count; p++) {
    int which[VF_LANES];
    list_paths(first + p, which);
    step(tracer, places, p, velocity, velocity[3 * places->point_count + p], which);
  }
}

static vf_places *places_of_paths(const vf_tracer *tracer, const vf_mesh *mesh, const int *which,
                                  int count) {
  vf_places *places = tracer->places;
  vf_places_begin(places, mesh, count, 1);
  for (int l = 0; l < count; l++) {
    const path *way = &tracer->paths[which[l]];
    places->cells[l] = way->cell;
    for (int r = 0; r < 3; r++)
      places->spread[0][r][l] = way->reference[r];
  }
  vf_places_pad(places);
  return places;
}

static void follow(vf_tracer *tracer, const vf_mesh *mesh) {
  for (int crossing = 0; tracer->moving_count && crossing < MOST_CROSSINGS; crossing++) {
    int total = tracer->moving_count, which[VF_LANES];
    tracer->moving_count = 0;
    for (int first = 0; first < total; first += VF_LANES) {
      int count = total - first < VF_LANES ? total - first : VF_LANES;
      memcpy(which, tracer->moving + first, count * sizeof *which);
      vf_places *places = places_of_paths(tracer, mesh, which, count);
      vf_lanes time;
      for (int l = 0; l < VF_LANES; l++)
        time[l] = tracer->paths[which[l < count ? l : 0]].time;
      step(tracer, places, 0, vf_evaluator_run_places(tracer->velocity, places), time, which);
    }
  }
}

vf_lanes *vf_tracer_run(vf_tracer *tracer, vf_places *places) {
  const vf_mesh *mesh = places->mesh ? places->mesh : tracer->home;
  if (!mesh)
    vf_fail("convect needs a mesh: use it in an integral or to define an FE function");
  tracer->moving_count = 0;
  if (places->mesh)
    launch(tracer, places, 0);
  for (int p = 0; !places->mesh && p < places->point_count; p++) {
    vf_places_locate(tracer->places, mesh, places, places->spread[p], p > 0);
    launch(tracer, tracer->places, p);
  }
  follow(tracer, mesh);
  for (int p = 0; p < places->point_count; p++) {
    int which[VF_LANES];
    list_paths(p, which);
    vf_lanes *values = vf_evaluator_run_places(tracer->carried,
                                               places_of_paths(tracer, mesh, which, places->count));
    for (int k = 0; k < tracer->output_count; k++)
      memcpy(tracer->outputs[k * places->point_count + p], values[k], sizeof *values);
  }
  return tracer->outputs;
}
