/* The calls to Gmsh's C API. Its header serves for the types alone: nothing links against it. */
#include "runtime/modules/gmsh.h"

#include "runtime/core/error.h"
#include "runtime/core/memory.h"

#if __has_include(<gmshc.h>)

#include <dlfcn.h>
#include <gmshc.h>
#include <math.h>
#include <string.h>

#define FUNCTIONS(X)                                                                               \
  X(Initialize)                                                                                    \
  X(Clear)                                                                                         \
  X(Free) X(OptionSetNumber) X(LoggerGetLastError) X(ModelAddDiscreteEntity)                       \
      X(ModelGeoAddSurfaceLoop) X(ModelGeoAddVolume) X(ModelGeoSynchronize) X(ModelMeshAddNodes)   \
          X(ModelMeshAddElementsByType) X(ModelMeshEmbed) X(ModelMeshGenerate)                     \
              X(ModelMeshSetSizeCallback) X(ModelMeshGetNodes) X(ModelMeshGetElementsByType)       \
                  X(ModelMeshTetrahedralize)

static struct {
#define MEMBER(name) __typeof__(gmsh##name) *(name);
  FUNCTIONS(MEMBER)
  bool ready;
  int status;
} gmsh;

#define CALL(name, ...) ((void)gmsh.name(__VA_ARGS__, &gmsh.status), check())

/* Version 4.9 gave two functions a further argument. */
#if GMSH_API_VERSION_MAJOR == 4 && GMSH_API_VERSION_MINOR < 9
#define SINCE_4_9(argument)
#else
#define SINCE_4_9(argument) , argument
#endif

enum { TRIANGLE_TYPE = 2, TETRAHEDRON_TYPE = 4 };

static void free_result(void *block) { gmsh.Free(block); }

static _Noreturn void fail(const char *otherwise) {
  char *message = NULL;
  gmsh.LoggerGetLastError(&message, &gmsh.status);
  vf_defer(free_result, message);
  vf_fail("cannot make the tetrahedra: %s%s%s", otherwise,
          message && *message ? "; Gmsh says: " : "", message ? message : "");
}

static void check(void) {
  if (gmsh.status)
    fail("the mesher failed");
}

static void find_function(void *library, const char *name, void *slot) {
  void *address = dlsym(library, name);
  if (!address)
    vf_fail("this Gmsh library is too old: it lacks %s", name);
  memcpy(slot, &address, sizeof address);
}

static void load(void) {
  const vf_string *name =
      vf_string_format("libgmsh.so.%d.%d", GMSH_API_VERSION_MAJOR, GMSH_API_VERSION_MINOR);
  void *library = dlopen(name->text, RTLD_LAZY | RTLD_LOCAL);
  if (!library)
    vf_fail("tetrahedra need Gmsh's library (the package libgmsh-dev): %s", dlerror());
#define FIND(name) find_function(library, "gmsh" #name, &gmsh.name);
  FUNCTIONS(FIND)
  CALL(Initialize, 0, NULL, 0 SINCE_4_9(0));
  CALL(OptionSetNumber, "General.Terminal", 0);
  CALL(OptionSetNumber, "General.AbortOnError", 0);
  CALL(OptionSetNumber, "General.NumThreads", 1);
  CALL(OptionSetNumber, "Mesh.Renumber", 0);
  gmsh.ready = true;
}

static void clear_model(void *unused) {
  (void)unused;
  gmsh.Clear(&gmsh.status);
}

/* Unwinding drops the model. */
static void start_model(void) {
  if (!gmsh.ready)
    load();
  vf_defer(clear_model, NULL);
}

/* The triangles of one label between two compartments, of which the lower may be -1. Patches and
 * compartments have their numbers plus 1 as Gmsh's tags. */
typedef struct patch {
  int label, lower, higher;
  size_t node_count, *nodes;
} patch;

typedef struct model {
  const vf_compartments *compartments;
  const vf_filling *fillings;
  vf_size_function size;
  patch *patches;
  int patch_count;
} model;

