/* The maps of a batch of cells: a table of weights times the nodes, with the lanes innermost. */
#include "runtime/core/memory.h"
#include "runtime/core/vectorise.h"
#include "runtime/mesh/curved.h"

enum { LANES = VF_MAPPING_LANES };

struct vf_batch_mapping {
  vf_object object;
  const vf_mesh *mesh;
  int point_count;
  double *weights; /* [point][4][node] */
  double *nodes;   /* [space_dim][node][lane]: the first node, and the others less the first */
};

static void destroy(void *self) {
  vf_batch_mapping *mapping = self;
  vf_free(mapping->weights);
  vf_free(mapping->nodes);
}

vf_batch_mapping *vf_mapping_new(const vf_mesh *mesh, int point_count, const double *references) {
  vf_batch_mapping *mapping = vf_object_new(sizeof *mapping, destroy);
  mapping->mesh = mesh;
  mapping->point_count = point_count;
  mapping->weights = vf_allocate(4L * point_count, mesh->node_count * sizeof(double));
  mapping->nodes = vf_allocate(3L * mesh->node_count, LANES * sizeof(double));
  for (long point = 0; point < point_count; point++)
    vf_node_weights(mesh->shape, mesh->geometry_order, references + 3 * point,
                    mapping->weights + 4 * point * mesh->node_count);
  return mapping;
}

/* Differences keep the digits of a small cell that is far from the origin. */
static void gather(const vf_batch_mapping *mapping, int count, const int *cells) {
  const vf_mesh *mesh = mapping->mesh;
  for (int lane = 0; lane < LANES; lane++)
    for (long node = 0; node < mesh->node_count; node++) {
      double x[3];
      vf_mesh_node(mesh, cells[lane < count ? lane : count - 1], (int)node, x);
      for (long axis = 0; axis < 3; axis++) {
        double *first = mapping->nodes + axis * mesh->node_count * LANES + lane;
        first[node * LANES] = node ? x[axis] - *first : x[axis];
      }
    }
}

/* One row of weights times each coordinate of the nodes. `first` is the weight of the first node,
 * the sum of the whole row. */
VF_VECTORISED static void combine(const vf_batch_mapping *mapping, const double *weights,
                                  double first, double *restrict out) {
  long count = mapping->mesh->node_count;
  for (long axis = 0; axis < mapping->mesh->space_dim; axis++) {
    const double *nodes = mapping->nodes + axis * count * LANES;
    double sums[LANES] = {0};
    for (long node = 1; node < count; node++)
#pragma GCC unroll 32
      for (int lane = 0; lane < LANES; lane++)
        sums[lane] += weights[node] * nodes[node * LANES + lane];
    for (int lane = 0; lane < LANES; lane++)
      out[axis * LANES + lane] = sums[lane] + first * nodes[lane];
  }
}

void vf_mapping_run(vf_batch_mapping *mapping, int count, const int *cells, double *x,
                    double *axes) {
  const vf_mesh *mesh = mapping->mesh;
  long vector = (long)mesh->space_dim * LANES;
  gather(mapping, count, cells);
  for (long point = 0; point < mapping->point_count; point++) {
    const double *weights = mapping->weights + 4 * point * mesh->node_count;
    if (x)
      combine(mapping, weights, 1, x + point * vector);
    for (long axis = 0; axes && axis < mesh->dim; axis++)
      combine(mapping, weights + (axis + 1) * mesh->node_count, 0,
              axes + (point * mesh->dim + axis) * vector);
  }
}
