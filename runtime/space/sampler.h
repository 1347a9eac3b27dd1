/* The inputs of a kernel that read one FE function, evaluated together on batches. */
#ifndef VF_SPACE_SAMPLER_H
#define VF_SPACE_SAMPLER_H

#include "runtime/space/function.h"
#include "runtime/space/places.h"

/* An object, for one thread. */
typedef struct vf_sampler vf_sampler;

/* Serves the real or the imaginary part of one entry of the function's element list. */
vf_sampler *vf_sampler_new(const vf_function *function, const vf_input *input);

/* Takes on a kernel's input `index`, or returns 0 if it is for another part. */
int vf_sampler_add(vf_sampler *sampler, const vf_input *input, int index);

const vf_mesh *vf_sampler_mesh(const vf_sampler *sampler);

/* For places on that mesh, writes out[index * step + point] for each of its inputs. */
void vf_sampler_run(vf_sampler *sampler, vf_places *places, vf_lanes *out, long step);

#endif
