/* int2d(Th, labels)(integrand), int2dx2d(Test)(Trial)(integrand) and their kin. */
#include "compiler/check/form.h"

typedef struct integral_kind {
  const char *name;
  int dim;        /* -1 for all facets, of any dimension */
  int source_dim; /* 0 in a single integral */
} integral_kind;

static const integral_kind kinds[] = {
    {"int0d", 0, 0},        {"int1d", 1, 0},        {"int2d", 2, 0},     {"int3d", 3, 0},
    {"intalledges", -1, 0}, {"intallfaces", -1, 0}, {"intallBE", -1, 0}, {"int1dx1d", 1, 1},
    {"int1dx2d", 1, 2},     {"int2dx1d", 2, 1},     {"int2dx2d", 2, 2}};

/* The integral whose name is under `node`'s pairs of parentheses, which it counts. */
static const integral_kind *find_kind(const vfc_checker *checker, const vfl_node *node,
                                      int *calls) {
  for (*calls = 1; node->kind == VFL_CALL && node->children[0]->kind == VFL_CALL; ++*calls)
    node = node->children[0];
  const char *name = vfc_builtin_callee(checker, node);
  for (size_t i = 0; i < COUNT(kinds); i++)
    if (vfc_same(kinds[i].name, name))
      return &kinds[i];
  return NULL;
}

bool vfc_is_integral(const vfc_checker *checker, const vfl_node *node) {
  int calls;
  return find_kind(checker, node, &calls);
}

/* What the options say of the rule on cells, where they say it with constants. */
static void read_rule(vfc_integrand *integrand, const vfc_arguments *arguments) {
  static const char *const rule_options[] = {"", "qfe", "qft", "qfV"};
  const char *rule_option = rule_options[integrand->mesh->dim];
  const vfc_tree *order = NULL, *rule = NULL;
  for (int i = 0; i < arguments->option_count; i++) {
    const vfc_tree *option = arguments->options[i];
    integrand->on_cells &= !vfc_same(option->name, "levelset");
    order = vfc_same(option->name, "qforder") ? option->operands[0] : order;
    rule = vfc_same(option->name, rule_option) ? option->operands[0] : rule;
  }
  integrand->has_default_rule = !order && !rule;
  integrand->rule_name = rule && rule->kind == VFC_TREE_CODE ? rule->name : NULL;
  bool has_degree =
      !rule && order && order->kind == VFC_TREE_CONSTANT && order->real >= 1 && order->real < 100;
  integrand->rule_degree = has_degree ? (int)order->real - 1 : -1;
}

static vfc_tree *domain(vfc_checker *checker, const vfl_node *node, const char *name, int dim,
                        vfc_integrand *integrand) {
  vfc_arguments arguments = vfc_check_arguments(checker, node, 1);
  if (!arguments.count || arguments.items[0]->type->kind != VFC_TYPE_MESH)
    FAIL(node->at, "%s needs a mesh first, as in %s(Th)", name, name);
  vfc_tree *mesh = arguments.items[0];
  int mesh_dim = mesh->type->dim;
  bool all_facets = dim < 0;
  if (all_facets)
    dim = mesh_dim - 1;
  if (dim > mesh_dim || dim < mesh_dim - 1 || (mesh_dim == 3 && vfc_same(name, "intalledges")))
    FAIL(node->at, "%s does not apply to a %s: use int%dd on its cells, or int%dd on its boundary",
         name, mesh->type->name, mesh_dim, mesh_dim - 1);
  vfc_tree *labels = vfc_labels(checker, node->at, arguments.count - 1, arguments.items + 1);
  vfc_tree *options = vfc_options(checker, node->at, "int options", name, &arguments);
  *integrand = (vfc_integrand){.mesh = mesh->type, .on_cells = dim == mesh_dim};
  read_rule(integrand, &arguments);
  return vfc_runtime(checker, &vfc_domain_type, node->at, "vf_script_domain",
                     TREES(vfc_usable(checker, mesh), vfc_int(checker, node->at, dim),
                           vfc_int(checker, node->at, all_facets), labels, options));
}

