/* The script's arrays, of one or two indices, and views into them.
 *
 * Generated code includes this header: it must need no system header. */
#ifndef VF_CORE_ARRAY_H
#define VF_CORE_ARRAY_H

#include "runtime/core/object.h"

/* An item is a long, a double, a vf_complex, or a retained object (NULL at first). */
typedef enum vf_item { VF_ITEM_INT, VF_ITEM_REAL, VF_ITEM_COMPLEX, VF_ITEM_OBJECT } vf_item;

/* Item (i, j) is at data[i * step + j * column_step]. A new array is packed, by columns. */
typedef struct vf_array {
  vf_object object;
  void *data;
  long n, step;
  long m, column_step; /* m is 1 in an array of one index */
  vf_item item;
  int rank;
  int is_view;       /* a view cannot change its size */
  vf_object *buffer; /* owns the items, so that a view outlives a resize of its array */
} vf_array;

long vf_item_size(vf_item item);

/* Filled with zeros. */
vf_array *vf_array_new(vf_item item, long n);
vf_array *vf_array_new_table(vf_item item, long n, long m);

/* A packed copy, with its numbers widened to `item`. */
vf_array *vf_array_copy(const vf_array *array, vf_item item);

/* `array` itself if it is packed and holds `item`, else such a copy: for reading through `data`. */
const vf_array *vf_array_packed(const vf_array *array, vf_item item);

/* Fails, saying that an array of n by m does not suit one of other_n by other_m. */
VF_NORETURN void vf_array_size_error(int rank, long n, long m, long other_n, long other_m);

/* Gives an empty array the size n by m. Any other array must have that size already. */
void vf_array_conform(vf_array *target, long n, long m);

/* Conforms the target and copies the items, converting numbers. The two may overlap. */
void vf_array_assign(vf_array *target, const vf_array *source);

/* Keeps the items that still fit; new ones are zero. For one index, m is 1. */
void vf_array_resize(vf_array *array, long n, long m);

/* A view that starts `offset` items after `array->data`. The caller has checked its bounds. */
vf_array *vf_array_view(const vf_array *array, long offset, long n, long step);
vf_array *vf_array_view_table(const vf_array *array, long offset, long n, long step, long m,
                              long column_step);

#endif
