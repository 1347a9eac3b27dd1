/* Numbers points in the order of their arrival, taking those within a tolerance for one. */
#ifndef VF_MESH_POINTS_H
#define VF_MESH_POINTS_H

/* An object. */
typedef struct vf_point_set vf_point_set;

/* Room for `most` points. */
vf_point_set *vf_point_set_new(long most, double tolerance);

/* The number of the nearest point within the tolerance, or -1. */
int vf_point_set_find(const vf_point_set *set, const double x[3]);

/* The same, but a point that is not found takes the next number. */
int vf_point_set_add(vf_point_set *set, const double x[3]);

#endif
