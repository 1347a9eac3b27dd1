/* A 128-bit hash, for the cache's keys and checksums. It guards against accident, not attack. */
#ifndef VFC_DRIVER_HASH_H
#define VFC_DRIVER_HASH_H

#include <stddef.h>
#include <stdint.h>

typedef struct vfc_hash {
  uint64_t high, low;
} vfc_hash;

vfc_hash vfc_hash_start(void);
void vfc_hash_add(vfc_hash *hash, const void *bytes, size_t length);

/* With its NUL, so that neighbouring strings stay apart. */
void vfc_hash_add_text(vfc_hash *hash, const char *text);

#endif
