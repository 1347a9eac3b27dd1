/* What assembly keeps with a test space from one use to the next. It holds no values. Only the
 * script's thread uses it. */
#ifndef VF_ASSEMBLE_CACHE_H
#define VF_ASSEMBLE_CACHE_H

#include "runtime/assemble/layout.h"
#include "runtime/assemble/ownership.h"

/* These two are on the cleanup stack. */
const vf_layout *vf_cached_layout(const vf_space *test, const vf_space *trial,
                                  vf_coverage coverage);
const vf_ownership *vf_cached_ownership(const vf_space *space, int chunk_count);

/* Gives a matrix that was put together from parts the equal pattern of an earlier one, if there is
 * one, so that its symbolic factorisation serves again. */
void vf_share_pattern(const vf_space *test, vf_sparse *matrix);

#endif
