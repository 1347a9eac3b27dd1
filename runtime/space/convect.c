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

/* Paths side by side. Path k of a list is in lane k % VF_LANES of bundle k / VF_LANES. */
typedef struct bundle {
  int cells[VF_LANES];
  int origins[VF_LANES]; /* point * VF_LANES + lane, where it started */
  vf_lanes reference[3];
  vf_lanes time; /* still to go */
} bundle;

struct vf_tracer {
  vf_object object;
  vf_evaluator *velocity, *carried;
  int output_count;
  const vf_mesh *home; /* for points with no mesh: that of one of the functions; or NULL */
  vf_places *places;
  bundle *ended;  /* by origin */
  bundle *moving; /* the paths that have just crossed into another cell; in the same block */
  int moving_count;
  int crossings; /* that those have made */
  vf_lanes *outputs;
};

static void destroy_tracer(void *self) {
  vf_tracer *tracer = self;
  vf_release(tracer->velocity);
  vf_release(tracer->carried);
  vf_release(tracer->places);
  vf_release(tracer->home);
  vf_free(tracer->ended);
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
  tracer->ended = vf_allocate_zeroed(most_points, 2 * sizeof(bundle));
  tracer->moving = tracer->ended + most_points;
  tracer->outputs = vf_allocate(most_points, tracer->output_count * sizeof(vf_lanes));
  return tracer;
}

/* Where paths are after passing through one cell each. */
typedef struct leg {
  vf_lanes barycentric[4], time;
  vf_lanes exit; /* the vertex opposite the facet that is reached, or -1 */
} leg;

/* What a leg starts from. The velocities are velocity[axis * step]. */
typedef struct departure {
  const vf_frame *frame;
  vf_lanes *reference, *velocity;
  long step;
  const double *time;
  const int *origins;
} departure;

/* Moves each path to its end, or to the first facet on the way. There is no branch, so that the
 * lanes are vectorised. */
VF_INLINE void advance_sized(leg *restrict way, departure from, int dim, int space_dim) {
  for (int l = 0; l < VF_LANES; l++) {
    double start[4] = {1}, change[4] = {0}, fraction = 1, exit = -1, sum = 0;
    VF_ACROSS(r, dim) {
      double rate = 0;
      VF_ACROSS(a, space_dim)
        rate += from.frame->inverse[r][a][l] * from.velocity[a * from.step][l];
      start[0] -= start[r + 1] = from.reference[r][l];
      change[0] -= change[r + 1] = from.time[l] * rate;
    }
    VF_ACROSS(v, dim + 1) {
      double share = start[v] / -change[v];
      share = start[v] + change[v] < -slack ? share : 1;
      exit = share < fraction ? (double)v : exit;
      fraction = share < fraction ? share : fraction;
    }
    /* What is a little outside the cell comes back onto it. */
    VF_ACROSS(v, dim + 1) {
      double value = start[v] + fraction * change[v];
      value = exit == (double)v ? 0 : value;
      sum += start[v] = value < 0 ? 0 : value;
    }
    double scale = 1 / sum;
    VF_ACROSS(v, dim + 1)
      way->barycentric[v][l] = start[v] * scale;
    way->time[l] = from.time[l] * (1 - fraction);
    way->exit[l] = exit;
  }
}

VF_VECTORISED static void advance(leg *restrict way, const departure *from) {
  if (from->frame->space_dim == 2)
    advance_sized(way, *from, 2, 2);
  else if (from->frame->dim == 3)
    advance_sized(way, *from, 3, 3);
  else if (from->frame->dim == 2)
    advance_sized(way, *from, 2, 3);
  else
    advance_sized(way, *from, 1, 3);
}

/* The vertex of the cell left behind that is `wanted`. For the one that the two cells do not share
 * it is `exit`, whose coordinate is 0 as it should be. */
VF_INLINE long same_vertex(const int *left, int wanted, int exit, int size) {
  long vertex = exit;
  VF_ACROSS(v, size)
    vertex += (left[v] == wanted) * (v - exit);
  return vertex;
}

