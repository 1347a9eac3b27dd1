/* The current point of script code, and the callbacks that kernels run at it. */
#include <string.h>

#include "runtime/linalg/scalar.h"
#include "runtime/space/coefficients.h"
#include "runtime/space/evaluator.h"

enum { REMEMBERED_SPACES = 8 };

vf_point vf_here = {.facet = -1};

static void restore_here(void *saved) { vf_here = *(vf_point *)saved; }

/* What the points of a lane have in common. */
static vf_point lane_point(const vf_places *places, int lane) {
  vf_point point = {.mesh = places->mesh, .cell = places->cells[lane]};
  point.facet = places->facets ? places->facets[lane] : -1;
  point.label = places->labels ? places->labels[lane] : 0;
  point.region = places->mesh ? places->mesh->regions[point.cell] : 0;
  return point;
}

static int is_callback(const vf_input *input, vf_side side, int slot) {
  return input->kind == VF_INPUT_CALLBACK && input->side == side && input->slot == slot;
}

/* `inputs` is this point's and lane's place in the first input, and `step` leads to the next. */
static void call_all(const vf_field *field, vf_side side, const vf_point *point, double *inputs,
                     long step) {
  const vf_kernel *kernel = field->kernel;
  for (int slot = 0; slot < kernel->callback_count; slot++) {
    vf_complex value = 0;
    for (int index = 0, called = 0; index < kernel->input_count; index++) {
      if (!is_callback(&kernel->inputs[index], side, slot))
        continue;
      if (!called++) {
        vf_here = *point;
        value = field->callbacks[slot].call(field->callbacks[slot].captured);
      }
      inputs[index * step] = kernel->inputs[index].imaginary ? cimag(value) : creal(value);
    }
  }
}

void vf_run_callbacks(const vf_field *field, vf_side side, const vf_places *places,
                      vf_lanes (*x)[3], vf_lanes *inputs) {
  vf_point saved = vf_here;
  long mark = vf_mark();
  vf_defer(restore_here, &saved);
  for (int l = 0; l < places->count; l++) {
    vf_point point = lane_point(places, l);
    for (int p = 0; p < places->point_count; p++) {
      for (int axis = 0; axis < 3; axis++) {
        point.x[axis] = point.mapped[axis] = x[p][axis][l];
        point.reference[axis] = vf_places_reference(places, p, axis, l);
      }
      if (places->normals)
        memcpy(point.normal, places->normals + 3L * l, sizeof point.normal);
      else if (p == 0 || (places->mesh && !vf_mesh_is_affine(places->mesh)))
        vf_cell_quantity(point.mesh, point.cell, point.facet, point.reference, VF_INPUT_NORMAL,
                         point.normal);
      call_all(field, side, &point, &inputs[p][l], (long)places->point_count * VF_LANES);
    }
  }
  vf_unwind(mark);
}

static int here_is_on_its_mesh(void) {
  return vf_here.mesh && vf_here.x[0] == vf_here.mapped[0] && vf_here.x[1] == vf_here.mapped[1] &&
         vf_here.x[2] == vf_here.mapped[2];
}

double vf_here_input(vf_input_kind kind, int component) {
  double value[3];
  switch (kind) {
  case VF_INPUT_X: return vf_here.x[component];
  case VF_INPUT_NORMAL: return vf_here.normal[component];
  case VF_INPUT_LABEL: return (double)vf_here.label;
  case VF_INPUT_REGION: return (double)vf_here.region;
  default:
    vf_cell_quantity(vf_here.mesh, vf_here.cell, vf_here.facet, vf_here.reference, kind, value);
  }
  return value[component];
}

/* The search starts where the last one for this space ended. Serial numbers are the keys because,
 * unlike addresses, they are the same in every run. */
static vf_location locate_here(const vf_space *space) {
  static struct {
    long serial;
    int cell;
  } last[REMEMBERED_SPACES];
  long slot = space->serial % REMEMBERED_SPACES;
  int hint = last[slot].serial == space->serial ? last[slot].cell : -1;
  vf_location location = vf_mesh_locate(space->mesh, vf_here.x, hint);
  last[slot].serial = space->serial;
  last[slot].cell = location.cell;
  return location;
}

vf_complex vf_here_function(const vf_function *function, int component, vf_derivative derivative) {
  if (vf_function_awaits_mesh(function))
    return 0;
  if (vf_here.mesh == function->space->mesh && here_is_on_its_mesh())
    return vf_function_value(function, vf_here.cell, vf_here.reference, component, derivative);
  vf_check_coefficients(function->space, function->values);
  vf_location location = locate_here(function->space);
  return vf_function_value(function, location.cell, location.reference, component, derivative);
}

vf_complex vf_here_field(const vf_field *field, int value) {
  long mark = vf_mark();
  vf_point point = vf_here;
  int label = (int)point.label;
  vf_batch batch = {.count = 1, .labels = &label, .point_count = 1, .normals = point.normal};
  batch.scattered = point.x;
  if (here_is_on_its_mesh()) {
    batch.mesh = point.mesh;
    batch.cells = &point.cell;
    batch.facets = point.facet < 0 ? NULL : &point.facet;
    batch.scattered = point.reference;
  }
  const vf_lanes *outputs = (const vf_lanes *)vf_evaluator_run(vf_evaluator_new(field, 1), &batch);
  vf_complex result = field->kernel->is_complex
                          ? vf_scalar_make(outputs[2L * value][0], outputs[2L * value + 1][0])
                          : outputs[value][0];
  vf_unwind(mark);
  return result;
}
