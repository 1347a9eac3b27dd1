/* Rules along the rays of a piece's cones. */
#ifndef VF_BEM_RULES_CONE_H
#define VF_BEM_RULES_CONE_H

#include "runtime/bem/rules/pieces.h"
#include "runtime/quadrature/rule.h"

/* A copy of a piece's two faces, shrunk by `scale` towards the apexes. */
typedef struct vf_section {
  double weight; /* those of a piece sum to its fraction */
  double scale;
  double shift[2][3]; /* added to the scaled barycentric coordinates in each cell */
  double gap[3];      /* added to the scaled separation */
  int repeats;        /* the separations are those of the section before */
} vf_section;

typedef struct vf_cone_rules {
  /* By the dimension of the simplex that the touching apexes span: */
  const vf_rule *across[3]; /* the rule on that simplex */
  const vf_rule *along[3];  /* the rule in t, where the scale is t^grading */
  int grading[3];

  /* Towards an apex with a gap: */
  double tolerance;
  int least_points;
} vf_cone_rules;

/* For cells whose dimensions add up to `dim`, polynomials whose degrees add up to `degree`, and
 * cells no wider than `length`. */
vf_cone_rules vf_cone_rules_for(const vf_accuracy *accuracy, int dim, int degree, double length);

typedef void vf_section_taker(void *context, const vf_section *section);
void vf_cone_sections(const vf_cone_rules *rules, const vf_pair_piece *piece,
                      vf_section_taker *take, void *context);

#endif
