/* Gmsh's C API, loaded on first use. Its header serves for the types alone: nothing links against
 * it. Without that header, VF_HAS_GMSH is 0. */
#ifndef VF_MODULES_GMSH_LIBRARY_H
#define VF_MODULES_GMSH_LIBRARY_H

#include "runtime/core/object.h"

#if __has_include(<gmshc.h>)
#define VF_HAS_GMSH 1

#include <gmshc.h>

/* clang-format off */
#define VF_GMSH_FUNCTIONS(X)                                                                       \
  X(Initialize) X(Finalize) X(Open) X(Write) X(Free) X(OptionSetNumber) X(OptionGetNumber)         \
  X(LoggerGetLastError) X(ModelAddDiscreteEntity) X(ModelGeoAddSurfaceLoop) X(ModelGeoAddVolume)   \
  X(ModelGeoSynchronize) X(ModelMeshAddNodes) X(ModelMeshAddElementsByType) X(ModelMeshEmbed)      \
  X(ModelMeshGenerate) X(ModelMeshOptimize) X(ModelMeshSetSize) X(ModelMeshSetSizeCallback)        \
  X(ModelMeshGetNodes) X(ModelMeshGetElementsByType) X(ModelMeshTetrahedralize)
/* clang-format on */

typedef struct vf_gmsh_library {
#define VF_GMSH_MEMBER(name) __typeof__(gmsh##name) *(name);
  VF_GMSH_FUNCTIONS(VF_GMSH_MEMBER)
  int status; /* of the last call */
} vf_gmsh_library;

extern vf_gmsh_library vf_gmsh;

#define VF_GMSH(name, ...) (vf_gmsh.name(__VA_ARGS__, &vf_gmsh.status), vf_gmsh_check())

/* Version 4.9 gave two functions a further argument. */
#if GMSH_API_VERSION_MAJOR == 4 && GMSH_API_VERSION_MINOR < 9
#define VF_SINCE_GMSH_4_9(argument)
#else
#define VF_SINCE_GMSH_4_9(argument) , argument
#endif

/* Starts Gmsh afresh, quiet and on one thread; unwinding ends it. Failures then begin with
 * "cannot `task`", which must last as long. */
void vf_gmsh_start(const char *task);

/* Fails if the last call did. */
void vf_gmsh_check(void);

/* What Gmsh last complained of, or "". The cleanup stack owns it. */
const char *vf_gmsh_complaint(void);

/* Adds Gmsh's complaint to the cause. */
VF_NORETURN void vf_gmsh_fail(const char *cause);

/* Unwinding frees a block that Gmsh has returned. */
void vf_gmsh_defer_free(void *block);

#else
#define VF_HAS_GMSH 0

VF_NORETURN void vf_gmsh_refuse(void);

#endif

#endif
