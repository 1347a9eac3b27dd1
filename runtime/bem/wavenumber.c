/* Samples the kernel along short lines and reads the decay of its Chebyshev coefficients. On a line
 * of half-length h, those of a wave are 2 (kh/2)^n / n!, and a singularity at distance d looks like
 * a wave with k below n/d. */
#include "runtime/bem/wavenumber.h"

#include "runtime/bem/sites.h"
#include "runtime/core/error.h"
#include "runtime/core/memory.h"
#include "runtime/linalg/scalar.h"

enum { LINE_POINTS = 16, LINE_COUNT = 64, FIRST_ORDER = 3 };

/* The wavenumber times the radius that is assumed if the coefficients do not decay. */
#define ROUGH 2.0

/* No line runs exactly the way that a wave does. */
#define OBLIQUITY 1.25

typedef struct line {
  double half_length, distance;
  double coefficients[LINE_POINTS]; /* their sizes, over all the kernel's values */
  double largest;
} line;

static void add_coefficients(line *self, int is_complex, const double *values) {
  for (int order = 0; order < LINE_POINTS; order++) {
    vf_complex sum = 0;
    for (int p = 0; p < LINE_POINTS; p++)
      sum += vf_scalar_get(is_complex, values, p) * cos(M_PI * order * (p + 0.5) / LINE_POINTS);
    self->coefficients[order] += cabs(sum) * (order ? 2 : 1) / LINE_POINTS;
    self->largest = fmax(self->largest, self->coefficients[order]);
  }
}

/* A point of one panel is held, while the other moves along a median of its panel. Half of the
 * lines are on panels with like numbers, which tend to be close. */
static line sample_line(const vf_pair_integral *integral, vf_pair_runner *runner, int index) {
  int end = index % 2;
  if (integral->traces[end]->nodes.dim == 0)
    end = !end;
  const vf_trace *moving = integral->traces[end], *held = integral->traces[!end];
  double place = fmod(index * 0.618034, 1),
         other = index % 4 < 2 ? place : fmod(index * 0.754878, 1);
  const vf_panel *panel = &moving->panels[(long)(place * moving->panel_count)];
  const vf_panel *fixed = &held->panels[(long)(other * held->panel_count)];
  double at[3] = {0.85, 0.09, 0.06}, x[3], coordinates[3][LINE_POINTS] = {{0}};
  vf_sites point = vf_sites_new(runner, !end, 1), sites = vf_sites_new(runner, end, LINE_POINTS);
  vf_sites_place(runner, &(vf_panel_points){fixed, 1, 1, at}, &point, 0, 1);
  for (int axis = 0; axis < 3; axis++)
    x[axis] = point.rows[axis * point.stride];

  int count = panel->corners.count, tip = index / 4 % count;
  double median = sqrt(vf_squared_distance3(panel->centre, panel->corners.vertices[tip]));
  line self = {.distance = sqrt(vf_squared_distance3(panel->centre, x))};
  self.half_length = fmin(0.45 * median, self.distance / 4);
  for (int p = 0; p < LINE_POINTS; p++) {
    double way = cos(M_PI * (p + 0.5) / LINE_POINTS) * self.half_length / median;
    for (int vertex = 0; vertex < count; vertex++)
      coordinates[vertex][p] = (1 - way) / count + way * (vertex == tip);
  }
  vf_sites_place(runner, &(vf_panel_points){panel, LINE_POINTS, LINE_POINTS, coordinates[0]},
                 &sites, 0, 1);
  for (int value = 0; self.distance > 0 && value < integral->field->kernel->value_count; value++) {
    double values[2 * LINE_POINTS];
    vf_pair_sample(runner, value, &point, 0, &sites, values);
    add_coefficients(&self, integral->field->kernel->is_complex, values);
  }
  return self;
}

/* The size of the kernel at about this line's distance, even if it is small on the line. */
static double size_around(const line *lines, const line *own) {
  double size = 0;
  for (const line *other = lines; other < lines + LINE_COUNT; other++) {
    double ratio = fmin(own->distance, other->distance) / fmax(own->distance, other->distance);
    size = fmax(size, other->largest * ratio * ratio);
  }
  return size;
}

static double wavenumber_on(const line *self, double size, double tolerance) {
  double highest = 0, factorial = 2;
  for (int order = FIRST_ORDER; order < LINE_POINTS; order++) {
    double relative = self->coefficients[order] / size;
    factorial *= order;
    double wavenumber = 2 * pow(relative * factorial / 2, 1.0 / order) / self->half_length;
    if (relative > fmax(tolerance / 100, 1e-11) && wavenumber * self->distance > order + 1)
      highest = fmax(highest, wavenumber);
  }
  return OBLIQUITY * highest;
}

double vf_estimate_wavenumber(const vf_pair_integral *integral) {
  const vf_trace *const *traces = integral->traces;
  if (traces[0]->panel_count == 0 || traces[1]->panel_count == 0)
    return 0;
  long mark = vf_mark();
  vf_pair_runner *runner = vf_pair_runner_new(integral);
  line *lines = vf_scratch(LINE_COUNT, sizeof *lines);
  double radius = fmax(traces[0]->radius, traces[1]->radius), farthest = 2 * radius;
  for (int index = 0; index < LINE_COUNT; index++) {
    lines[index] = sample_line(integral, runner, index);
    farthest = fmax(farthest, lines[index].distance);
  }
  double wavenumber =
      (FIRST_ORDER + 1) / farthest; /* a slower wave would pass for the singularity */
  int is_rough = 0;
  for (const line *own = lines; own < lines + LINE_COUNT; own++) {
    double size = size_around(lines, own);
    if (!(size > 0))
      continue;
    if (own->coefficients[LINE_POINTS - 1] + own->coefficients[LINE_POINTS - 2] > 1e-7 * size)
      is_rough = 1;
    else
      wavenumber = fmax(wavenumber, wavenumber_on(own, size, integral->accuracy.tolerance));
  }
  vf_unwind(mark);
  if (is_rough)
    vf_warn("this integrand is not smooth within a cell, so its double integral may miss qtol");
  return is_rough ? fmax(wavenumber, ROUGH / radius) : wavenumber;
}
