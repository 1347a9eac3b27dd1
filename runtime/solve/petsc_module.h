/* The table of a PETSc module. There is one for real numbers and one for complex. */
#ifndef VF_SOLVE_PETSC_MODULE_H
#define VF_SOLVE_PETSC_MODULE_H

#include <stdbool.h>

/* This process's rows of one block. Columns count through the block's field, process by process. */
typedef struct vf_petsc_block {
  const int *start, *index;
  const void *values;
  bool is_approximate; /* the entries serve the preconditioner only, and `apply` gives products */
} vf_petsc_block;

/* A vector is this process's part of each field in turn. The module copies what it keeps. */
typedef struct vf_petsc_matrix {
  bool is_alone; /* the whole matrix is on this process */
  int field_count;
  const int *sizes;             /* [field], on this process */
  const vf_petsc_block *blocks; /* [row field][column field] */
  /* y = (the block) x, on this process's parts of two fields. Returns false if it failed. */
  bool (*apply)(void *context, int row_field, int column_field, const void *x, void *y);
  void *context;
} vf_petsc_matrix;

typedef struct vf_petsc_outcome {
  bool converged;
  int iterations;
  double residual;
  const char *reason;
  char unused_option[128]; /* the first of them, or "" */
} vf_petsc_outcome;

typedef struct vf_petsc_session vf_petsc_session;

/* Functions that can fail return the reason, or NULL. */
typedef struct vf_petsc_module {
  const char *(*start)(void);
  void (*finish)(void);
  /* `*session` must be closed even after a failure. */
  const char *(*open)(const vf_petsc_matrix *matrix, const char *options,
                      vf_petsc_session **session);
  const char *(*solve)(vf_petsc_session *session, const void *b, void *x,
                       vf_petsc_outcome *outcome);
  void (*close)(vf_petsc_session *session);
} vf_petsc_module;

#endif
