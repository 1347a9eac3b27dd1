/* LAPACK's drivers for dense eigenvalue problems. */
#include "runtime/linalg/spectrum.h"

#include "runtime/core/error.h"
#include "runtime/core/memory.h"
#include "runtime/linalg/openblas.h"
#include "runtime/linalg/scalar.h"

typedef struct workspace {
  int size, stride, room, status;
  void *items;
  double *reals;
} workspace;

static workspace workspace_for(const vf_array *a) {
  long room = VF_LAPACK_BLOCK * (a->n + 1);
  return (workspace){vf_fortran_size(a->n),
                     vf_fortran_stride(a->n),
                     vf_fortran_size(room),
                     0,
                     vf_scratch((size_t)room, sizeof(vf_complex)),
                     vf_scratch((size_t)room, sizeof(double))};
}

static void check(const workspace *work) {
  if (work->status)
    vf_fail("the eigenvalues of the array did not converge");
}

/* The real drivers give a conjugate pair as two columns: the real and the imaginary part. */
static void unpack_pairs(long n, const double *real, const double *imaginary, const double *columns,
                         const vf_spectrum *result) {
  vf_complex *values = result->values->data, *vectors = result->vectors->data;
  for (long j = 0; j < n; j++) {
    values[j] = vf_scalar_make(real[j], imaginary[j]);
    for (long k = j * n; k < (j + 1) * n; k++)
      vectors[k] = imaginary[j] > 0   ? vf_scalar_make(columns[k], columns[k + n])
                   : imaginary[j] < 0 ? conj(vectors[k - n])
                                      : columns[k];
  }
}

static void real_spectrum(vf_array *a, vf_array *b, workspace *w, const vf_spectrum *result) {
  size_t n = (size_t)a->n;
  double *real = vf_scratch(n, sizeof *real), *imaginary = vf_scratch(n, sizeof *imaginary);
  double *columns = vf_scratch(n * n, sizeof *columns);
  if (b)
    vf_openblas_routines()->dggev("N", "V", &w->size, a->data, &w->stride, b->data, &w->stride,
                                  real, imaginary, result->denominators->data, NULL, &w->stride,
                                  columns, &w->stride, w->items, &w->room, &w->status, 1, 1);
  else
    vf_openblas_routines()->dgeev("N", "V", &w->size, a->data, &w->stride, real, imaginary, NULL,
                                  &w->stride, columns, &w->stride, w->items, &w->room, &w->status,
                                  1, 1);
  check(w);
  unpack_pairs(a->n, real, imaginary, columns, result);
}

vf_spectrum vf_general_spectrum(vf_array *a, vf_array *b) {
  vf_spectrum result = {vf_array_new(VF_ITEM_COMPLEX, a->n), vf_array_new(a->item, a->n),
                        vf_array_new_table(VF_ITEM_COMPLEX, a->n, a->n)};
  workspace w = workspace_for(a);
  if (a->item == VF_ITEM_REAL)
    real_spectrum(a, b, &w, &result);
  else if (b)
    vf_openblas_routines()->zggev("N", "V", &w.size, a->data, &w.stride, b->data, &w.stride,
                                  result.values->data, result.denominators->data, NULL, &w.stride,
                                  result.vectors->data, &w.stride, w.items, &w.room, w.reals,
                                  &w.status, 1, 1);
  else
    vf_openblas_routines()->zgeev("N", "V", &w.size, a->data, &w.stride, result.values->data, NULL,
                                  &w.stride, result.vectors->data, &w.stride, w.items, &w.room,
                                  w.reals, &w.status, 1, 1);
  check(&w);
  return result;
}

vf_spectrum vf_hermitian_spectrum(vf_array *a, vf_array *b) {
  const vf_openblas *lapack = vf_openblas_routines();
  vf_spectrum result = {vf_array_new(VF_ITEM_REAL, a->n), NULL, a};
  double *values = result.values->data;
  workspace w = workspace_for(a);
  if (a->item == VF_ITEM_REAL && b)
    lapack->dsygv(VF_SIZE(1), "V", "U", &w.size, a->data, &w.stride, b->data, &w.stride, values,
                  w.items, &w.room, &w.status, 1, 1);
  else if (a->item == VF_ITEM_REAL)
    lapack->dsyev("V", "U", &w.size, a->data, &w.stride, values, w.items, &w.room, &w.status, 1, 1);
  else if (b)
    lapack->zhegv(VF_SIZE(1), "V", "U", &w.size, a->data, &w.stride, b->data, &w.stride, values,
                  w.items, &w.room, w.reals, &w.status, 1, 1);
  else
    lapack->zheev("V", "U", &w.size, a->data, &w.stride, values, w.items, &w.room, w.reals,
                  &w.status, 1, 1);
  if (w.status > w.size)
    vf_fail("the second array is not positive definite");
  check(&w);
  return result;
}
