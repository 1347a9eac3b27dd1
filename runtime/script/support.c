/* The slow and failing sides of generated code's expressions. */
#include "runtime/script/support.h"

#include "runtime/script/program.h"

#include <complex.h>
#include <math.h>

long vf_index_error(long index, long size, int site) {
  vf_site_now = site;
  if (!size)
    vf_fail("the index %ld is out of range: the array is empty", index);
  vf_fail("the index %ld is out of range: it must be from 0 to %ld", index, size - 1);
}

double vf_division_error(int site) {
  vf_site_now = site;
  vf_fail("division by zero");
}

long vf_int_divide(long a, long b, int wants_remainder, int site) {
  if (!b)
    vf_division_error(site);
  /* The processor traps on the most negative int over -1. */
  if (b == -1)
    return wants_remainder ? 0 : (long)-(unsigned long)a;
  return wants_remainder ? a % b : a / b;
}

long vf_int_power(long base, long exponent, int site) {
  if (exponent < 0 && base != -1)
    return vf_int_divide(1, base, 0, site);
  unsigned long power = 1, factor = (unsigned long)base;
  for (; exponent; exponent /= 2, factor *= factor)
    if (exponent % 2)
      power *= factor;
  return (long)power;
}

vf_complex vf_complex_divide(vf_complex a, vf_complex b, int site) {
  if (b == 0 && site >= 0)
    vf_division_error(site);
  return cimag(b) == 0 ? a / creal(b) : a / b;
}

vf_complex vf_complex_power(vf_complex base, vf_complex exponent) {
  enum { LARGEST_PRODUCT = 32 };
  double n = creal(exponent);
  if (cimag(exponent) != 0 || n != floor(n) || fabs(n) > LARGEST_PRODUCT)
    return base == 0 && n > 0 ? 0 : cpow(base, exponent);
  vf_complex power = 1;
  for (int rest = (int)fabs(n); rest; rest /= 2, base *= base)
    if (rest % 2)
      power *= base;
  return n < 0 ? 1 / power : power;
}

void *vf_script_defined(const void *object, const char *what) {
  if (!object)
    vf_fail("%s has not been given a value", what);
  return (void *)object;
}

void vf_script_visit(vf_point *saved, double x, double y, double z) {
  *saved = vf_here;
  vf_here.x[0] = x;
  vf_here.x[1] = y;
  vf_here.x[2] = z;
}

void vf_script_leave(const vf_point *saved) { vf_here = *saved; }
