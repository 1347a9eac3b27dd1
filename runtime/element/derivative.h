/* Generated code includes this header: it must need no system header. */
#ifndef VF_ELEMENT_DERIVATIVE_H
#define VF_ELEMENT_DERIVATIVE_H

typedef enum vf_derivative {
  VF_VALUE,
  VF_DX,
  VF_DY,
  VF_DZ,
  VF_DXX,
  VF_DXY,
  VF_DXZ,
  VF_DYY,
  VF_DYZ,
  VF_DZZ,
  VF_DERIVATIVE_COUNT
} vf_derivative;

#ifdef VF_RUNTIME
static inline int vf_derivative_order(vf_derivative derivative) {
  return (derivative > VF_VALUE) + (derivative > VF_DZ);
}

/* The two axes of a derivative; -1 where it has fewer. */
static inline int vf_derivative_axis(vf_derivative derivative, int which) {
  static const int axes[VF_DERIVATIVE_COUNT][2] = {{-1, -1}, {0, -1}, {1, -1}, {2, -1}, {0, 0},
                                                   {0, 1},   {0, 2},  {1, 1},  {1, 2},  {2, 2}};
  return axes[derivative][which];
}
#endif

#endif
