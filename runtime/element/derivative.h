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

#endif
