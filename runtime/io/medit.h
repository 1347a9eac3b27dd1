/* Medit's files, of meshes and of solutions: sections under keywords, as text or binary. */
#ifndef VF_IO_MEDIT_H
#define VF_IO_MEDIT_H

#include "runtime/io/reader.h"

bool vf_is_binary_medit(const vf_reader *reader);

#endif