/* Checks the domains, and returns the integrand's syntax. */
static const vfl_node *check_head(vfc_checker *checker, const vfl_node *node,
                                  vfc_summand *summand) {
  int calls;
  const integral_kind *kind = find_kind(checker, node, &calls);
  if (calls != (kind->source_dim ? 3 : 2) || node->count != 2 ||
      node->children[1]->kind == VFL_NAMED)
    FAIL(node->at, "an integral is written %s(Th)%s(integrand)", kind->name,
         kind->source_dim ? "(Th)" : "");
  const vfl_node *head = node->children[0];
  *summand = (vfc_summand){.at = node->at};
  summand->domain = domain(checker, kind->source_dim ? head->children[0] : head, kind->name,
                           kind->dim, &summand->integrand);
  if (kind->source_dim) {
    vfc_integrand source;
    summand->source_domain = domain(checker, head, kind->name, kind->source_dim, &source);
    summand->integrand.source_mesh = source.mesh;
    summand->source_dim = kind->source_dim;
  } else {
    summand->source_dim = kind->dim;
  }
  return node->children[1];
}

static void check_integrand(vfc_checker *checker, const vfl_node *node, vfc_summand *summand) {
  checker->in_double_integral = summand->source_domain;
  vfc_tree *value = vfc_expression(checker, node);
  checker->in_double_integral = false;
  summand->value = vfc_convert(checker, value, value->type == COMPLEX ? COMPLEX : REAL);
  if (value->traits & VFC_AT_SOURCE && !summand->source_domain)
    FAIL(node->at, "`source` is the second point of a double integral, such as int2dx2d");
}

vfc_tree *vfc_integrand_field(vfc_checker *checker, const vfc_summand *summand,
                              const vfc_fespace *trial, const vfc_fespace *test) {
  vfc_tree *value =
      summand->is_negated ? vfc_unary(checker, summand->at, "-", summand->value) : summand->value;
  vfc_tree *field = vfc_field(checker, summand->at, TREES(value));
  vfc_integrand *integrand = VFL_NEW(checker->context, vfc_integrand);
  *integrand = summand->integrand;
  integrand->trial = value->traits & VFC_HAS_TRIAL ? trial : NULL;
  integrand->test = test;
  field->integrand = integrand;
  return field;
}

vfc_tree *vfc_integral_value(vfc_checker *checker, const vfl_node *node) {
  vfc_summand summand;
  const vfl_node *integrand = check_head(checker, node, &summand);
  if (summand.source_domain)
    FAIL(node->at, "a double integral must be a term of a varf, problem or solve");
  check_integrand(checker, integrand, &summand);
  if (summand.value->traits & (VFC_HAS_TEST | VFC_HAS_TRIAL))
    FAIL(node->at, "a form is a sum of integrals: put any factor inside the integral");
  vfc_tree *call =
      vfc_runtime(checker, COMPLEX, node->at, "vf_script_integrate",
                  TREES(summand.domain, vfc_integrand_field(checker, &summand, NULL, NULL)));
  return vfc_cast(checker, call, summand.value->type);
}

static bool has_layer(const vfc_checker *checker, const vfl_node *node) {
  if (node->kind == VFL_BINARY || node->kind == VFL_PREFIX)
    return has_layer(checker, node->children[0]) ||
           (node->count > 1 && has_layer(checker, node->children[1]));
  const char *name = vfc_builtin_callee(checker, node);
  return vfc_same(name, "BEM") || vfc_same(name, "POT");
}

