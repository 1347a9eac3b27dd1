/* A compiled function that may move to the optimising tier. Both tiers give the same bits.
 *
 * Generated code includes this header: it must need no system header. */
#ifndef VF_CORE_CODE_H
#define VF_CORE_CODE_H

typedef void vf_code_function(const void *arguments);

typedef struct vf_code {
  vf_code_function *run;
  const char *name; /* of the C function */
  double work;      /* the operations asked of it so far */
  int optimised;
} vf_code;

/* Announces about `operations` floating-point operations, and returns the function to call for
 * them. Call it before the work goes to the threads; inside a task it only returns the function. */
vf_code_function *vf_code_prepare(vf_code *code, double operations);

/* The optimiser returns a faster version of `code`, or NULL to leave it as it is for now. */
void vf_set_optimiser(vf_code_function *(*optimise)(void *context, const vf_code *code),
                      void *context);

/* Says that all code of this process came from an optimising compiler. */
void vf_set_all_optimised(void);

/* "tcc" or "cc". */
const char *vf_code_tier(const vf_code *code);

#endif
