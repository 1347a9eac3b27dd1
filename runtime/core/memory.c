/* The allocator: malloc with checked sizes, and huge pages for large blocks. */
#include "runtime/core/memory.h"

#include "runtime/core/error.h"

#include <stdatomic.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

enum { CACHE_LINE = 64, PAGE = 4096, LARGE_BLOCK = 4 << 20 };

static atomic_long allocations_left = -1;

void vf_fail_allocation_after(long count) { allocations_left = count; }

size_t vf_memory_limit(void) {
  long pages = sysconf(_SC_PHYS_PAGES);
  return pages > 0 ? (size_t)pages * (size_t)sysconf(_SC_PAGESIZE) : SIZE_MAX / 2;
}

static _Noreturn void out_of_memory(size_t count, size_t size) {
  vf_fail("out of memory: %.3g GB more are needed", (double)count * (double)size / 1e9);
}

static size_t checked_bytes(size_t count, size_t size) {
  size_t bytes;
  if (__builtin_mul_overflow(count, size, &bytes) ||
      (bytes >= LARGE_BLOCK && bytes > vf_memory_limit()) ||
      (allocations_left >= 0 && allocations_left-- == 0))
    out_of_memory(count, size);
  return bytes ? bytes : 1;
}

/* Page faults on fresh memory cost more than assembling into it; huge pages make them rare. */
static void *advised(void *block, size_t bytes) {
  if (!block)
    out_of_memory(bytes, 1);
#ifdef MADV_HUGEPAGE
  if (bytes >= LARGE_BLOCK) {
    size_t before = (uintptr_t)block % PAGE;
    madvise((char *)block - before, bytes + before, MADV_HUGEPAGE);
  }
#endif
  return block;
}

void *vf_allocate(size_t count, size_t size) {
  size_t bytes = checked_bytes(count, size);
  return advised(malloc(bytes), bytes);
}

void *vf_allocate_zeroed(size_t count, size_t size) {
  size_t bytes = checked_bytes(count, size);
  return advised(calloc(1, bytes), bytes);
}

void *vf_reallocate(void *block, size_t count, size_t size) {
  size_t bytes = checked_bytes(count, size);
  return advised(realloc(block, bytes), bytes);
}

void *vf_duplicate(const void *block, size_t count, size_t size) {
  void *copy = vf_allocate(count, size);
  return count ? memcpy(copy, block, count * size) : copy;
}

void vf_free(void *block) { free(block); }

static void *deferred_and_aligned(char *block) {
  vf_defer(vf_free, block);
  return block + (CACHE_LINE - (uintptr_t)block % CACHE_LINE);
}

void *vf_scratch(size_t count, size_t size) {
  return deferred_and_aligned(vf_allocate(checked_bytes(count, size) + CACHE_LINE, 1));
}

void *vf_scratch_zeroed(size_t count, size_t size) {
  return deferred_and_aligned(vf_allocate_zeroed(checked_bytes(count, size) + CACHE_LINE, 1));
}

void vf_reserve(void *slot, size_t *capacity, size_t needed, size_t size) {
  if (needed <= *capacity)
    return;
  size_t grown = needed + needed / 2 + 8;
  void *block;
  memcpy(&block, slot, sizeof block);
  block = vf_reallocate(block, grown, size);
  memcpy(slot, &block, sizeof block);
  *capacity = grown;
}
