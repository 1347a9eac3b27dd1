/* The model of a rule's error, and the rules with fewest points for each degree.
 *
 * A rule that is exact to degree d leaves, of a kernel times a polynomial of degree p, the terms of
 * order n = d + 1 - p in the kernel's expansion. A singularity at s radii from the centroid makes
 * them fall as (s + sqrt(s^2 - 1))^-n, and a wave as (kR/2)^n / n!. The factors in front were
 * fitted to whole matrices; the script tests hold them to the tolerance. */
#include "runtime/bem/rules/ladder.h"

#include "runtime/bem/quad.h"
#include "runtime/core/error.h"
#include "runtime/core/memory.h"
#include "runtime/quadrature/gauss_jacobi.h"

#include <math.h>

#define DISTANCE_FACTOR 0.012
#define SEGMENT_FACTOR 4 /* a segment has more of its points far from its centre */
#define SEGMENT_WAVE_FACTOR 12
#define OTHER_DEGREE_FACTOR 8 /* than 1, where the errors around a vertex cancel */
#define WAVE_FACTOR 0.1

/* Nearer than this, halving a simplex is cheaper than a higher rule. */
#define NEAREST_RATIO 1.3

/* The points with barycentric coordinates a, b and the rest, in each distinct order. */
typedef struct orbit {
  double weight, a, b;
} orbit;

/* A row with no orbits is a product of Gauss rules. */
typedef struct rule_row {
  int degree;
  orbit orbits[6];
} rule_row;

#define THIRD (1.0 / 3)

static const rule_row triangle_rows[] = {
    {.degree = 1},
    {2, {{THIRD, 1.0 / 6, 1.0 / 6}}},
    {.degree = 3},
    {4,
     {{0.223381589678011, 0.445948490915965, 0.445948490915965},
      {0.109951743655322, 0.091576213509771, 0.091576213509771}}},
    {5,
     {{0.225, THIRD, THIRD},
      {0.132394152788506, 0.470142064105115, 0.470142064105115},
      {0.125939180544827, 0.101286507323456, 0.101286507323456}}},
    {6,
     {{0.116786275726379, 0.249286745170910, 0.249286745170910},
      {0.050844906370207, 0.063089014491502, 0.063089014491502},
      {0.082851075618374, 0.053145049844817, 0.310352451033784}}},
    {8,
     {{0.144315607677787, THIRD, THIRD},
      {0.095091634267285, 0.459292588292723, 0.459292588292723},
      {0.103217370534718, 0.170569307751760, 0.170569307751760},
      {0.032458497623198, 0.050547228317031, 0.050547228317031},
      {0.027230314174435, 0.008394777409958, 0.263112829634638}}},
    {10,
     {{0.090817990382754, THIRD, THIRD},
      {0.036725957756467, 0.485577633383657, 0.485577633383657},
      {0.045321059435528, 0.109481575485037, 0.109481575485037},
      {0.072757916845420, 0.141707219414880, 0.307939838764121},
      {0.028327242531057, 0.025003534762686, 0.246672560639903},
      {0.009421666963733, 0.009540815400299, 0.066803251012200}}},
    {.degree = 11},
    {.degree = 15},
    {.degree = 19},
    {.degree = 23},
    {.degree = 31},
    {.degree = 41},
    {0}};

static const rule_row segment_rows[] = {{.degree = 1},
                                        {.degree = 3},
                                        {.degree = 5},
                                        {.degree = 7},
                                        {.degree = 9},
                                        {.degree = 11},
                                        {.degree = 15},
                                        {.degree = 23},
                                        {.degree = 31},
                                        {.degree = 47},
                                        {.degree = 63},
                                        {.degree = 95},
                                        {0}};

typedef struct point_list {
  int count;
  double points[VF_MOST_RUNG_POINTS][3], weights[VF_MOST_RUNG_POINTS];
} point_list;

