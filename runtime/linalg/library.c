/* Loading a shared library and finding its functions. */
#include "runtime/linalg/library.h"

#include "runtime/core/error.h"
#include "runtime/core/string.h"

#include <dlfcn.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

static void *open_with(const char *file, const vf_setting *settings) {
  if (!settings || !settings->name)
    return dlopen(file, RTLD_LAZY | RTLD_LOCAL);
  const char *old = getenv(settings->name);
  const vf_string *saved = old ? vf_string_from(old) : NULL;
  setenv(settings->name, settings->value, 1);
  void *library = open_with(file, settings + 1);
  if (saved)
    setenv(settings->name, saved->text, 1);
  else
    unsetenv(settings->name);
  return library;
}

void vf_library_load(const char *file, const vf_symbol *symbols, const vf_setting *settings) {
  void *library = open_with(file, settings);
  if (!library)
    vf_fail("a library that this needs cannot be loaded: %s", dlerror());
  for (; symbols->name; symbols++) {
    void *address = dlsym(library, symbols->name);
    if (!address)
      vf_fail("the library %s has no function %s", file, symbols->name);
    memcpy(symbols->pointer, (const void *)&address, sizeof address);
  }
}

static void unlock(void *lock) { pthread_mutex_unlock(lock); }

void vf_library_once(atomic_int *loaded, void (*load)(void)) {
  /* Recursive, because one library may need another. */
  static pthread_mutex_t lock = PTHREAD_RECURSIVE_MUTEX_INITIALIZER_NP;
  if (*loaded)
    return;
  long mark = vf_mark();
  pthread_mutex_lock(&lock);
  vf_defer(unlock, &lock);
  if (!*loaded)
    load();
  *loaded = 1;
  vf_unwind(mark);
}
