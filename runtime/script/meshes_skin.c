/* extract, Gamma, OrientNormal and the other operations on boundaries. */
#include "runtime/core/error.h"
#include "runtime/core/memory.h"
#include "runtime/mesh/skin.h"
#include "runtime/script/meshes.h"
#include "runtime/script/meshes_options.h"

static char *chosen_elements(const vf_mesh *mesh, const vf_values *options) {
  const vf_array *labels = vf_option_ints(options, "label", mesh->dim == 3 ? "refface" : "refedge");
  if (!labels || labels->n == 0)
    return NULL;
  char *keep = vf_scratch_zeroed(mesh->boundary_count, 1);
  for (int element = 0; element < mesh->boundary_count; element++)
    for (long i = 0; i < labels->n; i++)
      if (((const long *)labels->data)[i] == mesh->boundary_labels[element])
        keep[element] = 1;
  return keep;
}

vf_mesh *vf_script_extract_mapped(const vf_mesh *mesh, const vf_field *map,
                                  const vf_values *options) {
  vf_mesh *skin = vf_mesh_extract(mesh, chosen_elements(mesh, options));
  if (skin->cell_count == 0)
    vf_fail("extract finds no boundary element%s",
            mesh->boundary_count ? " with these labels" : "");
  vf_mesh *image = vf_mesh_copy(skin, 3);
  if (map)
    vf_map_vertices(image, skin, map);
  vf_finish_image(image, skin, options);
  return image;
}

vf_mesh *vf_script_extract(const vf_mesh *mesh, const vf_values *options) {
  return vf_script_extract_mapped(mesh, vf_option_object(options, "transfo"), options);
}

vf_mesh *vf_script_build_skin(const vf_mesh *mesh, const vf_values *options) {
  vf_mesh *copy = vf_mesh_copy(mesh, 3);
  vf_mesh_prepare_skin(copy, vf_option_real(options, "angle", VF_RIDGE_ANGLE));
  return copy;
}

vf_mesh *vf_script_skin(const vf_mesh *mesh) { return vf_hold(vf_mesh_skin(mesh)); }

vf_mesh *vf_script_rebuild_border(const vf_mesh *mesh, const vf_values *options) {
  vf_mesh *copy = vf_mesh_copy(mesh, 3);
  vf_mesh_find_ridges(copy, vf_option_real(options, "angle", VF_RIDGE_ANGLE));
  return copy;
}

vf_mesh *vf_script_orient_normal(const vf_mesh *mesh, const vf_values *options) {
  vf_mesh *copy = vf_mesh_copy(mesh, 3);
  vf_mesh_orient(copy, vf_option_int(options, "unbounded", 0) != 0);
  return copy;
}

/* [vertex]: the next one along the free edges of a surface, or -1. Returns their count. */
static int link_free_edges(const vf_mesh *mesh, int *next) {
  const int *across = vf_mesh_neighbours(mesh);
  int count = 0;
  for (int vertex = 0; vertex < mesh->vertex_count; vertex++)
    next[vertex] = -1;
  for (int side = 0; side < vf_mesh_side_count(mesh); side++) {
    if (across[side] >= 0)
      continue;
    int ends[2];
    vf_mesh_side_vertices(mesh, side, ends);
    if (next[ends[0]] >= 0)
      vf_fail("getborder needs a border of simple loops, but it branches at vertex %d", ends[0]);
    next[ends[0]] = ends[1];
    count++;
  }
  return count;
}

long vf_script_getborder(const vf_mesh *mesh, vf_array *loops) {
  int *next = vf_scratch(mesh->vertex_count, sizeof(int));
  int edge_count = link_free_edges(mesh, next), count = 0, listed = 0;
  int *vertices = vf_scratch(edge_count, sizeof(int));
  int *starts = vf_scratch(edge_count + 1, sizeof(int));
  for (int first = 0; first < mesh->vertex_count; first++) {
    if (next[first] >= 0)
      starts[count++] = listed;
    for (int vertex = first; next[vertex] >= 0;) {
      vertices[listed++] = vertex;
      vertex = next[vertex];
      next[vertices[listed - 1]] = -1;
    }
  }
  starts[count] = listed;
  vf_array_resize(loops, count + 1L + listed, 1);
  for (long i = 0; i < loops->n; i++)
    ((long *)loops->data)[i * loops->step] =
        i <= count ? count + 1 + starts[i] : vertices[i - count - 1];
  return count;
}
