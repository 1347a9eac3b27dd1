/* Mesh and result files. */
#ifndef VF_SCRIPT_FILES_H
#define VF_SCRIPT_FILES_H

#include "runtime/script/plot.h"
#include "runtime/script/tetrahedra.h"
#include "runtime/script/value.h"

/* Each reads every format, as a mesh, a mesh3, a meshS or a meshL. */
vf_mesh *vf_script_readmesh(const vf_string *path, const vf_values *options);
vf_mesh *vf_script_readmesh3(const vf_string *path, const vf_values *options);
vf_mesh *vf_script_readmesh_surface(const vf_string *path, const vf_values *options);
vf_mesh *vf_script_readmesh_curve(const vf_string *path, const vf_values *options);

/* The same, but a surface with no edges gets its outline, labelled by the regions. */
vf_mesh *vf_script_gmshload_surface(const vf_string *path, const vf_values *options);

/* As readmesh and its kin, but the options may give the region and the label, which a VTK grid
 * lacks. */
vf_mesh *vf_script_vtkload(const vf_string *path, const vf_values *options);
vf_mesh *vf_script_vtkload3(const vf_string *path, const vf_values *options);
vf_mesh *vf_script_vtkload_surface(const vf_string *path, const vf_values *options);
vf_mesh *vf_script_vtkload_curve(const vf_string *path, const vf_values *options);

/* These return `mesh`. */
vf_mesh *vf_script_savemesh(vf_mesh *mesh, const vf_string *path);
vf_mesh *vf_script_savemesh_mapped(vf_mesh *mesh, const vf_string *stem, const vf_field *map);

/* These return 0. */
long vf_script_savesurfacemesh(const vf_mesh *mesh, const vf_string *path);
long vf_script_savegmsh(const vf_mesh *mesh, const vf_string *stem);
long vf_script_savegnuplot(const vf_mesh *mesh, const vf_string *path);
long vf_script_savevtk(const vf_string *path, const vf_mesh *mesh, const vf_values *fields,
                       const vf_values *options);
long vf_script_savesol(const vf_string *path, const vf_mesh *mesh, const vf_values *fields,
                       const vf_values *options);

vf_array *vf_script_readsol(const vf_string *path, const vf_values *options);

#endif
