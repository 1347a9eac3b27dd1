/* The script's streams. */
#ifndef VF_SCRIPT_STREAMS_H
#define VF_SCRIPT_STREAMS_H

#include "runtime/script/value.h"

#endif
