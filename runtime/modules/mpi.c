/* The MPI module. It uses nothing of the runtime. */
#include "runtime/core/processes.h"

#include <mpi.h>
#include <stdlib.h>
#include <time.h>

/* The end of a run has a communicator of its own, since other processes may be anywhere. */
static MPI_Comm ending;

static void start(int *rank, int *count, int *count_on_this_machine) {
  int granted;
  MPI_Comm machine;
  /* Alone, Open MPI would otherwise start a daemon. */
  setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
  MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &granted);
  MPI_Comm_rank(MPI_COMM_WORLD, rank);
  MPI_Comm_size(MPI_COMM_WORLD, count);
  MPI_Comm_dup(MPI_COMM_WORLD, &ending);
  MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
  MPI_Comm_size(machine, count_on_this_machine);
  MPI_Comm_free(&machine);
}

static void finish(void) { MPI_Finalize(); }

static bool meet(double seconds, int *first) {
  static int value; /* it outlives a meeting that does not come about */
  MPI_Request request;
  int done = 0;
  double end = MPI_Wtime() + seconds;
  value = *first;
  MPI_Iallreduce(MPI_IN_PLACE, &value, 1, MPI_INT, MPI_MIN, ending, &request);
  while (MPI_Test(&request, &done, MPI_STATUS_IGNORE) == MPI_SUCCESS && !done &&
         (seconds < 0 || MPI_Wtime() < end))
    nanosleep(&(struct timespec){.tv_nsec = 200000}, NULL);
  *first = value; /* NOLINT(clang-analyzer-optin.mpi.MPI-Checker): MPI_Test completes the request */
  return done;
}

static void wait_for_all(void) { MPI_Barrier(MPI_COMM_WORLD); }

static void broadcast(void *bytes, int size, int root) {
  MPI_Bcast(bytes, size, MPI_BYTE, root, MPI_COMM_WORLD);
}

static void reduce(void *values, int count, bool are_ints, vf_reduction reduction) {
  MPI_Op operations[] = {[VF_SUM] = MPI_SUM,      [VF_PRODUCT] = MPI_PROD, [VF_LEAST] = MPI_MIN,
                         [VF_GREATEST] = MPI_MAX, [VF_ALL] = MPI_LAND,     [VF_ANY] = MPI_LOR};
  MPI_Allreduce(MPI_IN_PLACE, values, count, are_ints ? MPI_LONG : MPI_DOUBLE,
                operations[reduction], MPI_COMM_WORLD);
}

static void send_bytes(const void *bytes, int size, int to) {
  MPI_Send(bytes, size, MPI_BYTE, to, 0, MPI_COMM_WORLD);
}

static void receive_bytes(void *bytes, int size, int from) {
  MPI_Recv(bytes, size, MPI_BYTE, from, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
}

extern const vf_mpi_module vf_module;
const vf_mpi_module vf_module = {start,     finish, meet,       wait_for_all,
                                 broadcast, reduce, send_bytes, receive_bytes};