/* Files each path with those that have ended, or with those that go on in the next cell. */
VF_INLINE void record(vf_tracer *tracer, const vf_places *places, const leg *way,
                      const int *origins, int size) {
  const int *neighbours = vf_mesh_neighbours(places->mesh), *cells = places->mesh->cells;
  int is_flat = size == 3 && places->mesh->space_dim == 2;
  int is_last = tracer->crossings == MOST_CROSSINGS;
  unsigned moving = tracer->moving_count;
  for (int l = 0; l < places->count; l++) {
    int exit = is_last ? -1 : (int)way->exit[l], origin = origins[l];
    long cell = places->cells[l];
    int side = exit < 0 ? -1 : neighbours[cell * size + (size == 2 ? 1 - exit : exit)];
    if (side < 0) {
      bundle *end = &tracer->ended[(unsigned)origin / VF_LANES];
      end->cells[(unsigned)origin % VF_LANES] = (int)cell;
      VF_ACROSS(r, size - 1)
        end->reference[r][(unsigned)origin % VF_LANES] = way->barycentric[r + 1][l];
      continue;
    }
    bundle *next = &tracer->moving[moving / VF_LANES];
    unsigned lane = moving++ % VF_LANES, across = (unsigned)side / size;
    next->cells[lane] = (int)across;
    next->origins[lane] = origin;
    next->time[lane] = way->time[l];
    /* Flat triangles all turn the same way, so two that share an edge mirror each other. */
    static const char mirrored[] = {1, 2, 0, 1, 2, 0};
    long turn = exit + side - (long)across * size;
    VF_ACROSS(r, size - 1) {
      long vertex = is_flat ? mirrored[turn + 1 - r]
                            : same_vertex(cells + cell * size, cells[(long)across * size + r + 1],
                                          exit, size);
      next->reference[r][lane] = way->barycentric[vertex][l];
    }
  }
  tracer->moving_count = (int)moving;
}

static void step(vf_tracer *tracer, const vf_places *places, const departure *from) {
  _Alignas(64) leg way;
  advance(&way, from);
  if (places->mesh->dim == 3)
    record(tracer, places, &way, from->origins, 4);
  else if (places->mesh->dim == 2)
    record(tracer, places, &way, from->origins, 3);
  else
    record(tracer, places, &way, from->origins, 2);
}

/* Starts the paths of all the places' points, as those of points `first` and up. */
static void launch(vf_tracer *tracer, vf_places *places, int first) {
  vf_lanes *route = vf_evaluator_run_places(tracer->velocity, places);
  long count = places->point_count;
  for (int p = 0; p < count; p++) {
    int origins[VF_LANES];
    vf_lanes reference[3];
    for (int l = 0; l < VF_LANES; l++) {
      origins[l] = (first + p) * VF_LANES + l;
      for (int r = 0; r < 3; r++)
        reference[r][l] = vf_places_reference(places, p, r, l);
    }
    step(tracer, places,
         &(departure){vf_places_frame(places), reference, route + p, count, route[3 * count + p],
                      origins});
  }
}

static vf_places *places_of(const vf_tracer *tracer, const vf_mesh *mesh, const bundle *paths,
                            int count) {
  vf_places *places = tracer->places;
  vf_places_begin(places, mesh, count, 1);
  memcpy(places->cells, paths->cells, sizeof paths->cells);
  for (int r = 0; r < mesh->dim; r++)
    memcpy(places->spread[0][r], paths->reference[r], sizeof(vf_lanes));
  vf_places_pad(places);
  return places;
}

/* The list of moving paths is rewritten in place: it never gains on its reader. */
static void follow(vf_tracer *tracer, const vf_mesh *mesh) {
  while (tracer->moving_count) {
    int left = tracer->moving_count;
    tracer->moving_count = 0;
    tracer->crossings++;
    for (const bundle *paths = tracer->moving; left > 0; paths++, left -= VF_LANES) {
      vf_places *places = places_of(tracer, mesh, paths, left < VF_LANES ? left : VF_LANES);
      vf_lanes *route = vf_evaluator_run_places(tracer->velocity, places);
      step(tracer, places,
           &(departure){vf_places_frame(places), places->spread[0], route, 1, paths->time,
                        paths->origins});
    }
  }
}

vf_lanes *vf_tracer_run(vf_tracer *tracer, vf_places *places) {
  const vf_mesh *mesh = places->mesh ? places->mesh : tracer->home;
  if (!mesh)
    vf_fail("convect needs a mesh: use it in an integral or to define an FE function");
  vf_mesh_require_affine(mesh, "convect");
  tracer->moving_count = tracer->crossings = 0;
  if (places->mesh)
    launch(tracer, places, 0);
  for (int p = 0; !places->mesh && p < places->point_count; p++) {
    vf_places_locate(tracer->places, mesh, places, places->spread[p], p > 0);
    launch(tracer, tracer->places, p);
  }
  follow(tracer, mesh);
  for (int p = 0; p < places->point_count; p++) {
    vf_lanes *values = vf_evaluator_run_places(
        tracer->carried, places_of(tracer, mesh, &tracer->ended[p], places->count));
    for (int k = 0; k < tracer->output_count; k++)
      memcpy(tracer->outputs[k * places->point_count + p], values[k], sizeof *values);
  }
  return tracer->outputs;
}
