/* The script's boundary-element operators. */
#ifndef VF_SCRIPT_BEM_H
#define VF_SCRIPT_BEM_H

#include "runtime/bem/term.h"
#include "runtime/script/forms.h"

/* A BemKernel or a BemPotential: a linear combination of layers. An object that never changes. */
typedef struct vf_layers vf_layers;

/* An HMatrix. An object. */
typedef struct vf_script_hmatrix vf_script_hmatrix;

/* A double integral that the script wrote out. The field's kernel has a vf_pair_term. */
void vf_form_add_pair(vf_form *form, const vf_domain *test, const vf_domain *trial,
                      const vf_field *integrand);

/* The factor and the arguments of `scale * BEM(layers, u, v)` or `scale * POT(layers, u, v)`. */
typedef struct vf_layer_term {
  const vf_green_table *green;
  const vf_layers *layers;
  vf_complex scale;
  int trial_component, test_component; /* the first of u and of v */
  int components;                      /* of each: 1, or 3 for [u1, u2, u3] */
} vf_layer_term;

void vf_form_add_bem(vf_form *form, const vf_domain *test, const vf_domain *trial,
                     const vf_layer_term *term);
void vf_form_add_potential(vf_form *form, const vf_domain *trial, const vf_layer_term *term);

/* `HMatrix<K> H = a(Uh, Vh, options)`. */
vf_script_hmatrix *vf_form_hmatrix(const vf_form *form, vf_fespace *trial, vf_fespace *test,
                                   const vf_values *options);

#endif
