/* A matrix that keeps its structure: rows spread over the processes, the fields of a composite
 * space, and blocks that stay compressed. Vectors are whole on every process. */
#ifndef VF_SOLVE_SYSTEM_H
#define VF_SOLVE_SYSTEM_H

#include "runtime/bem/hmatrix/hmatrix.h"
#include "runtime/linalg/sparse.h"

#include <stdbool.h>
#include <stdint.h>

/* A term in the numbering of the whole system. It has no share in the rows that on() fixes. */
typedef struct vf_compressed {
  vf_hmatrix *matrix;
  int fields[2]; /* of its rows and of its columns; -1 for several */
} vf_compressed;

/* An object that owns all of this, and never changes once filled. */
typedef struct vf_system {
  vf_object object;
  vf_sparse *sparse; /* zero in the rows of other processes */
  uint8_t *owners;   /* [row]: its process; NULL if each has all the rows */
  int field_count;
  int *field_start; /* [field + 1], of the rows */
  int compressed_count;
  vf_compressed *compressed;
  char *is_constrained; /* [row], by on(); or NULL */
} vf_system;

/* With no compressed terms. It copies `field_start` and `owners`, and clears the other processes'
 * rows of `sparse`. */
vf_system *vf_system_new(vf_sparse *sparse, int field_count, const int *field_start,
                         const uint8_t *owners);
void vf_system_add_compressed(vf_system *system, vf_compressed term);

static inline bool vf_compressed_meets(const vf_compressed *term, int row_field, int column_field) {
  return (row_field < 0 || term->fields[0] < 0 || term->fields[0] == row_field) &&
         (column_field < 0 || term->fields[1] < 0 || term->fields[1] == column_field);
}

/* The functions below are collective. Arrays are packed and of the system's kind. */

/* y = A x. Of the compressed terms, only those in the given block count; -1 stands for any field.
 */
void vf_system_multiply(const vf_system *system, int row_field, int column_field, const vf_array *x,
                        vf_array *y);

/* All entries, on every process. If `near_only`, a compressed term gives just its near field. */
vf_sparse *vf_system_gather(const vf_system *system, bool near_only);

/* The same for this process's rows, which are the only ones to be read. */
const vf_sparse *vf_system_own_entries(const vf_system *system);

#endif
