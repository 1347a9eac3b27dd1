/* The limits on a script's text. All are far above real use; they turn runaway input into a quick
 * error. docs/reference/macros.md lists them. */
#ifndef VFL_BOUNDS_H
#define VFL_BOUNDS_H

enum {
  VFL_MAX_FILE_BYTES = 64 << 20,
  VFL_MAX_INCLUDE_DEPTH = 100,
  VFL_MAX_INCLUDES = 10000,
  VFL_MAX_MACRO_DEPTH = 500,
  VFL_MAX_EXPANDED_TOKENS = 2000000,
  VFL_MAX_EXPANDED_BYTES = 64 << 20,
  VFL_MAX_BRACKET_DEPTH = 1000,
  VFL_MAX_TREE_DEPTH = 20000
};

#endif
