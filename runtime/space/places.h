/* A batch of points made ready for evaluation: every lane is filled, and the geometry is computed
 * when it is first asked for. */
#ifndef VF_SPACE_PLACES_H
#define VF_SPACE_PLACES_H

#include "runtime/space/frame.h"

typedef struct vf_places {
  vf_object object;
  const vf_mesh *mesh; /* or NULL */
  int count, point_count;
  int cells[VF_LANES];
  const int *facets, *labels; /* these three as in a vf_batch */
  const double *normals;
  const double *reference; /* [point][3], for all lanes; or NULL, and then: */
  vf_lanes (*spread)[3];   /* [point][direction]; x, y, z if there is no mesh */

  /* Of points with no mesh: where they came from, and so where a search might start. */
  const struct vf_places *origin;

  /* Of places across facets: their own, and 0 in the lanes with no cell there, else 1. */
  int facets_across[VF_LANES];
  char present[VF_LANES];

  char outside[VF_LANES]; /* of located places: 1 for a point that is not in the mesh */

  unsigned loaded; /* a bit for each corner of the frame */
  int is_complete;
  vf_frame frame;

  /* For cells that are not affine. */
  struct vf_bend *bend;
  unsigned mapped;              /* bits: the points are mapped; so are the axes at them */
  int frame_point, slope_point; /* that `frame` and the bend's slopes are for, or -1 */
} vf_places;

vf_places *vf_places_new(int most_points);

/* Starts afresh, with spread points that the caller fills in for the first `count` lanes, as it
 * does the cells. vf_places_pad then copies the first lane into the others. */
void vf_places_begin(vf_places *places, const vf_mesh *mesh, int count, int point_count);
void vf_places_pad(vf_places *places);

void vf_places_set(vf_places *places, const vf_batch *batch);

int vf_places_on_facets(const vf_places *places);

/* The same points, seen from the cells across their facets. */
void vf_places_across(vf_places *across, const vf_places *places);

/* Finds the points x[axis] in `mesh`, as one point in each lane. With `again`, they are near those
 * that `found` holds; else `from` may suggest where to start. */
void vf_places_locate(vf_places *found, const vf_mesh *mesh, const vf_places *from, vf_lanes x[3],
                      int again);

/* Whether some cell of the batch is not an affine simplex. */
int vf_places_hold_bent_cell(const vf_places *places);
static inline int vf_places_is_bent(const vf_places *places) {
  return !vf_mesh_is_affine(places->mesh) && vf_places_hold_bent_cell(places);
}

/* The frame of all points, for places that are not bent. */
const vf_frame *vf_places_frame(vf_places *places);

/* The frame at one point of any places, valid until another is asked for. Bent places keep tables
 * by the address of their `reference`, which must stay unchanged while they live. */
const vf_frame *vf_places_frame_at(vf_places *places, int point);

/* The chain rule at one point, unless it is plain. `component` counts within the element. */
void vf_places_chain(vf_places *places, int point, const vf_element *element, int component,
                     vf_derivative derivative, vf_chain *chain);

/* One coordinate of every point, into out[point * step]. */
void vf_places_axis(vf_places *places, int axis, vf_lanes *out, long step);
void vf_bent_axis(vf_places *places, int axis, vf_lanes *out, long step);

static inline double vf_places_reference(const vf_places *places, long point, int r, int lane) {
  return places->reference ? places->reference[3 * point + r] : places->spread[point][r][lane];
}

/* vf_space_tabulate, for places that are ready: values[point * size + shape]. */
void vf_tabulate_places(const vf_space *space, vf_places *places, int component,
                        vf_derivative derivative, vf_lanes *values);

/* The inputs that belong to a cell or a facet (or -1): N, region, hTriangle and their kin, at a
 * point of the cell. Writes one value, or three for a vector. */
void vf_cell_quantity(const vf_mesh *mesh, int cell, int facet, const double reference[3],
                      vf_input_kind kind, double value[3]);

/* The same and `label`, for one point in each lane. Returns whether other points would differ. */
int vf_places_quantity(vf_places *places, int point, vf_input_kind kind, vf_lanes values[3]);

#endif
