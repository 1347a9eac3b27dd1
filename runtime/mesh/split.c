/* Regular subdivision of simplices. A new vertex is a lattice point inside an edge, a face or a
 * cell, so all cells that share that entity find it under the same name. */
#include "runtime/core/error.h"
#include "runtime/core/memory.h"
#include "runtime/mesh/curved.h"
#include "runtime/mesh/derive.h"
#include "runtime/mesh/geometry.h"
#include "runtime/mesh/keys.h"
#include "runtime/mesh/names.h"

#include <limits.h>
#include <string.h>

typedef struct splitter {
  const vf_mesh *coarse;
  vf_mesh *fine;
  int parts, vertex_count;
  vf_keys *entities[4]; /* by dimension */
  int *slots[4];        /* [entity][its lattice point]: 1 + the fine vertex, or 0 */
} splitter;

/* The simplex being cut, and where its pieces go. */
typedef struct simplex {
  const int *vertices;
  int dim;
  int *pieces;
  int cell;             /* that it is, or -1 */
  double corners[4][3]; /* of the piece being written, in the reference cell */
} simplex;

static long power(long base, int exponent) {
  return exponent ? base * power(base, exponent - 1) : 1;
}

static int add_vertex(splitter *cut, int size, const int *vertices, const int *weights) {
  int dim = cut->coarse->space_dim;
  for (int axis = 0; axis < dim; axis++) {
    const double *points = cut->coarse->points + axis;
    double origin = points[(long)vertices[0] * dim], offset = 0;
    for (int i = 1; i < size; i++)
      offset += weights[i] * (points[(long)vertices[i] * dim] - origin);
    cut->fine->points[(long)cut->vertex_count * dim + axis] = origin + offset / cut->parts;
  }
  return cut->vertex_count++;
}

/* The fine vertex at (i, j, k) steps from the simplex's first vertex towards the others. */
static int vertex_at(splitter *cut, const simplex *whole, int i, int j, int k) {
  const int steps[4] = {cut->parts - i - j - k, i, j, k};
  int vertices[4] = {0}, weights[4] = {0}, size = 0;
  for (int corner = 0; corner <= whole->dim; corner++) {
    if (!steps[corner])
      continue;
    int place = size++;
    for (; place > 0 && vertices[place - 1] > whole->vertices[corner]; place--) {
      vertices[place] = vertices[place - 1];
      weights[place] = weights[place - 1];
    }
    vertices[place] = whole->vertices[corner];
    weights[place] = steps[corner];
  }
  if (size <= 1)
    return vertices[0];
  long slot = vf_keys_add(cut->entities[size - 1], vertices);
  for (int corner = 1; corner < size; corner++)
    slot = slot * (cut->parts - 1) + weights[corner] - 1;
  int *known = &cut->slots[size - 1][slot];
  if (!*known)
    *known = 1 + add_vertex(cut, size, vertices, weights);
  return *known - 1;
}

/* Writes the next corner of the pieces. Those of a curved cell follow its map. */
static void add_corner(splitter *cut, simplex *whole, int i, int j, int k) {
  vf_mesh *fine = cut->fine;
  int vertex = vertex_at(cut, whole, i, j, k);
  *whole->pieces++ = vertex;
  if (!fine->nodes || whole->cell < 0)
    return;
  int written = (int)(whole->pieces - fine->cells) - 1, local = written % fine->cell_size;
  double *corner = whole->corners[local], x[3], parts = cut->parts;
  memcpy(corner, (double[]){i / parts, j / parts, k / parts}, sizeof x);
  vf_mesh_map(cut->coarse, whole->cell, corner, x);
  if (vertex >= cut->coarse->vertex_count)
    memcpy(fine->points + (long)vertex * fine->space_dim, x, fine->space_dim * sizeof(double));
  if (local == fine->dim)
    vf_mesh_lay_cell(fine, written / fine->cell_size, cut->coarse, whole->cell, whole->corners);
}

static void cut_segment(splitter *cut, simplex *whole) {
  for (int i = 0; i < 2 * cut->parts; i++)
    add_corner(cut, whole, (i + 1) / 2, 0, 0);
}

/* The squares of the lattice beyond the diagonal stand for the pieces that point down. */
static void cut_triangle(splitter *cut, simplex *whole) {
  int n = cut->parts, is_flat = cut->coarse->space_dim == 2;
  for (int piece = 0; piece < n * n; piece++) {
    int i = is_flat ? piece % n : piece / n, j = is_flat ? piece / n : piece % n, step = 1;
    if (i + j >= n) {
      i = n - piece / n;
      j = n - piece % n;
      step = -1;
    }
    add_corner(cut, whole, i, j, 0);
    add_corner(cut, whole, i + step, j, 0);
    add_corner(cut, whole, i, j + step, 0);
  }
}

/* A cube of the lattice holds one, five or all six of these, by its distance from the far face.
 * Corner c lies at the bits of c. */
static void cut_tetrahedron(splitter *cut, simplex *whole) {
  static const char corners[] = "012412431345345623643576";
  int n = cut->parts;
  for (int k = 0; k < n; k++)
    for (int j = 0; j + k < n; j++)
      for (int i = 0; i + j + k < n; i++) {
        int room = n - i - j - k, count = room == 1 ? 1 : room == 2 ? 5 : 6;
        for (int at = 0; at < 4 * count; at++) {
          int corner = corners[at] - '0';
          add_corner(cut, whole, i + (corner & 1), j + (corner >> 1 & 1), k + (corner >> 2));
        }
      }
}

