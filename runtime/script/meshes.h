/* The script's operations on meshes. */
#ifndef VF_SCRIPT_MESHES_H
#define VF_SCRIPT_MESHES_H

#include "runtime/script/value.h"

/* Structured meshes. Each has a form that maps the unit box by `map`. */
vf_mesh *vf_script_square(long nx, long ny, const vf_values *options);
vf_mesh *vf_script_square_mapped(long nx, long ny, const vf_field *map, const vf_values *options);
vf_mesh *vf_script_cube(long nx, long ny, long nz, const vf_values *options);
vf_mesh *vf_script_cube_mapped(long nx, long ny, long nz, const vf_field *map,
                               const vf_values *options);
vf_mesh *vf_script_square3(long nx, long ny, const vf_values *options);
vf_mesh *vf_script_square3_mapped(long nx, long ny, const vf_field *map, const vf_values *options);
vf_mesh *vf_script_segment(long nx, const vf_values *options);
vf_mesh *vf_script_segment_mapped(long nx, const vf_field *map, const vf_values *options);
vf_mesh *vf_script_buildlayers(const vf_mesh *base, long layers, const vf_values *options);

/* Moving. vf_script_move_in_space takes its map from the option `transfo`. */
vf_mesh *vf_script_move_flat(const vf_mesh *mesh, const vf_field *map);
vf_mesh *vf_script_move(const vf_mesh *mesh, const vf_field *map, const vf_values *options);
vf_mesh *vf_script_move_in_space(const vf_mesh *mesh, const vf_values *options);
double vf_script_checkmovemesh(const vf_mesh *mesh, const vf_field *map);
vf_mesh *vf_script_checkmesh(const vf_mesh *mesh, const vf_values *options);

/* Cutting, relabelling and glueing. A mesh variable that has no value yet adds nothing. */
vf_mesh *vf_script_trunc_mesh(const vf_mesh *mesh, const vf_field *condition,
                              const vf_values *options);
vf_mesh *vf_script_refine(const vf_mesh *mesh, const vf_field *condition);
vf_mesh *vf_script_change(const vf_mesh *mesh, const vf_values *options);
vf_mesh *vf_script_glue(const vf_mesh *left, const vf_mesh *right);
vf_mesh *vf_script_glue_to_variable(vf_mesh *const *left, const vf_mesh *right);
vf_mesh *vf_script_glue_variables(vf_mesh *const *left, vf_mesh *const *right);
vf_mesh *vf_script_gluemesh(const vf_array *meshes, const vf_values *options);
vf_mesh *vf_script_split_at_centres(const vf_mesh *mesh);
vf_mesh *vf_script_split_at_medians(const vf_mesh *mesh);
vf_mesh *vf_script_emptymesh(const vf_mesh *mesh);
vf_mesh *vf_script_emptymesh_zoned(const vf_mesh *mesh, const vf_array *zones);

/* Level sets and layers. */
double vf_script_measure_below(const vf_mesh *mesh, const vf_array *values, double level);
long vf_script_distance(const vf_mesh *mesh, const vf_field *field, vf_array *distances,
                        const vf_values *options);
long vf_script_add_layers(const vf_mesh *mesh, vf_array *support, long layers, vf_array *weights);

/* Isolines. A table of curves has a column for each point: x, y and the length so far. */
long vf_script_isoline(const vf_mesh *mesh, const vf_field *field, vf_array *curves,
                       const vf_values *options);
long vf_script_isoline_apart(const vf_mesh *mesh, const vf_field *field, vf_array *x, vf_array *y,
                             const vf_values *options);
double vf_script_curves_area(const vf_array *curves, const vf_array *ranges);
vf_array *vf_script_curve_point(const vf_array *curves, long first, long last, double share);
vf_array *vf_script_whole_curve_point(const vf_array *curves, double share);

/* Boundaries as meshes. */
vf_mesh *vf_script_extract(const vf_mesh *mesh, const vf_values *options);
vf_mesh *vf_script_extract_mapped(const vf_mesh *mesh, const vf_field *map,
                                  const vf_values *options);
vf_mesh *vf_script_build_skin(const vf_mesh *mesh, const vf_values *options);
vf_mesh *vf_script_skin(const vf_mesh *mesh);
vf_mesh *vf_script_rebuild_border(const vf_mesh *mesh, const vf_values *options);
vf_mesh *vf_script_orient_normal(const vf_mesh *mesh, const vf_values *options);
long vf_script_getborder(const vf_mesh *mesh, vf_array *loops);

/* Figures of a whole mesh. */
long vf_script_mesh_nv(const vf_mesh *mesh);
long vf_script_mesh_nt(const vf_mesh *mesh);
long vf_script_mesh_nbe(const vf_mesh *mesh);
long vf_script_variable_nv(vf_mesh *const *variable);
long vf_script_variable_nt(vf_mesh *const *variable);
long vf_script_mesh_junctions(const vf_mesh *mesh);
double vf_script_mesh_measure(const vf_mesh *mesh);
double vf_script_mesh_border_measure(const vf_mesh *mesh);
double vf_script_mesh_hmin(const vf_mesh *mesh);
double vf_script_mesh_hmax(const vf_mesh *mesh);
vf_array *vf_script_mesh_labels(const vf_mesh *mesh);
vf_array *vf_script_mesh_regions(const vf_mesh *mesh);
long vf_script_boundingbox(const vf_mesh *mesh, vf_array *box);
long vf_script_boundingbox_swapped(vf_array *box, const vf_mesh *mesh);
long vf_script_same_mesh(const vf_mesh *a, const vf_mesh *b);
double vf_script_chi(const vf_mesh *mesh);

/* A handle holds a mesh and the index of a vertex, a cell or a boundary element. */
long vf_script_handle_index(vf_handle handle);
long vf_script_handles_equal(vf_handle a, vf_handle b);
long vf_script_handles_differ(vf_handle a, vf_handle b);

vf_handle vf_script_vertex(const vf_mesh *mesh, long index);
double vf_script_vertex_x(vf_handle vertex);
double vf_script_vertex_y(vf_handle vertex);
double vf_script_vertex_z(vf_handle vertex);
long vf_script_vertex_label(vf_handle vertex);

vf_handle vf_script_cell(const vf_mesh *mesh, long index);
vf_handle vf_script_cell_at(const vf_mesh *mesh, double x, double y, double z);
vf_handle vf_script_cell_at_flat(const vf_mesh *mesh, double x, double y);
vf_handle vf_script_cell_vertex(vf_handle cell, long local);
vf_handle vf_script_cell_adjacent(vf_handle cell, long *facet);
long vf_script_cell_region(vf_handle cell);
double vf_script_cell_measure(vf_handle cell);

vf_handle vf_script_facets(const vf_mesh *mesh);
vf_handle vf_script_facet(const vf_mesh *mesh, long index);
vf_handle vf_script_facet_vertex(vf_handle element, long local);
vf_handle vf_script_facet_cell(vf_handle element);
long vf_script_facet_local(vf_handle element);
long vf_script_facet_label(vf_handle element);
double vf_script_facet_measure(vf_handle element);

/* `Th.be(k).N` is the same handle under another type. */
vf_handle vf_script_facet_normal(vf_handle element);
double vf_script_facet_normal_x(vf_handle element);
double vf_script_facet_normal_y(vf_handle element);
double vf_script_facet_normal_z(vf_handle element);

#endif
