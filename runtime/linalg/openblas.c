/* Loading OpenBLAS, with the right kernels and with its threads under our control. */
#include "runtime/linalg/openblas.h"

#include "runtime/core/error.h"
#include "runtime/core/threads.h"
#include "runtime/linalg/blas.h"
#include "runtime/linalg/library.h"

#include <limits.h>
#include <stdlib.h>

/* Below this, waking a thread costs more than it saves. */
static const double THREADED_OPERATIONS = 1e8;

static vf_openblas routines;

/* OpenBLAS goes by the processor's model, and gives one that it does not know its slowest kernels.
 * The instruction set is the better guide. */
static const char *best_kernels(void) {
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512dq") &&
      __builtin_cpu_supports("avx512bw"))
    return "SkylakeX";
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
    return "Haswell";
#endif
  return NULL;
}

#define ONE(name)                                                                                  \
  { #name "_", &routines.name }
#define BOTH(name)                                                                                 \
  {"d" #name "_", &routines.name[0]}, { "z" #name "_", &routines.name[1] }

static void load(void) {
  static const vf_symbol symbols[] = {
      {"openblas_set_num_threads", &routines.set_threads},
      BOTH(gemm),
      BOTH(gemv),
      BOTH(getrf),
      BOTH(getrs),
      ONE(dgesvd),
      ONE(zgesvd),
      ONE(dgeev),
      ONE(zgeev),
      ONE(dggev),
      ONE(zggev),
      ONE(dsyev),
      ONE(zheev),
      ONE(dsygv),
      ONE(zhegv),
      {NULL, NULL},
  };
  const char *kernels = getenv("OPENBLAS_CORETYPE") ? NULL : best_kernels();
  /* An idle thread sleeps after 2^18 cycles, so that it does not show in the script's clock(). */
  const vf_setting settings[] = {{"OPENBLAS_NUM_THREADS", "1"},
                                 {"OPENBLAS_THREAD_TIMEOUT", "18"},
                                 {kernels ? "OPENBLAS_CORETYPE" : NULL, kernels},
                                 {NULL, NULL}};
  vf_library_load("libopenblas.so.0", symbols, settings);
  routines.set_threads(1);
}

const vf_openblas *vf_openblas_routines(void) {
  static atomic_int loaded;
  vf_library_once(&loaded, load);
  return &routines;
}

void vf_blas_load(void) { vf_openblas_routines(); }

static void use_one_thread(void *unused) {
  (void)unused;
  routines.set_threads(1);
}

void vf_blas_use_threads(double operations) {
  if (operations < THREADED_OPERATIONS || vf_in_parallel() || vf_thread_count() < 2)
    return;
  vf_blas_load();
  vf_defer(use_one_thread, NULL);
  routines.set_threads(vf_thread_count());
}

int vf_fortran_size(long size) {
  if (size > INT_MAX)
    vf_fail("a dense matrix of size %ld is too large", size);
  return (int)size;
}

int vf_fortran_stride(long stride) { return stride < 1 ? 1 : vf_fortran_size(stride); }
