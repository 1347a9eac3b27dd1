/* Expands each node that depends on a test or trial function as a polynomial in them. */
#include "compiler/form/factorise.h"

#include "compiler/form/node.h"
#include "lang/text.h"

enum { ABSENT = -1 };

typedef struct monomial {
  vfc_scalar test, trial; /* argument nodes, or ABSENT */
  vfc_scalar coefficient;
} monomial;

typedef struct expansion {
  int has_arguments;
  int count;
  monomial *terms;
} expansion;

typedef struct expander {
  vfl_context *context;
  vfc_graph *graph;
  vfl_position at;
  vfc_scalar zero;
  expansion *expansions; /* [node] */
} expander;

static _Noreturn void refuse(const expander *self, const char *why) {
  vfl_error(self->context, self->at,
            "this integrand is not linear in the unknown and in the test function: %s", why);
}

static monomial *term_like(const expander *self, expansion *sum, monomial wanted) {
  for (int i = 0; i < sum->count; i++)
    if (sum->terms[i].test == wanted.test && sum->terms[i].trial == wanted.trial)
      return &sum->terms[i];
  wanted.coefficient = self->zero;
  VFL_APPEND(self->context, sum->terms, sum->count, wanted);
  return &sum->terms[sum->count - 1];
}

static void add_term(const expander *self, expansion *sum, monomial term) {
  monomial *held = term_like(self, sum, term);
  held->coefficient = vfc_graph_add(self->graph, held->coefficient, term.coefficient);
}

static expansion expansion_of(const expander *self, vfc_scalar n) {
  if (self->expansions[n].has_arguments)
    return self->expansions[n];
  expansion alone = {0};
  if (n != self->zero)
    add_term(self, &alone, (monomial){ABSENT, ABSENT, n});
  return alone;
}

static void add_terms(const expander *self, expansion *sum, vfc_scalar n, int negated) {
  expansion terms = expansion_of(self, n);
  for (int i = 0; i < terms.count; i++) {
    monomial term = terms.terms[i];
    if (negated)
      term.coefficient = vfc_graph_negate(self->graph, term.coefficient);
    add_term(self, sum, term);
  }
}

static void add_products(const expander *self, expansion *sum, const vfc_node *node) {
  expansion left = expansion_of(self, node->operands[0]);
  expansion right = expansion_of(self, node->operands[1]);
  if (node->operation == VFC_DIVIDE && right.has_arguments)
    refuse(self, "it divides by one of them");
  for (int i = 0; i < left.count; i++)
    for (int j = 0; j < right.count; j++) {
      monomial a = left.terms[i], b = right.terms[j];
      if ((a.test != ABSENT && b.test != ABSENT) || (a.trial != ABSENT && b.trial != ABSENT))
        refuse(self, "one of them is multiplied by itself, so the form is not bilinear");
      add_term(
          self, sum,
          (monomial){a.test != ABSENT ? a.test : b.test, a.trial != ABSENT ? a.trial : b.trial,
                     vfc_graph_binary(self->graph, node->operation, a.coefficient, b.coefficient)});
    }
}

static void add_choices(const expander *self, expansion *sum, const vfc_node *node) {
  if (self->expansions[node->operands[0]].has_arguments)
    refuse(self, "a condition depends on one of them");
  for (int branch = 1; branch <= 2; branch++) {
    expansion terms = expansion_of(self, node->operands[branch]);
    for (int i = 0; i < terms.count; i++) {
      monomial term = terms.terms[i];
      term.coefficient = vfc_graph_select(self->graph, node->operands[0],
                                          branch == 1 ? term.coefficient : self->zero,
                                          branch == 2 ? term.coefficient : self->zero);
      add_term(self, sum, term);
    }
  }
}

