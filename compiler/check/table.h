/* The table of built-ins; builtins/README.md describes its rows. */
#ifndef VFC_CHECK_TABLE_H
#define VFC_CHECK_TABLE_H

#include "compiler/check/type.h"

typedef enum vfc_row_kind {
  VFC_ROW_FUNCTION,
  VFC_ROW_POINTWISE,
  VFC_ROW_PURE,
  VFC_ROW_VALUE,
  VFC_ROW_TYPE,
  VFC_ROW_HANDLE,
  VFC_ROW_PLUGIN,
  VFC_ROW_REFUSED
} vfc_row_kind;

typedef struct vfc_row {
  vfc_row_kind kind;
  const char *name;
  const char *signature;
  const char *code; /* C text; of a refusal, its reason */
} vfc_row;

extern const vfc_row vfc_rows[];
extern const int vfc_row_count;

const vfc_row *vfc_find_row(const char *name, vfc_row_kind kind);

typedef struct vfc_parameter {
  const vfc_type *type;
  const char *name; /* of an option */
  bool is_reference;
  bool as_complex; /* a scalar K */
} vfc_parameter;

typedef enum vfc_rest { VFC_REST_NONE, VFC_REST_ANY, VFC_REST_FIELDS } vfc_rest;

/* A function's row, with K, M and T replaced by types. */
typedef struct vfc_signature {
  const vfc_row *row;
  vfc_parameter result;
  int count, option_count;
  vfc_parameter *parameters, *options;
  vfc_rest rest;
  bool is_generic; /* it had a T */
} vfc_signature;

typedef struct vfc_overloads {
  const char *name;
  const vfc_type *item; /* what T stands for */
  int count;
  vfc_signature *signatures;
} vfc_overloads;

#endif
