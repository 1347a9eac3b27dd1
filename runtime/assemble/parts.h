/* Simplices inside a cell: cutting them, and quadrature points in them. */
#ifndef VF_ASSEMBLE_PARTS_H
#define VF_ASSEMBLE_PARTS_H

#include "runtime/assemble/domain.h"

typedef struct vf_part_corner {
  double reference[3], level;
} vf_part_corner;

typedef struct vf_cell_part {
  int size;
  vf_part_corner corners[4];
} vf_cell_part;

/* Cuts the part where its level, which is linear, vanishes, and hands over the simplices that
 * result. No level in one of them is both negative and positive. */
void vf_cut_part(vf_cell_part whole, void (*take)(void *context, const vf_cell_part *part),
                 void *context);

/* A piece of single points is made in two passes. The first only counts, while the piece has no
 * arrays; vf_points_allocate then gives it `cells`, `scattered` and `measures`, and empties it. */
vf_piece vf_points_begin(int facet);
void vf_points_allocate(vf_piece *piece);

/* Appends the points of the domain's rule in a part of the domain's dimension. */
void vf_points_add(vf_piece *piece, const vf_domain *domain, int cell, const vf_cell_part *part);

#endif
