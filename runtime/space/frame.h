/* The maps of a batch of cells at one point, and the chain rule through them.
 *
 * Each function works on the first `width` lanes, and is inlined where that is a constant: 1 for a
 * single point, VF_LANES for a batch. */
#ifndef VF_SPACE_FRAME_H
#define VF_SPACE_FRAME_H

#include <math.h>

#include "runtime/core/vectorise.h"
#include "runtime/space/space.h"

typedef double vf_lanes[VF_LANES];

VF_INLINE void vf_lanes_begin_sum(double *sum) {
  VF_ACROSS(l, VF_LANES)
    sum[l] = VF_EMPTY_SUM;
}

VF_INLINE void vf_lanes_end_sum(double *restrict out, const double *restrict sum) {
  VF_ACROSS(l, VF_LANES)
    out[l] = sum[l] + 0.0;
}

/* Only the axes below space_dim and the directions below dim are set. */
typedef struct vf_frame {
  int dim, space_dim;
  vf_lanes corners[4][3];  /* [vertex][axis] */
  vf_lanes jacobian[3][3]; /* [direction][axis]: the edges from the first vertex */
  vf_lanes inverse[3][3];  /* [direction][axis]: the gradients of the reference coordinates */
  vf_lanes density;        /* reference measure over physical measure */
} vf_frame;

VF_INLINE void vf_frame_load(vf_frame *restrict frame, const vf_mesh *mesh, const int *cells,
                             int vertex, int width) {
  const int *vertices = mesh->cells + vertex;
  const double *points = mesh->points;
  long size = mesh->cell_size;
  if (mesh->space_dim == 2)
    VF_ACROSS(l, width) {
      const double *point = points + 2L * vertices[cells[l] * size];
      frame->corners[vertex][0][l] = point[0];
      frame->corners[vertex][1][l] = point[1];
    }
  else
    VF_ACROSS(l, width) {
      const double *point = points + 3L * vertices[cells[l] * size];
      frame->corners[vertex][0][l] = point[0];
      frame->corners[vertex][1][l] = point[1];
      frame->corners[vertex][2][l] = point[2];
    }
}

VF_INLINE double vf_frame_dot(const vf_frame *frame, int r, int s, long l) {
  return frame->jacobian[r][0][l] * frame->jacobian[s][0][l] +
         frame->jacobian[r][1][l] * frame->jacobian[s][1][l] +
         frame->jacobian[r][2][l] * frame->jacobian[s][2][l];
}

VF_INLINE void vf_frame_invert_flat(vf_frame *f, int width) {
  VF_ACROSS(l, width) {
    double density = 1 / (f->jacobian[0][0][l] * f->jacobian[1][1][l] -
                          f->jacobian[0][1][l] * f->jacobian[1][0][l]);
    f->inverse[0][0][l] = density * f->jacobian[1][1][l];
    f->inverse[0][1][l] = -density * f->jacobian[1][0][l];
    f->inverse[1][0][l] = -density * f->jacobian[0][1][l];
    f->inverse[1][1][l] = density * f->jacobian[0][0][l];
    f->density[l] = density;
  }
}

VF_INLINE void vf_frame_invert_solid(vf_frame *f, int width) {
  for (int r = 0; r < 3; r++)
    for (int a = 0; a < 3; a++) {
      int s = (r + 1) % 3, t = (r + 2) % 3, b = (a + 1) % 3, c = (a + 2) % 3;
      VF_ACROSS(l, width)
        f->inverse[r][a][l] = f->jacobian[s][b][l] * f->jacobian[t][c][l] -
                              f->jacobian[s][c][l] * f->jacobian[t][b][l];
    }
  VF_ACROSS(l, width)
    f->density[l] = 1 / (f->jacobian[0][0][l] * f->inverse[0][0][l] +
                         f->jacobian[0][1][l] * f->inverse[0][1][l] +
                         f->jacobian[0][2][l] * f->inverse[0][2][l]);
  for (int r = 0; r < 3; r++)
    for (int a = 0; a < 3; a++)
      VF_ACROSS(l, width)
        f->inverse[r][a][l] *= f->density[l];
}

VF_INLINE void vf_frame_invert_surface(vf_frame *f, int width) {
  VF_ACROSS(l, width) {
    double g00 = vf_frame_dot(f, 0, 0, l), g01 = vf_frame_dot(f, 0, 1, l);
    double g11 = vf_frame_dot(f, 1, 1, l), scale = 1 / (g00 * g11 - g01 * g01);
    for (int a = 0; a < 3; a++) {
      f->inverse[0][a][l] = scale * (g11 * f->jacobian[0][a][l] - g01 * f->jacobian[1][a][l]);
      f->inverse[1][a][l] = scale * (g00 * f->jacobian[1][a][l] - g01 * f->jacobian[0][a][l]);
    }
    f->density[l] = sqrt(scale);
  }
}

