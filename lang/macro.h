/* Macros: the table of those in scope, and the substitution of arguments into a body. */
#ifndef VFL_MACRO_H
#define VFL_MACRO_H

#include "lang/token.h"

typedef struct vfl_macro {
  const char *name;
  vfl_position at;
  vfl_tokens parameters, body;
  int block_depth;
  struct vfl_macro *next_in_bucket, *previous;
} vfl_macro;

enum { VFL_MACRO_BUCKETS = 1024 };

/* Start with `vfl_macros macros = {.context = context}`. */
typedef struct vfl_macros {
  vfl_context *context;
  vfl_macro *buckets[VFL_MACRO_BUCKETS];
  vfl_macro *newest;
  int block_depth;
  long expanded_tokens, expanded_bytes;
} vfl_macros;

/* The macro keeps the body's tokens, and marks them as its own. */
void vfl_macro_define(vfl_macros *macros, const vfl_token *name, vfl_tokens parameters,
                      vfl_tokens body);

/* NULL if there is none of that name. */
const vfl_macro *vfl_macro_find(vfl_macros *macros, const vfl_token *name);

/* A macro lasts to the end of the block that defines it. */
void vfl_macros_enter_block(vfl_macros *macros);
void vfl_macros_leave_block(vfl_macros *macros);

/* The body with an argument for each parameter, for the use at `at`. */
vfl_tokens vfl_macro_substitute(vfl_macros *macros, const vfl_macro *macro,
                                const vfl_tokens *arguments, vfl_position at);

/* Counts a token that an expansion has produced against the limits. */
void vfl_macros_charge(vfl_macros *macros, const vfl_token *token);

#endif
