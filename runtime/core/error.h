/* Errors. A failure unwinds the cleanup stack to the innermost vf_try. */
#ifndef VF_CORE_ERROR_H
#define VF_CORE_ERROR_H

#include "runtime/core/object.h"

/* The message is for the script's author: it names the cause in the script's words, in lower case
 * and with no full stop. The script layer adds the file and the line. */
VF_NORETURN void vf_fail(const char *format, ...) VF_PRINTF(1);

/* Calls `body(context)`. Returns 1 if it returned, and 0 if it failed. */
int vf_try(void (*body)(void *context), void *context);

/* Whether a failure is unwinding this thread's cleanup stack. */
int vf_is_failing(void);

/* The message of this thread's last failure. */
const char *vf_error_message(void);

/* A remark on stderr; the run goes on. */
void vf_warn(const char *format, ...) VF_PRINTF(1);

/* Replaces the printer of warnings, so that they can carry a position. */
void vf_set_warning_printer(void (*print)(const char *message));

#endif
