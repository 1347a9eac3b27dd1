/* C for constants, casts and the operators on numbers. */
#include "compiler/emit/emitter.h"

#include <limits.h>
#include <string.h>

const char *vfc_constant(vfc_emitter *emitter, const vfc_tree *tree) {
  vfl_context *context = emitter->context;
  if (tree->type == &vfc_complex_type)
    return FORMAT("vf_complex_of(%s, %s)", vfc_number(context, tree->real),
                  vfc_number(context, tree->imaginary));
  if (tree->type == &vfc_real_type)
    return vfc_number(context, tree->real);
  return tree->integer == LONG_MIN ? FORMAT("(%ldL - 1)", LONG_MIN + 1)
                                   : FORMAT(tree->integer < 0 ? "(%ldL)" : "%ldL", tree->integer);
}

const char *vfc_cast_value(vfc_emitter *emitter, const vfc_tree *tree) {
  const vfc_type *from = tree->operands[0]->type, *to = tree->type;
  const char *value = vfc_value(emitter, tree->operands[0]);
  if (to == &vfc_complex_type)
    return FORMAT("vf_complex_of(%s, 0)", value);
  if (from == &vfc_complex_type)
    value = FORMAT("%s.re", vfc_temporary(emitter, from, value));
  if (to == &vfc_bool_type)
    return FORMAT("(%s != 0)", value);
  if (to == &vfc_int_type && from != &vfc_bool_type)
    return FORMAT("VF_TO_INT(%s)", vfc_temporary(emitter, &vfc_real_type, value));
  return from == &vfc_complex_type && to == &vfc_real_type ? value
                                                           : FORMAT("(%s)%s", to->c_name, value);
}

/* `condition ? sides[0] : sides[1]`, where a side is a tree or else the text beside it. */
static const char *branch(vfc_emitter *emitter, const vfc_type *type, const char *condition,
                          const vfc_tree *const trees[2], const char *otherwise) {
  vfl_text code[2] = {{0}, {0}};
  const char *values[2];
  for (int i = 0; i < 2; i++) {
    vfl_text *outer = vfc_divert(emitter, &code[i]);
    values[i] = trees[i] ? vfc_value(emitter, trees[i]) : otherwise;
    vfc_divert(emitter, outer);
  }
  if (!code[0].length && !code[1].length && type != &vfc_complex_type)
    return trees[0] && trees[1]
               ? FORMAT("(%s ? %s : %s)", condition, values[0], values[1])
               : FORMAT("(%s %s %s)", condition, trees[0] ? "&&" : "||", values[!trees[0]]);
  const char *result = type == &vfc_void_type ? NULL : FORMAT("t%d", ++emitter->name_count);
  if (result)
    LINE("%s;", vfc_c_declaration(emitter, type, result));
  for (int i = 0; i < 2; i++) {
    LINE("%s", i ? "} else {" : FORMAT("if (%s) {", condition));
    vfc_add_code(emitter, &code[i]);
    if (result)
      LINE("%s = %s;", result, values[i]);
  }
  LINE("}");
  return result ? result : "0";
}

const char *vfc_choice_value(vfc_emitter *emitter, const vfc_tree *tree) {
  const char *condition = vfc_value(emitter, tree->operands[0]);
  return branch(emitter, tree->type, condition,
                (const vfc_tree *[]){tree->operands[1], tree->operands[2]}, NULL);
}

static const char *logical(vfc_emitter *emitter, const vfc_tree *tree) {
  bool is_and = *tree->text == '&';
  const char *first = vfc_value(emitter, tree->operands[0]);
  const vfc_tree *sides[2] = {NULL, NULL};
  sides[!is_and] = tree->operands[1];
  return branch(emitter, tree->type, first, sides, is_and ? "0" : "1");
}

