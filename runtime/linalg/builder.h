/* Builds a sparse matrix row by row, from entries in any order. Repeated entries are summed. */
#ifndef VF_LINALG_BUILDER_H
#define VF_LINALG_BUILDER_H

#include "runtime/linalg/scalar.h"
#include "runtime/linalg/sparse.h"

typedef struct vf_builder {
  vf_sparse *matrix;
  size_t index_room, value_room;
  int row;          /* the one being built */
  int count;        /* of its entries */
  int *present;     /* their columns */
  int *last_row;    /* for each column, one more than the last row that had it */
  vf_complex *sums; /* for each column */
} vf_builder;

/* `expected` guesses the number of entries. The cleanup stack owns the builder's memory. */
vf_builder vf_builder_start(long rows, long columns, int is_complex, long expected);

VF_INLINE void vf_builder_add(vf_builder *builder, int column, vf_complex value) {
  if (builder->last_row[column] > builder->row) {
    builder->sums[column] += value;
    return;
  }
  builder->last_row[column] = builder->row + 1;
  builder->present[builder->count++] = column;
  builder->sums[column] = value;
}

/* Adds `scale` times a row of `matrix`, moved `shift` columns to the right. */
void vf_builder_add_row(vf_builder *builder, const vf_sparse *matrix, int row, int shift,
                        vf_complex scale);

/* After the last row, `builder->matrix` is whole. */
void vf_builder_end_row(vf_builder *builder);

#endif
