/* Fills a kernel's inputs for a batch. The inputs are sorted once into sources, each of which does
 * its work once for all the inputs that it serves. */
#include "runtime/space/evaluator.h"

#include <string.h>

#include "runtime/core/memory.h"
#include "runtime/space/coefficients.h"
#include "runtime/space/sampler.h"

typedef struct source {
  const vf_input *first;
  vf_sampler *sampler;      /* of a function */
  vf_places *found;         /* of a function: the points on its mesh. Of f(x, y): those points */
  vf_evaluator *where, *at; /* of f(x, y) */
  vf_tracer *tracer;        /* of convect */
} source;

struct vf_evaluator {
  vf_object object;
  vf_field *field;
  int most_points;
  vf_places *places, *across;
  source *sources;
  int source_count;
  vf_lanes *inputs, *outputs;
  vf_lanes (*x)[3]; /* [point][axis] */
  int has_x;
  void *block;
};

static void destroy_evaluator(void *self) {
  vf_evaluator *evaluator = self;
  for (int k = 0; k < evaluator->source_count; k++) {
    const source *from = &evaluator->sources[k];
    vf_release(from->sampler);
    vf_release(from->found);
    vf_release(from->where);
    vf_release(from->at);
    vf_release(from->tracer);
  }
  vf_free(evaluator->sources);
  vf_free(evaluator->block);
  vf_release(evaluator->places);
  vf_release(evaluator->across);
  vf_release(evaluator->field);
}

/* All callbacks of a side are one source, so that they run point by point in the script's order. */
static int same_source(const vf_input *a, const vf_input *b) {
  int has_slot = a->kind >= VF_INPUT_FUNCTION && a->kind != VF_INPUT_CALLBACK;
  return a->kind == b->kind && a->side == b->side && (!has_slot || a->slot == b->slot);
}

static void add_input(vf_evaluator *evaluator, const vf_input *input, int index) {
  for (int k = 0; k < evaluator->source_count; k++) {
    source *from = &evaluator->sources[k];
    if (same_source(from->first, input) &&
        (!from->sampler || vf_sampler_add(from->sampler, input, index)))
      return;
  }
  const vf_field *field = evaluator->field;
  source *from = &evaluator->sources[evaluator->source_count++];
  int most = evaluator->most_points;
  from->first = input;
  if (input->kind == VF_INPUT_FUNCTION) {
    from->sampler = vf_retain(vf_sampler_new(field->functions[input->slot], input));
    vf_sampler_add(from->sampler, input, index);
  } else if (input->kind == VF_INPUT_AT) {
    from->where = vf_retain(vf_evaluator_new(field->children[input->slot], most));
    from->at = vf_retain(vf_evaluator_new(field->children[input->slot + 1], most));
    from->found = vf_retain(vf_places_new(most));
  } else if (input->kind == VF_INPUT_CONVECT) {
    from->tracer = vf_retain(
        vf_tracer_new(field->children[input->slot], field->children[input->slot + 1], most));
  }
}

vf_evaluator *vf_evaluator_new(const vf_field *field, int most_points) {
  vf_evaluator *evaluator = vf_object_new(sizeof *evaluator, destroy_evaluator);
  long mark = vf_mark();
  const vf_kernel *kernel = field->kernel;
  long most = evaluator->most_points = most_points > 1 ? most_points : 1;
  evaluator->field = vf_retain(field);
  long rows = (kernel->input_count + vf_field_output_count(field) + 3) * most;
  char *block = evaluator->block = vf_allocate_zeroed(rows + 1, sizeof(vf_lanes));
  evaluator->inputs = (vf_lanes *)(block + (-(size_t)block & 63));
  evaluator->outputs = evaluator->inputs + kernel->input_count * most;
  evaluator->x = (vf_lanes(*)[3])(evaluator->inputs + rows - 3 * most);
  evaluator->sources = vf_allocate_zeroed(kernel->input_count + 1, sizeof(source));
  for (int index = 0; index < kernel->input_count; index++) {
    const vf_input *input = &kernel->inputs[index];
    if (input->side == VF_SIDE_SOURCE || input->kind == VF_INPUT_SEPARATION)
      continue;
    if (input->kind != VF_INPUT_FUNCTION || !vf_function_awaits_mesh(field->functions[input->slot]))
      add_input(evaluator, input, index);
  }
  vf_unwind(mark);
  return evaluator;
}

/* The places in `slot`, made on first use. */
static vf_places *places_in(vf_places **slot, int most_points) {
  if (!*slot) {
    long mark = vf_mark();
    *slot = vf_retain(vf_places_new(most_points));
    vf_unwind(mark);
  }
  return *slot;
}

static void need_x(vf_evaluator *evaluator, vf_places *places) {
  for (int axis = 0; !evaluator->has_x && axis < 3; axis++)
    vf_places_axis(places, axis, &evaluator->x[0][axis], 3);
  evaluator->has_x = 1;
}

static void fill_function(vf_evaluator *evaluator, source *from, vf_places *places) {
  const vf_mesh *mesh = vf_sampler_mesh(from->sampler);
  if (mesh == places->mesh) {
    vf_sampler_run(from->sampler, places, evaluator->inputs, places->point_count);
    return;
  }
  need_x(evaluator, places);
  vf_places *found = places_in(&from->found, 1);
  for (int p = 0; p < places->point_count; p++) {
    vf_places_locate(found, mesh, places, evaluator->x[p], p > 0);
    vf_sampler_run(from->sampler, found, evaluator->inputs + p, places->point_count);
  }
}

