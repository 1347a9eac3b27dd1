/* The PETSc module, built once for real numbers and once for complex. It uses nothing of the
 * runtime. */
#include "runtime/solve/petsc_module.h"

#include <petscksp.h>
#include <stdio.h>
#include <stdlib.h>

_Static_assert(sizeof(PetscInt) == sizeof(int), "PETSc must have 32-bit indices");

#define DEFAULT_TOLERANCE 1e-8

typedef struct shell {
  vf_petsc_session *session;
  int row_field, column_field;
  Mat entries;
} shell;

struct vf_petsc_session {
  vf_petsc_matrix source;
  MPI_Comm processes;
  PetscOptions options;
  int size; /* on this process */
  bool is_approximate;
  Mat exact, entries;
  KSP solver;
  Vec b, x;
  shell shells[];
};

static char reason[512];

static PetscErrorCode note_error(MPI_Comm processes, int line, const char *function,
                                 const char *file, PetscErrorCode code, PetscErrorType type,
                                 const char *message, void *context) {
  (void)processes, (void)line, (void)function, (void)file, (void)context;
  if (type == PETSC_ERROR_INITIAL)
    snprintf(reason, sizeof reason, "%s", message ? message : "");
  return code;
}

static const char *start(void) {
  if (PetscOptionsSetValue(NULL, "-no_signal_handler", NULL) || PetscInitializeNoArguments() ||
      PetscPushErrorHandler(note_error, NULL))
    return "it cannot start";
  return NULL;
}

static void finish(void) { PetscFinalize(); }

static PetscErrorCode multiply(Mat block, Vec x, Vec y) {
  shell *self;
  const PetscScalar *from;
  PetscScalar *to;
  PetscCall(MatShellGetContext(block, &self));
  const vf_petsc_matrix *source = &self->session->source;
  PetscCall(VecGetArrayRead(x, &from));
  PetscCall(VecGetArray(y, &to));
  bool done = source->apply(source->context, self->row_field, self->column_field, from, to);
  PetscCall(VecRestoreArray(y, &to));
  PetscCall(VecRestoreArrayRead(x, &from));
  PetscCheck(done, PETSC_COMM_SELF, PETSC_ERR_LIB, "a product with a compressed block failed");
  return 0;
}

static PetscErrorCode diagonal(Mat block, Vec values) {
  shell *self;
  PetscCall(MatShellGetContext(block, &self));
  return MatGetDiagonal(self->entries, values);
}

static PetscErrorCode make_block(vf_petsc_session *self, int place, Mat *exact, Mat *entries) {
  int i = place / self->source.field_count, j = place % self->source.field_count;
  int rows = self->source.sizes[i], columns = self->source.sizes[j];
  const vf_petsc_block *block = &self->source.blocks[place];
  PetscCall(MatCreate(self->processes, entries));
  PetscCall(MatSetSizes(*entries, rows, columns, PETSC_DETERMINE, PETSC_DETERMINE));
  PetscCall(MatSetType(*entries, MATAIJ));
  /* Only the call that suits the number of processes does anything. */
  PetscCall(MatSeqAIJSetPreallocationCSR(*entries, block->start, block->index, block->values));
  PetscCall(MatMPIAIJSetPreallocationCSR(*entries, block->start, block->index, block->values));
  if (!block->is_approximate) {
    *exact = *entries;
    return PetscObjectReference((PetscObject)*entries);
  }
  self->is_approximate = true;
  self->shells[place] = (shell){self, i, j, *entries};
  PetscCall(MatCreateShell(self->processes, rows, columns, PETSC_DETERMINE, PETSC_DETERMINE,
                           &self->shells[place], exact));
  PetscCall(MatShellSetOperation(*exact, MATOP_MULT, (void (*)(void))multiply));
  return MatShellSetOperation(*exact, MATOP_GET_DIAGONAL, (void (*)(void))diagonal);
}

/* `blocks` has room for the exact blocks and then for those of entries. */
static PetscErrorCode make_matrices(vf_petsc_session *self, Mat *blocks) {
  int fields = self->source.field_count, count = fields * fields;
  for (int place = 0; place < count; place++)
    PetscCall(make_block(self, place, &blocks[place], &blocks[count + place]));
  if (fields == 1) {
    PetscCall(PetscObjectReference((PetscObject)(self->exact = blocks[0])));
    return PetscObjectReference((PetscObject)(self->entries = blocks[1]));
  }
  PetscCall(MatCreateNest(self->processes, fields, NULL, fields, NULL, blocks, &self->exact));
  return MatCreateNest(self->processes, fields, NULL, fields, NULL, blocks + count, &self->entries);
}

