/* The script's types. Two types are the same if their addresses are. */
#ifndef VFC_CHECK_TYPE_H
#define VFC_CHECK_TYPE_H

#include <stdbool.h>

typedef enum vfc_type_kind {
  /* Numbers, narrowest first. */
  VFC_TYPE_BOOL,
  VFC_TYPE_INT,
  VFC_TYPE_REAL,
  VFC_TYPE_COMPLEX,
  /* Reference-counted objects. */
  VFC_TYPE_STRING,
  VFC_TYPE_ARRAY,
  VFC_TYPE_MAP,
  VFC_TYPE_MESH,
  VFC_TYPE_OBJECT,
  /* Other C values. */
  VFC_TYPE_PLAIN,
  /* What has no value when the script runs: void, lists, forms, the open types of rows. */
  VFC_TYPE_STATIC
} vfc_type_kind;

typedef struct vfc_type {
  vfc_type_kind kind;
  const char *name; /* as a row writes it */
  const char *c_name;
  const struct vfc_type *item; /* of an array or a map */
  int rank;                    /* of an array */
  int dim, space_dim;          /* of a mesh */
} vfc_type;

extern const vfc_type vfc_void_type, vfc_bool_type, vfc_int_type, vfc_real_type, vfc_complex_type,
    vfc_string_type, vfc_fespace_type, vfc_border_type, vfc_field_type, vfc_range_type,
    vfc_list_type, vfc_row_type, vfc_element_type, vfc_func_type, vfc_form_type, vfc_domain_type,
    vfc_value_type, vfc_values_type, vfc_callback_type, vfc_pointer_type;

/* By whether it is complex. */
extern const vfc_type vfc_function_types[2];

enum { VFC_MESH_TYPE_COUNT = 4 };
extern const vfc_type vfc_mesh_types[VFC_MESH_TYPE_COUNT];

static inline bool vfc_is_number(const vfc_type *type) { return type->kind <= VFC_TYPE_COMPLEX; }

static inline bool vfc_is_object(const vfc_type *type) {
  return type->kind >= VFC_TYPE_STRING && type->kind <= VFC_TYPE_OBJECT;
}

static inline bool vfc_is_number_array(const vfc_type *type) {
  return type->kind == VFC_TYPE_ARRAY && vfc_is_number(type->item);
}

static inline bool vfc_is_function(const vfc_type *type) {
  return type == &vfc_function_types[0] || type == &vfc_function_types[1];
}

/* The type of arithmetic on two numbers: never narrower than int. */
const vfc_type *vfc_wider(const vfc_type *a, const vfc_type *b);

/* The runtime's vf_item for an array of `item`, as C text. */
const char *vfc_item_code(const vfc_type *item);

#endif
