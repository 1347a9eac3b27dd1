/* A form's matrix, with as much structure as suits its use. */
#ifndef VF_SCRIPT_SYSTEMS_H
#define VF_SCRIPT_SYSTEMS_H

#include "runtime/script/form_terms.h"

/* What is done with a form's matrix. A problem's is never seen, so it may always be compressed. */
typedef enum vf_matrix_use { VF_USE_MATRIX, VF_USE_PROBLEM, VF_USE_PETSC } vf_matrix_use;

/* A plain sparse matrix, one that is only applied, or one whose rows are spread over the processes,
 * or whose large boundary-element blocks are compressed. `options` are all that apply. */
vf_matrix *vf_form_system(const vf_form *form, vf_space_list trial, vf_space_list test,
                          const vf_values *options, vf_matrix_use use);

#endif
