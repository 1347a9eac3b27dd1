/* Sorts a term's products into blocks, and finds its curls and divergences. Those have a pull-back
 * on any cell, and need 3 operands or 1 where the gradient of a vector needs 9. */
#include "runtime/assemble/pulled.h"

#include "runtime/core/memory.h"
#include "runtime/mesh/curved.h"

#include <string.h>

static void destroy_pulled(void *object) {
  vf_pulled *self = object;
  vf_free(self->parts[0]);
  vf_free(self->parts[1]);
  vf_free(self->products);
  vf_free(self->blocks);
}

/* Returns 0 if the operand has no pull-back. */
static int find_quantity(vf_pulled *self, int side, vf_component where, vf_operand operand,
                         const vf_mesh *mesh, vf_quantity *found) {
  if (operand.side != VF_SIDE_HERE || vf_derivative_order(operand.derivative) > 1 ||
      (where.space && where.space->mesh != mesh))
    return 0;
  vf_pulled_part *parts = self->parts[side];
  int part = 0;
  while (part < self->part_counts[side] &&
         (parts[part].where.index != where.index || parts[part].where.part != where.part))
    part++;
  if (part == self->part_counts[side])
    parts[self->part_counts[side]++].where = where;
  *found = (vf_quantity){part, where.part ? where.component - where.part->first_component : 0,
                         vf_derivative_axis(operand.derivative, 0), 0};
  return 1;
}

/* Whether a product differs from `like` only in this side's component and axis, and by `sign`. */
static int has_sibling(const vf_pulled *self, const vf_pulled_product *like, int side,
                       int component, int axis, int sign) {
  vf_quantity wanted[2] = {like->sides[0], like->sides[1]};
  wanted[side].component = component;
  wanted[side].axis = axis;
  for (const vf_pulled_product *p = self->products; p < self->products + self->product_count; p++)
    if (memcmp(p->sides, wanted, sizeof wanted) == 0 &&
        p->given->imaginary == like->given->imaginary)
      return p->given->coefficient == like->given->coefficient &&
             p->given->sign == sign * like->given->sign;
  return 0;
}

static int is_in_combination(const vf_pulled *self, const vf_pulled_product *product, int side,
                             int is_curl) {
  vf_quantity at = product->sides[side];
  if (is_curl)
    return at.component != at.axis && has_sibling(self, product, side, at.axis, at.component, -1);
  int all = at.component == at.axis;
  for (int c = 0; all && c < self->space_dim; c++)
    all = has_sibling(self, product, side, c, c, 1);
  return all;
}

static int is_slope_of(vf_quantity quantity, int part) {
  return quantity.part == part && quantity.axis >= 0;
}

/* If a part's derivatives come only as curls or divergences, keeps one product of each. Returns
 * whether none is left alone. */
static int combine(vf_pulled *self, int side, int part) {
  int is_curl = vf_part_mapping(&self->parts[side][part]) == VF_MAP_COVARIANT, count = 0;
  for (int k = 0; k < self->product_count; k++)
    if (is_slope_of(self->products[k].sides[side], part) &&
        !is_in_combination(self, &self->products[k], side, is_curl))
      return 0;
  for (int k = 0; k < self->product_count; k++) {
    vf_quantity *at = &self->products[k].sides[side];
    at->is_combined |= is_slope_of(*at, part);
    if (!is_slope_of(*at, part) || (is_curl ? at->component > at->axis : at->axis == 0))
      self->products[count++] = self->products[k];
  }
  self->product_count = count;
  return 1;
}

unsigned vf_quantity_takes(const vf_pulled *pulled, int side, vf_quantity quantity) {
  vf_mapping mapping = vf_part_mapping(&pulled->parts[side][quantity.part]);
  unsigned all_axes = (1U << pulled->dim) - 1, takes = 0;
  unsigned components = mapping == VF_MAP_IDENTITY ? 1U << quantity.component : all_axes;
  if (quantity.axis < 0)
    return components << VF_TAKE_VALUE;
  if (quantity.is_combined && mapping == VF_MAP_CONTRAVARIANT)
    return 1U << VF_TAKE_DIV;
  if (quantity.is_combined)
    return ((1U << pulled->dim * (pulled->dim - 1) / 2) - 1) << VF_TAKE_CURL;
  for (int r = 0; r < 3; r++)
    takes |= (components >> r & 1) * all_axes << (VF_TAKE_SLOPE + 3 * r);
  return takes;
}

