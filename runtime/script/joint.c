/* One array for the parts of a composite function. A part that moves to another mesh leaves it, and
 * is brought back when the array is next asked for. */
#include "runtime/script/joint.h"

#include "runtime/script/arrays.h"

#include <stdbool.h>

vf_array *vf_script_joint_values(vf_array *whole, long count, vf_function *const *parts) {
  long total = 0, size = vf_item_size(whole->item);
  bool is_joined = true;
  for (long k = 0; k < count; k++) {
    const vf_array *values = vf_script_function_values(parts[k]);
    is_joined &=
        values->buffer == whole->buffer && values->data == (char *)whole->data + total * size;
    total += values->n;
  }
  if (is_joined && total == whole->n)
    return whole;
  vf_array_resize(whole, 0, 1);
  vf_array_resize(whole, total, 1);
  for (long k = 0, first = 0; k < count; k++) {
    vf_array *values = vf_script_function_values(parts[k]),
             *place = vf_array_part(whole, first, values->n);
    vf_array_assign(place, values);
    values->data = (char *)whole->data + first * size;
    vf_store(&values->buffer, whole->buffer);
    first += values->n;
  }
  return whole;
}