static int filled_compartment(const model *self, int face) {
  int compartment = self->compartments->of_face[face];
  return compartment < 0 || self->fillings[compartment].is_hole ? -1 : compartment;
}

/* NULL for a triangle that no tetrahedron will touch. */
static patch *patch_of(model *self, int triangle) {
  int a = filled_compartment(self, 2 * triangle), b = filled_compartment(self, 2 * triangle + 1);
  patch key = {self->compartments->surface->regions[triangle], a < b ? a : b, a < b ? b : a, 0, 0};
  if (key.higher < 0)
    return NULL;
  for (int i = self->patch_count - 1; i >= 0; i--) {
    patch *known = &self->patches[i];
    if (known->label == key.label && known->lower == key.lower && known->higher == key.higher)
      return known;
  }
  self->patches[self->patch_count] = key;
  return &self->patches[self->patch_count++];
}

static void gather_patches(model *self) {
  const vf_mesh *surface = self->compartments->surface;
  self->patches = vf_scratch((size_t)surface->cell_count, sizeof(patch));
  patch **owners = vf_scratch((size_t)surface->cell_count, sizeof(patch *));
  for (int i = 0; i < surface->cell_count; i++) {
    owners[i] = patch_of(self, i);
    if (owners[i])
      owners[i]->node_count += 3;
  }
  for (patch *each = self->patches; each < self->patches + self->patch_count; each++) {
    each->nodes = vf_scratch(each->node_count, sizeof(size_t));
    each->node_count = 0;
  }
  for (int i = 0; i < surface->cell_count; i++)
    for (int k = 0; k < 3 && owners[i]; k++)
      owners[i]->nodes[owners[i]->node_count++] = (size_t)vf_mesh_cell(surface, i)[k] + 1;
}

static void add_surface(const model *self) {
  const vf_mesh *surface = self->compartments->surface;
  size_t count = (size_t)surface->vertex_count, *tags = vf_scratch(count, sizeof *tags);
  for (size_t i = 0; i < count; i++)
    tags[i] = i + 1;
  for (int i = 0; i < self->patch_count; i++)
    CALL(ModelAddDiscreteEntity, 2, i + 1, NULL, 0);
  CALL(ModelMeshAddNodes, 2, 1, tags, count, surface->points, 3 * count, NULL, 0);
  for (int i = 0; i < self->patch_count; i++)
    CALL(ModelMeshAddElementsByType, i + 1, TRIANGLE_TYPE, NULL, 0, self->patches[i].nodes,
         self->patches[i].node_count);
}

static void add_volumes(const model *self) {
  int *walls = vf_scratch((size_t)self->patch_count, sizeof *walls);
  for (int compartment = 0; compartment < self->compartments->count; compartment++) {
    size_t count = 0;
    int tag = compartment + 1;
    for (int i = 0; i < self->patch_count; i++)
      if ((self->patches[i].lower == compartment) != (self->patches[i].higher == compartment))
        walls[count++] = i + 1;
    if (count > 0) {
      CALL(ModelGeoAddSurfaceLoop, walls, count, tag);
      CALL(ModelGeoAddVolume, &tag, 1, tag);
    }
  }
  gmsh.ModelGeoSynchronize(&gmsh.status);
  check();
  for (int tag = 1; tag <= self->patch_count; tag++)
    if (self->patches[tag - 1].lower == self->patches[tag - 1].higher)
      CALL(ModelMeshEmbed, 2, &tag, 1, 3, self->patches[tag - 1].lower + 1);
}

static double size_at(int dim, int tag, double x, double y,
                      double z SINCE_4_9(double proposed __attribute__((unused))), void *context) {
  const model *self = context;
  double size = 1e22; /* Gmsh's infinity */
  if (dim == 3 && tag >= 1 && tag <= self->compartments->count)
    size = fmin(size, self->fillings[tag - 1].size);
  return self->size.at ? fmin(size, self->size.at(self->size.context, (double[]){x, y, z})) : size;
}