static void expand(const expander *self, vfc_scalar n) {
  const vfc_node *node = vfc_graph_node(self->graph, n);
  expansion *sum = &self->expansions[n];
  sum->has_arguments = node->kind == VFC_NODE_ARGUMENT;
  for (int i = 0; i < node->operand_count; i++)
    sum->has_arguments |= self->expansions[node->operands[i]].has_arguments;
  if (!sum->has_arguments)
    return;
  if (node->kind == VFC_NODE_ARGUMENT) {
    int is_trial = node->argument.is_trial;
    vfc_scalar one = vfc_graph_constant(self->graph, 1);
    add_term(self, sum, (monomial){is_trial ? ABSENT : n, is_trial ? n : ABSENT, one});
  } else if (node->kind == VFC_NODE_NEGATE) {
    add_terms(self, sum, node->operands[0], 1);
  } else if (node->kind == VFC_NODE_SELECT) {
    add_choices(self, sum, node);
  } else if (node->kind == VFC_NODE_CALL || node->operation > VFC_DIVIDE) {
    refuse(self, "one of them is compared, or is the argument of a function");
  } else if (node->operation == VFC_ADD || node->operation == VFC_SUBTRACT) {
    add_terms(self, sum, node->operands[0], 0);
    add_terms(self, sum, node->operands[1], node->operation == VFC_SUBTRACT);
  } else {
    add_products(self, sum, node);
  }
}

static vfc_argument argument_at(const expander *self, vfc_scalar n) {
  return n == ABSENT ? (vfc_argument){0} : vfc_graph_node(self->graph, n)->argument;
}

vfc_factors vfc_factorise(vfc_graph *graph, vfl_position at, vfc_complex integrand, int has_test,
                          int has_trial) {
  expander self = {vfc_graph_context(graph), graph, at, vfc_graph_constant(graph, 0), NULL};
  int size = vfc_graph_size(graph);
  const int *uses = vfc_graph_uses(graph, 2, (vfc_scalar[]){integrand.re, integrand.im});
  self.expansions = vfl_allocate(self.context, (size_t)size, sizeof(expansion));
  for (vfc_scalar n = 0; n < size; n++)
    if (uses[n])
      expand(&self, n);

  expansion re = {0}, im = {0};
  add_terms(&self, &re, integrand.re, 0);
  add_terms(&self, &im, integrand.im, 0);
  for (int i = 0; i < im.count; i++)
    term_like(&self, &re, im.terms[i]);
  vfc_factors factors = {0};
  for (int i = 0; i < re.count; i++) {
    monomial term = re.terms[i];
    vfc_product product = {argument_at(&self, term.test),
                           argument_at(&self, term.trial),
                           {term.coefficient, term_like(&self, &im, term)->coefficient}};
    if (product.coefficient.re == self.zero && product.coefficient.im == self.zero)
      continue;
    if ((term.test != ABSENT) != !!has_test)
      refuse(&self, "a term has no test function");
    if ((term.trial != ABSENT) != !!has_trial)
      refuse(&self, "a term has no unknown, and needs an integral of its own");
    VFL_APPEND(self.context, factors.products, factors.count, product);
  }
  return factors;
}

static void print_argument(vfl_text *out, const char *name, vfc_argument argument) {
  static const char *const derivatives[VF_DERIVATIVE_COUNT] = {"",    ".x",  ".y",  ".z",  ".xx",
                                                               ".xy", ".xz", ".yy", ".yz", ".zz"};
  vfl_text_print(out, " * %s%d%s%s", name, argument.component, derivatives[argument.derivative],
                 argument.side == VF_SIDE_OTHER ? " across" : "");
}

const char *vfc_factors_print(const vfc_graph *graph, vfc_factors factors) {
  vfl_text out = {.context = vfc_graph_context(graph)};
  for (int i = 0; i < factors.count; i++) {
    const vfc_product *product = &factors.products[i];
    vfl_text_print(&out, "(%%%d, %%%d)", product->coefficient.re, product->coefficient.im);
    print_argument(&out, "v", product->test);
    print_argument(&out, "u", product->trial);
    vfl_text_print(&out, "\n");
  }
  return vfl_text_string(&out);
}
