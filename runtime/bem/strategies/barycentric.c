/* A cell of a barycentric refinement touches a coarse cell only at that cell's vertices, the
 * middles of its edges and its centre. Either mesh may be the fine one. */
#include "runtime/bem/strategies/strategy.h"

static int find_on(const vf_simplex pair[2], int coarse, double tolerance, vf_contact *contact) {
  const vf_simplex *fine = &pair[!coarse];
  for (unsigned subset = 1; subset < 1U << pair[coarse].count; subset++) {
    double centre[3];
    *contact = (vf_contact){0};
    for (int vertex = 0; vertex < 3; vertex++)
      contact->weights[coarse][vertex] =
          (double)(subset >> vertex & 1) / __builtin_popcount(subset);
    vf_simplex_point(&pair[coarse], contact->weights[coarse], centre);
    for (int vertex = 0; vertex < fine->count; vertex++)
      if (vf_squared_distance3(centre, fine->vertices[vertex]) <= tolerance * tolerance) {
        contact->weights[!coarse][vertex] = 1;
        return 1;
      }
  }
  return 0;
}

int vf_find_shared_barycentre(const vf_simplex pair[2], double tolerance, vf_contact *contact) {
  return vf_find_shared_vertex(pair, tolerance, contact) ||
         find_on(pair, VF_TRIAL_END, tolerance, contact) ||
         find_on(pair, VF_TEST_END, tolerance, contact);
}