static vf_lanes *run_elsewhere(const source *from, vf_places *places) {
  long points = places->point_count;
  vf_lanes *coordinates = vf_evaluator_run_places(from->where, places);
  vf_places_begin(from->found, NULL, places->count, places->point_count);
  from->found->origin = places;
  for (long p = 0; p < points; p++)
    for (int axis = 0; axis < 3; axis++)
      memcpy(from->found->spread[p][axis], coordinates[axis * points + p], sizeof(vf_lanes));
  return vf_evaluator_run_places(from->at, from->found);
}

/* f(x, y) and convect: inputs that are values of a child field. */
static void fill_from_child(vf_evaluator *evaluator, const source *from, vf_places *places) {
  const vf_kernel *kernel = evaluator->field->kernel;
  int is_complex = evaluator->field->children[from->first->slot + 1]->kernel->is_complex;
  long points = places->point_count;
  vf_lanes *values = from->at ? run_elsewhere(from, places) : vf_tracer_run(from->tracer, places);
  for (int index = 0; index < kernel->input_count; index++) {
    const vf_input *input = &kernel->inputs[index];
    int output = is_complex ? 2 * input->component + input->imaginary : input->component;
    if (same_source(from->first, input) && (is_complex || !input->imaginary))
      memcpy(evaluator->inputs[index * points], values[output * points], points * sizeof *values);
  }
}

static void fill_coordinates(vf_evaluator *evaluator, const source *from, vf_places *places) {
  const vf_kernel *kernel = evaluator->field->kernel;
  for (long index = 0; index < kernel->input_count; index++)
    if (same_source(from->first, &kernel->inputs[index]))
      vf_places_axis(places, kernel->inputs[index].component,
                     evaluator->inputs + index * places->point_count, 1);
}

static void fill_quantity(vf_evaluator *evaluator, const source *from, vf_places *places) {
  const vf_kernel *kernel = evaluator->field->kernel;
  vf_lanes values[3];
  for (int p = 0, varies = 1; p < places->point_count; p++) {
    if (varies)
      varies = vf_places_quantity(places, p, from->first->kind, values);
    for (long index = 0; index < kernel->input_count; index++)
      if (same_source(from->first, &kernel->inputs[index]))
        memcpy(evaluator->inputs[index * places->point_count + p],
               values[kernel->inputs[index].component], sizeof *values);
  }
}

static void fill_side(vf_evaluator *evaluator, vf_side side, vf_places *places) {
  for (int k = 0; k < evaluator->source_count; k++) {
    source *from = &evaluator->sources[k];
    if (from->first->side != side)
      continue;
    switch (from->first->kind) {
    case VF_INPUT_FUNCTION: fill_function(evaluator, from, places); break;
    case VF_INPUT_AT:
    case VF_INPUT_CONVECT: fill_from_child(evaluator, from, places); break;
    case VF_INPUT_CALLBACK:
      need_x(evaluator, places);
      vf_run_callbacks(evaluator->field, side, places, evaluator->x, evaluator->inputs);
      break;
    case VF_INPUT_X: fill_coordinates(evaluator, from, places); break;
    default: fill_quantity(evaluator, from, places);
    }
  }
}

static void fill_other_side(vf_evaluator *evaluator, const vf_places *places) {
  const vf_kernel *kernel = evaluator->field->kernel;
  vf_places *across = places_in(&evaluator->across, evaluator->most_points);
  long points = places->point_count;
  vf_places_across(across, places);
  fill_side(evaluator, VF_SIDE_OTHER, across);
  for (int l = 0; l < places->count; l++)
    for (int index = 0; !across->present[l] && index < kernel->input_count; index++)
      for (long p = 0; kernel->inputs[index].side == VF_SIDE_OTHER && p < points; p++)
        evaluator->inputs[index * points + p][l] = 0;
}

static void fill_inputs(vf_evaluator *evaluator, vf_places *places) {
  evaluator->has_x = 0;
  fill_side(evaluator, VF_SIDE_HERE, places);
  for (int k = 0; k < evaluator->source_count; k++)
    if (evaluator->sources[k].first->side == VF_SIDE_OTHER) {
      fill_other_side(evaluator, places);
      break;
    }
}

static vf_lanes *run_kernel(const vf_evaluator *evaluator, int point_count) {
  vf_kernel_arguments arguments = {point_count, evaluator->field->uniforms,
                                   (double *)evaluator->inputs, (double *)evaluator->outputs};
  evaluator->field->kernel->code.run(&arguments);
  return evaluator->outputs;
}

const double *vf_evaluator_inputs(vf_evaluator *evaluator, const vf_batch *batch) {
  if (evaluator->source_count && batch->count) {
    vf_places_set(places_in(&evaluator->places, 1), batch);
    fill_inputs(evaluator, evaluator->places);
  }
  return (double *)evaluator->inputs;
}

const double *vf_evaluator_run(vf_evaluator *evaluator, const vf_batch *batch) {
  vf_evaluator_inputs(evaluator, batch);
  return (double *)run_kernel(evaluator, batch->reference ? batch->point_count : 1);
}

vf_lanes *vf_evaluator_run_places(vf_evaluator *evaluator, vf_places *places) {
  fill_inputs(evaluator, places);
  return run_kernel(evaluator, places->point_count);
}