VF_INLINE void vf_frame_invert_curve(vf_frame *f, int width) {
  VF_ACROSS(l, width) {
    double scale = 1 / vf_frame_dot(f, 0, 0, l);
    for (int a = 0; a < 3; a++)
      f->inverse[0][a][l] = scale * f->jacobian[0][a][l];
    f->density[l] = sqrt(scale);
  }
}

/* Completes a frame that has its dimensions and its Jacobian. */
VF_INLINE void vf_frame_invert(vf_frame *frame, int width) {
  if (frame->space_dim == 2)
    vf_frame_invert_flat(frame, width);
  else if (frame->dim == 3)
    vf_frame_invert_solid(frame, width);
  else if (frame->dim == 2)
    vf_frame_invert_surface(frame, width);
  else
    vf_frame_invert_curve(frame, width);
}

/* Completes a frame whose corners are all loaded. */
VF_INLINE void vf_frame_complete(vf_frame *frame, const vf_mesh *mesh, int width) {
  frame->dim = mesh->dim;
  frame->space_dim = mesh->space_dim;
  for (int r = 0; r < frame->dim; r++)
    for (int a = 0; a < frame->space_dim; a++)
      VF_ACROSS(l, width)
        frame->jacobian[r][a][l] = frame->corners[r + 1][a][l] - frame->corners[0][a][l];
  vf_frame_invert(frame, width);
}

static inline int vf_element_total_degree(const vf_element *element) {
  const vf_shape_info *info = &vf_shapes[element->shape];
  return element->degree * (info->vertex_count > info->dim + 1 ? info->dim : 1);
}

/* Whether a derivative is of that order, and along the first `dim` axes only. */
static inline int vf_derivative_fits(vf_derivative derivative, int order, int dim) {
  return vf_derivative_order(derivative) == order && vf_derivative_axis(derivative, 0) < dim &&
         vf_derivative_axis(derivative, 1) < dim;
}

/* A physical component and derivative of an element, as a sum over reference ones. */
typedef struct vf_chain {
  int count;
  struct {
    vf_derivative derivative;
    int component;
  } terms[18];
  vf_lanes weights[18];
} vf_chain;

/* Whether the chain is just the reference value, so that no frame is needed. */
static inline int vf_chain_is_plain(const vf_element *element, vf_derivative derivative) {
  return element->mapping == VF_MAP_IDENTITY && derivative == VF_VALUE;
}

VF_INLINE void vf_chain_differentiate(double *restrict weight, const vf_frame *f,
                                      vf_derivative physical, vf_derivative reference, int width) {
  int a = vf_derivative_axis(physical, 0), b = vf_derivative_axis(physical, 1);
  int r = vf_derivative_axis(reference, 0), s = vf_derivative_axis(reference, 1);
  if (a < 0 || r < 0)
    VF_ACROSS(l, width)
      weight[l] = 1;
  else if (b < 0 || s < 0)
    VF_ACROSS(l, width)
      weight[l] = f->inverse[r][a][l];
  else if (r == s)
    VF_ACROSS(l, width)
      weight[l] = f->inverse[r][a][l] * f->inverse[r][b][l];
  else
    VF_ACROSS(l, width)
      weight[l] =
          f->inverse[r][a][l] * f->inverse[s][b][l] + f->inverse[s][a][l] * f->inverse[r][b][l];
}

/* For a chain that is not plain. `component` counts within the element. */
VF_INLINE void vf_chain_build(vf_chain *restrict chain, const vf_frame *f,
                              const vf_element *element, int component, vf_derivative derivative,
                              int width) {
  int order = vf_derivative_order(derivative);
  chain->count = 0;
  if (!vf_derivative_fits(derivative, order, f->space_dim) ||
      order > vf_element_total_degree(element))
    return;
  for (vf_derivative d = VF_VALUE; d < VF_DERIVATIVE_COUNT; d++)
    for (int c = 0; vf_derivative_fits(d, order, f->dim) && c < element->components; c++) {
      if (element->mapping == VF_MAP_IDENTITY && c != component)
        continue;
      double *weight = chain->weights[chain->count];
      chain->terms[chain->count].derivative = d;
      chain->terms[chain->count++].component = c;
      vf_chain_differentiate(weight, f, derivative, d, width);
      if (element->mapping == VF_MAP_COVARIANT)
        VF_ACROSS(l, width)
          weight[l] *= f->inverse[c][component][l];
      else if (element->mapping == VF_MAP_CONTRAVARIANT)
        VF_ACROSS(l, width)
          weight[l] *= f->jacobian[c][component][l] * f->density[l];
    }
}

#endif
