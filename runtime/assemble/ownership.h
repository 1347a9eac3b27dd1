/* Which chunk owns each unknown of a space, and which chunks must therefore visit each cell. */
#ifndef VF_ASSEMBLE_OWNERSHIP_H
#define VF_ASSEMBLE_OWNERSHIP_H

#include "runtime/space/space.h"

#include <stdint.h>

enum { VF_MOST_CHUNKS = UINT8_MAX };

/* An object. */
typedef struct vf_ownership {
  vf_object object;
  int chunk_count;
  uint8_t *owners;       /* [unknown] */
  uint8_t *first, *last; /* [cell]: the owners of its unknowns lie between these */
} vf_ownership;

vf_ownership *vf_ownership_new(const vf_space *space, int chunk_count);

#endif
