/* Meshes in files. */
#ifndef VF_IO_MESH_FILE_H
#define VF_IO_MESH_FILE_H

#include "runtime/io/parts.h"
#include "runtime/io/reader.h"
#include "runtime/io/writer.h"

/* Reads any format, which is known by the file's contents. */
vf_parts *vf_read_mesh_file(const char *path, int dim, int space_dim);

/* The extension chooses the format. */
void vf_write_mesh_file(const char *path, const vf_mesh *mesh);

/* In any case. `extension` has its dot. */
bool vf_has_extension(const char *path, const char *extension);

/* The formats. FreeFEM's own .msh does not state its dimensions. */
void vf_read_freefem(vf_reader *reader, vf_parts *parts, int dim, int space_dim);
void vf_read_am_fmt(vf_reader *reader, vf_parts *parts);
void vf_read_amdba(vf_reader *reader, vf_parts *parts);
void vf_read_ftq(vf_reader *reader, vf_parts *parts);
void vf_read_medit(vf_reader *reader, vf_parts *parts);
void vf_read_gmsh(vf_reader *reader, vf_parts *parts);
void vf_read_vtk(vf_reader *reader, vf_parts *parts);

void vf_write_freefem(vf_writer *writer, const vf_mesh *mesh);
void vf_write_am_fmt(vf_writer *writer, const vf_mesh *mesh);
void vf_write_amdba(vf_writer *writer, const vf_mesh *mesh);
void vf_write_ftq(vf_writer *writer, const vf_mesh *mesh);
void vf_write_medit(vf_writer *writer, const vf_mesh *mesh);
void vf_write_medit_binary(vf_writer *writer, const vf_mesh *mesh);
void vf_write_gmsh(vf_writer *writer, const vf_mesh *mesh);
void vf_write_gnuplot(vf_writer *writer, const vf_mesh *mesh);

/* `stem`.points and `stem`.faces: a flat mesh's triangles on `points`, [vertex][3]. */
void vf_write_points_and_faces(const char *stem, const vf_mesh *mesh, const double *points);

/* Pieces of records that the formats share. Vertices are numbered from 1. */
void vf_write_point(vf_writer *writer, const vf_mesh *mesh, int vertex, int coordinates);
void vf_write_vertex_numbers(vf_writer *writer, const int *vertices, int count);

/* Whole tables, each record of which ends with its label. */
void vf_write_vertex_table(vf_writer *writer, const vf_mesh *mesh);
void vf_write_element_table(vf_writer *writer, vf_elements elements);

#endif
