/* Room for deep recursion. */
#ifndef VF_CORE_STACK_H
#define VF_CORE_STACK_H

#include <stdbool.h>
#include <stddef.h>

/* Calls `body` on a new thread with up to 1 GB of stack, of which only the touched pages cost, and
 * waits for it. `size` is what the system granted. False if no thread could be started. */
bool vf_call_on_large_stack(void (*body)(void *context, size_t size), void *context);

#endif
