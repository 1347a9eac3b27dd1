/* The system's C compiler. */
#ifndef VFC_DRIVER_CC_H
#define VFC_DRIVER_CC_H

#include "compiler/driver/hash.h"
#include "lang/context.h"

#include <pthread.h>
#include <stdbool.h>
#include <sys/types.h>

/* The path of $VFC_CC, or else of cc, gcc or clang; NULL if there is none. */
const char *vfc_cc_find(vfl_context *context);

/* A hash of all that the compiler's output depends on besides its input: the compiler, its flags
 * and the processor. No process is started for it. */
vfc_hash vfc_cc_identity(const char *compiler);

/* A run of the compiler that another thread may stop, before or after it starts. */
typedef struct vfc_cc_process {
  pthread_mutex_t lock;
  pid_t group;
  bool stopped;
} vfc_cc_process;

void vfc_cc_stop(vfc_cc_process *process);

/* Compiles a unit into a shared object for this process. */
bool vfc_cc_build_module(vfl_context *context, const char *compiler, const char *unit,
                         const char *output, vfc_cc_process *process);

/* Compiles a unit, and links it with the runtime at `library`. */
bool vfc_cc_build_program(vfl_context *context, const char *compiler, const char *unit,
                          const char *library, const char *output);

#endif
