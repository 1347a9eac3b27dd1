/* What the files of the lowering share. */
#ifndef VFC_FORM_LOWERING_H
#define VFC_FORM_LOWERING_H

#include "compiler/form/lower.h"

/* The value of a variable of a func that is being inlined. */
typedef struct vfc_local {
  const vfc_variable *variable;
  vfc_complex value;
  const struct vfc_local *next;
} vfc_local;

/* Where an expression is evaluated. */
typedef struct vfc_setting {
  vf_side side;
  const vfc_scalar *coordinates; /* replace x, y and z; or NULL */
  const vfc_local *locals;
  const vfc_guard *guard;
  bool is_inlined;
} vfc_setting;

/* Trees share subtrees, so each pass remembers its answers. */
typedef struct vfc_memo {
  const vfc_tree *tree;
  vfc_setting setting;
  int question;
  vfc_complex answer;
  struct vfc_memo *next;
} vfc_memo;

enum { VFC_MEMO_BUCKETS = 1021 };

typedef struct vfc_lowering {
  vfl_context *context;
  vfc_graph *graph;
  vfc_lowered *result;
  bool is_double;
  vfc_memo *memos[VFC_MEMO_BUCKETS];
} vfc_lowering;

/* lower.c */
vfc_complex vfc_lower_tree(vfc_lowering *lowering, const vfc_tree *tree, vfc_setting setting);
bool vfc_is_uniform(const vfc_tree *tree, bool is_inlined);
/* Whether some part of the tree can only be computed by script code, point by point. */
bool vfc_needs_callback(vfc_lowering *lowering, const vfc_tree *tree, bool is_inlined);
/* The setting of the branch that is taken if `condition` is `holds`. */
vfc_setting vfc_branch(vfc_lowering *lowering, vfc_setting setting, const vfc_tree *condition,
                       bool holds);

/* lower_arithmetic.c */
vfc_complex vfc_lower_select(vfc_graph *graph, vfc_scalar condition, vfc_complex a, vfc_complex b);
vfc_complex vfc_lower_cast(vfc_graph *graph, const vfc_tree *cast, vfc_complex a);
vfc_complex vfc_lower_operator(vfc_graph *graph, const vfc_tree *operator,
                               const vfc_complex * operands);
bool vfc_can_lower_call(const vfc_tree *call);
vfc_complex vfc_lower_call(vfc_graph *graph, const vfc_tree *call, const vfc_complex *arguments);

/* lower_inline.c */
bool vfc_can_inline(vfc_lowering *lowering, const vfc_variable *func);
vfc_complex vfc_inline(vfc_lowering *lowering, const vfc_tree *call, vfc_setting setting);

#endif
