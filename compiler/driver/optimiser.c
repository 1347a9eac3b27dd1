/* Deciding when a kernel is worth compiling, and loading it.
 *
 * A kernel is compiled once the work asked of it would take as long under libtcc as compiling does.
 * Whatever the script goes on to do, that is within a factor of two of the best choice. The tiers
 * give the same bits, so the choice shows only in the time. */
#include "compiler/driver/optimiser.h"

#include "compiler/driver/cache.h"
#include "compiler/driver/cc.h"
#include "compiler/driver/unit.h"
#include "runtime/core/code.h"
#include "runtime/core/profile.h"
#include "runtime/core/threads.h"

#include <dlfcn.h>
#include <string.h>
#include <unistd.h>

static const double seconds_per_operation = 1e-9; /* under libtcc, on one thread */
static const double seconds_to_load = 4e-4;
static const double seconds_to_start_compiler = 0.04;
static const double seconds_to_compile_byte = 1e-5;

typedef enum stage { UNTRIED, NOT_CACHED, SETTLED } stage;

typedef struct kernel {
  const vf_code *code;
  const vfc_kernel_text *source;
  double seconds_to_compile;
  stage stage;
} kernel;

struct vfc_optimiser {
  const vfc_output *output;
  vfl_context *context;
  bool started;
  const char *compiler;
  vfc_hash identity;
  vfc_cache cache;
  int kernel_count;
  kernel *kernels;
};

vfc_optimiser *vfc_optimiser_new(const vfc_output *output) {
  vfc_optimiser *optimiser = VFL_NEW(output->context, vfc_optimiser);
  *optimiser = (vfc_optimiser){.output = output, .context = output->context};
  return optimiser;
}

static bool has_compiler(vfc_optimiser *optimiser) {
  if (!optimiser->started) {
    optimiser->started = true;
    optimiser->compiler = vfc_cc_find(optimiser->context);
    if (optimiser->compiler) {
      optimiser->identity = vfc_cc_identity(optimiser->compiler);
      vfc_hash_add_text(&optimiser->identity, vfc_unit(optimiser->context, ""));
      optimiser->cache = vfc_cache_open(optimiser->context);
    }
  }
  return optimiser->compiler != NULL;
}

static vfc_hash key_of(const vfc_optimiser *optimiser, const char *text) {
  vfc_hash key = optimiser->identity;
  vfc_hash_add_text(&key, text);
  return key;
}

/* A module stays loaded until the process ends. */
static void *load(const char *path, const char *name) {
  void *module = path ? dlopen(path, RTLD_NOW | RTLD_LOCAL) : NULL;
  if (path && !module && vfc_debugging())
    fprintf(stderr, "%s\n", dlerror());
  return module ? dlsym(module, name) : NULL;
}

static void *load_cached(vfc_optimiser *optimiser, const char *text, const char *name) {
  if (!has_compiler(optimiser))
    return NULL;
  double start = vf_seconds();
  void *symbol = load(vfc_cache_find(&optimiser->cache, key_of(optimiser, text)), name);
  vf_profile_phase("cache", start);
  return symbol;
}

static void *compile(vfc_optimiser *optimiser, const char *text, const char *name) {
  const char *file = has_compiler(optimiser) ? vfc_cache_new_file(&optimiser->cache) : NULL;
  if (!file)
    return NULL;
  double start = vf_seconds();
  const char *unit = vfc_unit(optimiser->context, text);
  bool built = vfc_cc_build_module(optimiser->context, optimiser->compiler, unit, file);
  void *symbol = built ? load(file, name) : NULL;
  if (symbol)
    vfc_cache_keep(&optimiser->cache, key_of(optimiser, text), file);
  else
    unlink(file);
  vf_profile_phase("cc", start);
  return symbol;
}

const void *vfc_optimiser_load_program(vfc_optimiser *optimiser) {
  const char *text = optimiser->output->program;
  void *program = load_cached(optimiser, text, "vf_script");
  return program ? program : compile(optimiser, text, "vf_script");
}

static kernel *kernel_for(vfc_optimiser *optimiser, const vf_code *code) {
  for (int i = 0; i < optimiser->kernel_count; i++)
    if (optimiser->kernels[i].code == code)
      return &optimiser->kernels[i];
  kernel added = {.code = code, .stage = SETTLED};
  for (int i = 0; !added.source && i < optimiser->output->kernel_count; i++) {
    const vfc_kernel_text *source = &optimiser->output->kernels[i];
    if (strcmp(source->name, code->name) == 0) {
      double bytes = (double)strlen(source->text);
      added = (kernel){code, source, seconds_to_start_compiler + bytes * seconds_to_compile_byte,
                       UNTRIED};
    }
  }
  VFL_APPEND(optimiser->context, optimiser->kernels, optimiser->kernel_count, added);
  return &optimiser->kernels[optimiser->kernel_count - 1];
}

typedef struct request {
  vfc_optimiser *optimiser;
  const vf_code *code;
  double seconds;
  union {
    void *symbol;
    vf_code_function *function;
  } result;
} request;

static void serve(void *argument) {
  request *asked = argument;
  kernel *found = kernel_for(asked->optimiser, asked->code);
  if (found->stage == UNTRIED) {
    found->stage = NOT_CACHED;
    asked->result.symbol = load_cached(asked->optimiser, found->source->text, found->source->name);
  }
  if (!asked->result.symbol && found->stage == NOT_CACHED &&
      asked->seconds >= found->seconds_to_compile) {
    found->stage = SETTLED;
    asked->result.symbol = compile(asked->optimiser, found->source->text, found->source->name);
  }
}

static vf_code_function *optimise(void *context, const vf_code *code) {
  request asked = {context, code, code->work * seconds_per_operation / vf_thread_count(), {NULL}};
  if (asked.seconds >= seconds_to_load)
    vfl_try(asked.optimiser->context, serve, &asked);
  return asked.result.function;
}

void vfc_optimiser_install(vfc_optimiser *optimiser) { vf_set_optimiser(optimise, optimiser); }
