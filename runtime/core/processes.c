/* The processes of a run, over the MPI module. */
#include "runtime/core/processes.h"

#include "runtime/core/module.h"
#include "runtime/core/threads.h"

#include <stdlib.h>
#include <unistd.h>

/* MPI counts in ints. */
enum { LARGEST_MESSAGE = 1 << 30, LARGEST_REDUCTION = 1 << 20, MOST_FINISHERS = 4 };

/* How long a process that failed waits to learn whether the others fail too. */
#define PATIENCE_SECONDS 2.0
#define TURN_SECONDS 1.5

static struct {
  const vf_mpi_module *mpi;
  int rank, count;
  bool are_apart;
  int finisher_count;
  void (*finishers[MOST_FINISHERS])(void);
} processes = {.count = 1};

/* The names that Open MPI and MPICH's launchers use. */
static const char *const size_names[] = {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE"};
static const char *const rank_names[] = {"OMPI_COMM_WORLD_RANK", "PMI_RANK"};

static int from_launcher(const char *const names[2]) {
  const char *text = getenv(names[0]) ? getenv(names[0]) : getenv(names[1]);
  return text ? (int)strtol(text, NULL, 10) : 0;
}

int vf_launcher_rank(void) { return from_launcher(rank_names); }

static void start_mpi(void) {
  processes.mpi = vf_module_load("mpi", "MPI (libopenmpi-dev)");
  int neighbours;
  processes.mpi->start(&processes.rank, &processes.count, &neighbours);
  /* A vfc that the script starts is a run of its own. */
  for (int i = 0; i < 2; i++) {
    unsetenv(size_names[i]);
    unsetenv(rank_names[i]);
  }
  if (processes.count == 1)
    return;
  /* Sums depend on the number of threads, and must be the same everywhere. */
  long threads = vf_thread_count(), share = sysconf(_SC_NPROCESSORS_ONLN) / neighbours;
  threads = vf_thread_count_is_chosen() || threads < share ? threads : share;
  vf_processes_reduce(&threads, 1, true, VF_LEAST);
  vf_set_thread_count((int)threads);
}

void vf_processes_start(void) {
  if (from_launcher(size_names) > 1)
    start_mpi();
}

void vf_processes_require_mpi(void (*finish)(void)) {
  if (!processes.mpi)
    start_mpi();
  if (processes.finisher_count < MOST_FINISHERS)
    processes.finishers[processes.finisher_count++] = finish;
}

static void leave_mpi(bool is_orderly) {
  while (is_orderly && processes.finisher_count)
    processes.finishers[--processes.finisher_count]();
  processes.mpi->finish();
  processes.mpi = NULL;
}

bool vf_processes_finish(void) {
  int first_failed = processes.count;
  if (processes.mpi) {
    processes.mpi->meet(-1, &first_failed);
    leave_mpi(first_failed == processes.count);
  }
  return first_failed == processes.count;
}

void vf_processes_fail(void (*report)(void)) {
  int first_failed = processes.rank;
  if (!processes.mpi) {
    if (!vf_launcher_rank())
      report();
    return;
  }
  /* Where only some fail, the lowest reports first, and its exit ends the rest. */
  if (!processes.mpi->meet(PATIENCE_SECONDS + TURN_SECONDS * processes.rank, &first_failed)) {
    report();
    _exit(1);
  }
  if (first_failed == processes.rank)
    report();
  leave_mpi(false);
}

int vf_process_rank(void) { return processes.rank; }

int vf_process_count(void) { return processes.count; }

void vf_processes_leave_step(void) { processes.are_apart = true; }

bool vf_processes_in_step(void) { return processes.count > 1 && !processes.are_apart; }

bool vf_process_is_silent(void) { return vf_processes_in_step() && processes.rank > 0; }

void vf_processes_wait(void) {
  if (processes.count > 1)
    processes.mpi->wait();
}

static int next_part(size_t size, size_t done) {
  return (int)(size - done < LARGEST_MESSAGE ? size - done : LARGEST_MESSAGE);
}

void vf_processes_broadcast(void *bytes, size_t size, int root) {
  for (size_t done = 0; processes.count > 1 && done < size; done += LARGEST_MESSAGE)
    processes.mpi->broadcast((char *)bytes + done, next_part(size, done), root);
}

void vf_processes_agree(void *bytes, size_t size) {
  if (vf_processes_in_step())
    vf_processes_broadcast(bytes, size, 0);
}

void vf_processes_reduce(void *values, long count, bool are_ints, vf_reduction reduction) {
  _Static_assert(sizeof(long) == sizeof(double), "both kinds of value have one size");
  for (long done = 0; processes.count > 1 && done < count; done += LARGEST_REDUCTION)
    processes.mpi->reduce(
        (double *)values + done,
        (int)(count - done < LARGEST_REDUCTION ? count - done : LARGEST_REDUCTION), are_ints,
        reduction);
}

void vf_process_send(const void *bytes, size_t size, int to) {
  for (size_t done = 0; done < size; done += LARGEST_MESSAGE)
    processes.mpi->send((const char *)bytes + done, next_part(size, done), to);
}

void vf_process_receive(void *bytes, size_t size, int from) {
  for (size_t done = 0; done < size; done += LARGEST_MESSAGE)
    processes.mpi->receive((char *)bytes + done, next_part(size, done), from);
}
