/* Writes a space's shape functions in the Lagrange polynomials of each panel. */
#include "runtime/bem/panels.h"

#include "runtime/bem/bent.h"
#include "runtime/core/error.h"
#include "runtime/core/memory.h"

#include <string.h>

/* A coefficient below this fraction of the largest on its panel is rounding. */
#define NEGLIGIBLE 1e-12

vf_channel vf_channel_of(int component, vf_derivative derivative) {
  return (vf_channel){1, {{component, derivative, 1, -1}}};
}

int vf_channels_agree(const vf_channel *a, const vf_channel *b) {
  return a->count == b->count &&
         memcmp(a->summands, b->summands, a->count * sizeof *a->summands) == 0;
}

int vf_channel_index(vf_channel *list, int *count, vf_channel channel) {
  for (int k = 0; k < *count; k++)
    if (vf_channels_agree(&list[k], &channel))
      return k;
  list[*count] = channel;
  return (*count)++;
}

/* Returns the degree of the channels. On a curved panel a curl, a divergence or a flux is no
 * polynomial, but it is one once multiplied by the stretch. */
static int note_degrees(vf_trace *trace, const vf_space *space, const vf_channel *channels) {
  int highest = 0;
  trace->weighs_points = trace->curvature > 0;
  for (const vf_channel *channel = channels; channel < channels + trace->channel_count; channel++)
    for (int k = 0; k < channel->count; k++) {
      const struct vf_summand *summand = &channel->summands[k];
      const vf_element *element = vf_space_part_of(space, summand->component)->element;
      if (element->degree > VF_MOST_NODE_DEGREE)
        vf_fail("boundary elements need polynomials of degree %d at most, which %s is not",
                VF_MOST_NODE_DEGREE, element->name);
      int degree =
          element->degree - (summand->derivative >= VF_DX) - (summand->derivative >= VF_DXX);
      highest = degree > highest ? degree : highest;
      trace->has_derivatives |= summand->derivative != VF_VALUE;
      trace->weighs_points &= summand->derivative == VF_VALUE && summand->normal_axis < 0 &&
                              element->mapping == VF_MAP_IDENTITY;
      if (element->degree > trace->element_degree)
        trace->element_degree = element->degree;
    }
  if (trace->curvature == 0 || trace->weighs_points)
    return highest;
  highest += trace->map_nodes.degree;
  return highest < VF_MOST_NODE_DEGREE ? highest : VF_MOST_NODE_DEGREE;
}

/* The coefficients of every shape of the space, as [panel][shape][channel][node]. */
typedef struct expansion {
  vf_trace *trace;
  vf_placed_space placed;
  const vf_host *hosts;
  long per_shape, per_panel;
  double *coefficients;
} expansion;

/* What multiplies a summand with no normal, and one with each component of it. */
static void find_factors(const vf_trace *trace, const vf_panel *panel, const double barycentric[3],
                         double factors[4]) {
  vf_frames frames;
  int is_stretched = panel->map && !trace->weighs_points;
  if (is_stretched)
    vf_panel_frames(trace, panel, 1, 1, barycentric, &frames);
  factors[0] = is_stretched ? frames.stretches[0] : 1;
  for (int axis = 0; axis < 3; axis++)
    factors[axis + 1] = factors[0] * (is_stretched ? frames.normals[axis][0] : panel->normal[axis]);
}

static void expand_at_node(const expansion *self, const vf_channel *channels, long first, int node,
                           double *values) {
  const vf_trace *trace = self->trace;
  const vf_space *space = self->placed.space;
  int cells[VF_LANES];
  double barycentric[3], reference[VF_LANES][3], factors[VF_LANES][4];
  vf_batch batch = {space->mesh, .cells = cells, .point_count = 1, .scattered = reference[0]};
  vf_node_coordinates(&trace->nodes, node, barycentric);
  for (; batch.count < VF_LANES && first + batch.count < trace->panel_count; batch.count++) {
    find_factors(trace, &trace->panels[first + batch.count], barycentric, factors[batch.count]);
    cells[batch.count] = self->hosts[first + batch.count].cell;
    vf_simplex_point(&self->hosts[first + batch.count].corners, barycentric,
                     reference[batch.count]);
  }
  for (long channel = 0; channel < trace->channel_count; channel++)
    for (int k = 0; k < channels[channel].count; k++) {
      const struct vf_summand *summand = &channels[channel].summands[k];
      vf_space_tabulate(space, &batch, summand->component, summand->derivative, values);
      for (long lane = 0; lane < batch.count; lane++) {
        double factor = summand->sign * factors[lane][summand->normal_axis + 1];
        double *out = self->coefficients + (first + lane) * self->per_panel +
                      channel * trace->nodes.count + node;
        for (long shape = 0; shape < space->size; shape++)
          out[shape * self->per_shape] += factor * values[shape * VF_LANES + lane];
      }
    }
}

/* Channels have different units, so each is measured by its own largest coefficient. */
static void clear_rounding(const expansion *self, double *panel) {
  long nodes = self->trace->nodes.count;
  for (long first = 0; first < self->per_shape; first += nodes) {
    double largest = 0;
    for (long shape = 0; shape < self->per_panel; shape += self->per_shape)
      for (long k = shape + first; k < shape + first + nodes; k++)
        largest = fabs(panel[k]) > largest ? fabs(panel[k]) : largest;
    for (long shape = 0; shape < self->per_panel; shape += self->per_shape)
      for (long k = shape + first; k < shape + first + nodes; k++)
        panel[k] = fabs(panel[k]) > NEGLIGIBLE * largest ? panel[k] : 0;
  }
}

