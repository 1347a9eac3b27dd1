/* The structured meshes. */
#include "runtime/mesh/generate.h"

#include "runtime/core/error.h"

#include <string.h>

/* Also keeps the products of the counts within a long. */
static void check_divisions(const char *name, int dim, const long *counts) {
  double product = 1;
  for (int axis = 0; axis < dim; axis++) {
    if (counts[axis] < 1)
      vf_fail("%s needs at least 1 division in each direction, not %ld", name, counts[axis]);
    product *= (double)counts[axis];
  }
  if (product > 1e15)
    vf_fail("the mesh is too large: %s is asked for %g divisions in all", name, product);
}

vf_mesh *vf_mesh_segment(long nx) {
  check_divisions("segment", 1, &nx);
  vf_mesh *mesh = vf_mesh_new(VF_SEGMENT, 3, nx + 1, nx, 2);
  for (long i = 0; i <= nx; i++)
    mesh->points[3 * i] = (double)i / (double)nx;
  for (int i = 0; i < 2 * nx; i++)
    mesh->cells[i] = (i + 1) / 2;
  for (int end = 0; end < 2; end++) {
    mesh->boundary[end] = end * (int)nx;
    mesh->boundary_labels[end] = mesh->vertex_labels[end * nx] = end + 1;
  }
  return mesh;
}

/* Whether the diagonal of small square (i, j) goes up to the right. Flags 3 and 4 turn it in two
 * corners, so that no triangle has all its vertices on the boundary. */
static int diagonal_rises(int flags, long i, long j, long nx, long ny) {
  switch (flags) {
  case 1: return (int)((i + j) % 2);
  case 2: return 0;
  case 3: return !((i == nx - 1 && j == 0) || (i == 0 && j == ny - 1));
  case 4: return (i == 0 && j == 0) || (i == nx - 1 && j == ny - 1);
  default: return 1;
  }
}

static void add_square_sides(vf_mesh *mesh, int nx, int ny) {
  const struct {
    int start, step, count;
  } sides[] = {{0, 1, nx}, {nx, nx + 1, ny}, {ny * (nx + 1), 1, nx}, {0, nx + 1, ny}};
  long element = 0;
  for (int side = 0; side < 4; side++)
    for (int i = 0; i < sides[side].count; i++, element++) {
      mesh->boundary_labels[element] = side + 1;
      for (int end = 0; end < 2; end++) {
        int vertex = sides[side].start + (i + end) * sides[side].step;
        mesh->boundary[2 * element + end] = vertex;
        mesh->vertex_labels[vertex] = side + 1;
      }
    }
}

static vf_mesh *square_of(vf_shape shape, long nx, long ny, int flags) {
  check_divisions("square", 2, (long[]){nx, ny});
  long per_square = shape == VF_TRIANGLE ? 2 : 1;
  vf_mesh *mesh = vf_mesh_new(shape, 2, (nx + 1) * (ny + 1), per_square * nx * ny, 2 * (nx + ny));
  double *point = mesh->points;
  for (long j = 0; j <= ny; j++)
    for (long i = 0; i <= nx; i++) {
      *point++ = (double)i / (double)nx;
      *point++ = (double)j / (double)ny;
    }
  for (long j = 0; j < ny; j++)
    for (long i = 0; i < nx; i++) {
      int a = (int)(j * (nx + 1) + i), b = a + 1, d = b + (int)nx, c = d + 1;
      const int cuts[3][6] = {{a, b, d, d, b, c}, {a, b, c, a, c, d}, {a, b, c, d}};
      int *cells = vf_mesh_cell(mesh, per_square * (j * nx + i));
      if (shape == VF_TRIANGLE)
        memcpy(cells, cuts[diagonal_rises(flags, i, j, nx, ny)], 6 * sizeof(int));
      else
        memcpy(cells, cuts[2], 4 * sizeof(int));
    }
  add_square_sides(mesh, (int)nx, (int)ny);
  return mesh;
}

vf_mesh *vf_mesh_square(long nx, long ny, int flags) {
  return square_of(VF_TRIANGLE, nx, ny, flags);
}

vf_mesh *vf_mesh_quadrilateral_square(long nx, long ny) {
  return square_of(VF_QUADRILATERAL, nx, ny, 0);
}

