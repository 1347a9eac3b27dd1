/* Fields: expressions of the point, compiled to kernels over batches of points.
 *
 * The runtime fills a kernel's inputs (coordinates, normals, FE functions, ...), and the kernel
 * does the arithmetic. So a field's kernel depends on no mesh, element or rule.
 *
 * Generated code includes this header: it must need no system header. */
#ifndef VF_SPACE_FIELD_H
#define VF_SPACE_FIELD_H

#include "runtime/core/code.h"
#include "runtime/core/object.h"
#include "runtime/element/input.h"

#define VF_LANES 32

typedef struct vf_mesh vf_mesh;
typedef struct vf_function vf_function;

/* What a field's code receives. */
typedef struct vf_kernel_arguments {
  int point_count;
  const double *uniforms;
  const double *inputs; /* [input][point][lane] */
  double *outputs;      /* [output][point][lane] */
} vf_kernel_arguments;

/* Script code that gives one value at vf_here. `captured` points to the variables that it uses. */
typedef vf_complex vf_point_callback(void **captured);

/* The static part of a field; the compiler writes one for each expression. */
typedef struct vf_kernel {
  vf_code code;
  const char *where; /* "file:line" */
  int operations;    /* for each point */
  int value_count;
  int is_complex; /* then value k is outputs 2k and 2k + 1, else output k */
  int uniform_count, function_count, callback_count, child_count;
  int input_count;
  const vf_input *inputs;
  void *term; /* of an integrand: its vf_term or vf_pair_term; else NULL */
} vf_kernel;

typedef struct vf_field_callback {
  vf_point_callback *call;
  void **captured; /* owned */
} vf_field_callback;

/* A kernel bound to the script's values. */
typedef struct vf_field {
  vf_object object;
  vf_kernel *kernel;
  double *uniforms;
  vf_function **functions; /* retained */
  vf_field_callback *callbacks;
  struct vf_field **children; /* retained */
} vf_field;

/* The caller then sets the uniforms, vf_stores the functions and children, and binds callbacks. */
vf_field *vf_field_new(vf_kernel *kernel);
void vf_field_bind_callback(vf_field *field, int slot, vf_point_callback *call, int count,
                            void *const *captured);

/* Up to VF_LANES places, each with `point_count` points. All arrays are borrowed. */
typedef struct vf_batch {
  const vf_mesh *mesh; /* NULL for points that are known by their coordinates alone */
  int count;           /* lanes in use; evaluation fills the others with harmless values */
  const int *cells;    /* [count] */
  const int *facets;   /* [count]: the local facet that holds the points; NULL inside cells */
  const int *labels;   /* [count], or NULL for 0 */
  int point_count;
  const double *reference; /* [point][3], the same in every lane; or NULL, and then one point: */
  const double *scattered; /* [count][3]: reference coordinates, or x, y, z if there is no mesh */
  const double *normals;   /* [count][3]: replaces N, as on a level set; or NULL */
} vf_batch;

/* The current point of script code: what x, y, N, label, ... mean there. */
typedef struct vf_point {
  double x[3], normal[3];
  long label, region;
  const vf_mesh *mesh; /* with `cell` and `reference`, valid only while x equals `mapped` */
  int cell, facet;     /* facet is -1 inside a cell */
  int outside;
  double reference[3], mapped[3];
} vf_point;

/* Only the script's thread uses it. */
extern vf_point vf_here;

/* An input that needs no field (the kinds before VF_INPUT_FUNCTION), at vf_here. */
double vf_here_input(vf_input_kind kind, int component);

/* A value of a function or a field at vf_here. */
vf_complex vf_here_function(const vf_function *function, int component, vf_derivative derivative);
vf_complex vf_here_field(const vf_field *field, int value);

#endif
