/* Giving cells their nodes, and telling which cells are bent. */
#include "runtime/mesh/curved.h"

#include "runtime/core/error.h"
#include "runtime/core/memory.h"
#include "runtime/mesh/cache.h"
#include "runtime/mesh/geometry.h"

#include <string.h>

void vf_mesh_require_affine(const vf_mesh *mesh, const char *what) {
  if (mesh->nodes)
    vf_fail("%s is not supported on curved elements", what);
  if (!vf_shape_is_simplex(mesh->shape))
    vf_fail("%s is not supported on %s elements", what, vf_shapes[mesh->shape].name);
}

void vf_mesh_make_curved(vf_mesh *mesh, int order) {
  if (order < 1 || order > VF_MOST_GEOMETRY_ORDER)
    vf_fail("the order of curved elements must be from 1 to %d, not %d", VF_MOST_GEOMETRY_ORDER,
            order);
  if (order == 1)
    return;
  int count = vf_node_count(mesh->shape, order);
  mesh->nodes = vf_allocate_zeroed(mesh->cell_count, sizeof(double) * count * mesh->space_dim);
  mesh->node_count = count;
  mesh->geometry_order = order;
}

/* The nodes of a mesh's cell, carried to the straight cell with these corners. */
static void place_nodes(const vf_mesh *mesh, double corners[][3], double (*places)[3]) {
  vf_node_references(mesh->shape, mesh->geometry_order, places);
  for (int node = 0; node < mesh->node_count; node++)
    vf_shape_blend(mesh->shape, corners, places[node], places[node]);
}

void vf_mesh_lay_cell(vf_mesh *mesh, int cell, const vf_mesh *source, int source_cell,
                      double corners[][3]) {
  if (!mesh->nodes)
    return;
  double places[VF_MOST_NODES][3], *nodes = vf_mesh_nodes(mesh, cell);
  place_nodes(mesh, corners, places);
  int is_curved = vf_mesh_is_curved_cell(source, source_cell);
  double vertices[8][3];
  for (int i = 0; i < source->cell_size; i++)
    vf_mesh_point(source, vf_mesh_cell(source, source_cell)[i], vertices[i]);
  for (int node = 0; node < mesh->node_count; node++, nodes += mesh->space_dim) {
    if (is_curved)
      vf_mesh_map(source, source_cell, places[node], places[node]);
    else
      vf_shape_blend(source->shape, vertices, places[node], places[node]);
    memcpy(nodes, places[node], mesh->space_dim * sizeof(double));
  }
}

static void permute_nodes(vf_mesh *mesh, int cell, const int *locals) {
  double corners[8][3] = {{0}}, places[VF_MOST_NODES][3], old[VF_MOST_NODES * 3];
  for (int i = 0; i < mesh->cell_size; i++)
    memcpy(corners[i], vf_shapes[mesh->shape].vertices[locals[i]], sizeof corners[i]);
  place_nodes(mesh, corners, places);
  double *nodes = vf_mesh_nodes(mesh, cell);
  size_t size = mesh->space_dim * sizeof(double);
  memcpy(old, nodes, mesh->node_count * size);
  for (int node = 0; node < mesh->node_count; node++, nodes += mesh->space_dim) {
    int steps[3];
    for (int axis = 0; axis < 3; axis++)
      steps[axis] = (int)lrint(places[node][axis] * mesh->geometry_order);
    long from = vf_node_index(mesh->shape, mesh->geometry_order, steps);
    memcpy(nodes, old + from * mesh->space_dim, size);
  }
}

void vf_mesh_permute_cell(vf_mesh *mesh, int cell, const int *locals) {
  int old[8], *vertices = vf_mesh_cell(mesh, cell);
  memcpy(old, vertices, mesh->cell_size * sizeof(int));
  for (int i = 0; i < mesh->cell_size; i++)
    vertices[i] = old[locals[i]];
  if (mesh->nodes)
    permute_nodes(mesh, cell, locals);
}

/* Compares the nodes with the affine map through the first one and its neighbours on the axes. */
static int is_bent(const vf_mesh *mesh, int cell, double (*references)[3]) {
  double origin[3], axes[3][3] = {{0}}, x[3], size = 0;
  vf_mesh_node(mesh, cell, 0, origin);
  for (int axis = 0; axis < mesh->dim && axis < 3; axis++) {
    int steps[3] = {0};
    steps[axis] = mesh->geometry_order;
    vf_mesh_node(mesh, cell, vf_node_index(mesh->shape, mesh->geometry_order, steps), x);
    vf_subtract3(x, origin, axes[axis]);
    size += vf_dot3(axes[axis], axes[axis]);
  }
  for (int node = 1; node < mesh->node_count; node++) {
    vf_mesh_node(mesh, cell, node, x);
    for (int i = 0; i < 3; i++)
      for (int axis = 0; axis < 3; axis++)
        x[i] -= references[node][axis] * axes[axis][i];
    if (vf_squared_distance3(x, origin) > 1e-28 * (size + vf_dot3(origin, origin)))
      return 1;
  }
  return 0;
}

typedef struct cell_flags {
  vf_object object;
  char items[];
} cell_flags;

static void *build_bent_cells(const vf_mesh *mesh, vf_derived which) {
  (void)which;
  cell_flags *flags = vf_object_new(sizeof *flags + mesh->cell_count, NULL);
  double(*references)[3] = vf_scratch(mesh->node_count, sizeof *references);
  vf_node_references(mesh->shape, mesh->geometry_order, references);
  for (int cell = 0; !vf_mesh_is_affine(mesh) && cell < mesh->cell_count; cell++)
    flags->items[cell] = (char)is_bent(mesh, cell, references);
  return flags;
}

const char *vf_mesh_bent_cells(const vf_mesh *mesh) {
  return ((const cell_flags *)vf_mesh_derived(mesh, VF_DERIVED_BENT, build_bent_cells))->items;
}
