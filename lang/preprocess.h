/* The macro processor. */
#ifndef VFL_PREPROCESS_H
#define VFL_PREPROCESS_H

#include "lang/ast.h"
#include "lang/token.h"

/* The script's tokens with macros and includes expanded, and with no spaces or comments. The last
 * is an END. `options` may be NULL. */
vfl_tokens vfl_preprocess(vfl_context *context, const vfl_source *source,
                          const vfl_options *options);

#endif
