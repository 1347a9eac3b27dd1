/* The second tier: code from the system's compiler, through the cache. */
#ifndef VFC_DRIVER_OPTIMISER_H
#define VFC_DRIVER_OPTIMISER_H

#include "compiler/emit/output.h"

typedef struct vfc_optimiser vfc_optimiser;

/* It lasts as long as the output's context, and does nothing until it is needed. */
vfc_optimiser *vfc_optimiser_new(const vfc_output *output);

/* Loads the whole program, and returns its `vf_script`; NULL if it cannot be compiled. */
const void *vfc_optimiser_load_program(vfc_optimiser *optimiser);

/* From now on, the runtime gets each kernel optimised once its work repays that. */
void vfc_optimiser_install(vfc_optimiser *optimiser);

#endif