/* Unless the options choose otherwise, the preconditioner is a factorisation by MUMPS. */
static PetscErrorCode choose_preconditioner(vf_petsc_session *self, PC preconditioner) {
  char name[64] = "";
  PetscCall(PetscOptionsGetString(NULL, NULL, "-pc_type", name, sizeof name, NULL));
  bool splits = strcmp(name, PCFIELDSPLIT) == 0;
  if (self->source.field_count > 1 && !splits) {
    Mat whole;
    PetscCall(MatConvert(self->entries, MATAIJ, MAT_INITIAL_MATRIX, &whole));
    PetscCall(KSPSetOperators(self->solver, self->exact, whole));
    PetscCall(MatDestroy(&whole));
  }
  PetscBool is_symmetric = PETSC_FALSE;
  if (!*name && self->source.field_count == 1)
    PetscCall(MatIsSymmetric(self->entries, 0, &is_symmetric));
  if (is_symmetric)
    PetscCall(MatSetOption(self->entries, MAT_SYMMETRIC, PETSC_TRUE));
  PetscCall(PCSetType(preconditioner, *name ? name : is_symmetric ? PCCHOLESKY : PCLU));
#ifdef PETSC_HAVE_MUMPS
  if (!*name || strcmp(name, PCLU) == 0 || strcmp(name, PCCHOLESKY) == 0)
    PetscCall(PCFactorSetMatSolverType(preconditioner, MATSOLVERMUMPS));
#endif
  if (!splits || !self->is_approximate)
    return 0;
  PetscCall(PCFieldSplitSetDiagUseAmat(preconditioner, PETSC_TRUE));
  return PCFieldSplitSetOffDiagUseAmat(preconditioner, PETSC_TRUE);
}

static PetscErrorCode make_solver(vf_petsc_session *self) {
  PC preconditioner;
  PetscBool is_one_step;
  PetscCall(KSPCreate(self->processes, &self->solver));
  PetscCall(KSPSetOperators(self->solver, self->exact, self->entries));
  PetscCall(KSPSetTolerances(self->solver, DEFAULT_TOLERANCE, PETSC_DEFAULT, PETSC_DEFAULT,
                             PETSC_DEFAULT));
  if (self->is_approximate)
    PetscCall(KSPGMRESSetRestart(self->solver, 200));
  PetscCall(KSPGetPC(self->solver, &preconditioner));
  PetscCall(choose_preconditioner(self, preconditioner));
  PetscCall(KSPSetFromOptions(self->solver));
  /* The factors of approximate entries solve nothing by themselves. */
  PetscCall(PetscObjectTypeCompare((PetscObject)self->solver, KSPPREONLY, &is_one_step));
  if (is_one_step && self->is_approximate) {
    PetscCall(KSPSetType(self->solver, KSPFGMRES));
    PetscCall(KSPGMRESSetRestart(self->solver, 200));
  }
  PetscCall(VecCreateMPIWithArray(self->processes, 1, self->size, PETSC_DETERMINE, NULL, &self->b));
  return VecCreateMPIWithArray(self->processes, 1, self->size, PETSC_DETERMINE, NULL, &self->x);
}

static const char *open_session(const vf_petsc_matrix *matrix, const char *options,
                                vf_petsc_session **session) {
  size_t count = (size_t)matrix->field_count * (size_t)matrix->field_count;
  vf_petsc_session *self = *session = calloc(1, sizeof *self + count * sizeof(shell));
  Mat *blocks = self ? calloc(2 * count, sizeof(Mat)) : NULL;
  if (!blocks)
    return "out of memory";
  self->source = *matrix;
  self->processes = matrix->is_alone ? PETSC_COMM_SELF : PETSC_COMM_WORLD;
  for (int field = 0; field < matrix->field_count; field++)
    self->size += matrix->sizes[field];
  bool failed = make_matrices(self, blocks);
  for (size_t k = 0; k < 2 * count; k++)
    MatDestroy(&blocks[k]);
  free(blocks);
  if (failed || PetscOptionsCreate(&self->options) ||
      PetscOptionsInsertString(self->options, options) || PetscOptionsPush(self->options))
    return reason;
  failed = make_solver(self);
  PetscOptionsPop();
  return failed ? reason : NULL;
}

static PetscErrorCode run_solver(vf_petsc_session *self, vf_petsc_outcome *outcome) {
  KSPConvergedReason ending;
  PetscInt unused;
  char **names, **values;
  PetscCall(KSPSolve(self->solver, self->b, self->x));
  PetscCall(KSPGetConvergedReason(self->solver, &ending));
  PetscCall(KSPGetIterationNumber(self->solver, &outcome->iterations));
  PetscCall(KSPGetResidualNorm(self->solver, &outcome->residual));
  outcome->converged = ending > 0;
  outcome->reason = KSPConvergedReasons[ending];
  PetscCall(PetscOptionsLeftGet(self->options, &unused, &names, &values));
  snprintf(outcome->unused_option, sizeof outcome->unused_option, "%s", unused ? names[0] : "");
  return PetscOptionsLeftRestore(self->options, &unused, &names, &values);
}

static const char *solve(vf_petsc_session *self, const void *b, void *x,
                         vf_petsc_outcome *outcome) {
  if (VecPlaceArray(self->b, b) || VecPlaceArray(self->x, x) || PetscOptionsPush(self->options))
    return reason;
  bool failed = run_solver(self, outcome);
  PetscOptionsPop();
  VecResetArray(self->b);
  VecResetArray(self->x);
  return failed ? reason : NULL;
}

static void close_session(vf_petsc_session *self) {
  if (!self)
    return;
  KSPDestroy(&self->solver);
  MatDestroy(&self->exact);
  MatDestroy(&self->entries);
  VecDestroy(&self->b);
  VecDestroy(&self->x);
  PetscOptionsDestroy(&self->options);
  free(self);
}

extern const vf_petsc_module vf_module;
const vf_petsc_module vf_module = {start, finish, open_session, solve, close_session};
