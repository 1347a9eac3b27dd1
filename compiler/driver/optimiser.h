/* The second tier: when a script's code goes to the system's compiler. */
#ifndef VFC_DRIVER_OPTIMISER_H
#define VFC_DRIVER_OPTIMISER_H

#include "compiler/driver/tcc.h"
#include "compiler/emit/output.h"
#include "runtime/script/program.h"

typedef struct vfc_optimiser vfc_optimiser;

/* NULL if there is no C compiler. It lives in the output's context. */
vfc_optimiser *vfc_optimiser_open(const vfc_output *output);

/* Call it after the run, which may have left compilers at work. */
void vfc_optimiser_close(vfc_optimiser *optimiser);

/* The whole program, optimised: if it is cached, and if it can be compiled now. Else NULL. */
const vf_program *vfc_optimiser_find_program(vfc_optimiser *optimiser);
const vf_program *vfc_optimiser_build_program(vfc_optimiser *optimiser);

/* Has the heavy parts of `code` replaced while it runs. */
void vfc_optimiser_watch(vfc_optimiser *optimiser, vfc_tcc *code);

#endif
