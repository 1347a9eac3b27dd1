/* A chained hash table of sets of vertices, specialised for each size of set. */
#include "runtime/mesh/keys.h"

#include "runtime/core/memory.h"
#include "runtime/core/vectorise.h"

enum { WINDOW_BITS = 10, SPACING_BITS = 24 };

static void destroy(void *self) {
  vf_keys *keys = self;
  vf_free(keys->heads);
  vf_free(keys->entries);
}

vf_keys *vf_keys_new(int size, long vertex_count, long expected) {
  vf_keys *keys = vf_object_new(sizeof *keys, destroy);
  keys->size = size;
  keys->vertex_count = (int)vertex_count + 1;
  keys->spacing = ((uint64_t)expected << SPACING_BITS) / (uint64_t)(vertex_count + 1);
  keys->heads = vf_allocate_zeroed(expected + (1 << WINDOW_BITS), sizeof(int));
  vf_reserve(&keys->entries, &keys->capacity, expected + 1, (size + 1) * sizeof(int));
  return keys;
}

/* Sorts the vertices into `sorted`, and returns their bucket. */
VF_INLINE int *bucket_of(const vf_keys *keys, const int *vertices, int *sorted, int size) {
#pragma GCC unroll 4
  for (int i = 0; i < size; i++) {
    int carried = vertices[i];
#pragma GCC unroll 4
    for (int j = 0; j < i; j++) {
      int low = sorted[j] < carried ? sorted[j] : carried;
      carried = sorted[j] < carried ? carried : sorted[j];
      sorted[j] = low;
    }
    sorted[i] = carried;
  }
  uint32_t hash = 0;
  for (int i = 1; i < size; i++)
    hash = (hash + (uint32_t)(sorted[i] - sorted[0])) * 0x9E3779B1U;
  int lowest = sorted[0] < keys->vertex_count ? sorted[0] : sorted[0] % keys->vertex_count;
  return keys->heads + ((uint64_t)lowest * keys->spacing >> SPACING_BITS) +
         (hash >> (32 - WINDOW_BITS));
}

VF_INLINE int search(const vf_keys *keys, int link, const int *sorted, int size) {
  while (link) {
    const int *entry = keys->entries + (size_t)(link - 1) * (size + 1);
    int differs = 0;
    for (int i = 0; i < size; i++)
      differs |= entry[i + 1] ^ sorted[i];
    if (!differs)
      break;
    link = entry[0];
  }
  return link - 1;
}

int vf_keys_find(const vf_keys *keys, const int *vertices) {
  int sorted[4] = {0};
  return search(keys, *bucket_of(keys, vertices, sorted, keys->size), sorted, keys->size);
}

VF_INLINE int add(vf_keys *keys, const int *vertices, int size) {
  int sorted[4] = {0};
  int *head = bucket_of(keys, vertices, sorted, size);
  int found = search(keys, *head, sorted, size);
  if (found >= 0)
    return found;
  if ((size_t)keys->count == keys->capacity)
    vf_reserve(&keys->entries, &keys->capacity, keys->capacity + 1, (size + 1) * sizeof(int));
  int *entry = keys->entries + (size_t)keys->count * (size + 1);
  entry[0] = *head;
  for (int i = 0; i < size; i++)
    entry[i + 1] = sorted[i];
  *head = ++keys->count;
  return keys->count - 1;
}

int vf_keys_add(vf_keys *keys, const int *vertices) {
  switch (keys->size) {
  case 1: return add(keys, vertices, 1);
  case 2: return add(keys, vertices, 2);
  case 3: return add(keys, vertices, 3);
  default: return add(keys, vertices, 4);
  }
}
