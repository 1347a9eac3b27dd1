/* The cache of compiled code: a private folder that any number of processes may share. */
#ifndef VFC_DRIVER_CACHE_H
#define VFC_DRIVER_CACHE_H

#include "compiler/driver/hash.h"
#include "lang/context.h"

#include <stdbool.h>

typedef struct vfc_cache {
  vfl_context *context;
  const char *folder; /* NULL if there is no usable one: then nothing is found or kept */
  long most_bytes;
  int most_entries;
} vfc_cache;

/* $XDG_CACHE_HOME/vfc or ~/.cache/vfc, made if need be. One that others can write to is not used.
 */
vfc_cache vfc_cache_open(vfl_context *context);

/* The path of the entry, or NULL if it is absent or damaged. */
const char *vfc_cache_find(const vfc_cache *cache, vfc_hash key);

/* The path of a new empty file, in the cache's folder if possible; or NULL. The caller passes it
 * to vfc_cache_keep or removes it. */
const char *vfc_cache_new_file(const vfc_cache *cache);

/* Makes such a file the entry for `key`, or else removes it. The entry is the file's bytes with
 * more after them. The entries that were used least lately make room. */
void vfc_cache_keep(const vfc_cache *cache, vfc_hash key, const char *file);

#endif
