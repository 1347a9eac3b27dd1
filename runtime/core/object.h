/* Reference-counted objects and the cleanup stack.
 *
 * One rule covers ownership in the whole runtime. A function that returns an object leaves it on
 * the calling thread's cleanup stack, so the caller may use it and forget it. To keep an object
 * longer, retain it. Arguments are borrowed. An error unwinds the stack, so nothing leaks.
 *
 * Generated code includes this header: it must need no system header. */
#ifndef VF_CORE_OBJECT_H
#define VF_CORE_OBJECT_H

#ifdef __TINYC__
#define VF_NORETURN __attribute__((noreturn))
#define VF_PRINTF(at)
#else
#define VF_NORETURN _Noreturn
#define VF_PRINTF(at) __attribute__((format(printf, at, (at) + 1)))
#endif

/* libtcc has no _Complex. The two types have the same layout and are passed the same way. */
#ifdef VF_RUNTIME
typedef double _Complex vf_complex;
#else
typedef struct vf_complex {
  double re, im;
} vf_complex;
#endif

/* The first member of every object. */
typedef struct vf_object {
  long references;
  void (*destroy)(void *self); /* frees what the object owns, even if half built; may be NULL */
} vf_object;

/* A zeroed object of `size` bytes, held by the cleanup stack. */
void *vf_object_new(unsigned long size, void (*destroy)(void *self));

/* Both accept NULL and are safe on any thread. */
void *vf_retain(const void *object);
void vf_release(const void *object);

/* Stores `object` in the pointer at `slot`: retains it, and releases what was there. */
void vf_store(void *slot, const void *object);

/* The height of the cleanup stack, and the way back to it. */
long vf_mark(void);
void vf_unwind(long mark);

/* Unwinds to `mark` but leaves `object` on the stack: the way to return a result. */
void *vf_unwind_keeping(long mark, const void *object);

/* Puts one more reference to `object` on the stack. */
void *vf_hold(const void *object);

/* Unwinding calls `action(argument)`, which must not fail. */
void vf_defer(void (*action)(void *argument), void *argument);

/* Sets the pointer at `slot` to NULL; unwinding releases what it then holds. */
void vf_scope(void *slot);

#endif