static const double *shape_at(const expansion *self, long panel, long shape) {
  return self->coefficients + panel * self->per_panel + shape * self->per_shape;
}

static int is_present(const expansion *self, long panel, long shape) {
  for (long k = 0; k < self->per_shape; k++)
    if (shape_at(self, panel, shape)[k] != 0)
      return 1;
  return 0;
}

/* Appends the shares of one of the space's shapes, scaled, if there is room. Returns the new count.
 */
static long append_shares(const expansion *self, long panel, long shape, double scale, long count) {
  const vf_space *space = self->placed.space;
  long index = (long)self->hosts[panel].cell * space->size + shape;
  long first = space->share_start ? space->share_start[index] : 0;
  long last = space->share_start ? space->share_start[index + 1] : 1;
  for (long k = first; self->trace->shares && k < last; k++) {
    vf_share share = space->share_start ? space->shares[k]
                                        : (vf_share){space->dofs[index],
                                                     space->weights ? space->weights[index] : 1};
    self->trace->shares[count + k - first] =
        (vf_share){self->placed.first_dof + share.dof, scale * share.weight};
  }
  return count + last - first;
}

/* With one channel the coefficients go into the shares, and the nodes serve as shapes. */
static long share_by_nodes(const expansion *self) {
  vf_trace *trace = self->trace;
  long count = 0, *start = trace->share_start;
  for (long panel = 0; panel < trace->panel_count; panel++)
    for (long node = 0; node < trace->nodes.count; node++) {
      for (long shape = 0; shape < self->placed.space->size; shape++)
        if (shape_at(self, panel, shape)[node] != 0)
          count = append_shares(self, panel, shape, shape_at(self, panel, shape)[node], count);
      *++start = count;
    }
  return count;
}

/* Otherwise the shapes are those of the space that do not vanish on the panel. */
static long share_by_shapes(const expansion *self) {
  vf_trace *trace = self->trace;
  long count = 0, *start = trace->share_start, nodes = trace->nodes.count;
  for (long panel = 0; panel < trace->panel_count; panel++) {
    double *coefficients = trace->coefficients + panel * trace->coefficient_stride;
    long kept = 0;
    for (long shape = 0; shape < self->placed.space->size; shape++) {
      if (!is_present(self, panel, shape))
        continue;
      for (long channel = 0; channel < trace->channel_count; channel++)
        memcpy(coefficients + (channel * trace->shape_count + kept) * nodes,
               shape_at(self, panel, shape) + channel * nodes, nodes * sizeof(double));
      *++start = count = append_shares(self, panel, shape, 1, count);
      kept++;
    }
    for (; kept < trace->shape_count; kept++)
      *++start = count;
  }
  return count;
}

static int most_shapes_present(const expansion *self) {
  int most = 1;
  for (long panel = 0; panel < self->trace->panel_count; panel++) {
    int count = 0;
    for (long shape = 0; shape < self->placed.space->size; shape++)
      count += is_present(self, panel, shape);
    most = count > most ? count : most;
  }
  return most;
}

void vf_trace_use_nodes_as_shapes(vf_trace *trace) {
  long count = trace->shape_count = trace->channel_count * trace->nodes.count;
  trace->coefficients = vf_scratch_zeroed(count * count, sizeof(double));
  for (long shape = 0; shape < count; shape++) {
    long channel = shape / trace->nodes.count, node = shape % trace->nodes.count;
    trace->coefficients[(channel * count + shape) * trace->nodes.count + node] = 1;
  }
}

static void make_shares(const expansion *self) {
  vf_trace *trace = self->trace;
  if (trace->channel_count == 1) {
    vf_trace_use_nodes_as_shapes(trace);
  } else {
    trace->shape_count = most_shapes_present(self);
    trace->coefficient_stride = trace->shape_count * self->per_shape;
    trace->coefficients =
        vf_scratch_zeroed(trace->panel_count, trace->coefficient_stride * sizeof(double));
  }
  trace->share_start = vf_scratch_zeroed(trace->panel_count * trace->shape_count + 1, sizeof(long));
  long (*share)(const expansion *) = trace->channel_count == 1 ? share_by_nodes : share_by_shapes;
  trace->shares = vf_scratch(share(self), sizeof(vf_share));
  share(self);
}

vf_trace *vf_trace_on_region(vf_region region, vf_placed_space placed, int channel_count,
                             const vf_channel *channels) {
  vf_trace *trace = vf_scratch_zeroed(1, sizeof *trace);
  trace->channel_count = channel_count;
  const vf_host *hosts = vf_trace_lay_panels(trace, region, placed.space->mesh);
  trace->nodes = vf_nodes_of(region.mesh->dim, note_degrees(trace, placed.space, channels));
  expansion self = {trace, placed, hosts, .per_shape = (long)channel_count * trace->nodes.count};
  self.per_panel = self.per_shape * placed.space->size;
  self.coefficients = vf_scratch_zeroed(trace->panel_count, self.per_panel * sizeof(double));
  double *values = vf_scratch(placed.space->size, sizeof(double[VF_LANES]));
  for (long first = 0; first < trace->panel_count; first += VF_LANES)
    for (int node = 0; node < trace->nodes.count; node++)
      expand_at_node(&self, channels, first, node, values);
  for (long panel = 0; panel < trace->panel_count; panel++)
    clear_rounding(&self, self.coefficients + panel * self.per_panel);
  make_shares(&self);
  vf_trace_find_supports(trace, placed);
  return trace;
}
