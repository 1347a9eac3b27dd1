/* C functions, and where the script's variables live in them. */
#include "compiler/emit/emitter.h"

#include <string.h>

enum { LONGEST_QUOTED_LINE = 400 };

const char *vfc_new_name(vfc_emitter *emitter, const char *stem) {
  return FORMAT("%s_%d", stem, ++emitter->name_count);
}

const char *vfc_c_declaration(vfc_emitter *emitter, const vfc_type *type, const char *name) {
  return FORMAT("%s%s%s", type->c_name, strchr(type->c_name, '*') ? "" : " ", name);
}

int vfc_call_site(vfc_emitter *emitter, vfl_position at, const char *callee) {
  vfl_position last = emitter->last_site;
  bool same_line = emitter->site_count && last.source == at.source && last.line == at.line;
  if (same_line && last.column == at.column && callee == emitter->last_callee)
    return emitter->site_count - 1;
  const char *text = same_line ? NULL : vfl_line_text(emitter->context, at);
  emitter->last_site = at;
  emitter->last_callee = callee;
  vfl_text_print(&emitter->sites, "{%s, %d, %d, %s, %s},\n",
                 vfc_quote(emitter->context, at.source ? at.source->path : ""), at.line, at.column,
                 text ? vfc_quote(emitter->context, strlen(text) > LONGEST_QUOTED_LINE ? "" : text)
                      : "0",
                 callee ? vfc_quote(emitter->context, callee) : "0");
  return emitter->site_count++;
}

int vfc_site(vfc_emitter *emitter, vfl_position at) { return vfc_call_site(emitter, at, NULL); }

const char *vfc_place_variable(vfc_emitter *emitter, vfc_variable *variable, bool in_frame) {
  variable->storage = VFL_NEW(emitter->context, vfc_storage);
  variable->storage->name = vfc_new_name(emitter, variable->name);
  variable->storage->unit = in_frame ? NULL : emitter->unit;
  if (in_frame)
    vfl_text_print(&emitter->frame, "%s;\n",
                   vfc_c_declaration(emitter, variable->type, variable->storage->name));
  return variable->storage->name;
}

const char *vfc_variable_text(vfc_emitter *emitter, vfc_variable *variable) {
  const vfc_storage *storage = variable->storage;
  vfc_unit *unit = emitter->unit;
  if (!storage->unit)
    return FORMAT("F->%s", storage->name);
  if (storage->unit == unit)
    return variable->is_reference ? FORMAT("(*%s)", storage->name) : storage->name;
  int index = 0;
  while (index < unit->capture_count && unit->captures[index] != variable)
    index++;
  if (index == unit->capture_count)
    VFL_APPEND(emitter->context, unit->captures, unit->capture_count, variable);
  return FORMAT("(*(%s)captured[%d])", vfc_c_declaration(emitter, variable->type, "*"), index);
}

vfl_text *vfc_divert(vfc_emitter *emitter, vfl_text *code) {
  vfl_text *before = emitter->code;
  code->context = emitter->context;
  emitter->code = code;
  return before;
}

void vfc_add_code(vfc_emitter *emitter, const vfl_text *code) {
  vfl_text_append(emitter->code, vfl_text_string(code), code->length);
}

void vfc_open_unit(vfc_emitter *emitter, vfc_unit *unit, vfc_unit_kind kind) {
  *unit = (vfc_unit){.kind = kind,
                     .outer = emitter->unit,
                     .outer_holds = emitter->holds,
                     .scope = VFL_NEW(emitter->context, vfc_scope)};
  unit->outer_code = vfc_divert(emitter, &unit->code);
  emitter->unit = unit;
}

void vfc_write_function(vfc_emitter *emitter, const char *head) {
  vfl_text *code = &emitter->unit->code;
  vfl_text_print(&emitter->prototypes, "static %s;\n", head);
  vfl_text_print(&emitter->functions, "static %s {\n%s}\n\n", head, vfl_text_string(code));
  *code = (vfl_text){.context = emitter->context};
}

const char *vfc_close_unit(vfc_emitter *emitter) {
  const vfc_unit *unit = emitter->unit;
  emitter->unit = unit->outer;
  emitter->code = unit->outer_code;
  emitter->holds = unit->outer_holds;
  if (!unit->capture_count)
    return "0";
  const char **addresses =
      vfl_allocate(emitter->context, (size_t)unit->capture_count, sizeof *addresses);
  for (int i = 0; i < unit->capture_count; i++)
    addresses[i] = FORMAT("&%s", vfc_variable_text(emitter, unit->captures[i]));
  const char *name = vfc_new_name(emitter, "captured");
  LINE("void *%s[] = {%s};", name, vfc_joined(emitter, unit->capture_count, addresses));
  return name;
}
