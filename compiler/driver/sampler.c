/* Sampling the program counter. The timer counts the thread's own processor time, so it does not
 * wake a thread that waits. */
#include "compiler/driver/sampler.h"

#include <signal.h>
#include <stdbool.h>
#include <time.h>
#include <ucontext.h>
#include <unistd.h>

enum { NANOSECONDS_APART = 4000000 };

static struct {
  vfc_watch watch;
  timer_t timer;
  bool has_timer;
} sampler;

static uintptr_t program_counter(const ucontext_t *state) {
#if defined(__x86_64__)
  return (uintptr_t)state->uc_mcontext.gregs[REG_RIP];
#elif defined(__aarch64__)
  return state->uc_mcontext.pc;
#else
  (void)state;
  return 0;
#endif
}

static void sample(int signal_number, siginfo_t *details, void *state) {
  (void)signal_number;
  vfc_watch *watch = &sampler.watch;
  uintptr_t counter = program_counter(state);
  if (counter < watch->start || counter >= watch->end || watch->seconds <= 0)
    return;
  watch->seconds -= 1e-9 * NANOSECONDS_APART * (1 + details->si_overrun);
  if (watch->seconds <= 0) {
    timer_settime(sampler.timer, 0, &(struct itimerspec){0}, NULL);
    watch->reached(watch->argument);
  }
}

void vfc_sampler_start(vfc_watch watch) {
  sampler.watch = watch;
  struct sigaction action = {.sa_sigaction = sample, .sa_flags = SA_SIGINFO | SA_RESTART};
  struct sigevent event = {.sigev_notify = SIGEV_THREAD_ID, .sigev_signo = SIGVTALRM};
  event._sigev_un._tid = gettid();
  sampler.has_timer = sigaction(SIGVTALRM, &action, NULL) == 0 &&
                      timer_create(CLOCK_THREAD_CPUTIME_ID, &event, &sampler.timer) == 0;
  const struct timespec step = {.tv_nsec = NANOSECONDS_APART};
  if (sampler.has_timer)
    timer_settime(sampler.timer, 0, &(struct itimerspec){step, step}, NULL);
}

void vfc_sampler_stop(void) {
  if (sampler.has_timer)
    timer_delete(sampler.timer);
  sampler.has_timer = false;
}
