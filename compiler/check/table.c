/* The rows of the table of built-ins, and the reading of their signatures. */
#include "compiler/check/checker.h"

#include <ctype.h>
#include <string.h>

#define TEXT_OF(code) #code
#define ROW(name, signature, code) {VFC_ROW_FUNCTION, name, signature, TEXT_OF(code)},
#define POINTWISE(name, signature, code) {VFC_ROW_POINTWISE, name, signature, TEXT_OF(code)},
#define PURE(name, signature, code) {VFC_ROW_PURE, name, signature, TEXT_OF(code)},
#define VALUE(name, type, code) {VFC_ROW_VALUE, name, type, code},
#define TYPE(name, code) {VFC_ROW_TYPE, name, NULL, code},
#define HANDLE(name) {VFC_ROW_HANDLE, name, NULL, NULL},
#define PLUGIN(name) {VFC_ROW_PLUGIN, name, NULL, NULL},
#define REFUSED(name, reason) {VFC_ROW_REFUSED, name, NULL, reason},

const vfc_row vfc_rows[] = {
#include "compiler/check/builtins/table.def"
};
const int vfc_row_count = COUNT(vfc_rows);

const vfc_row *vfc_find_row(const char *name, vfc_row_kind kind) {
  for (const vfc_row *row = vfc_rows; row < vfc_rows + vfc_row_count; row++)
    if (row->kind == kind && vfc_same(row->name, name))
      return row;
  return NULL;
}

static bool in_word(char c) { return isalnum((unsigned char)c) || c == '_'; }

/* Whether a type variable starts at `c`. An option's name, which follows a type, is not one. */
static bool is_letter(const char *text, const char *c, char letter) {
  if (*c != letter || in_word(c[1]) || (c > text && in_word(c[-1])))
    return false;
  return c < text + 2 || c[-1] != ' ' || strchr(",;( ", c[-2]);
}

static bool has_letter(const char *text, char letter) {
  for (const char *c = text; *c; c++)
    if (is_letter(text, c, letter))
      return true;
  return false;
}

typedef struct reader {
  vfc_checker *checker;
  const vfc_row *row;
  const char *next;
  const vfc_type *k, *m, *t;
} reader;

static void skip_spaces(reader *in) { in->next += strspn(in->next, " "); }

static bool take(reader *in, const char *text) {
  skip_spaces(in);
  if (strncmp(in->next, text, strlen(text)) != 0)
    return false;
  in->next += strlen(text);
  return true;
}

static vfc_parameter read_parameter(reader *in) {
  vfc_checker *checker = in->checker;
  vfl_text name = {.context = checker->context};
  skip_spaces(in);
  const char *start = in->next;
  for (bool in_brackets = false; in_brackets || !strchr("(),;& ", *in->next); in->next++) {
    const char *c = in->next;
    in_brackets = *c == '[' || (in_brackets && *c != ']');
    const vfc_type *bound = is_letter(start, c, 'K')   ? in->k
                            : is_letter(start, c, 'M') ? in->m
                            : is_letter(start, c, 'T') ? in->t
                                                       : NULL;
    vfl_text_append(&name, bound ? bound->name : c, bound ? strlen(bound->name) : 1);
  }
  bool is_scalar_k = in->next == start + 1 && *start == 'K';
  vfc_parameter parameter = {.type = vfc_find_type(checker, vfl_text_string(&name))};
  if (!parameter.type)
    FAIL((vfl_position){0}, "internal error: the row of %s has the unknown type '%s'",
         in->row->name, vfl_text_string(&name));
  parameter.is_reference = take(in, "&");
  parameter.as_complex = is_scalar_k && !parameter.is_reference;
  skip_spaces(in);
  const char *word = in->next;
  while (in_word(*in->next))
    in->next++;
  parameter.name = FORMAT("%.*s", (int)(in->next - word), word);
  return parameter;
}

static vfc_signature read_signature(reader in) {
  vfl_context *context = in.checker->context;
  vfc_signature signature = {.row = in.row, .is_generic = has_letter(in.next, 'T')};
  signature.result = read_parameter(&in);
  take(&in, "(");
  for (bool in_options = false; !take(&in, ")");) {
    if (take(&in, ";"))
      in_options = true;
    else if (take(&in, "..."))
      signature.rest = VFC_REST_ANY;
    else if (take(&in, "fields..."))
      signature.rest = VFC_REST_FIELDS;
    else if (take(&in, ","))
      continue;
    else if (in_options)
      VFL_APPEND(context, signature.options, signature.option_count, read_parameter(&in));
    else
      VFL_APPEND(context, signature.parameters, signature.count, read_parameter(&in));
  }
  return signature;
}

static void add_signatures(vfc_checker *checker, vfc_overloads *overloads, const vfc_row *row) {
  if (!overloads->item && has_letter(row->signature, 'T'))
    return;
  int scalars = has_letter(row->signature, 'K') ? 2 : 1;
  int meshes = has_letter(row->signature, 'M') ? VFC_MESH_TYPE_COUNT : 1;
  for (int k = 0; k < scalars; k++)
    for (int m = 0; m < meshes; m++) {
      reader in = {checker,        row, row->signature, k ? COMPLEX : REAL, &vfc_mesh_types[m],
                   overloads->item};
      VFL_APPEND(checker->context, overloads->signatures, overloads->count, read_signature(in));
    }
}

const vfc_overloads *vfc_find_overloads(vfc_checker *checker, const char *name,
                                        const vfc_type *item) {
  for (int i = 0; i < checker->overload_count; i++)
    if (checker->overloads[i]->item == item && vfc_same(checker->overloads[i]->name, name))
      return checker->overloads[i];
  vfc_overloads *overloads = VFL_NEW(checker->context, vfc_overloads);
  *overloads = (vfc_overloads){.name = name, .item = item};
  for (const vfc_row *row = vfc_rows; row < vfc_rows + vfc_row_count; row++)
    if (row->kind <= VFC_ROW_PURE && vfc_same(row->name, name))
      add_signatures(checker, overloads, row);
  VFL_APPEND(checker->context, checker->overloads, checker->overload_count, overloads);
  return overloads;
}
