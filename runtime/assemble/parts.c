/* A simplex is split where the level crosses one of its edges, again and again, until each part has
 * one sign. */
#include "runtime/assemble/parts.h"

#include "runtime/core/memory.h"
#include "runtime/mesh/geometry.h"

void vf_cut_part(vf_cell_part whole, void (*take)(void *context, const vf_cell_part *part),
                 void *context) {
  int below = -1, above = -1;
  for (int i = 0; i < whole.size; i++) {
    below = whole.corners[i].level < 0 ? i : below;
    above = whole.corners[i].level > 0 ? i : above;
  }
  if (below < 0 || above < 0) {
    take(context, &whole);
    return;
  }
  const vf_part_corner *a = &whole.corners[below], *b = &whole.corners[above];
  double share = a->level / (a->level - b->level);
  vf_part_corner crossing = {{0}, 0};
  for (int c = 0; c < 3; c++)
    crossing.reference[c] = a->reference[c] + share * (b->reference[c] - a->reference[c]);
  vf_cell_part other = whole;
  whole.corners[below] = other.corners[above] = crossing;
  vf_cut_part(whole, take, context);
  vf_cut_part(other, take, context);
}

vf_piece vf_points_begin(int facet) {
  static const double whole_weight = 1;
  return (vf_piece){.facet = facet, .point_count = 1, .weights = &whole_weight};
}

void vf_points_allocate(vf_piece *piece) {
  size_t count = (size_t)piece->count;
  piece->cells = vf_scratch(count, sizeof(int));
  piece->scattered = vf_scratch(count, sizeof(double[3]));
  piece->measures = vf_scratch(count, sizeof(double));
  piece->count = 0;
}

static double measure_of(const vf_domain *domain, int cell, const vf_part_corner *corners) {
  double origin[3], end[3], axes[3][3] = {{0}};
  vf_mesh_map(domain->mesh, cell, corners[0].reference, origin);
  for (int axis = 0; axis < domain->dim; axis++) {
    vf_mesh_map(domain->mesh, cell, corners[axis + 1].reference, end);
    vf_subtract3(end, origin, axes[axis]);
  }
  return fabs(vf_axes_scale(domain->dim, 3, axes)) * vf_shapes[domain->rule->shape].measure;
}

void vf_points_add(vf_piece *piece, const vf_domain *domain, int cell, const vf_cell_part *part) {
  const vf_rule *rule = domain->rule;
  long first = piece->count;
  piece->count += rule->count;
  if (!piece->cells)
    return;
  double measure = measure_of(domain, cell, part->corners);
  for (int q = 0; q < rule->count; q++) {
    long place = first + q;
    piece->cells[place] = cell;
    piece->measures[place] = measure * rule->weights[q];
    for (int c = 0; c < 3; c++) {
      double origin = part->corners[0].reference[c], x = origin;
      for (int axis = 0; axis < domain->dim; axis++)
        x += rule->points[3 * q + axis] * (part->corners[axis + 1].reference[c] - origin);
      piece->scattered[3 * place + c] = x;
    }
  }
}
