/* The types that are built into the compiler, and those made from them or declared in the table. */
#include "compiler/check/checker.h"

#include <string.h>

#define BASIC(of_kind, script_name, in_c)                                                          \
  { .kind = (of_kind), .name = (script_name), .c_name = (in_c) }

const vfc_type vfc_void_type = BASIC(VFC_TYPE_STATIC, "void", "void");
const vfc_type vfc_bool_type = BASIC(VFC_TYPE_BOOL, "bool", "long");
const vfc_type vfc_int_type = BASIC(VFC_TYPE_INT, "int", "long");
const vfc_type vfc_real_type = BASIC(VFC_TYPE_REAL, "real", "double");
const vfc_type vfc_complex_type = BASIC(VFC_TYPE_COMPLEX, "complex", "vf_complex");
const vfc_type vfc_string_type = BASIC(VFC_TYPE_STRING, "string", "vf_string *");
const vfc_type vfc_fespace_type = BASIC(VFC_TYPE_OBJECT, "fespace", "vf_fespace *");
const vfc_type vfc_border_type = BASIC(VFC_TYPE_OBJECT, "border", "vf_border *");
const vfc_type vfc_field_type = BASIC(VFC_TYPE_OBJECT, "field", "vf_field *");
const vfc_type vfc_form_type = BASIC(VFC_TYPE_OBJECT, "form", "vf_form *");
const vfc_type vfc_domain_type = BASIC(VFC_TYPE_OBJECT, "domain", "vf_domain *");
const vfc_type vfc_range_type = BASIC(VFC_TYPE_PLAIN, "range", "vf_range");
const vfc_type vfc_value_type = BASIC(VFC_TYPE_PLAIN, "any", "const vf_value *");
const vfc_type vfc_values_type = BASIC(VFC_TYPE_PLAIN, "list", "const vf_values *");
const vfc_type vfc_callback_type = BASIC(VFC_TYPE_PLAIN, "callback", "const vf_callback *");
const vfc_type vfc_pointer_type = BASIC(VFC_TYPE_PLAIN, "pointer", "void *");
const vfc_type vfc_list_type = BASIC(VFC_TYPE_STATIC, "[...]", NULL);
const vfc_type vfc_row_type = BASIC(VFC_TYPE_STATIC, "transposed array", NULL);
const vfc_type vfc_element_type = BASIC(VFC_TYPE_STATIC, "finite element", NULL);
const vfc_type vfc_func_type = BASIC(VFC_TYPE_STATIC, "func", NULL);

const vfc_type vfc_function_types[2] = {
    BASIC(VFC_TYPE_OBJECT, "function<real>", "vf_function *"),
    BASIC(VFC_TYPE_OBJECT, "function<complex>", "vf_function *")};

const vfc_type vfc_mesh_types[VFC_MESH_TYPE_COUNT] = {
    {VFC_TYPE_MESH, "mesh", "vf_mesh *", NULL, 0, 2, 2},
    {VFC_TYPE_MESH, "mesh3", "vf_mesh *", NULL, 0, 3, 3},
    {VFC_TYPE_MESH, "meshS", "vf_mesh *", NULL, 0, 2, 3},
    {VFC_TYPE_MESH, "meshL", "vf_mesh *", NULL, 0, 1, 3}};

/* What only a row's parameter can be; convert.c knows them by name. */
static const char *const open_types[] = {"field2",       "field3",     "fields", "map<real>",
                                         "map<complex>", "functional", "monitor"};

static const vfc_type *const named_types[] = {
    &vfc_void_type,         &vfc_bool_type,         &vfc_int_type,      &vfc_real_type,
    &vfc_complex_type,      &vfc_string_type,       &vfc_fespace_type,  &vfc_border_type,
    &vfc_field_type,        &vfc_range_type,        &vfc_value_type,    &vfc_values_type,
    &vfc_function_types[0], &vfc_function_types[1], &vfc_mesh_types[0], &vfc_mesh_types[1],
    &vfc_mesh_types[2],     &vfc_mesh_types[3]};

