/* C for expressions of the point: as a field bound to its kernel, and as one value at vf_here. */
#include "compiler/emit/emitter.h"
#include "compiler/emit/pair.h"
#include "compiler/form/lower.h"
#include "runtime/quadrature/rule.h"

static vf_shape simplex(const vfc_type *mesh) {
  return mesh->dim == 1 ? VF_SEGMENT : mesh->dim == 2 ? VF_TRIANGLE : VF_TETRAHEDRON;
}

static int components_of(const char *name, const vfc_type *mesh) {
  const vf_element *element = vf_element_find(name, simplex(mesh), mesh->space_dim);
  return element ? vf_element_components(element, mesh->space_dim) : 0;
}

const vfc_catalogue vfc_elements = {vf_element_name, components_of};

static const vf_element **elements_of(vfc_emitter *emitter, const vfc_fespace *fespace) {
  const vf_element **elements =
      vfl_allocate(emitter->context, (size_t)fespace->element_count, sizeof(void *));
  for (int i = 0; i < fespace->element_count; i++)
    elements[i] =
        vf_element_find(fespace->elements[i], simplex(fespace->mesh), fespace->mesh->space_dim);
  return elements;
}

static vfc_space_list space_list(vfc_emitter *emitter, const vfc_fespace *fespace) {
  int count = !fespace ? 0 : fespace->part_count ? fespace->part_count : 1;
  vfc_space_type *spaces = vfl_allocate(emitter->context, (size_t)count, sizeof *spaces);
  for (int i = 0; i < count; i++) {
    const vfc_fespace *part = fespace->part_count ? fespace->parts[i] : fespace;
    spaces[i] = (vfc_space_type){.shape = simplex(part->mesh),
                                 .space_dim = part->mesh->space_dim,
                                 .element_count = part->element_count,
                                 .elements = elements_of(emitter, part),
                                 .components = part->components};
  }
  return (vfc_space_list){count, spaces};
}

static int highest_degree(vfc_emitter *emitter, const vfc_fespace *fespace) {
  const vf_element **elements = elements_of(emitter, fespace);
  int degree = 0;
  for (int i = 0; i < fespace->element_count; i++)
    if (elements[i]->degree > degree)
      degree = elements[i]->degree;
  return degree;
}

static const char *write_kernel(vfc_emitter *emitter, vfl_position at, const vfc_lowered *lowered,
                                int count, const vfc_integrand *integrand) {
  int *degrees = vfl_allocate(emitter->context, (size_t)lowered->function_count, sizeof *degrees);
  for (int i = 0; i < lowered->function_count; i++)
    degrees[i] = highest_degree(emitter, lowered->functions[i]->fespace);
  const char *stem = !integrand ? "field" : integrand->name ? integrand->name : "integral";
  vfc_kernel_head head = {.name = vfc_new_name(emitter, FORMAT("%s_line%d", stem, at.line)),
                          .at = at,
                          .graph = lowered->graph,
                          .is_complex = lowered->is_complex,
                          .uniform_count = lowered->uniform_slots,
                          .function_count = lowered->function_count,
                          .callback_count = lowered->callback_count,
                          .child_count = lowered->child_count,
                          .function_degrees = degrees};
  if (!integrand)
    vfc_emit_field(emitter->output, &head, count, lowered->values);
  else if (integrand->source_mesh)
    vfc_emit_pair(emitter->output, &head, lowered->values[0]);
  else
    vfc_emit_integral(emitter->output, &head,
                      &(vfc_integral){.integrand = lowered->values[0],
                                      .test = space_list(emitter, integrand->test),
                                      .trial = space_list(emitter, integrand->trial),
                                      .shape = simplex(integrand->mesh),
                                      .space_dim = integrand->mesh->space_dim,
                                      .on_cells = integrand->on_cells,
                                      .rule_name = integrand->rule_name,
                                      .rule_degree = integrand->has_default_rule
                                                         ? VF_DEFAULT_DEGREE
                                                         : integrand->rule_degree});
  return head.name;
}

/* Returns the number of `if`s that it opened. */
static int open_guards(vfc_emitter *emitter, const vfc_guard *guard) {
  if (!guard)
    return 0;
  int count = open_guards(emitter, guard->outer);
  const char *condition = vfc_value(emitter, guard->condition);
  LINE("if (%s%s) {", guard->holds ? "" : "!", condition);
  return count + 1;
}

static void bind_uniform(vfc_emitter *emitter, const char *field, const vfc_uniform *uniform) {
  int guards = open_guards(emitter, uniform->guard);
  const char *value = vfc_value(emitter, uniform->tree);
  if (uniform->tree->type == &vfc_complex_type) {
    value = vfc_temporary(emitter, uniform->tree->type, value);
    LINE("%s->uniforms[%d] = %s.im;", field, uniform->slot + 1, value);
    value = FORMAT("%s.re", value);
  }
  LINE("%s->uniforms[%d] = %s;", field, uniform->slot, value);
  while (guards--)
    LINE("}");
}

