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
  double barycentric[4];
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
  tracer->paths = vf_allocate(most_points, VF_LANES * sizeof(path));
  tracer->moving = vf_allocate(most_points, VF_LANES * sizeof(int));
  tracer->outputs = vf_allocate(most_points, tracer->output_count * sizeof(vf_lanes));
  return tracer;
}

/* The rates of the barycentric coordinates, for velocities at velocity[axis * step]. */
VF_VECTORISED static void barycentric_rates(const vf_frame *frame, vf_lanes *velocity, long step,
                                            vf_lanes *restrict rates) {
  memset(rates, 0, 4 * sizeof *rates);
  for (int r = 0; r < frame->dim; r++) {
    for (int axis = 0; axis < frame->space_dim; axis++)
      VF_EACH_LANE(l, VF_LANES)
    rates[r + 1][l] += frame->inverse[r][axis][l] * velocity[axis * step][l];
    VF_EACH_LANE(l, VF_LANES) rates[0][l] -= rates[r + 1][l];
  }
}

/* Brings a point that is a little outside its cell back onto the cell. */
VF_INLINE void clip(double *barycentric, int size) {
  int largest = 0;
  double lack = 0;
  for (int v = 0; v < size; v++)
    if (barycentric[v] < 0) {
      lack += barycentric[v];
      barycentric[v] = 0;
    }
  for (int v = 1; lack < 0 && v < size; v++)
    largest = barycentric[v] > barycentric[largest] ? v : largest;
  barycentric[largest] += lack;
}

/* Moves to the path's end or out to a facet. Returns the vertex opposite that facet, or -1. */
VF_INLINE int advance(path *way, vf_lanes *rates, int lane, int size) {
  double end[4], fraction = 1;
  int exit = -1;
  for (int v = 0; v < size; v++) {
    double start = way->barycentric[v];
    end[v] = start + way->time * rates[v][lane];
    if (end[v] < -slack && start < fraction * (start - end[v])) {
      fraction = start / (start - end[v]);
      exit = v;
    }
  }
  for (int v = 0; v < size; v++)
    way->barycentric[v] = v == exit ? 0 : way->barycentric[v] * (1 - fraction) + fraction * end[v];
  way->time *= 1 - fraction;
  clip(way->barycentric, size);
  return exit;
}

/* Returns 0 at the boundary. */
VF_INLINE int cross(path *way, const vf_mesh *mesh, const int *neighbours, int exit, int size) {
  int side = neighbours[(long)way->cell * size + (size == 2 ? 1 - exit : exit)];
  if (side < 0)
    return 0;
  const int *here = mesh->cells + (long)way->cell * size;
  const int *there = mesh->cells + (long)(side / size) * size;
  double old[4];
  memcpy(old, way->barycentric, sizeof old);
  for (int w = 0; w < size; w++) {
    double value = 0;
    for (int v = 0; v < size; v++)
      value = here[v] == there[w] ? old[v] : value;
    way->barycentric[w] = value;
  }
  way->cell = side / size;
  return 1;
}

VF_INLINE void step_sized(vf_tracer *tracer, const vf_places *places, vf_lanes *rates,
                          const int *which, int size) {
  const int *neighbours = vf_mesh_neighbours(places->mesh);
  for (int l = 0; l < places->count; l++) {
    path *way = &tracer->paths[which[l]];
    int exit = advance(way, rates, l, size);
    if (exit >= 0 && cross(way, places->mesh, neighbours, exit, size))
      tracer->moving[tracer->moving_count++] = which[l];
  }
}

/* Takes each of the paths `which`, one for each lane of the places, through its present cell. */
static void step(vf_tracer *tracer, vf_places *places, vf_lanes *velocity, const int *which) {
  vf_lanes rates[4];
  barycentric_rates(vf_places_frame(places), velocity, places->point_count, rates);
  if (places->mesh->dim == 3)
    step_sized(tracer, places, rates, which, 4);
  else if (places->mesh->dim == 2)
    step_sized(tracer, places, rates, which, 3);
  else
    step_sized(tracer, places, rates, which, 2);
}

/* Starts the paths of all the places' points, as those of points `first` and up. */
static void launch(vf_tracer *tracer, vf_places *places, int first) {
  vf_lanes *velocity = vf_evaluator_run_places(tracer->velocity, places);
  for (int p = 0; p < places->point_count; p++) {
    int which[VF_LANES];
    for (int l = 0; l < places->count; l++) {
      path *way = &tracer->paths[which[l] = (first + p) * VF_LANES + l];
      *way = (path){places->cells[l], {1}, velocity[3 * places->point_count + p][l]};
      for (int r = 0; r < places->mesh->dim; r++)
        way->barycentric[0] -= way->barycentric[r + 1] = vf_places_reference(places, p, r, l);
    }
    step(tracer, places, velocity + p, which);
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
      places->spread[0][r][l] = way->barycentric[r + 1];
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
      step(tracer, places, vf_evaluator_run_places(tracer->velocity, places), which);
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
    for (int l = 0; l < VF_LANES; l++)
      which[l] = p * VF_LANES + l;
    vf_lanes *values = vf_evaluator_run_places(tracer->carried,
                                               places_of_paths(tracer, mesh, which, places->count));
    for (int k = 0; k < tracer->output_count; k++)
      memcpy(tracer->outputs[k * places->point_count + p], values[k], sizeof *values);
  }
  return tracer->outputs;
}
