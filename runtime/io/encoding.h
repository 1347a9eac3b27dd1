/* Turning text of the usual encodings into UTF-8. */
#ifndef VF_IO_ENCODING_H
#define VF_IO_ENCODING_H

#include "runtime/core/string.h"

#include <stddef.h>

typedef enum vf_encoding { VF_BYTES, VF_UTF16_LITTLE, VF_UTF16_BIG } vf_encoding;

/* From the start of a file. `mark` receives the length of its byte-order mark. */
vf_encoding vf_detect_encoding(const char *bytes, size_t length, size_t *mark);

/* The caller owns the result, which ends with a NUL. Updates `length`. */
char *vf_decode_utf16(const char *bytes, size_t *length, vf_encoding encoding);

/* The bytes as they are if they are UTF-8, else read as Latin-1. */
vf_string *vf_decode_string(const char *bytes, size_t length);

#endif
