/* Numbers as text. The results are those of printf and strtod, several times sooner. */
#ifndef VF_IO_NUMBER_H
#define VF_IO_NUMBER_H

enum { VF_MOST_PRECISION = 400, VF_NUMBER_SIZE = 768 };

/* %g, %e and %f. */
typedef enum vf_notation { VF_GENERAL, VF_SCIENTIFIC, VF_FIXED } vf_notation;

/* Each writes at most VF_NUMBER_SIZE bytes, not always with a NUL, and returns their count. */
int vf_format_int(char *text, long value);
int vf_format_real(char *text, double value, vf_notation notation, int precision);

/* With enough digits to be read back unchanged. */
int vf_format_exact(char *text, double value);

/* Each reads the longest number at the start of `text`, which ends with a NUL, and returns its
 * length: 0 if there is none, or if it is out of range. A real may have Fortran's exponent. */
long vf_parse_int(const char *text, long *value);
long vf_parse_real(const char *text, double *value);

#endif
