/* Several FE functions as one: the function of a composite space, and `[u, p] = [f, g]`. */
#include "compiler/check/checker.h"

static vfc_tree *declared(vfc_checker *checker, vfc_tree *group, const vfl_node *name,
                          const vfc_type *type, const vfc_fespace *fespace) {
  vfc_variable *variable = vfc_new_variable(checker, name->text, type);
  vfc_add_operand(checker, group,
                  vfc_declare(checker, name->at, variable,
                              vfc_initial_value(checker, name->at, type, fespace)));
  return vfc_use(checker, variable, name->at);
}

vfc_tree *vfc_declare_joint(vfc_checker *checker, vfc_tree *group, const vfc_type *type,
                            const vfc_fespace *fespace, vfl_node *const *names) {
  vfl_position at = names[0]->at;
  if (!vfc_is_function(type))
    FAIL(at, "an array of FE functions of a composite space is not supported: declare one for each "
             "part");
  const vfc_type *array =
      vfc_array_type(checker, type == &vfc_function_types[1] ? COMPLEX : REAL, 1);
  vfc_tree *whole = declared(checker, group, names[0], array, NULL);
  vfc_tree *parts = vfc_leaf(checker, VFC_TREE_RECORD, &vfc_pointer_type, at),
           *components = vfc_list(checker, at, 0, NULL);
  parts->text = "vf_function *";
  for (int k = 0; k < fespace->part_count; k++) {
    const vfc_fespace *part = fespace->parts[k];
    vfc_tree *function = declared(checker, group, *names, type, part);
    vfc_add_operand(checker, parts, function);
    for (int i = 0; i < part->components; i++, names++) {
      vfc_define_variable(checker, (*names)->text, (*names)->at, function->variable, part, i);
      vfc_add_operand(checker, components, vfc_function_value(checker, function, part, i));
    }
  }
  vfc_tree *values = vfc_runtime(checker, array, at, "vf_script_joint_values",
                                 TREES(whole, vfc_int(checker, at, parts->count), parts));
  for (int k = 0; k < parts->count; k++)
    parts->operands[k]->variable->joint_values = values;
  return components;
}

vfc_tree *vfc_try_joint_values(const vfc_tree *targets) {
  vfc_tree *first = targets->operands[0];
  if (first->kind != VFC_TREE_CALL || !vfc_same(first->text, "vf_script_joint_values"))
    return NULL;
  for (int i = 1; i < targets->count; i++)
    if (!vfc_same_tree(targets->operands[i], first))
      return NULL;
  return first;
}

/* Each value is interpolated into a new function first, since it may read any of the targets. */
vfc_tree *vfc_assign_functions(vfc_checker *checker, vfl_position at, const vfc_tree *targets,
                               vfc_tree *value) {
  int size = vfc_whole_function(targets->count, targets->operands);
  if (!size || size == targets->count)
    return vfc_assign_function(checker, at, targets->count, targets->operands, value);
  if (value->kind != VFC_TREE_LIST || value->count != targets->count)
    FAIL(at, "these %d components need a list of as many values", targets->count);
  vfc_tree *sequence = vfc_leaf(checker, VFC_TREE_SEQUENCE, VOID, at),
           *copies = vfc_copy(checker, sequence);
  for (int first = 0; first < targets->count; first += size) {
    vfc_tree *const *target = targets->operands + first;
    if (!(size = vfc_whole_function(targets->count - first, target)))
      FAIL(target[0]->at, "a whole FE function is needed here, with all its components in order");
    const vfc_fespace *fespace = target[0]->fespace;
    vfc_tree *draft =
        vfc_bind(checker, sequence, "draft",
                 vfc_initial_value(checker, at, target[0]->operands[0]->type, fespace));
    vfc_tree *components = vfc_list(checker, at, 0, NULL);
    for (int i = 0; i < size; i++)
      vfc_add_operand(checker, components, vfc_function_value(checker, draft, fespace, i));
    vfc_add_operand(checker, sequence,
                    vfc_assign_function(checker, at, size, components->operands,
                                        vfc_list(checker, at, size, value->operands + first)));
    vfc_add_operand(checker, copies, vfc_assign_function(checker, at, size, target, components));
  }
  return vfc_finish(checker, sequence, copies);
}
