/* Everything that generated code may use. The build joins these headers into <vfc/script.h>. */
#ifndef VF_SCRIPT_SCRIPT_H
#define VF_SCRIPT_SCRIPT_H

/* Without this gcc takes 0 - x for -x, which differs at zero. As a flag it would keep every loop
 * with a square root scalar; and before gcc 12 a pragma loses the other flags. */
#if __GNUC__ >= 12 && !defined(__clang__) && !defined(VF_RUNTIME)
#pragma GCC optimize("rounding-math")
#endif

/* clang-format off */
#include "runtime/script/program.h"
#include "runtime/script/arrays.h"
#include "runtime/script/support.h"

#include "runtime/script/mathematics.h"
#include "runtime/script/strings.h"
#include "runtime/script/streams.h"
#include "runtime/script/files.h"
#include "runtime/script/meshes.h"
#include "runtime/script/borders.h"
#include "runtime/script/spaces.h"
#include "runtime/script/matrices.h"
#include "runtime/script/forms.h"
#include "runtime/script/bem.h"
#include "runtime/script/joint.h"
#include "runtime/script/parallel.h"
/* clang-format on */

#endif