const vfc_type *vfc_wider(const vfc_type *a, const vfc_type *b) {
  const vfc_type *wider = a->kind > b->kind ? a : b;
  return wider == BOOL ? INT : wider;
}

const char *vfc_item_code(const vfc_type *item) {
  return item == COMPLEX       ? "VF_ITEM_COMPLEX"
         : item == REAL        ? "VF_ITEM_REAL"
         : vfc_is_number(item) ? "VF_ITEM_INT"
                               : "VF_ITEM_OBJECT";
}

static const vfc_type *known_type(const vfc_checker *checker, const char *name) {
  for (size_t i = 0; i < COUNT(named_types); i++)
    if (vfc_same(named_types[i]->name, name))
      return named_types[i];
  for (int i = 0; i < checker->type_count; i++)
    if (vfc_same(checker->types[i]->name, name))
      return checker->types[i];
  return NULL;
}

static const vfc_type *intern(vfc_checker *checker, vfc_type type) {
  const vfc_type *known = known_type(checker, type.name);
  if (known)
    return known;
  vfc_type *added = VFL_NEW(checker->context, vfc_type);
  *added = type;
  VFL_APPEND(checker->context, checker->types, checker->type_count, added);
  return added;
}

const vfc_type *vfc_array_type(vfc_checker *checker, const vfc_type *item, int rank) {
  item = item == BOOL ? INT : item;
  const char *name = FORMAT("%s[%s]", item->name, rank == 2 ? "," : "");
  return intern(checker, (vfc_type){VFC_TYPE_ARRAY, name, "vf_array *", item, .rank = rank});
}

const vfc_type *vfc_map_type(vfc_checker *checker, const vfc_type *item) {
  const char *name = FORMAT("%s[string]", item->name);
  return intern(checker, (vfc_type){VFC_TYPE_MAP, name, "vf_map *", .item = item});
}

static const vfc_type *table_type(vfc_checker *checker, const char *name) {
  size_t stem = strcspn(name, "<");
  bool has_scalar = vfc_same(name + stem, "<real>") || vfc_same(name + stem, "<complex>");
  const char *generic = FORMAT("%.*s<K>", (int)stem, name);
  const vfc_row *row = vfc_find_row(has_scalar ? generic : name, VFC_ROW_TYPE);
  if (row)
    return intern(checker, (vfc_type)BASIC(VFC_TYPE_OBJECT, name, FORMAT("%s *", row->code)));
  if (vfc_find_row(has_scalar ? generic : name, VFC_ROW_HANDLE))
    return intern(checker, (vfc_type)BASIC(VFC_TYPE_PLAIN, name, "vf_handle"));
  if (!name[stem] && vfc_find_row(generic, VFC_ROW_TYPE))
    return vfc_find_type(checker, FORMAT("%s<real>", name));
  return NULL;
}

const vfc_type *vfc_find_type(vfc_checker *checker, const char *name) {
  const vfc_type *type = known_type(checker, name);
  if (type)
    return type;
  const char *bracket = strrchr(name, '[');
  if (bracket && name[strlen(name) - 1] == ']') {
    const vfc_type *item = vfc_find_type(checker, FORMAT("%.*s", (int)(bracket - name), name));
    return !item ? NULL
           : vfc_same(bracket, "[string]")
               ? vfc_map_type(checker, item)
               : vfc_array_type(checker, item, bracket[1] == ',' ? 2 : 1);
  }
  for (size_t i = 0; i < COUNT(open_types); i++)
    if (vfc_same(open_types[i], name))
      return intern(checker, (vfc_type)BASIC(VFC_TYPE_STATIC, open_types[i], NULL));
  return table_type(checker, name);
}

const char *vfc_type_text(vfc_checker *checker, const vfc_type *type) {
  if (type->kind == VFC_TYPE_ARRAY)
    return FORMAT("%s[%s]", vfc_type_text(checker, type->item),
                  type->rank == 2 ? "int,int" : "int");
  if (vfc_is_function(type))
    return type == &vfc_function_types[0] ? "FE function" : "complex FE function";
  const char *real = strstr(type->name, "<real>");
  return real ? FORMAT("%.*s", (int)(real - type->name), type->name) : type->name;
}
