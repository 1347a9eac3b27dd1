/* Reference counts, and each thread's cleanup stack. */
#include "runtime/core/object.h"

#include "runtime/core/error.h"
#include "runtime/core/memory.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

typedef struct cleanup {
  void (*action)(void *argument);
  void *argument;
} cleanup;

static _Thread_local struct {
  cleanup *items;
  long count, capacity;
} stack;

/* Frees a thread's stack when the thread ends. */
static pthread_key_t stack_key;
static pthread_once_t stack_key_once = PTHREAD_ONCE_INIT;
static void make_stack_key(void) { pthread_key_create(&stack_key, free); }

static int grow_stack(void) {
  long capacity = 2 * stack.capacity + 256;
  cleanup *items = realloc(stack.items, (size_t)capacity * sizeof *items);
  if (!items)
    return 0;
  stack.items = items;
  stack.capacity = capacity;
  pthread_once(&stack_key_once, make_stack_key);
  pthread_setspecific(stack_key, items);
  return 1;
}

void vf_defer(void (*action)(void *argument), void *argument) {
  if (stack.count == stack.capacity && !grow_stack()) {
    action(argument);
    vf_fail("out of memory");
  }
  stack.items[stack.count++] = (cleanup){action, argument};
}

long vf_mark(void) { return stack.count; }

void vf_unwind(long mark) {
  while (stack.count > mark) {
    cleanup top = stack.items[--stack.count];
    top.action(top.argument);
  }
}

void *vf_retain(const void *object) {
  vf_object *self = (vf_object *)object;
  if (self)
    __atomic_add_fetch(&self->references, 1, __ATOMIC_RELAXED);
  return self;
}

static void release(void *object) {
  vf_object *self = object;
  if (!self || __atomic_sub_fetch(&self->references, 1, __ATOMIC_ACQ_REL) > 0)
    return;
  if (self->destroy)
    self->destroy(self);
  vf_free(self);
}

void vf_release(const void *object) { release((void *)object); }

void *vf_object_new(unsigned long size, void (*destroy)(void *self)) {
  vf_object *self = vf_allocate_zeroed(1, size);
  self->references = 1;
  self->destroy = destroy;
  vf_defer(release, self);
  return self;
}

void vf_store(void *slot, const void *object) {
  void *old;
  memcpy(&old, slot, sizeof old);
  vf_retain(object);
  memcpy(slot, &object, sizeof object);
  release(old);
}

void *vf_hold(const void *object) {
  void *self = vf_retain(object);
  vf_defer(release, self);
  return self;
}

void *vf_unwind_keeping(long mark, const void *object) {
  void *self = vf_retain(object);
  vf_unwind(mark);
  vf_defer(release, self);
  return self;
}

static void clear_slot(void *slot) { vf_store(slot, NULL); }

void vf_scope(void *slot) {
  memset(slot, 0, sizeof(void *));
  vf_defer(clear_slot, slot);
}
