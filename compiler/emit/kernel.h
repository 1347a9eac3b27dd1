/* C for kernels. Each function here adds kernel functions to the output, and defines
 * `static vf_kernel NAME` among its descriptors. */
#ifndef VFC_EMIT_KERNEL_H
#define VFC_EMIT_KERNEL_H

#include "compiler/emit/output.h"
#include "compiler/form/graph.h"
#include "runtime/element/element.h"

/* What every kernel has. */
typedef struct vfc_kernel_head {
  const char *name; /* a C identifier, unique in the script */
  vfl_position at;
  vfc_graph *graph;
  int is_complex;
  int uniform_count, function_count, callback_count, child_count;
  /* [function slot]: its highest polynomial degree on a cell of its own mesh */
  const int *function_degrees;
} vfc_kernel_head;

void vfc_emit_field(vfc_output *output, const vfc_kernel_head *head, int count,
                    const vfc_complex *values);

/* What the compiler knows of a space: one of these, or one for each part of a composite. */
typedef struct vfc_space_type {
  vf_shape shape; /* the simplex of its kind of mesh */
  int space_dim;
  int element_count;
  const vf_element *const *elements;
  int components;
} vfc_space_type;

typedef struct vfc_space_list {
  int count; /* 0 if the integrand has no such function */
  const vfc_space_type *spaces;
} vfc_space_list;

/* The integrand is linear in the test function, if any, and in the trial function, if any. */
typedef struct vfc_integral {
  vfc_complex integrand;
  vfc_space_list test, trial;
  vf_shape shape; /* the simplex of the domain's kind of mesh */
  int space_dim;
  int on_cells; /* else on facets or on a level set */
  /* The rule for cells: by name, by degree, or neither (NULL and -1) if only the run knows. */
  const char *rule_name;
  int rule_degree;
} vfc_integral;

/* The kernel's `term` is a vf_term. */
void vfc_emit_integral(vfc_output *output, const vfc_kernel_head *head,
                       const vfc_integral *integral);

#endif
