/* Joining, searching and cutting strings, and their conversions to and from numbers. */
#include "runtime/script/strings.h"

#include "runtime/core/error.h"
#include "runtime/io/number.h"

#include <complex.h>
#include <ctype.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

enum { PRECISION = 6, MOST_BASE = 36 };

vf_string *vf_string_of_bool(long value) { return vf_string_from(value ? "T" : "F"); }

vf_string *vf_string_of_int(long value) {
  char text[VF_NUMBER_SIZE];
  return vf_string_new(text, vf_format_int(text, value));
}

vf_string *vf_string_of_real(double value) {
  char text[VF_NUMBER_SIZE];
  return vf_string_new(text, vf_format_real(text, value, VF_GENERAL, PRECISION));
}

vf_string *vf_string_of_complex(vf_complex value) {
  return vf_string_format("%g%+gi", creal(value), cimag(value));
}

vf_string *vf_string_copy(const vf_string *string) { return vf_hold(string); }

/* `string` with `count` bytes from `start` replaced by `part`. */
static vf_string *spliced(const vf_string *string, long start, long count, const vf_string *part) {
  long added = vf_string_length(part), rest = vf_string_length(string) - start - count;
  vf_string *result = vf_string_new(NULL, start + added + rest);
  memcpy(result->text, vf_string_text(string), (size_t)start);
  memcpy(result->text + start, vf_string_text(part), (size_t)added);
  memcpy(result->text + start + added, vf_string_text(string) + start + count, (size_t)rest);
  return result;
}

vf_string *vf_string_join(const vf_string *a, const vf_string *b) {
  return spliced(a, vf_string_length(a), 0, b);
}

vf_string *vf_string_append(vf_string **target, const vf_string *tail) {
  vf_store(target, vf_string_join(*target, tail));
  return *target;
}

long vf_string_compare(const vf_string *a, const vf_string *b) {
  long a_length = vf_string_length(a), b_length = vf_string_length(b);
  int order = memcmp(vf_string_text(a), vf_string_text(b),
                     (size_t)(a_length < b_length ? a_length : b_length));
  return order ? order : a_length - b_length;
}

long vf_string_find_from(const vf_string *string, const vf_string *part, long start) {
  const char *text = vf_string_text(string);
  if (start < 0 || start > vf_string_length(string))
    return -1;
  const char *found = memmem(text + start, (size_t)(vf_string_length(string) - start),
                             vf_string_text(part), (size_t)vf_string_length(part));
  return found ? found - text : -1;
}

long vf_string_find(const vf_string *string, const vf_string *part) {
  return vf_string_find_from(string, part, 0);
}

long vf_string_rfind_from(const vf_string *string, const vf_string *part, long start) {
  long length = vf_string_length(part), last = vf_string_length(string) - length;
  for (long at = start >= 0 && start < last ? start : last; at >= 0; at--)
    if (memcmp(vf_string_text(string) + at, vf_string_text(part), (size_t)length) == 0)
      return at;
  return -1;
}

long vf_string_rfind(const vf_string *string, const vf_string *part) {
  return vf_string_rfind_from(string, part, -1);
}

static long checked_position(const vf_string *string, long position, long last) {
  if (position < 0 || position > last)
    vf_fail("the index %ld is out of range for a string of length %ld", position,
            vf_string_length(string));
  return position;
}

vf_string *vf_string_at(const vf_string *string, long index) {
  checked_position(string, index, vf_string_length(string) - 1);
  return vf_string_new(string->text + index, 1);
}

void vf_string_set_at(vf_string **target, long index, const vf_string *part) {
  checked_position(*target, index, vf_string_length(*target) - 1);
  vf_store(target, spliced(*target, index, 1, part));
}

/* As in FreeFEM, a range that ends past the string, or well before it starts, runs to the end. */
static long slice_length(const vf_string *string, vf_range *range) {
  long length = vf_string_length(string);
  if (range->all)
    *range = (vf_range){0, 1, length, 1};
  if (range->step != 1)
    vf_fail("a part of a string cannot have the step %ld", range->step);
  checked_position(string, range->first, length);
  return (range->last >= length || range->last < range->first - 1 ? length : range->last + 1) -
         range->first;
}

vf_string *vf_string_slice(const vf_string *string, vf_range range) {
  long length = slice_length(string, &range);
  return vf_string_new(vf_string_text(string) + range.first, length);
}

void vf_string_set_slice(vf_string **target, vf_range range, const vf_string *part) {
  long length = slice_length(*target, &range);
  vf_store(target, spliced(*target, range.first, length, part));
}

long vf_string_atoi(const vf_string *string) { return strtol(vf_string_text(string), NULL, 10); }

double vf_string_atof(const vf_string *string) { return strtod(vf_string_text(string), NULL); }

static void check_number(const char *text, const char *end, const char *what) {
  if (end == text || (*end && !isspace((unsigned char)*end)))
    vf_fail("\"%s\" is not %s", text, what);
}

long vf_string_strtol_in_base(const vf_string *string, long base) {
  char *end;
  if (base < 0 || base == 1 || base > MOST_BASE)
    vf_fail("the base of strtol must be 0, or from 2 to %d, not %ld", MOST_BASE, base);
  errno = 0;
  long value = strtol(vf_string_text(string), &end, (int)base);
  if (errno == ERANGE)
    vf_fail("\"%s\" is too large for an int", vf_string_text(string));
  check_number(vf_string_text(string), end, "an int");
  return value;
}

long vf_string_strtol(const vf_string *string) { return vf_string_strtol_in_base(string, 10); }

double vf_string_strtod(const vf_string *string) {
  char *end;
  double value = strtod(vf_string_text(string), &end);
  check_number(vf_string_text(string), end, "a real");
  return value;
}
