/* The script's boundary-element operators. */
#ifndef VF_SCRIPT_BEM_H
#define VF_SCRIPT_BEM_H

#include "runtime/bem/hankel.h"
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

/* BemKernel and BemPotential. NULL is a variable that has no value yet. */
vf_layers *vf_script_kernel(const vf_string *name, const vf_values *options);
vf_layers *vf_script_potential(const vf_string *name, const vf_values *options);
vf_layers *vf_layers_add(const vf_layers *first, const vf_layers *second);
vf_layers *vf_layers_subtract(const vf_layers *first, const vf_layers *second);
vf_layers *vf_layers_negate(const vf_layers *layers);
vf_layers *vf_layers_scale_left(vf_complex factor, const vf_layers *layers);
vf_layers *vf_layers_scale_right(const vf_layers *layers, vf_complex factor);
vf_layers *vf_layers_divide(const vf_layers *layers, vf_complex divisor);

/* HMatrix. NULL is a variable that has no value yet. */
long vf_script_hmatrix_rows(const vf_script_hmatrix *self);
long vf_script_hmatrix_columns(const vf_script_hmatrix *self);
double vf_script_hmatrix_compression(const vf_script_hmatrix *self);
long vf_script_hmatrix_iterations(const vf_script_hmatrix *self);
vf_string *vf_script_hmatrix_infos(const vf_script_hmatrix *self);
void vf_script_hmatrix_display(const vf_script_hmatrix *self, const vf_values *options);
void vf_script_hmatrix_set(vf_script_hmatrix *self, const vf_values *options);
vf_array *vf_script_hmatrix_times(const vf_script_hmatrix *self, const vf_array *x);
vf_array *vf_script_hmatrix_adjoint_times(const vf_script_hmatrix *self, const vf_array *x);
vf_array *vf_script_hmatrix_solve(vf_script_hmatrix *self, const vf_array *b);
void vf_script_hmatrix_to_table(vf_array *table, const vf_script_hmatrix *self);
void vf_script_hmatrix_to_matrix(vf_matrix *matrix, const vf_script_hmatrix *self);

/* H' and H^-1 are the same object under another type. */
vf_script_hmatrix *vf_script_hmatrix_adjoint(vf_script_hmatrix *self);
vf_script_hmatrix *vf_script_hmatrix_inverse(vf_script_hmatrix *self, long power);

/* The defaults of eta=, eps=, minclustersize= and maxblocksize=. */
extern double vf_htool_eta, vf_htool_epsilon;
extern long vf_htool_cluster_size, vf_htool_block_size;

#endif
