/* The algebra of lists: [a, b]'*[c, d] and its kin are written out item by item when compiling. A
 * list of lists is a matrix, by rows. */
#include "compiler/check/checker.h"

vfc_tree *vfc_list(vfc_checker *checker, vfl_position at, int count, vfc_tree *const *items) {
  return vfc_make(checker, VFC_TREE_LIST, &vfc_list_type, at, count, items);
}

static bool is_list(const vfc_tree *tree) { return tree->kind == VFC_TREE_LIST; }

static bool is_matrix(const vfc_tree *list) {
  for (int i = 0; i < list->count; i++)
    if (!is_list(list->operands[i]) || list->operands[i]->count != list->operands[0]->count)
      return false;
  return list->count > 0 && list->operands[0]->count > 0;
}

/* A vector is a column unless it is transposed. */
static int rows(const vfc_tree *list) {
  return list->integer && !is_matrix(list) ? 1 : list->count;
}

static int columns(const vfc_tree *list) {
  return is_matrix(list) ? list->operands[0]->count : list->integer ? list->count : 1;
}

static vfc_tree *entry(const vfc_tree *list, int i, int j) {
  return is_list(list->operands[0]) ? list->operands[i]->operands[j] : list->operands[i + j];
}

static bool is_tensor(const vfc_tree *list) {
  if (is_matrix(list))
    return true;
  for (int i = 0; i < list->count; i++)
    if (is_list(list->operands[i]))
      return false;
  return list->count > 0;
}

static vfc_tree *add(vfc_checker *checker, vfl_position at, vfc_tree *sum, vfc_tree *term) {
  return sum ? vfc_binary(checker, at, "+", sum, term) : term;
}

static _Noreturn void sizes_differ(vfc_checker *checker, vfl_position at, const char *sign,
                                   const vfc_tree *a, const vfc_tree *b) {
  FAIL(at, "the sizes do not suit '%s': %d by %d and %d by %d%s", sign, rows(a), columns(a),
       rows(b), columns(b),
       *sign == '*' && columns(a) == 1 && columns(b) == 1 ? "; write a'*b for the dot product"
                                                          : "");
}

static vfc_tree *product_entry(vfc_checker *checker, vfl_position at, const vfc_tree *a,
                               const vfc_tree *b, int i, int j) {
  vfc_tree *sum = NULL;
  for (int k = 0; k < columns(a); k++)
    sum = add(checker, at, sum, vfc_binary(checker, at, "*", entry(a, i, k), entry(b, k, j)));
  return sum;
}

static vfc_tree *product(vfc_checker *checker, vfl_position at, const vfc_tree *a,
                         const vfc_tree *b) {
  if (columns(a) != rows(b))
    sizes_differ(checker, at, "*", a, b);
  bool is_row = a->integer && !is_matrix(a), is_column = !b->integer && !is_matrix(b);
  if (is_row && is_column)
    return product_entry(checker, at, a, b, 0, 0);
  vfc_tree *result = vfc_list(checker, at, 0, NULL);
  for (int i = 0; i < rows(a); i++) {
    vfc_tree *row = is_row || is_column ? result : vfc_list(checker, at, 0, NULL);
    for (int j = 0; j < columns(b); j++)
      vfc_add_operand(checker, row, product_entry(checker, at, a, b, i, j));
    if (row != result)
      vfc_add_operand(checker, result, row);
  }
  result->integer = is_row;
  return result;
}

static vfc_tree *each(vfc_checker *checker, vfl_position at, const char *sign, vfc_tree *a,
                      vfc_tree *b) {
  const vfc_tree *shape = is_list(a) ? a : b;
  vfc_tree *result = vfc_list(checker, at, 0, NULL);
  for (int i = 0; i < shape->count; i++)
    vfc_add_operand(checker, result,
                    vfc_binary(checker, at, sign, is_list(a) ? a->operands[i] : a,
                               is_list(b) ? b->operands[i] : b));
  result->integer = shape->integer;
  return result;
}

