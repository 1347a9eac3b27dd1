/* The processes of a run under mpirun. With one process all of this is local, and MPI is not
 * loaded.
 *
 * The processes are in step unless the script asks for their ranks: each then holds the same
 * values and takes the same branches, so any operation may be collective. Every function here that
 * moves data is collective, and is for the script's thread. */
#ifndef VF_CORE_PROCESSES_H
#define VF_CORE_PROCESSES_H

#include <stdbool.h>
#include <stddef.h>

/* The rank that the launcher gave, which is known before MPI starts. */
int vf_launcher_rank(void);

/* Joins the other processes, if the launcher started any. */
void vf_processes_start(void);

/* Starts MPI even for one process, for a library that needs it. `finish` runs before MPI ends. */
void vf_processes_require_mpi(void (*finish)(void));

/* Leaves MPI after a run that succeeded here. Returns false if another process failed. */
bool vf_processes_finish(void);

/* Ends the run after a failure here. Exactly one of the processes that failed calls `report`. If
 * some did not fail, it then stops them all, and this does not return. */
void vf_processes_fail(void (*report)(void));

int vf_process_rank(void);
int vf_process_count(void);

void vf_processes_leave_step(void);
bool vf_processes_in_step(void); /* false for one process */

/* In step, only the first process prints, writes files and runs commands. */
bool vf_process_is_silent(void);

void vf_processes_wait(void);
void vf_processes_broadcast(void *bytes, size_t size, int root);

/* In step, gives every process the first one's bytes; else does nothing. */
void vf_processes_agree(void *bytes, size_t size);

typedef enum vf_reduction {
  VF_SUM,
  VF_PRODUCT,
  VF_LEAST,
  VF_GREATEST,
  VF_ALL,
  VF_ANY
} vf_reduction;

/* In place, on doubles or longs. */
void vf_processes_reduce(void *values, long count, bool are_ints, vf_reduction reduction);

void vf_process_send(const void *bytes, size_t size, int to);
void vf_process_receive(void *bytes, size_t size, int from);

/* The table of the MPI module. */
typedef struct vf_mpi_module {
  void (*start)(int *rank, int *count, int *count_on_this_machine);
  void (*finish)(void);
  /* Whether all processes come here within the time; `*first` is then the least value given. A
   * negative time is for ever. */
  bool (*meet)(double seconds, int *first);
  void (*wait)(void);
  void (*broadcast)(void *bytes, int size, int root);
  void (*reduce)(void *values, int count, bool are_ints, vf_reduction reduction);
  void (*send)(const void *bytes, int size, int to);
  void (*receive)(void *bytes, int size, int from);
} vf_mpi_module;

#endif