/* Returns the first component of `u` or `[u1, u2, u3]`, and sets their count. */
static int layer_argument(vfc_checker *checker, vfc_tree *tree, unsigned trait, int *count) {
  const vfc_tree *list =
      tree->kind == VFC_TREE_LIST ? tree : vfc_list(checker, tree->at, TREES(tree));
  bool fits = list->count > 0;
  for (int i = 0; fits && i < list->count; i++) {
    const vfc_tree *item = list->operands[i];
    fits = item->kind == VFC_TREE_ARGUMENT && item->traits & trait && !item->derivative &&
           item->component == list->operands[0]->component + i;
  }
  if (!fits)
    FAIL(tree->at, "the form's %s is needed here",
         trait == VFC_HAS_TEST ? "test function" : "unknown");
  *count = list->count;
  return list->operands[0]->component;
}

static void add_layer(vfc_checker *checker, vfc_varf *form, const vfl_node *node,
                      vfc_summand summand) {
  const char *name = vfc_builtin_callee(checker, node);
  bool is_potential = *name == 'P';
  if (is_potential == (summand.source_domain != NULL))
    FAIL(node->at, "%s belongs in %s", name,
         is_potential ? "int1d or int2d" : "int1dx1d or int2dx2d");
  vfc_arguments arguments = vfc_check_arguments(checker, node, 1);
  if (arguments.count != 3 || arguments.option_count)
    FAIL(node->at, "%s takes a kernel, the unknown and the test function", name);
  int test_components;
  summand.kind = VFC_SUMMAND_LAYER;
  summand.value = vfc_usable(
      checker, vfc_convert(checker, arguments.items[0],
                           vfc_find_type(checker, is_potential ? "BemPotential" : "BemKernel")));
  summand.trial_component =
      layer_argument(checker, arguments.items[1], VFC_HAS_TRIAL, &summand.components);
  summand.test_component =
      layer_argument(checker, arguments.items[2], VFC_HAS_TEST, &test_components);
  if (test_components != summand.components)
    FAIL(node->at, "the unknown and the test function of %s differ in size", name);
  VFL_APPEND(checker->context, form->summands, form->count, summand);
}

/* A sum of layers with constant factors. */
static void add_layers(vfc_checker *checker, vfc_varf *form, const vfl_node *node,
                       vfc_summand summand) {
  if (!has_layer(checker, node) || (node->kind != VFL_CALL && !strchr("+-*", *node->text)))
    FAIL(node->at,
         "beside BEM() or POT(), an integrand can hold only others, with constant factors");
  if (node->kind == VFL_CALL) {
    add_layer(checker, form, node, summand);
    return;
  }
  const vfl_node *first = node->children[0], *last = node->children[node->count - 1];
  if (*node->text == '*') {
    bool layer_first = has_layer(checker, first);
    vfc_tree *factor = vfc_expression_of(checker, layer_first ? last : first, COMPLEX);
    if (factor->traits & VFC_VARIES)
      FAIL(factor->at, "a factor of BEM() or POT() cannot vary from point to point");
    summand.scale = vfc_binary(checker, node->at, "*", summand.scale, factor);
    add_layers(checker, form, layer_first ? first : last, summand);
    return;
  }
  if (node->count == 2)
    add_layers(checker, form, first, summand);
  summand.is_negated ^= *node->text == '-';
  add_layers(checker, form, last, summand);
}

void vfc_add_integral(vfc_checker *checker, vfc_varf *form, const vfl_node *node, bool is_negated) {
  vfc_summand summand;
  const vfl_node *integrand = check_head(checker, node, &summand);
  summand.is_negated = is_negated;
  summand.integrand.name = form->name;
  if (has_layer(checker, integrand)) {
    summand.scale = vfc_int(checker, node->at, 1);
    add_layers(checker, form, integrand, summand);
    return;
  }
  check_integrand(checker, integrand, &summand);
  if (!(summand.value->traits & VFC_HAS_TEST))
    FAIL(node->at, "the form is not linear: this integral lacks the test function");
  if (summand.source_domain && !(summand.value->traits & VFC_HAS_TRIAL))
    FAIL(node->at, "a double integral needs the unknown as well as the test function");
  VFL_APPEND(checker->context, form->summands, form->count, summand);
}