static void bind_callback(vfc_emitter *emitter, const char *field, int slot, const vfc_tree *tree) {
  vfc_unit unit;
  vfc_open_unit(emitter, &unit, VFC_UNIT_FUNC);
  LINE("%s;", vfc_c_declaration(emitter, tree->type, "value"));
  vfc_full_expression(emitter, "value", tree, false);
  LINE("return %s;", tree->type == &vfc_complex_type ? "value" : "vf_complex_of(value, 0)");
  const char *name = vfc_new_name(emitter, FORMAT("at_point_line%d", tree->at.line));
  vfc_write_function(emitter, FORMAT("vf_complex %s(void **captured)", name));
  const char *captured = vfc_close_unit(emitter);
  LINE("vf_field_bind_callback(%s, %d, %s, %d, %s);", field, slot, name, unit.capture_count,
       captured);
}

const char *vfc_field_value(vfc_emitter *emitter, vfl_position at, int count,
                            vfc_tree *const *values, const vfc_integrand *integrand) {
  const vfc_lowered *lowered =
      vfc_lower(emitter->context, count, values, integrand && integrand->source_mesh);
  const char *kernel = write_kernel(emitter, at, lowered, count, integrand);
  const char *field = vfc_temporary(emitter, &vfc_field_type, FORMAT("vf_field_new(&%s)", kernel));
  emitter->holds = true;
  for (int i = 0; i < lowered->uniform_count; i++)
    bind_uniform(emitter, field, &lowered->uniforms[i]);
  for (int i = 0; i < lowered->function_count; i++) {
    const char *function = vfc_value(emitter, lowered->functions[i]->operands[0]);
    LINE("vf_store(&%s->functions[%d], %s);", field, i, function);
  }
  for (int i = 0; i < lowered->callback_count; i++)
    bind_callback(emitter, field, i, lowered->callbacks[i]);
  for (int i = 0; i < lowered->child_count; i++) {
    const char *child =
        vfc_field_value(emitter, at, lowered->children[i].count, lowered->children[i].values, NULL);
    LINE("vf_store(&%s->children[%d], %s);", field, i, child);
  }
  return field;
}

static const char *point_variable(vfc_emitter *emitter, const vfc_tree *tree) {
  if (tree->traits & VFC_AT_SOURCE)
    vfl_error(emitter->context, tree->at,
              "`source` is the second point of a double integral, such as int2dx2d");
  switch (vfc_input_of(tree).kind) {
  case VF_INPUT_X: return FORMAT("VF_EXTERN(vf_here.x[%d])", tree->component);
  case VF_INPUT_LABEL: return "vf_here.label";
  case VF_INPUT_REGION: return "vf_here.region";
  default:
    return FORMAT("(%s)vf_here_input(%d, %d)", tree->type->c_name, vfc_input_of(tree).kind,
                  tree->component);
  }
}

static const char *at_point(vfc_emitter *emitter, const vfc_tree *tree) {
  const char *coordinates = vfc_joined(emitter, 3, vfc_values(emitter, 3, tree->operands + 1));
  const char *saved = vfc_new_name(emitter, "point");
  LINE("vf_point %s;\nvf_script_visit(&%s, %s);", saved, saved, coordinates);
  const char *value = vfc_temporary(emitter, tree->type, vfc_value(emitter, tree->operands[0]));
  LINE("vf_script_leave(&%s);", saved);
  return value;
}

const char *vfc_point_value(vfc_emitter *emitter, const vfc_tree *tree) {
  const char *call;
  switch (tree->kind) {
  case VFC_TREE_INPUT: return point_variable(emitter, tree);
  case VFC_TREE_AT: return at_point(emitter, tree);
  case VFC_TREE_FUNCTION:
    call = FORMAT("vf_here_function(%s, %d, %d)", vfc_value(emitter, tree->operands[0]),
                  tree->component, vfc_input_of(tree).derivative);
    break;
  case VFC_TREE_CONVECT:
  case VFC_TREE_ACROSS:
    call =
        FORMAT("vf_here_field(%s, 0)",
               vfc_field_value(emitter, tree->at, 1, (vfc_tree *const[]){(vfc_tree *)tree}, NULL));
    break;
  case VFC_TREE_ARGUMENT:
    vfl_error(emitter->context, tree->at,
              "the form is not linear: its unknown or test function cannot be used here");
  default: vfl_error(emitter->context, tree->at, "%s has no value here", tree->type->name);
  }
  LINE("vf_site_now = %d;", vfc_site(emitter, tree->at));
  emitter->holds = true;
  call = vfc_temporary(emitter, &vfc_complex_type, call);
  return tree->type == &vfc_complex_type ? call : FORMAT("%s.re", call);
}
