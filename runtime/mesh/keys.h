/* Numbers sets of up to four vertices, such as edges and faces, in the order of their arrival.
 *
 * A set's bucket lies in a small window that its lowest vertex places. So a sweep over a mesh stays
 * in the cache, and the many edges of one vertex do not share a chain. */
#ifndef VF_MESH_KEYS_H
#define VF_MESH_KEYS_H

#include "runtime/core/object.h"

#include <stddef.h>
#include <stdint.h>

typedef struct vf_keys {
  vf_object object;
  int size, count, vertex_count;
  uint64_t spacing; /* buckets for each vertex, times 2^24 */
  int *heads;       /* [bucket]: 1 + its latest set, or 0 */
  int *entries;     /* [set]: the same link to the set before it, then the sorted vertices */
  size_t capacity;
} vf_keys;

/* For about `expected` sets of `size` vertices, which are mostly below `vertex_count`. */
vf_keys *vf_keys_new(int size, long vertex_count, long expected);

/* The number of the set, or -1. */
int vf_keys_find(const vf_keys *keys, const int *vertices);

/* The number of the set, which is the next one if the set is new. */
int vf_keys_add(vf_keys *keys, const int *vertices);

#endif
