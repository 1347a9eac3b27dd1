/* A hashed grid whose boxes are much wider than the tolerance, so most searches open just one. */
#include "runtime/mesh/points.h"

#include "runtime/core/memory.h"
#include "runtime/mesh/geometry.h"

#include <stdint.h>
#include <string.h>

enum { BOX_WIDTH = 32 }; /* in tolerances */

typedef struct entry {
  double x[3];
  int next; /* 1 + the point before it in the bucket, or 0 */
} entry;

struct vf_point_set {
  vf_object object;
  double tolerance, boxes_per_unit;
  int count, shift;
  int *heads;
  entry *entries;
};

static void destroy(void *self) {
  vf_point_set *set = self;
  vf_free(set->heads);
  vf_free(set->entries);
}

vf_point_set *vf_point_set_new(long most, double tolerance) {
  vf_point_set *set = vf_object_new(sizeof *set, destroy);
  int bits = 4;
  while (1L << bits < most)
    bits++;
  set->shift = 64 - bits;
  set->tolerance = tolerance > 1e-150 ? tolerance : 1e-150;
  set->boxes_per_unit = 1 / (BOX_WIDTH * set->tolerance);
  set->heads = vf_allocate_zeroed((size_t)1 << bits, sizeof(int));
  set->entries = vf_allocate(most, sizeof(entry));
  return set;
}

/* The odd offset keeps round coordinates away from the walls. */
static double box_of(const vf_point_set *set, double x) {
  return floor(x * set->boxes_per_unit + 0.381966);
}

static int *bucket_of(const vf_point_set *set, const double box[3]) {
  uint64_t hash = 0;
  for (int axis = 0; axis < 3; axis++) {
    uint64_t bits;
    memcpy(&bits, &box[axis], sizeof bits);
    hash = (hash ^ hash >> 29 ^ bits ^ bits >> 32) * 0x9E3779B97F4A7C15U;
  }
  return set->heads + (hash >> set->shift);
}

int vf_point_set_find(const vf_point_set *set, const double x[3]) {
  double boxes[2][3], least = set->tolerance * set->tolerance;
  int straddled = 0, found = -1;
  for (int axis = 0; axis < 3; axis++) {
    boxes[0][axis] = box_of(set, x[axis] - set->tolerance);
    boxes[1][axis] = box_of(set, x[axis] + set->tolerance);
    straddled |= (boxes[0][axis] != boxes[1][axis]) << axis;
  }
  for (int corner = 0; corner <= straddled; corner++) {
    if (corner & ~straddled)
      continue;
    double box[3] = {boxes[corner & 1][0], boxes[corner >> 1 & 1][1], boxes[corner >> 2][2]};
    for (int link = *bucket_of(set, box); link; link = set->entries[link - 1].next) {
      double squared = vf_squared_distance3(x, set->entries[link - 1].x);
      if (squared <= least) {
        least = squared;
        found = link - 1;
      }
    }
  }
  return found;
}

int vf_point_set_add(vf_point_set *set, const double x[3]) {
  int found = vf_point_set_find(set, x);
  if (found >= 0)
    return found;
  int *head = bucket_of(set, (double[]){box_of(set, x[0]), box_of(set, x[1]), box_of(set, x[2])});
  set->entries[set->count] = (entry){{x[0], x[1], x[2]}, *head};
  *head = ++set->count;
  return set->count - 1;
}
