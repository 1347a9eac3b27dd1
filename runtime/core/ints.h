/* Small tools for lists of ints. */
#ifndef VF_CORE_INTS_H
#define VF_CORE_INTS_H

/* Rising order, for qsort. */
static inline int vf_compare_ints(const void *a, const void *b) {
  return (*(const int *)a > *(const int *)b) - (*(const int *)a < *(const int *)b);
}

static inline void vf_copy_shifted(int *target, const int *source, long count, int shift) {
  for (long i = 0; i < count; i++)
    target[i] = source[i] + shift;
}

/* Disjoint sets, where each item starts as its own parent. A set's root is its least item. */
static inline int vf_set_root(int *parents, int item) {
  while (parents[item] != item)
    item = parents[item] = parents[parents[item]];
  return item;
}

static inline void vf_sets_unite(int *parents, int a, int b) {
  a = vf_set_root(parents, a);
  b = vf_set_root(parents, b);
  parents[a > b ? a : b] = a < b ? a : b;
}

#endif