static void cut_all(splitter *cut, int of_cells) {
  const vf_mesh *coarse = cut->coarse;
  int dim = coarse->dim - !of_cells, count = of_cells ? coarse->cell_count : coarse->boundary_count;
  int *labels = of_cells ? cut->fine->regions : cut->fine->boundary_labels;
  simplex whole = {.vertices = of_cells ? coarse->cells : coarse->boundary,
                   .dim = dim,
                   .pieces = of_cells ? cut->fine->cells : cut->fine->boundary};
  for (int item = 0; item < count; item++, whole.vertices += dim + 1) {
    whole.cell = of_cells ? item : -1;
    switch (dim) {
    case 0: *whole.pieces++ = whole.vertices[0]; break;
    case 1: cut_segment(cut, &whole); break;
    case 2: cut_triangle(cut, &whole); break;
    default: cut_tetrahedron(cut, &whole);
    }
    for (long piece = power(cut->parts, dim); piece > 0; piece--)
      *labels++ = (of_cells ? coarse->regions : coarse->boundary_labels)[item];
  }
}

/* FreeFEM's order in a flat mesh: the edges come first, an inner one with the cell in
 * which it runs towards its higher vertex. */
static void number_edges(splitter *cut) {
  const int *across = vf_mesh_neighbours(cut->coarse);
  for (int side = 0; side < vf_mesh_side_count(cut->coarse); side++) {
    int ends[2];
    vf_mesh_side_vertices(cut->coarse, side, ends);
    for (int i = 1; i < cut->parts && (across[side] < 0 || ends[0] < ends[1]); i++)
      vertex_at(cut, &(simplex){.vertices = ends, .dim = 1}, i, 0, 0);
  }
}

/* Its order in the other kinds: cell by cell, away from the first vertex. */
static void number_lattices(splitter *cut) {
  int dim = cut->coarse->dim;
  for (int cell = 0; cell < cut->coarse->cell_count; cell++) {
    simplex whole = {.vertices = vf_mesh_cell(cut->coarse, cell), .dim = dim};
    for (int level = 1; level <= cut->parts; level++)
      for (int rest = 0; rest <= (dim > 1 ? level : 0); rest++)
        for (int k = 0; k <= (dim > 2 ? rest : 0); k++)
          vertex_at(cut, &whole, level - rest, rest - k, k);
  }
}

static void label_edge_vertices(const splitter *cut) {
  vf_mesh *fine = cut->fine;
  for (int i = 0; i < 2 * fine->boundary_count; i++)
    if (fine->boundary[i] >= cut->coarse->vertex_count)
      fine->vertex_labels[fine->boundary[i]] = fine->boundary_labels[i / 2];
}

static vf_mesh *new_fine_mesh(const vf_mesh *mesh, long parts) {
  if (!vf_shape_is_simplex(mesh->shape))
    vf_fail("split= is not supported on %s elements", vf_shapes[mesh->shape].name);
  if (pow((double)parts, mesh->dim) * fmax(mesh->cell_count, 1) > INT_MAX)
    vf_fail("the mesh is too large: split = %ld would give more than %d elements", parts, INT_MAX);
  long vertex_count = mesh->vertex_count, inside = 1;
  for (int dim = 1; dim <= mesh->dim; dim++) {
    inside = inside * (parts - dim) / dim;
    vertex_count += inside ? inside * vf_mesh_entities(mesh, dim)->count : 0;
  }
  vf_mesh *fine = vf_mesh_new(mesh->shape, mesh->space_dim, vertex_count,
                              mesh->cell_count * power(parts, mesh->dim),
                              mesh->boundary_count * power(parts, mesh->dim - 1));
  vf_mesh_make_curved(fine, mesh->geometry_order);
  vf_mesh_inherit_names(fine, mesh);
  for (int i = 0; i < mesh->vertex_count * mesh->space_dim; i++)
    fine->points[i] = mesh->points[i];
  for (int vertex = 0; vertex < mesh->vertex_count; vertex++)
    fine->vertex_labels[vertex] = mesh->vertex_labels[vertex];
  return fine;
}

vf_mesh *vf_mesh_split(const vf_mesh *mesh, long parts) {
  splitter cut = {mesh, new_fine_mesh(mesh, parts), (int)parts, mesh->vertex_count, {0}, {0}};
  long mark = vf_mark();
  vf_mesh_boundary_sides(mesh); /* refuses a stray element, whose points would have no room */
  for (int dim = 1; dim <= 3; dim++) {
    int count = dim <= mesh->dim && dim < parts ? vf_mesh_entities(mesh, dim)->count : 0;
    cut.entities[dim] = vf_keys_new(dim + 1, mesh->vertex_count, count);
    cut.slots[dim] = vf_scratch_zeroed(count * power(parts - 1, dim), sizeof(int));
  }
  if (mesh->space_dim == 2)
    number_edges(&cut);
  else
    number_lattices(&cut);
  cut_all(&cut, 1);
  cut_all(&cut, 0);
  if (mesh->space_dim == 2)
    label_edge_vertices(&cut);
  vf_unwind(mark);
  return cut.fine;
}
