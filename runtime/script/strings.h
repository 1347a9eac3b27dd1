/* The script's strings. Positions count bytes. */
#ifndef VF_SCRIPT_STRINGS_H
#define VF_SCRIPT_STRINGS_H

#include "runtime/script/arrays.h"

/* As "" + value. */
vf_string *vf_string_of_bool(long value);
vf_string *vf_string_of_int(long value);
vf_string *vf_string_of_real(double value);
vf_string *vf_string_of_complex(vf_complex value);

vf_string *vf_string_copy(const vf_string *string);
vf_string *vf_string_join(const vf_string *a, const vf_string *b);
vf_string *vf_string_append(vf_string **target, const vf_string *tail);

/* Negative, zero or positive, by the order of the bytes. */
long vf_string_compare(const vf_string *a, const vf_string *b);

#define VF_STRING_RELATION(name, holds)                                                            \
  static inline long vf_string_##name(const vf_string *a, const vf_string *b) {                    \
    long order = vf_string_compare(a, b);                                                          \
    return (holds);                                                                                \
  }
VF_STRING_RELATION(equal, order == 0)
VF_STRING_RELATION(unequal, order != 0)
VF_STRING_RELATION(before, order < 0)
VF_STRING_RELATION(not_after, order <= 0)
VF_STRING_RELATION(after, order > 0)
VF_STRING_RELATION(not_before, order >= 0)
#undef VF_STRING_RELATION

/* The position of `part`, or -1. */
long vf_string_find(const vf_string *string, const vf_string *part);
long vf_string_find_from(const vf_string *string, const vf_string *part, long start);
long vf_string_rfind(const vf_string *string, const vf_string *part);
long vf_string_rfind_from(const vf_string *string, const vf_string *part, long start);

vf_string *vf_string_at(const vf_string *string, long index);
vf_string *vf_string_slice(const vf_string *string, vf_range range);
void vf_string_set_at(vf_string **target, long index, const vf_string *part);
void vf_string_set_slice(vf_string **target, vf_range range, const vf_string *part);

/* The number that starts the string, or 0. */
long vf_string_atoi(const vf_string *string);
double vf_string_atof(const vf_string *string);

/* The same, but a number must be there, and end at a blank or at the end. */
long vf_string_strtol(const vf_string *string);
long vf_string_strtol_in_base(const vf_string *string, long base);
double vf_string_strtod(const vf_string *string);

#endif