static void add_orbit(point_list *list, const orbit *points) {
  static const int orders[6][2] = {{0, 1}, {1, 2}, {2, 0}, {1, 0}, {2, 1}, {0, 2}};
  double coordinates[3] = {points->a, points->b, 1 - points->a - points->b};
  int count = points->a == THIRD ? 1 : points->a == points->b ? 3 : 6;
  for (int order = 0; order < count; order++) {
    list->points[list->count][0] = coordinates[orders[order][0]];
    list->points[list->count][1] = coordinates[orders[order][1]];
    list->weights[list->count++] = points->weight;
  }
}

static void list_points(point_list *list, const rule_row *row, int dim) {
  for (int k = 0; k < 6 && row->orbits[k].weight > 0; k++)
    add_orbit(list, &row->orbits[k]);
  if (list->count > 0)
    return;
  int n = row->degree / 2 + 1;
  list->count = dim == 2 ? n * n : n;
  list->weights[0] = 1;
  if (dim > 0)
    vf_gauss_product(dim == 2 ? VF_TRIANGLE : VF_SEGMENT, n, list->points[0], list->weights);
}

static vf_rung rung_of(const rule_row *row, int dim) {
  point_list list = {0};
  list_points(&list, row, dim);
  vf_rung rung = {row->degree, list.count, vf_whole_quads(list.count), .most_radius = INFINITY};
  rung.coordinates = vf_scratch_zeroed(4 * rung.padded, sizeof(double));
  rung.weights = rung.coordinates + 3 * rung.padded;
  for (int p = 0; p < rung.padded; p++) {
    const double *point = list.points[p < list.count ? p : list.count - 1];
    rung.coordinates[p] = 1 - point[0] - point[1];
    rung.coordinates[rung.padded + p] = point[0];
    rung.coordinates[2 * rung.padded + p] = point[1];
    rung.weights[p] = p < list.count ? list.weights[p] : 0;
  }
  return rung;
}

double vf_wave_resolved(double tolerance, int degree, double radius) {
  int order = degree + 1;
  double logarithm = log(tolerance / WAVE_FACTOR);
  for (int k = 2; k <= order; k++)
    logarithm += log(k);
  return 2 * exp(logarithm / order) / radius;
}

int vf_wave_degree(const vf_accuracy *accuracy, double radius) {
  int degree = 0;
  while (accuracy->wavenumber > vf_wave_resolved(accuracy->tolerance, degree, radius))
    degree++;
  return degree;
}

static double least_ratio(const vf_accuracy *accuracy, int dim, int degree, int order) {
  double factor =
      DISTANCE_FACTOR * (dim == 1 ? SEGMENT_FACTOR : 1) * (degree == 1 ? 1 : OTHER_DEGREE_FACTOR);
  factor *= accuracy->derivatives ? order : 1;
  double ellipse = fmax(pow(factor / accuracy->tolerance, 1.0 / order), 1);
  return fmax((ellipse + 1 / ellipse) / 2, NEAREST_RATIO);
}

void vf_ladder_build(vf_ladder *ladder, const vf_accuracy *accuracy, int dim, int degree,
                     double radius) {
  ladder->count = 0;
  if (dim == 0) {
    ladder->rungs[ladder->count++] = rung_of(segment_rows, 0);
    return;
  }
  for (const rule_row *row = dim == 2 ? triangle_rows : segment_rows; row->degree; row++) {
    if (row->degree <= degree)
      continue;
    vf_rung *rung = &ladder->rungs[ladder->count++];
    *rung = rung_of(row, dim);
    rung->least_ratio = least_ratio(accuracy, dim, degree, row->degree + 1 - degree);
    if (accuracy->wavenumber > 0)
      rung->most_radius =
          vf_wave_resolved(accuracy->tolerance / (dim == 1 ? SEGMENT_WAVE_FACTOR : 1),
                           row->degree - degree, accuracy->wavenumber);
    /* The margin lets the parts of a simplex, whose radii are rounded, stay on the ladder. */
    if (rung->most_radius >= 1.01 * radius &&
        (rung->least_ratio <= NEAREST_RATIO || !row[1].degree))
      return;
  }
  vf_fail("the mesh is too coarse for this kernel: a cell is %.3g wavelengths wide",
          accuracy->wavenumber * radius / M_PI);
}