/* The tetrahedra of a small cube for each value of flags, four corners each. Corner c lies at the
 * bits of c. Five tetrahedra only fit their mirror image, which is the last row. */
enum { FIVE_TETRAHEDRA = 5, MIRRORED = 8 };
static const char *const cube_cuts[] = {
    "406704571057013720370267", "024720373057013504574267", "406710470137036720361457",
    "203401341345345743673246", "045650671057012702672137", "01241247213714574267",
    "406704571057013720370267", "012412462136315614565367", "04563056013520365367"};

/* A vertex's label has two bits for each axis, set on its low and on its high wall. */
static void add_cube_vertices(vf_mesh *mesh, const long counts[3]) {
  long at[3], vertex = 0;
  for (at[2] = 0; at[2] <= counts[2]; at[2]++)
    for (at[1] = 0; at[1] <= counts[1]; at[1]++)
      for (at[0] = 0; at[0] <= counts[0]; at[0]++, vertex++)
        for (int axis = 0; axis < 3; axis++) {
          mesh->points[3 * vertex + axis] = (double)at[axis] / (double)counts[axis];
          mesh->vertex_labels[vertex] |= ((at[axis] == 0) + 2 * (at[axis] == counts[axis]))
                                         << 2 * axis;
        }
}

static void add_cube_walls(vf_mesh *mesh) {
  static const int wall_labels[] = {4, 2, 1, 3, 5, 6};
  const vf_shape_info *info = &vf_shapes[mesh->shape];
  int element = 0;
  for (int cell = 0; cell < mesh->cell_count; cell++)
    for (int facet = 0; facet < info->facet_count; facet++) {
      int wall = -1;
      for (int i = 0; wall && i < mesh->facet_size; i++)
        wall &= mesh->vertex_labels[vf_mesh_cell(mesh, cell)[info->facets[facet][i]]];
      if (!wall)
        continue;
      vf_mesh_side_vertices(mesh, cell * info->facet_count + facet,
                            vf_mesh_boundary_element(mesh, element));
      mesh->boundary_labels[element++] = wall_labels[__builtin_ctz(wall)];
    }
}

/* The small cubes take the two cuts in turn, like the squares of a chessboard. */
static vf_mesh *cube_of(vf_shape shape, long nx, long ny, long nz, const char *even,
                        const char *odd) {
  const long counts[] = {nx, ny, nz};
  check_divisions("cube", 3, counts);
  long per_cube = (long)strlen(even) / vf_shapes[shape].vertex_count;
  long per_wall = shape == VF_TETRAHEDRON ? 2 : 1, row = nx + 1, layer = row * (ny + 1);
  vf_mesh *mesh = vf_mesh_new(shape, 3, layer * (nz + 1), per_cube * nx * ny * nz,
                              2 * per_wall * (nx * ny + ny * nz + nz * nx));
  add_cube_vertices(mesh, counts);
  long offsets[8];
  for (int corner = 0; corner < 8; corner++)
    offsets[corner] = (corner & 1) + (corner >> 1 & 1) * row + (corner >> 2) * layer;
  int *next = mesh->cells;
  for (long k = 0; k < nz; k++)
    for (long j = 0; j < ny; j++)
      for (long i = 0; i < nx; i++)
        for (const char *corner = (i + j + k) % 2 ? odd : even; *corner; corner++)
          *next++ = (int)(i + j * row + k * layer + offsets[*corner - '0']);
  add_cube_walls(mesh);
  return mesh;
}

vf_mesh *vf_mesh_cube(long nx, long ny, long nz, int flags) {
  if (flags < 0 || flags >= MIRRORED)
    vf_fail("the flags of cube must be from 0 to %d, not %d", MIRRORED - 1, flags);
  return cube_of(VF_TETRAHEDRON, nx, ny, nz, cube_cuts[flags],
                 cube_cuts[flags == FIVE_TETRAHEDRA ? MIRRORED : flags]);
}

vf_mesh *vf_mesh_hexahedral_cube(long nx, long ny, long nz) {
  return cube_of(VF_HEXAHEDRON, nx, ny, nz, "01324576", "01324576");
}
