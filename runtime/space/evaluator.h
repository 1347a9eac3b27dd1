/* What the evaluator shares with the other files of this layer. */
#ifndef VF_SPACE_EVALUATOR_H
#define VF_SPACE_EVALUATOR_H

#include "runtime/core/threads.h"
#include "runtime/space/evaluate.h"
#include "runtime/space/places.h"

/* vf_evaluator_run, for places that are ready: [output * point_count + point]. */
vf_lanes *vf_evaluator_run_places(vf_evaluator *evaluator, vf_places *places);

/* Runs the kernel's callbacks of one side at each of the places, whose coordinates are
 * x[point][axis], into inputs[index * point_count + point]. */
void vf_run_callbacks(const vf_field *field, vf_side side, const vf_places *places,
                      vf_lanes (*x)[3], vf_lanes *inputs);

/* Follows the paths of convect(). An object, for one thread. */
typedef struct vf_tracer vf_tracer;

/* `route` gives three velocities and a time; `carried` is read where the paths end. */
vf_tracer *vf_tracer_new(const vf_field *route, const vf_field *carried, int most_points);

/* The outputs of `carried`, as vf_evaluator_run_places gives them. */
vf_lanes *vf_tracer_run(vf_tracer *tracer, vf_places *places);

/* One evaluator for each thread that asks, made on first use. An object. */
typedef struct vf_evaluators vf_evaluators;
vf_evaluators *vf_evaluators_new(const vf_field *field, int most_points, double all_points);
vf_evaluator *vf_evaluators_get(vf_evaluators *team, int thread);

/* Runs the tasks on all threads, or in turn if the field is serial. */
void vf_evaluators_share(vf_evaluators *team, int count, vf_task *task, void *context);

#endif
