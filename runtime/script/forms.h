/* The script's integrals and forms. Generated code builds a form each time that it uses one. */
#ifndef VF_SCRIPT_FORMS_H
#define VF_SCRIPT_FORMS_H

#include "runtime/assemble/term.h"
#include "runtime/script/spaces.h"

typedef struct vf_matrix vf_matrix;

/* Where to integrate, and by which rule. An object. */
typedef struct vf_domain vf_domain;

/* int1d(Th, labels, options) and its kin; `dim` is the number in the name. With `all_facets`,
 * intalledges and intallfaces. */
vf_domain *vf_script_domain(const vf_mesh *mesh, int dim, int all_facets, const vf_values *labels,
                            const vf_values *options);

/* A quadrature rule, as the script's QF1, QF2 and QF3. An object. */
typedef struct vf_script_rule vf_script_rule;
vf_script_rule *vf_script_rule_named(const char *name);
vf_script_rule *vf_script_rule_of_degree(int dim, int degree);

/* A row of `table` holds a weight and the coordinates of a point. */
vf_script_rule *vf_script_rule_on_segment(long degree, const vf_array *table);
vf_script_rule *vf_script_rule_on_triangle(long degree, const vf_array *table);
vf_script_rule *vf_script_rule_on_tetrahedron(long degree, const vf_array *table);

/* The rule on each of the three triangles that meet at the centre. */
vf_script_rule *vf_script_rule_tripled(const vf_script_rule *rule);

/* An integral with no test function. */
vf_complex vf_script_integrate(const vf_domain *domain, const vf_field *integrand);

/* A sum of terms. An object. Generated code adds only the terms that the use needs. */
typedef struct vf_form vf_form;

/* `options` are those written in the form's head; those of a use override them. */
vf_form *vf_form_new(int is_complex, const vf_values *options);

/* A linear or bilinear integral. The field's kernel has a vf_term. */
void vf_form_add_integral(vf_form *form, const vf_domain *domain, const vf_field *integrand);

/* on(labels, u1 = ..., u2 = ...): components of the unknown, and a value for each. */
void vf_form_add_condition(vf_form *form, const vf_values *labels, int count, const int *components,
                           const vf_field *values);

/* A matrix or an array written as a term. */
void vf_form_add_matrix(vf_form *form, vf_matrix *matrix, double sign);
void vf_form_add_vector(vf_form *form, const vf_array *vector, double sign);

/* `a(Uh, Vh)` and `a(0, Vh)`. */
vf_matrix *vf_form_matrix(const vf_form *form, vf_fespace *trial, vf_fespace *test,
                          const vf_values *options);
vf_array *vf_form_vector(const vf_form *form, vf_fespace *test, const vf_values *options);

/* `target = a(Uh, Vh);`, which frees the old entries before it makes the new ones. */
void vf_form_assign(vf_matrix *target, const vf_form *form, vf_fespace *trial, vf_fespace *test,
                    const vf_values *options);

/* Runs a problem. `unknowns` and `tests` are whole functions, whose components follow one another.
 * The variable at `kept` holds the matrix from one run to the next, for `init`. */
void vf_form_solve(const vf_form *form, int count, vf_function *const *unknowns,
                   vf_function *const *tests, vf_object **kept);

#endif
