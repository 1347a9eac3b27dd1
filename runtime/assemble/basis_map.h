/* The linear map from the coefficients of an element's shape functions to its operands at the
 * points of a rule, for a batch of cells. */
#ifndef VF_ASSEMBLE_BASIS_MAP_H
#define VF_ASSEMBLE_BASIS_MAP_H

#include "runtime/assemble/pulled.h"
#include "runtime/space/frame.h"

/* An object. */
typedef struct vf_basis_map vf_basis_map;

/* `takes` is as in a vf_pulled_part. */
vf_basis_map *vf_basis_map_new(const vf_element *element, unsigned takes, const vf_rule *rule);

/* Whether it works by sum factorisation. */
int vf_basis_map_is_factorised(const vf_basis_map *map);

/* How many vf_lanes of work space the next two need. */
long vf_basis_map_room(const vf_basis_map *map);

/* From shapes[shape] to operands[operand][point], and back by the transpose. Both overwrite. */
void vf_basis_map_apply(const vf_basis_map *map, vf_lanes *shapes, vf_lanes *operands,
                        vf_lanes *room);
void vf_basis_map_transpose(const vf_basis_map *map, vf_lanes *operands, vf_lanes *shapes,
                            vf_lanes *room);

#endif
