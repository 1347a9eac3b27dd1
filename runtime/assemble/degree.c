/* Runs the steps that the compiler wrote for the degrees of a term's coefficients. */
#include "runtime/assemble/degree.h"

#include "runtime/assemble/term.h"
#include "runtime/core/memory.h"
#include "runtime/space/function.h"

enum {
  BEND = 2,          /* what a function that is no polynomial adds to the degree of its argument */
  MOST_FACTORS = 4,  /* the default rule is exact for no more factors of the highest order */
  LOWEST_LIMIT = 12, /* or than this degree, where the orders are low */
  HUGE_DEGREE = 1000
};

/* What is known of an integral's functions so far. */
typedef struct survey {
  const vf_mesh *mesh;
  int highest_order, has_hierarchical;
  int is_bent; /* a coefficient is no polynomial */
} survey;

static int higher(int a, int b) { return a > b ? a : b; }

static int element_degree(survey *self, const vf_space *space, int component,
                          vf_derivative derivative) {
  const vf_element *element = vf_space_part_of(space, component)->element;
  int degree = element->degree < VF_PIECEWISE_DEGREE ? element->degree : BEND;
  self->highest_order = higher(self->highest_order, degree);
  self->has_hierarchical |= element->is_hierarchical;
  if (space->mesh != self->mesh || element->degree >= VF_PIECEWISE_DEGREE)
    return higher(degree, 1);
  /* On a quadrilateral or a hexahedron, the degree is that in each direction. */
  int is_simplex = self->mesh->cell_size == self->mesh->dim + 1;
  return is_simplex ? higher(degree - vf_derivative_order(derivative), 0) : degree;
}

static int input_degree(survey *self, const vf_field *field, const vf_input *input) {
  if (input->kind == VF_INPUT_FUNCTION)
    return element_degree(self, field->functions[input->slot]->space, input->component,
                          input->derivative);
  if (input->kind < VF_INPUT_FUNCTION)
    return input->kind == VF_INPUT_X;
  int degree = 1;
  self->is_bent = 1;
  if (input->kind == VF_INPUT_AT || input->kind == VF_INPUT_CONVECT) {
    const vf_field *child = field->children[input->slot + 1];
    for (int k = 0; k < child->kernel->input_count; k++)
      degree = higher(degree, input_degree(self, child, &child->kernel->inputs[k]));
    return degree;
  }
  return degree + BEND;
}

/* As vf_degree_step numbers them. The cleanup stack owns the list. */
static const int *find_degrees(survey *self, const vf_field *integrand) {
  const vf_kernel *kernel = integrand->kernel;
  const vf_term *term = kernel->term;
  int *degrees =
      vf_scratch(1 + (size_t)kernel->input_count + (size_t)term->step_count, sizeof(int));
  int count = 0;
  degrees[count++] = 0;
  for (int k = 0; k < kernel->input_count; k++)
    degrees[count++] = input_degree(self, integrand, &kernel->inputs[k]);
  for (int k = 0; k < term->step_count; k++) {
    const vf_degree_step *step = &term->steps[k];
    int a = degrees[step->a], b = degrees[step->b];
    int degree = step->kind == VF_DEGREE_SUM ? a + b : higher(a, b);
    if (step->kind == VF_DEGREE_BENT && degree) {
      degree += BEND;
      self->is_bent = 1;
    }
    degrees[count++] = degree < HUGE_DEGREE ? degree : HUGE_DEGREE;
  }
  return degrees;
}

int vf_integral_is_constant(vf_integral integral) {
  const vf_term *term = integral.integrand->kernel->term;
  const int *degrees = find_degrees(&(survey){.mesh = integral.domain->mesh}, integral.integrand);
  for (int k = 0; k < term->product_count; k++)
    if (degrees[term->products[k].degree])
      return 0;
  return 1;
}

static int operand_degree(survey *self, vf_space_list spaces, vf_operand operand) {
  vf_component where = vf_space_list_component(spaces, operand.component);
  return where.space ? element_degree(self, where.space, where.component, operand.derivative) : 0;
}

vf_integral vf_integral_with_rule(vf_integral integral, vf_space_list test, vf_space_list trial) {
  const vf_domain *domain = integral.domain;
  if (domain->has_own_rule)
    return integral;
  const vf_mesh *mesh = domain->mesh;
  const vf_term *term = integral.integrand->kernel->term;
  survey found = {.mesh = mesh};
  const int *degrees = find_degrees(&found, integral.integrand);
  int degree = 0;
  for (int k = 0; k < term->product_count; k++) {
    const vf_product *product = &term->products[k];
    degree = higher(degree, degrees[product->degree] + operand_degree(&found, test, product->test) +
                                operand_degree(&found, trial, product->trial));
  }
  if (found.is_bent) /* so that the rule's error is below the element's */
    degree = higher(degree, 2 * found.highest_order + BEND);
  int limit = higher(MOST_FACTORS * found.highest_order, LOWEST_LIMIT);
  degree = degree < limit ? degree : limit;
  if (mesh->geometry_order > 1) /* the second makes measures exact */
    degree = higher(degree + BEND, domain->dim * (mesh->geometry_order - 1));
  else if (!vf_mesh_is_affine(mesh))
    degree++;
  else if (!found.has_hierarchical)
    return integral;
  if (degree <= VF_DEFAULT_DEGREE)
    return integral;
  vf_domain *finer = vf_domain_new(mesh, domain->kind);
  finer->labels = vf_retain(domain->labels);
  finer->level = vf_retain(domain->level);
  finer->rule = vf_rule_of_degree(domain->rule->shape, degree);
  return (vf_integral){finer, integral.integrand};
}
