/* Finding and reading source files. */
#ifndef VFL_SOURCE_H
#define VFL_SOURCE_H

#include "lang/context.h"

#include <stdbool.h>

/* A file built into the program. A table of them ends with a NULL name. */
typedef struct vfl_embedded_file {
  const char *name;
  const unsigned char *bytes; /* followed by a NUL */
  size_t length;
} vfl_embedded_file;

/* The files of lang/library. */
extern const vfl_embedded_file vfl_library[];

/* Decodes UTF-8, Latin-1 or UTF-16 with any line ends. */
const vfl_source *vfl_source_new(vfl_context *context, const char *path, const char *bytes,
                                 size_t length);

/* If the file cannot be read, raises an error at `at`. */
const vfl_source *vfl_source_read(vfl_context *context, const char *path, vfl_position at);

/* The file that `include "name"` at `at` stands for. */
const vfl_source *vfl_source_include(vfl_context *context, const char *name, vfl_position at);

/* Whether a byte of UTF-8 is not the first of its character. */
static inline bool vfl_continues_character(char byte) {
  return ((unsigned char)byte & 0xC0U) == 0x80U;
}

#endif
