/* Everything that generated code may use. The build joins these headers into <vfc/script.h>. */
#ifndef VF_SCRIPT_SCRIPT_H
#define VF_SCRIPT_SCRIPT_H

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