vfc_tree *vfc_try_list_binary(vfc_checker *checker, vfl_position at, const char *sign, vfc_tree *a,
                              vfc_tree *b) {
  bool scales = strchr(sign, '*') || (strchr(sign, '/') && (is_list(a) || *sign == '.'));
  if ((is_list(a) && vfc_is_number(b->type)) || (vfc_is_number(a->type) && is_list(b)))
    return scales ? each(checker, at, sign, a, b) : NULL;
  if (!is_list(a) || !is_list(b) || !is_tensor(a) || !is_tensor(b))
    return NULL;
  if (*sign == '*')
    return product(checker, at, a, b);
  if (!strchr("+-.:", *sign))
    return NULL;
  if (a->count != b->count || is_matrix(a) != is_matrix(b) ||
      (is_matrix(a) && columns(a) != columns(b)))
    sizes_differ(checker, at, sign, a, b);
  if (*sign != ':')
    return each(checker, at, sign, a, b);
  vfc_tree *sum = NULL;
  for (int i = 0; i < a->count; i++)
    sum = add(checker, at, sum,
              vfc_binary(checker, at, is_matrix(a) ? ":" : "*", a->operands[i], b->operands[i]));
  return sum;
}

vfc_tree *vfc_list_unary(vfc_checker *checker, vfl_position at, const char *sign, vfc_tree *list) {
  vfc_tree *result = vfc_list(checker, at, 0, NULL);
  if (*sign != '\'' || !is_matrix(list)) {
    for (int i = 0; i < list->count; i++)
      vfc_add_operand(checker, result, vfc_unary(checker, at, sign, list->operands[i]));
    result->integer = list->integer != (*sign == '\'');
    return result;
  }
  for (int j = 0; j < columns(list); j++) {
    vfc_tree *row = vfc_list(checker, at, 0, NULL);
    for (int i = 0; i < list->count; i++)
      vfc_add_operand(checker, row, vfc_unary(checker, at, sign, entry(list, i, j)));
    vfc_add_operand(checker, result, row);
  }
  return result;
}

static vfc_tree *determinant(vfc_checker *checker, vfl_position at, const vfc_tree *matrix);

static vfc_tree *cofactor(vfc_checker *checker, vfl_position at, const vfc_tree *matrix, int row,
                          int column) {
  vfc_tree *minor = vfc_list(checker, at, 0, NULL);
  for (int i = 0; i < matrix->count; i++) {
    vfc_tree *kept = vfc_list(checker, at, 0, NULL);
    for (int j = 0; j < matrix->count; j++)
      if (j != column)
        vfc_add_operand(checker, kept, entry(matrix, i, j));
    if (i != row)
      vfc_add_operand(checker, minor, kept);
  }
  vfc_tree *value = determinant(checker, at, minor);
  return (row + column) % 2 ? vfc_unary(checker, at, "-", value) : value;
}

static vfc_tree *determinant(vfc_checker *checker, vfl_position at, const vfc_tree *matrix) {
  if (matrix->count < 2)
    return matrix->count ? entry(matrix, 0, 0) : vfc_int(checker, at, 1);
  vfc_tree *sum = NULL;
  for (int j = 0; j < matrix->count; j++)
    sum =
        add(checker, at, sum,
            vfc_binary(checker, at, "*", entry(matrix, 0, j), cofactor(checker, at, matrix, 0, j)));
  return sum;
}

vfc_tree *vfc_try_list_function(vfc_checker *checker, vfl_position at, const char *name,
                                vfc_tree *list) {
  enum { LARGEST = 6 }; /* the expansion has n! terms */
  bool is_trace = vfc_same(name, "trace");
  if (!is_trace && !vfc_same(name, "det") && !vfc_same(name, "Cofactor"))
    return NULL;
  if (!is_matrix(list) || columns(list) != list->count)
    FAIL(at, "%s needs a square matrix, such as [[a, b], [c, d]]", name);
  if (!is_trace && list->count > LARGEST)
    FAIL(at, "%s of a written matrix is limited to size %d", name, LARGEST);
  if (*name == 'd')
    return determinant(checker, at, list);
  vfc_tree *result = is_trace ? NULL : vfc_list(checker, at, 0, NULL);
  for (int i = 0; i < list->count; i++) {
    if (is_trace) {
      result = add(checker, at, result, entry(list, i, i));
      continue;
    }
    vfc_tree *row = vfc_list(checker, at, 0, NULL);
    for (int j = 0; j < list->count; j++)
      vfc_add_operand(checker, row, cofactor(checker, at, list, i, j));
    vfc_add_operand(checker, result, row);
  }
  return result;
}
