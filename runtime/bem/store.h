/* A tile is the store of double integrals: a dense block of the matrix, which one task owns. */
#ifndef VF_BEM_STORE_H
#define VF_BEM_STORE_H

#include "runtime/bem/integral.h"
#include "runtime/bem/quad.h"

#include <stdint.h>

typedef struct vf_tile {
  vf_span spans[2]; /* of its rows and its columns */

  /* Entry (i, j) is wanted if masks[0][i] and masks[1][j] have a bit in common; the others end up
   * with partial sums. NULL if all are wanted. */
  const uint64_t *masks[2];

  int is_complex;
  double *values; /* by columns, packed */
} vf_tile;

/* Takes the moments between a pack, which is up to four trial panels side by side, and any test
 * panels. The cleanup stack owns it. */
typedef struct vf_pack_store vf_pack_store;
vf_pack_store *vf_pack_store_new(const vf_pair_integral *integral, const vf_tile *tile);

/* `panels` are kept until the pack is closed, which adds its sums to the tile. */
void vf_pack_store_open(vf_pack_store *store, int count, const int *panels);
void vf_pack_store_close(vf_pack_store *store);

/* `moments` are [plane][test node][trial node], and include the panels' measures. */
void vf_pack_store_add(vf_pack_store *store, long test_panel, const vf_quad *moments);

#endif
