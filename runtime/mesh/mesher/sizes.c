/* Where new nodes get their gauges from. */
#include "runtime/core/error.h"
#include "runtime/core/memory.h"
#include "runtime/mesh/mesher/fill.h"
#include "runtime/mesh/mesher/predicates.h"

#include <limits.h>

enum { BYTES_PER_VERTEX = 300, MOST_ATTEMPTS = 24 };

void vf_sample_background(const vf_background *background, vf_node *node) {
  const vf_mesh *mesh = background->mesh;
  const double x[3] = {node->x[0], node->x[1], 0};
  vf_location location = vf_mesh_locate(mesh, x, node->cell);
  const int *vertices = &mesh->cells[3L * location.cell];
  /* A weight that rounding makes negative could cost a stretched gauge its definiteness. */
  double second = fmax(location.reference[0], 0), third = fmax(location.reference[1], 0);
  vf_tensor gauge = vf_tensor_scaled(fmax(1 - second - third, 0), background->gauges[vertices[0]]);
  gauge = vf_tensor_plus(gauge, second, background->gauges[vertices[1]]);
  node->gauge = vf_tensor_plus(gauge, third, background->gauges[vertices[2]]);
  node->cell = location.cell;
}

/* What varies linearly is the size to the power 3/4: so fine borders reach as far as in FreeFEM. */
vf_tensor vf_interpolate_size(const vf_triangulation *net, int corner, const double x[2]) {
  double sum = 0, total = 0, own = vf_node_at(net, corner)->gauge.xx;
  for (int i = 0; i < 3; i++, corner = vf_next(corner)) {
    const double *a = vf_node_at(net, vf_next(corner))->x;
    double weight = fabs(vf_double_area(a, vf_node_at(net, vf_previous(corner))->x, x));
    double ratio = own / vf_node_at(net, corner)->gauge.xx;
    sum += weight * sqrt(ratio * sqrt(ratio));
    total += weight;
  }
  double mean = total > 0 ? sum / total : 1;
  return vf_tensor_isotropic(own / (mean * cbrt(mean)));
}

void vf_size_by_segments(vf_triangulation *net) {
  long mark = vf_mark();
  double *lengths = vf_scratch_zeroed(net->node_count, sizeof *lengths);
  int *counts = vf_scratch_zeroed(net->node_count, sizeof *counts);
  for (int i = 0; i < net->segment_count; i++) {
    const int *ends = net->segments[i].nodes;
    double length = vf_distance(net->nodes[ends[0]].x, net->nodes[ends[1]].x);
    for (int end = 0; end < 2; end++) {
      lengths[ends[end]] += length;
      counts[ends[end]]++;
    }
  }
  for (int node = 0; node < net->node_count; node++)
    if (counts[node] > 0)
      net->nodes[node].gauge = vf_tensor_isotropic(counts[node] / lengths[node]);
  vf_unwind(mark);
}

void vf_check_vertex_count(double count) {
  if (!(count <= fmin(INT_MAX / 8.0, (double)vf_memory_limit() / BYTES_PER_VERTEX)))
    vf_fail("the mesh is too large for this machine: it would have about %.2g vertices", count);
}

/* The margin grows, since the count need not fall with each small step. */
double vf_coarsening(long count, long most, int attempt) {
  if (attempt == MOST_ATTEMPTS)
    vf_fail("nbvx = %ld is too small: the boundary alone needs about %ld vertices", most, count);
  return sqrt((double)count / (double)most) * (1 + 0.008 * pow(1.5, attempt));
}
