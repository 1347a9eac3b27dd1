/* Cells of conforming meshes touch only where they share vertices. */
#include "runtime/bem/strategies/strategy.h"

int vf_find_shared_vertex(const vf_simplex pair[2], double tolerance, vf_contact *contact) {
  for (int i = 0; i < pair[0].count; i++)
    for (int j = 0; j < pair[1].count; j++)
      if (vf_squared_distance3(pair[0].vertices[i], pair[1].vertices[j]) <= tolerance * tolerance) {
        *contact = (vf_contact){0};
        contact->weights[0][i] = contact->weights[1][j] = 1;
        return 1;
      }
  return 0;
}