/* Adds the new nodes to the surface's vertices. Returns the vertex of each tag. */
static int *take_nodes(vf_parts *parts) {
  size_t *tags, count, coordinate_count, parameter_count, given = parts->vertex_count, most = given;
  double *x, *parameters;
  CALL(ModelMeshGetNodes, &tags, &count, &x, &coordinate_count, &parameters, &parameter_count, -1,
       -1, 0, 0);
  vf_defer(free_result, tags);
  vf_defer(free_result, x);
  vf_defer(free_result, parameters);
  for (size_t i = 0; i < count; i++)
    most = tags[i] > most ? tags[i] : most;
  int *vertices = vf_scratch(most + 1, sizeof *vertices);
  for (size_t i = 0; i < count; i++, x += 3) {
    vertices[tags[i]] = (int)(tags[i] > given ? parts->vertex_count : tags[i] - 1);
    if (tags[i] > given)
      vf_parts_add_vertex(parts, (vf_part_vertex){{x[0], x[1], x[2]}, 0});
  }
  return vertices;
}

static void take_elements(vf_parts *parts, const int *vertices, int dim, int tag, int label) {
  size_t *tags, *nodes, count, node_count;
  CALL(ModelMeshGetElementsByType, dim == 2 ? TRIANGLE_TYPE : TETRAHEDRON_TYPE, &tags, &count,
       &nodes, &node_count, tag, 0, 1);
  vf_defer(free_result, tags);
  vf_defer(free_result, nodes);
  if (count == 0)
    fail("the surface may cross itself");
  for (size_t i = 0; i < count; i++) {
    vf_simplex simplex = {.label = label};
    for (int k = 0; k <= dim; k++)
      simplex.vertices[k] = vertices[*nodes++];
    vf_parts_add_simplex(parts, dim, simplex);
  }
}

vf_parts *vf_gmsh_fill(const vf_compartments *compartments, const vf_filling *fillings,
                       vf_size_function size) {
  long mark = vf_mark();
  model self = {compartments, fillings, size, NULL, 0};
  start_model();
  gather_patches(&self);
  add_surface(&self);
  add_volumes(&self);
  CALL(ModelMeshSetSizeCallback, size_at, &self);
  CALL(ModelMeshGenerate, 3);
  vf_parts *parts = vf_parts_new("tetg");
  vf_parts_add_vertices(parts, compartments->surface);
  const int *vertices = take_nodes(parts);
  for (int i = 0; i < compartments->count; i++)
    if (!fillings[i].is_hole)
      take_elements(parts, vertices, 3, i + 1, fillings[i].region);
  for (int i = 0; i < self.patch_count; i++)
    take_elements(parts, vertices, 2, i + 1, self.patches[i].label);
  return vf_unwind_keeping(mark, parts);
}

void vf_gmsh_tetrahedralise(vf_parts *parts, int region) {
  long mark = vf_mark();
  size_t *nodes, node_count;
  double *points = vf_scratch(parts->vertex_count, 3 * sizeof *points);
  for (size_t i = 0; i < parts->vertex_count; i++)
    memcpy(points + 3 * i, parts->vertices[i].x, 3 * sizeof *points);
  start_model();
  CALL(ModelMeshTetrahedralize, points, 3 * parts->vertex_count, &nodes, &node_count);
  vf_defer(free_result, nodes);
  for (size_t i = 0; i < node_count / 4; i++) {
    vf_simplex simplex = {.label = region};
    for (int k = 0; k < 4; k++)
      simplex.vertices[k] = (int)*nodes++ - 1;
    vf_parts_add_simplex(parts, 3, simplex);
  }
  vf_unwind(mark);
}

#else

static _Noreturn void refuse(void) {
  vf_fail("tetrahedra need Gmsh: install the package libgmsh-dev and build vfc again");
}

vf_parts *vf_gmsh_fill(const vf_compartments *compartments, const vf_filling *fillings,
                       vf_size_function size) {
  (void)compartments, (void)fillings, (void)size;
  refuse();
}

void vf_gmsh_tetrahedralise(vf_parts *parts, int region) {
  (void)parts, (void)region;
  refuse();
}

#endif
