/* Numerical libraries are loaded on first use: a script that needs none does not pay for them. */
#ifndef VF_LINALG_LIBRARY_H
#define VF_LINALG_LIBRARY_H

#include <stdatomic.h>
#include <stddef.h>

/* A function of a library, and the function pointer that receives its address. */
typedef struct vf_symbol {
  const char *name;
  void *pointer;
} vf_symbol;

/* A variable of the environment that the library reads while it loads. */
typedef struct vf_setting {
  const char *name, *value;
} vf_setting;

/* Both lists end with a NULL name; `settings` may be NULL. The environment is left as it was. */
void vf_library_load(const char *file, const vf_symbol *symbols, const vf_setting *settings);

/* Calls `load` unless it has succeeded before. Safe on any thread. */
void vf_library_once(atomic_int *loaded, void (*load)(void));

#define VF_LIBRARY_TEXT(version) #version
#define VF_LIBRARY_FILE(name, version) "lib" name ".so." VF_LIBRARY_TEXT(version)

#endif
