/* The names are a list that never changes, so meshes can share it. */
#include "runtime/mesh/names.h"

#include "runtime/core/error.h"
#include "runtime/core/string.h"

#include <string.h>

typedef struct named_number {
  int dim, number;
  const vf_string *name; /* retained */
} named_number;

struct vf_mesh_names {
  vf_object object;
  int count;
  named_number items[];
};

static void destroy(void *self) {
  const struct vf_mesh_names *names = self;
  for (int i = 0; i < names->count; i++)
    vf_release(names->items[i].name);
}

static void append(struct vf_mesh_names *names, const named_number *items, int count) {
  for (int i = 0; i < count; i++) {
    names->items[names->count++] = items[i];
    vf_retain(items[i].name);
  }
}

static void add_names(vf_mesh *mesh, const named_number *items, int count) {
  long mark = vf_mark();
  int old_count = mesh->names ? mesh->names->count : 0;
  struct vf_mesh_names *names =
      vf_object_new(sizeof *names + (old_count + count) * sizeof *items, destroy);
  if (mesh->names)
    append(names, mesh->names->items, old_count);
  append(names, items, count);
  vf_store(&mesh->names, names);
  vf_unwind(mark);
}

void vf_mesh_add_name(vf_mesh *mesh, int dim, int number, const char *name) {
  add_names(mesh, &(named_number){dim, number, vf_string_from(name)}, 1);
}

void vf_mesh_inherit_names(vf_mesh *mesh, const vf_mesh *source) {
  if (!mesh->names)
    vf_store(&mesh->names, source->names);
  else if (source->names && source->names != mesh->names)
    add_names(mesh, source->names->items, source->names->count);
}

int vf_mesh_named(const vf_mesh *mesh, int dim, const char *name) {
  int count = mesh->names ? mesh->names->count : 0;
  for (int i = 0; i < count; i++)
    if (mesh->names->items[i].dim == dim &&
        strcmp(vf_string_text(mesh->names->items[i].name), name) == 0)
      return mesh->names->items[i].number;
  const vf_string *known = NULL;
  for (int i = 0; i < count && vf_string_length(known) < 300; i++)
    if (mesh->names->items[i].dim == dim)
      known = vf_string_format("%s%s\"%s\"", vf_string_text(known), known ? ", " : "; it has ",
                               vf_string_text(mesh->names->items[i].name));
  vf_fail("the mesh has no %s called \"%s\"%s", dim == mesh->dim ? "region" : "boundary", name,
          vf_string_text(known));
}
