/* Marks a hot function: it is built once for each instruction set, with its loops vectorised, and
 * the loader picks one. Nothing is fused or reordered, so all of them give the same bits. */
#ifndef VF_CORE_VECTORISE_H
#define VF_CORE_VECTORISE_H

#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) &&                            \
    !defined(__SANITIZE_THREAD__)
#define VF_VECTORISED __attribute__((target_clones("default", "avx2", "avx512f")))
#else
#define VF_VECTORISED
#endif

/* For a helper of such a function, or one that is specialised by constant arguments. */
#define VF_INLINE static inline __attribute__((always_inline))

#endif
