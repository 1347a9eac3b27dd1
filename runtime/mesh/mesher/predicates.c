/* Each test first tries rounded arithmetic with a bound on its error. When that leaves the sign in
 * doubt, the determinant is summed without rounding, as a list of doubles whose bits do not
 * overlap. */
#include "runtime/mesh/mesher/predicates.h"

/* The circle test adds three products of two sums of 16 terms, each product of terms in two
 * parts. */
enum { MOST_TERMS = 3 * 16 * 16 * 2 };

/* The terms grow in magnitude and none is zero. */
typedef struct exact_sum {
  int count;
  double terms[MOST_TERMS];
} exact_sum;

static void add(exact_sum *sum, double value) {
  if (value == 0)
    return;
  int kept = 0;
  for (int i = 0; i < sum->count; i++) {
    double term = sum->terms[i];
    double total = value + term;
    double share = total - value;
    double error = (value - (total - share)) + (term - share);
    if (error != 0)
      sum->terms[kept++] = error;
    value = total;
  }
  if (value != 0)
    sum->terms[kept++] = value;
  sum->count = kept;
}

/* The leading 26 bits. */
static double upper_half(double value) {
  double spread = value * (0x1p27 + 1);
  return spread - (spread - value);
}

static void add_product(exact_sum *sum, double a, double b) {
  double product = a * b;
  double a_high = upper_half(a), a_low = a - a_high;
  double b_high = upper_half(b), b_low = b - b_high;
  add(sum, a_high * b_high - product + a_high * b_low + a_low * b_high + a_low * b_low);
  add(sum, product);
}

static void add_products(exact_sum *sum, const exact_sum *a, const exact_sum *b) {
  for (int i = 0; i < a->count; i++)
    for (int j = 0; j < b->count; j++)
      add_product(sum, a->terms[i], b->terms[j]);
}

static int sign_of(const exact_sum *sum) {
  if (sum->count == 0)
    return 0;
  return sum->terms[sum->count - 1] > 0 ? 1 : -1;
}

static void set_double_area(exact_sum *area, const double a[2], const double b[2],
                            const double c[2]) {
  const double *corners[4] = {a, b, c, a};
  area->count = 0;
  for (int i = 0; i < 3; i++) {
    add_product(area, corners[i][0], corners[i + 1][1]);
    add_product(area, -corners[i][1], corners[i + 1][0]);
  }
}

static void set_squared_distance(exact_sum *square, const double a[2], const double b[2]) {
  square->count = 0;
  for (int axis = 0; axis < 2; axis++) {
    exact_sum difference;
    difference.count = 0;
    add(&difference, a[axis]);
    add(&difference, -b[axis]);
    add_products(square, &difference, &difference);
  }
}

int vf_turn_exactly(const double a[2], const double b[2], const double c[2]) {
  exact_sum area;
  set_double_area(&area, a, b, c);
  return sign_of(&area);
}

static int in_circle_exactly(const double *const corners[5], const double d[2]) {
  exact_sum determinant, square, area;
  determinant.count = 0;
  for (int i = 0; i < 3; i++) {
    set_squared_distance(&square, corners[i], d);
    set_double_area(&area, corners[i + 1], corners[i + 2], d);
    add_products(&determinant, &square, &area);
  }
  return sign_of(&determinant);
}

int vf_in_circle(const double a[2], const double b[2], const double c[2], const double d[2]) {
  const double *corners[5] = {a, b, c, a, b};
  double determinant = 0, magnitude = 0;
  for (int i = 0; i < 3; i++) {
    double x = corners[i][0] - d[0], y = corners[i][1] - d[1];
    double left = (corners[i + 1][0] - d[0]) * (corners[i + 2][1] - d[1]);
    double right = (corners[i + 1][1] - d[1]) * (corners[i + 2][0] - d[0]);
    determinant += (x * x + y * y) * (left - right);
    magnitude += (x * x + y * y) * (fabs(left) + fabs(right));
  }
  if (fabs(determinant) > 8 * DBL_EPSILON * magnitude)
    return determinant > 0 ? 1 : -1;
  return in_circle_exactly(corners, d);
}