static const char *complex_operator(vfc_emitter *emitter, const vfc_tree *tree, const char *a,
                                    const char *b) {
  bool real_first = tree->operands[0]->type != &vfc_complex_type,
       real_second = tree->operands[1]->type != &vfc_complex_type;
  int site = *tree->text != '/' || tree->integer ? -1 : vfc_site(emitter, tree->at);
  switch (*tree->text) {
  case '+': return FORMAT("vf_complex_add(%s, %s)", a, b);
  case '-': return FORMAT("vf_complex_subtract(%s, %s)", a, b);
  case '*':
    return real_first || real_second
               ? FORMAT("vf_complex_scale(%s, %s)", real_first ? b : a, real_first ? a : b)
               : FORMAT("vf_complex_multiply(%s, %s)", a, b);
  case '/':
    return FORMAT("vf_complex_divide(%s, %s, %d)", a,
                  real_second ? FORMAT("vf_complex_of(%s, 0)", b) : b, site);
  case '^':
    return FORMAT("vf_complex_power(%s, %s)", a,
                  real_second ? FORMAT("vf_complex_of(%s, 0)", b) : b);
  default: return FORMAT("(vf_complex_equal(%s, %s) %s 1)", a, b, tree->text);
  }
}

static const char *power(vfc_emitter *emitter, const vfc_tree *tree, const char *a, const char *b) {
  const vfc_tree *exponent = tree->operands[1];
  if (exponent->kind == VFC_TREE_CONSTANT && exponent->real == 2) {
    a = vfc_temporary(emitter, tree->type, a);
    return FORMAT("(%s * %s)", a, a);
  }
  return tree->type == &vfc_int_type
             ? FORMAT("vf_int_power(%s, %s, %d)", a, b, vfc_site(emitter, tree->at))
             : FORMAT("pow(%s, %s)", a, b);
}

static const char *quotient(vfc_emitter *emitter, const vfc_tree *tree, const char *a,
                            const char *b) {
  const vfc_tree *divisor = tree->operands[1];
  bool is_int = tree->type == &vfc_int_type;
  if ((divisor->kind == VFC_TREE_CONSTANT && divisor->real != 0 && divisor->real != -1) ||
      (tree->integer && !is_int))
    return FORMAT("(%s %s %s)", a, tree->text, b);
  b = vfc_temporary(emitter, tree->type, b);
  const char *macro = !is_int ? "VF_DIVIDE" : *tree->text == '/' ? "VF_QUOTIENT" : "VF_REMAINDER";
  return FORMAT("%s(%s, %s, %d)", macro, is_int ? vfc_temporary(emitter, tree->type, a) : a, b,
                vfc_site(emitter, tree->at));
}

const char *vfc_operator(vfc_emitter *emitter, const vfc_tree *tree) {
  char sign = *tree->text;
  if (sign == '&' || sign == '|')
    return logical(emitter, tree);
  const char **operands = vfc_values(emitter, tree->count, tree->operands);
  bool is_complex = tree->type == &vfc_complex_type || tree->operands[0]->type == &vfc_complex_type;
  if (sign == '-' && tree->count == 1 && tree->type == &vfc_real_type)
    return FORMAT("VF_NEGATE(%s)", operands[0]);
  if (tree->count == 1)
    return is_complex
               ? FORMAT(sign == '-' ? "vf_complex_negate(%s)" : "vf_complex_conj(%s)", operands[0])
               : FORMAT("(%c%s)", sign, operands[0]);
  /* A C compiler has its own limits on nesting. */
  enum { LONGEST_OPERAND = 400 };
  for (int i = 0; i < 2; i++)
    if (strlen(operands[i]) > LONGEST_OPERAND)
      operands[i] = vfc_temporary(emitter, tree->operands[i]->type, operands[i]);
  if (is_complex)
    return complex_operator(emitter, tree, operands[0], operands[1]);
  if (sign == '^')
    return power(emitter, tree, operands[0], operands[1]);
  if (sign == '/' || sign == '%')
    return quotient(emitter, tree, operands[0], operands[1]);
  return FORMAT("(%s %s %s)", operands[0], tree->text, operands[1]);
}
