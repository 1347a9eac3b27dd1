/* Arrays indexed by strings: the C library's balanced tree, and a list in key order made on demand.
 */
#include "runtime/script/arrays.h"

#include "runtime/core/error.h"
#include "runtime/core/memory.h"

#include <search.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

typedef struct pair {
  vf_string *key;
  union {
    vf_number number;
    void *object;
  } item;
} pair;

struct vf_map {
  vf_object object;
  vf_item item;
  void *tree;
  pair **entries;
  size_t count, capacity;
  bool is_sorted;
};

static int compare_entries(const void *a, const void *b) {
  return strcmp(vf_string_text(((const pair *)a)->key), vf_string_text(((const pair *)b)->key));
}

static int compare_listed(const void *a, const void *b) {
  return compare_entries(*(pair *const *)a, *(pair *const *)b);
}

static void destroy_map(void *object) {
  vf_map *map = object;
  for (size_t i = 0; i < map->count; i++) {
    vf_release(map->entries[i]->key);
    if (map->item == VF_ITEM_OBJECT)
      vf_release(map->entries[i]->item.object);
  }
  tdestroy(map->tree, vf_free);
  vf_free(map->entries);
}

vf_map *vf_map_new(vf_item item) {
  vf_map *map = vf_object_new(sizeof *map, destroy_map);
  map->item = item;
  return map;
}

void *vf_map_slot(vf_map *map, const vf_string *key) {
  pair **found = tfind(&(pair){.key = (vf_string *)key}, &map->tree, compare_entries);
  if (found)
    return &(*found)->item;
  vf_reserve(&map->entries, &map->capacity, map->count + 1, sizeof(pair *));
  pair *added = vf_allocate_zeroed(1, sizeof *added);
  added->key = (vf_string *)key;
  if (!tsearch(added, &map->tree, compare_entries)) {
    vf_free(added);
    vf_fail("out of memory");
  }
  vf_retain(key);
  map->entries[map->count++] = added;
  map->is_sorted = false;
  return &added->item;
}

long vf_map_count(const vf_map *map) { return (long)map->count; }

static const pair *entry_at(vf_map *map, long index) {
  if (!map->is_sorted)
    qsort(map->entries, map->count, sizeof(pair *), compare_listed);
  map->is_sorted = true;
  return map->entries[index];
}

vf_string *vf_map_key(vf_map *map, long index) { return entry_at(map, index)->key; }

vf_ostream *vf_print_map(vf_ostream *out, vf_map *map) {
  for (long i = 0; i < vf_map_count(map); i++) {
    const pair *next = entry_at(map, i);
    vf_print_text(vf_print_string(out, next->key), " ");
    switch (map->item) {
    case VF_ITEM_INT: vf_print_int(out, next->item.number.integer); break;
    case VF_ITEM_REAL: vf_print_real(out, next->item.number.real); break;
    case VF_ITEM_COMPLEX: vf_print_complex(out, next->item.number.pair); break;
    default: vf_print_string(out, next->item.object);
    }
    vf_print_text(out, "\n");
  }
  return out;
}
