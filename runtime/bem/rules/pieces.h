/* Cuts the product of two cells into pieces on which an integrand is smooth.
 *
 * If the cells have a point in common, their product is a union of cones with that point as apex,
 * one over each facet of the product that avoids it. Such a facet is again a product of two
 * simplices, which are cut likewise until they lie apart. Along a ray of a cone the distance
 * between the two points is proportional to the way from the apex, and the cone's measure cancels
 * the singularity. For cells that share vertices these are the Sauter-Schwab regions; for cells
 * that overlap in any other way they are a common refinement.
 *
 * Simplices that almost touch are treated the same, from their closest points. Those that are
 * merely near are halved. */
#ifndef VF_BEM_RULES_PIECES_H
#define VF_BEM_RULES_PIECES_H

#include "runtime/bem/rules/ladder.h"
#include "runtime/bem/strategies/strategy.h"

enum { VF_MOST_APEXES = 4 };

typedef struct vf_apex {
  double in_cell[2][3]; /* barycentric coordinates in each cell */
  double gap[3];        /* the test point less the trial point */
  double closeness;     /* the gap's length, as a fraction of the longest ray */
} vf_apex;

typedef struct vf_pair_piece {
  vf_simplex faces[2];
  double in_cell[2][3][3]; /* [end][vertex of the face]: barycentric coordinates in the cell */
  double fraction;         /* of the measure of the cells' product */
  int touch_count;         /* the first apexes, which have no gap */
  int apex_count;
  vf_apex apexes[VF_MOST_APEXES];
} vf_pair_piece;

typedef struct vf_cutter {
  const vf_strategy *strategy;
  const vf_ladder *ladders[2]; /* [end][dimension] */

  /* Receives each piece, with a rule for each of its faces. */
  void (*take)(void *context, const vf_pair_piece *piece, const vf_rung *const rungs[2]);
  void *context;

  /* NULL between flat cells. Otherwise it gives a point of a cell, from the test cell's first
   * vertex; and a face strays from its flat simplex by at most `bends` times its radius squared.
   * Curved cells have apexes only where they share vertices. */
  void (*place)(void *context, int end, const double barycentric[3], double x[3]);
  double bends[2];
} vf_cutter;

void vf_cut_pair(const vf_cutter *cutter, const vf_simplex *test, const vf_simplex *trial);

#endif
