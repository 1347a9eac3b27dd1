/* Notices when a thread has spent long in a range of code. One range is watched at a time. */
#ifndef VFC_DRIVER_SAMPLER_H
#define VFC_DRIVER_SAMPLER_H

#include <stdint.h>

typedef struct vfc_watch {
  uintptr_t start, end;
  double seconds;
  void (*reached)(void *argument); /* called once, in a signal handler */
  void *argument;
} vfc_watch;

/* Watches the calling thread. Where the system cannot, `reached` is never called. */
void vfc_sampler_start(vfc_watch watch);

/* Call it once that thread has ended. */
void vfc_sampler_stop(void);

#endif
