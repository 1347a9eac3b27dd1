/* The command line that vfc shares with the programs that it builds. */
#ifndef VF_SCRIPT_LAUNCH_H
#define VF_SCRIPT_LAUNCH_H

#include "runtime/script/program.h"

/* Acts on the run-time option that starts `words`, which ends with NULL: -v, --threads, --profile,
 * --plan, or one of FreeFEM's that mean nothing here. Returns the number of words that it took: 0
 * if this is no such option, and -1 after printing an error. */
int vf_launch_option(char *const *words);

/* vf_program_run, with the report that --profile asks for. */
int vf_launch(const vf_program *program, int argc, char **argv);

/* The main function of a program that was built ahead of time. */
int vf_launch_main(const vf_program *program, int argc, char **argv);

#endif