static int is_same_part(const vf_pulled *self, int test, int trial) {
  const vf_pulled_part *a = &self->parts[0][test], *b = &self->parts[1][trial];
  return a->where.index == b->where.index && a->where.part == b->where.part && a->takes == b->takes;
}

static int block_of(vf_pulled *self, const vf_pulled_product *product, int is_symmetric) {
  int test = product->sides[0].part, trial = product->sides[1].part, mirror = -1;
  for (int k = 0; k < self->block_count; k++) {
    const vf_pulled_block *block = &self->blocks[k];
    if (block->imaginary != product->given->imaginary)
      continue;
    if (block->parts[0] == test && block->parts[1] == trial)
      return k;
    if (is_symmetric && is_same_part(self, test, block->parts[1]) &&
        is_same_part(self, block->parts[0], trial))
      mirror = k;
  }
  vf_pulled_block *added = &self->blocks[self->block_count];
  *added = (vf_pulled_block){{test, trial},
                             product->given->imaginary,
                             is_symmetric && is_same_part(self, test, trial),
                             .mirror = mirror};
  memset(added->rows, -1, sizeof added->rows);
  return self->block_count++;
}

static void add_rows(vf_pulled *self, const vf_pulled_product *product) {
  vf_pulled_block *block = &self->blocks[product->block];
  unsigned test = vf_quantity_takes(self, 0, product->sides[0]);
  unsigned trial = vf_quantity_takes(self, 1, product->sides[1]);
  for (int i = 0; block->mirror < 0 && i < VF_TAKE_COUNT; i++)
    for (int j = 0; (test >> i & 1) && j < VF_TAKE_COUNT; j++) {
      int a = vf_part_operand(&self->parts[0][block->parts[0]], i);
      int b = vf_part_operand(&self->parts[1][block->parts[1]], j);
      if (!(trial >> j & 1) || block->rows[a][b] >= 0)
        continue;
      block->rows[a][b] = (short)block->row_count++;
      if (block->symmetric)
        block->rows[b][a] = block->rows[a][b];
    }
}

/* Returns 0 if a derivative would need that of the Jacobian. */
static int find_operands(vf_pulled *self, const vf_mesh *mesh) {
  for (int side = 0; side < 2; side++)
    for (int part = 0; part < self->part_counts[side]; part++)
      if (vf_part_mapping(&self->parts[side][part]) != VF_MAP_IDENTITY &&
          !combine(self, side, part) && !vf_mesh_is_affine(mesh))
        return 0;
  for (int k = 0; k < 2 * self->product_count; k++) {
    vf_quantity quantity = self->products[k / 2].sides[k % 2];
    vf_pulled_part *part = &self->parts[k % 2][quantity.part];
    part->takes |= vf_quantity_takes(self, k % 2, quantity);
    part->operand_count = __builtin_popcount(part->takes);
    if (!part->takes)
      return 0;
  }
  return 1;
}

vf_pulled *vf_pulled_new(vf_integral integral, vf_space_list test, vf_space_list trial) {
  const vf_term *term = integral.integrand->kernel->term;
  const vf_mesh *mesh = integral.domain->mesh;
  size_t count = (size_t)term->product_count;
  if (integral.domain->level || integral.domain->partners || !count)
    return NULL;
  vf_pulled *self = vf_object_new(sizeof *self, destroy_pulled);
  self->dim = mesh->dim;
  self->space_dim = mesh->space_dim;
  self->products = vf_allocate(count, sizeof *self->products);
  self->blocks = vf_allocate(count, sizeof *self->blocks);
  for (int side = 0; side < 2; side++) {
    self->parts[side] = vf_allocate_zeroed(count, sizeof(vf_pulled_part));
    for (size_t k = 0; k < count; k++) {
      const vf_product *given = self->products[k].given = &term->products[k];
      vf_operand operand = side ? given->trial : given->test;
      if (!find_quantity(self, side,
                         vf_space_list_component(side ? trial : test, operand.component), operand,
                         mesh, &self->products[k].sides[side]))
        return NULL;
    }
  }
  self->product_count = term->product_count;
  if (!find_operands(self, mesh))
    return NULL;
  for (int k = 0; k < self->product_count; k++) {
    self->products[k].block = block_of(self, &self->products[k], term->symmetric);
    add_rows(self, &self->products[k]);
  }
  for (vf_pulled_block *block = self->blocks; block < self->blocks + self->block_count; block++) {
    block->first_row = self->row_count;
    self->row_count += block->row_count;
  }
  return self;
}
