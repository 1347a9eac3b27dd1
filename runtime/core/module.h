/* Modules: parts of the runtime that link to a large library, and are loaded only when needed. */
#ifndef VF_CORE_MODULE_H
#define VF_CORE_MODULE_H

#include <stdbool.h>

/* Whether the module `name` was built. It is looked for beside the program, and then where it is
 * installed. */
bool vf_module_exists(const char *name);

/* The module's table of functions, which it calls `vf_module`. If the module was not built, the
 * error names `library` as what is missing. */
const void *vf_module_load(const char *name, const char *library);

#endif
