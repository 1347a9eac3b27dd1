/* The options that several operations on meshes share. Each edits a mesh that its caller is still
 * making. */
#ifndef VF_SCRIPT_MESHES_OPTIONS_H
#define VF_SCRIPT_MESHES_OPTIONS_H

#include "runtime/mesh/edit.h"
#include "runtime/script/value.h"

/* The packed ints of the option that is called `name` or `alias`, or NULL. */
const vf_array *vf_option_ints(const vf_values *options, const char *name, const char *alias);

/* `value` as a label or a region, which must fit an int. */
int vf_as_label(double value);

/* Replaces labels by the option's pairs of an old and a new number, if it is given. */
void vf_relabel(int *labels, int count, const vf_values *options, const char *name,
                const char *alias);

/* Applies the pairs of `region` and `label`, or of their older names. */
void vf_relabel_by_pairs(vf_mesh *mesh, const vf_values *options);

/* Applies `fregion` and `flabel`, which are evaluated on `seen`, a mesh with the same numbering. */
void vf_relabel_by_fields(vf_mesh *mesh, const vf_mesh *seen, const vf_values *options);

/* Sets the first coordinates of the vertices and nodes to the values of `map` on `seen`. */
void vf_map_vertices(vf_mesh *mesh, const vf_mesh *seen, const vf_field *map);

/* Whether most cells of a flat or solid mesh are turned over. If only some are, that is an error in
 * a flat mesh and a warning in a solid one. */
int vf_is_mirrored(const vf_mesh *mesh);

/* Finishes a flat or solid mesh that has moved, and may now be its own mirror image. */
void vf_finish_moved(vf_mesh *mesh);

/* Finishes a mesh in space that has moved: joins the vertices that now coincide, and applies
 * `orientation`. */
void vf_finish_in_space(vf_mesh *mesh, const vf_values *options);

/* The same for a mesh that comes from `source`, whose short edges must survive. */
void vf_finish_image(vf_mesh *mesh, const vf_mesh *source, const vf_values *options);

#endif
