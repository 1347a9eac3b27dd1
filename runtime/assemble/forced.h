/* A plan that the user forces on all integrals, for tests and benchmarks. */
#ifndef VF_ASSEMBLE_FORCED_H
#define VF_ASSEMBLE_FORCED_H

/* The three in the middle are the ways of the table plan; what that cannot serve stays general. */
typedef enum vf_forced {
  VF_FORCED_NONE,
  VF_FORCED_GEMM,
  VF_FORCED_BTDB,
  VF_FORCED_CLASSICAL,
  VF_FORCED_GENERAL
} vf_forced;

/* Returns 0, and does nothing, unless the name is auto, gemm, btdb, classical or general. */
int vf_force_plan(const char *name);

vf_forced vf_forced_plan(void);
const char *vf_forced_name(vf_forced plan);

#endif
