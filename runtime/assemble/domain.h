/* Where an integral is taken, and by which rule. */
#ifndef VF_ASSEMBLE_DOMAIN_H
#define VF_ASSEMBLE_DOMAIN_H

#include "runtime/core/array.h"
#include "runtime/mesh/mesh.h"
#include "runtime/quadrature/rule.h"

typedef enum vf_domain_kind {
  VF_DOMAIN_CELLS,
  VF_DOMAIN_BOUNDARY,    /* the boundary elements */
  VF_DOMAIN_ALL_FACETS,  /* each facet of each cell, so an inner one twice */
  VF_DOMAIN_BELOW_LEVEL, /* where the level is negative */
  VF_DOMAIN_ON_LEVEL     /* where it is zero */
} vf_domain_kind;

/* An object, which retains its parts. */
typedef struct vf_domain {
  vf_object object;
  vf_mesh *mesh;
  vf_domain_kind kind;
  int dim;
  vf_array *labels; /* packed: of boundary elements, or else of regions; NULL for all */
  vf_array *level;  /* packed: a value for each vertex, or NULL */
  const char
      *only_cells;     /* [cell], borrowed: whole cells and facets of the others may be left out */
  const vf_rule *rule; /* on a cell or on a facet, by `dim` */
  int has_own_rule;    /* the script chose it */
  vf_object *rule_owner; /* of a rule that a script made */
  int is_mortar;
  vf_array *partners; /* of a mortar integral: the other meshes that cut the domain; or NULL */
} vf_domain;

/* With the default rule, and neither labels nor a level. */
vf_domain *vf_domain_new(const vf_mesh *mesh, vf_domain_kind kind);

/* Packed labels, followed by the numbers that the mesh gives to `names` among its parts of `dim`
 * dimensions. */
vf_array *vf_labels_with_names(const vf_array *labels, const vf_array *names, const vf_mesh *mesh,
                               int dim);

int vf_domain_has_label(const vf_domain *domain, int label);

/* Places that are integrated alike: whole cells, one local facet of cells, or single points. */
typedef struct vf_piece {
  long count;
  int *cells;  /* [place], or NULL for all cells */
  int facet;   /* or -1 */
  int *labels; /* [place], or NULL */
  int point_count;
  const double *reference; /* [point][3] in the cell; NULL for single points */
  const double *weights;   /* [point]: shares of the place's measure */

  /* Of single points. */
  double *scattered; /* [place][3] in the cell */
  double *measures;  /* [place] */
  double *normals;   /* [place][3], or NULL */
} vf_piece;

enum { VF_MOST_PIECES = 6 };

typedef struct vf_pieces {
  int count;
  vf_piece items[VF_MOST_PIECES];
} vf_pieces;

/* The cleanup stack owns their arrays. */
vf_pieces vf_domain_pieces(const vf_domain *domain);

/* The points of a domain with a level, in the cells that the level cuts. */
vf_piece vf_level_set_points(const vf_domain *domain);

/* Whether the level is negative all over the cell, but perhaps on its boundary. */
int vf_level_set_holds(const vf_domain *domain, int cell);

/* A rule that gives what `rule` gives for polynomials of `degree`, with as few points as can be.
 * The degree of other functions is -1. */
const vf_rule *vf_rule_sufficient(const vf_rule *rule, int degree);

#endif
