/* C for array expressions. Each element-wise expression is a kernel over packed items, which the
 * runtime feeds, so that it moves to the optimising tier as the kernels of forms do. */
#include "compiler/emit/emitter.h"

#include <string.h>

struct vfc_leaf {
  const vfc_tree *tree;
  const char *text; /* inside the kernel */
};

struct vfc_array_loop {
  const char *body, *name;
};

const char *vfc_array_literal(vfc_emitter *emitter, const vfc_tree *tree) {
  const vfc_type *type = tree->type;
  long columns = tree->integer, rows = columns ? tree->count / columns : 0;
  emitter->holds = true;
  const char *array = vfc_temporary(
      emitter, type,
      type->rank == 1
          ? FORMAT("vf_array_new(%s, %ld)", vfc_item_code(type->item), rows)
          : FORMAT("vf_array_new_table(%s, %ld, %ld)", vfc_item_code(type->item), rows, columns));
  for (long i = 0; i < rows * columns; i++) {
    const char *value = vfc_value(emitter, tree->operands[i]);
    const char *place = FORMAT("((%s)%s->data)[%ld]", vfc_c_declaration(emitter, type->item, "*"),
                               array, i / columns + i % columns * rows);
    LINE(vfc_is_object(type->item) ? "vf_store(&%s, %s);" : "%s = %s;", place, value);
  }
  return array;
}

const char *vfc_filled_array(vfc_emitter *emitter, const vfc_tree *tree) {
  const char *array = vfc_temporary(emitter, tree->type, vfc_value(emitter, tree->operands[0]));
  const char *slot = vfc_new_name(emitter, "slot"), *next = vfc_new_name(emitter, "next");
  LINE("long %s = 0;\nfor (void *%s; (%s = vf_array_next_empty(%s, &%s));) {", next, slot, slot,
       array, next);
  const char *value = vfc_value(emitter, tree->operands[1]);
  LINE("vf_store(%s, %s);\n}", slot, value);
  return array;
}

const char *vfc_leaf_value(vfc_emitter *emitter, const vfc_tree *leaf) {
  int i = 0;
  while (emitter->leaves[i].tree != leaf)
    i++;
  return emitter->leaves[i].text;
}

typedef struct loop {
  int leaf_count, array_count, number_count, operations;
  struct vfc_leaf *leaves;
  vfc_tree **operands; /* of the leaves */
  vfl_text head;
} loop;

static const char *union_member(const vfc_type *type) {
  return type == &vfc_complex_type ? "pair" : type == &vfc_real_type ? "real" : "integer";
}

static void find_leaves(vfc_emitter *emitter, loop *self, const vfc_tree *tree) {
  self->operations++;
  if (tree->kind != VFC_TREE_EACH && tree->kind != VFC_TREE_ONCE) {
    for (int i = 0; i < tree->count; i++)
      find_leaves(emitter, self, tree->operands[i]);
    return;
  }
  const char *type = tree->type->c_name;
  int index = tree->kind == VFC_TREE_EACH ? self->array_count++ : self->number_count++,
      count = self->leaf_count;
  if (tree->kind == VFC_TREE_EACH)
    vfl_text_print(&self->head, "const %s *a%d = loop->arrays[%d];\n", type, index, index);
  else
    vfl_text_print(&self->head, "const %s c%d = loop->numbers[%d].%s;\n", type, index, index,
                   union_member(tree->type));
  VFL_APPEND(emitter->context, self->operands, count, tree->operands[0]);
  VFL_APPEND(
      emitter->context, self->leaves, self->leaf_count,
      ((struct vfc_leaf){tree, FORMAT(tree->kind == VFC_TREE_EACH ? "a%d[i]" : "c%d", index)}));
}

/* Returns the name of the loop's vf_code. Equal loops share one. */
static const char *write_kernel(vfc_emitter *emitter, const loop *self, const vfc_tree *tree) {
  vfl_text code = {0}, *outer = vfc_divert(emitter, &code);
  emitter->leaves = self->leaves;
  LINE("const vf_loop_arguments *loop = arguments;\n%s%s *target = loop->target;",
       vfl_text_string(&self->head), tree->type->item->c_name);
  LINE("for (long i = 0, n = loop->n; i < n; i++) {");
  const char *item = vfc_value(emitter, tree->operands[0]);
  LINE("target[i] = %s;\n}", item);
  vfc_divert(emitter, outer);
  for (int i = 0; i < emitter->array_loop_count; i++)
    if (strcmp(emitter->array_loops[i].body, code.bytes) == 0)
      return emitter->array_loops[i].name;

  const char *name = vfc_new_name(emitter, "array_loop");
  const char *text =
      FORMAT("void %s(const void *arguments);\nvoid %s(const void *arguments) {\n%s}\n", name, name,
             code.bytes);
  vfc_output *output = emitter->output;
  VFL_APPEND(emitter->context, output->kernels, output->kernel_count,
             ((vfc_kernel_text){name, vfc_indented(emitter->context, text)}));
  vfl_text_print(&output->descriptors, "static vf_code %s_code = {.run = %s, .name = \"%s\"};\n",
                 name, name, name);
  VFL_APPEND(emitter->context, emitter->array_loops, emitter->array_loop_count,
             ((struct vfc_array_loop){code.bytes, name}));
  return name;
}

/* `a = 1` needs no kernel. */
static const char *fill(vfc_emitter *emitter, const loop *self, const vfc_tree *tree,
                        const char *const *values) {
  for (int i = 0; i < self->leaf_count; i++)
    self->leaves[i].text = values[i];
  emitter->leaves = self->leaves;
  const char *item = vfc_value(emitter, tree->operands[0]),
             *number = FORMAT("t%d", ++emitter->name_count);
  LINE("vf_number %s;\n%s.%s = %s;", number, number, union_member(tree->type->item), item);
  LINE("vf_array_fill(%s, &%s);", values[self->leaf_count], number);
  return values[self->leaf_count];
}

const char *vfc_elementwise(vfc_emitter *emitter, const vfc_tree *tree) {
  loop self = {.head = {.context = emitter->context}};
  find_leaves(emitter, &self, tree->operands[0]);
  int count = self.leaf_count;
  VFL_APPEND(emitter->context, self.operands, count, tree->count > 1 ? tree->operands[1] : NULL);
  const char **values = vfc_values(emitter, count, self.operands);
  if (!self.array_count)
    return fill(emitter, &self, tree, values);

  const char *arrays = vfc_new_name(emitter, "arrays"),
             *numbers = self.number_count ? vfc_new_name(emitter, "numbers") : "0";
  LINE("const vf_array *%s[%d];", arrays, self.array_count);
  if (self.number_count)
    LINE("vf_number %s[%d];", numbers, self.number_count);
  for (int i = 0, array = 0, number = 0; i < self.leaf_count; i++) {
    if (self.leaves[i].tree->kind == VFC_TREE_EACH)
      LINE("%s[%d] = %s;", arrays, array++, values[i]);
    else
      LINE("%s[%d].%s = %s;", numbers, number++, union_member(self.operands[i]->type), values[i]);
  }
  const char *kernel = write_kernel(emitter, &self, tree), *target = values[self.leaf_count];
  LINE("vf_site_now = %d;", vfc_site(emitter, tree->at));
  emitter->holds = true;
  return vfc_temporary(emitter, tree->type,
                       FORMAT("vf_array_loop(&%s_code, %d, %s, %s, %d, %s, %s)", kernel,
                              self.operations, target ? target : "0",
                              vfc_item_code(tree->type->item), self.array_count, arrays, numbers));
}
