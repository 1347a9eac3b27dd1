/* A compiled script, and how it is run. */
#ifndef VF_SCRIPT_PROGRAM_H
#define VF_SCRIPT_PROGRAM_H

#include "runtime/core/error.h"
#include "runtime/script/value.h"

/* A place in the script that a run-time error can name. */
typedef struct vf_site {
  const char *file;
  int line, column;
  const char *text; /* the source line */
} vf_site;

/* Generated code defines one, called `vf_script`. */
typedef struct vf_program {
  const char *file;
  const vf_site *sites;
  void (*main)(void);
} vf_program;

/* Runs the script and returns the process's status; an error is printed, and gives 1. `argv` is
 * the script's ARGV. */
int vf_program_run(const vf_program *program, int argc, char **argv);

/* The site of the statement that is running. */
extern int vf_site_now;

#endif
