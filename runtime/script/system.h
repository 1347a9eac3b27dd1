/* Clocks, commands, folders and the global switches of FreeFEM. */
#ifndef VF_SCRIPT_SYSTEM_H
#define VF_SCRIPT_SYSTEM_H

#include "runtime/script/value.h"

/* A script may read and set them; they change no result. */
typedef struct vf_switches {
  long no_use_of_wait, no_graphic_window, wait, cpu_time, show_cpu, search_method, lock_orientation;
} vf_switches;
extern vf_switches vf_script_switches;

/* The script's `tgv`: the penalty of a form that names none. */
extern double vf_script_tgv;

/* The processor seconds of all threads; the seconds since 1970. */
double vf_script_clock(void);
double vf_script_time(void);
long vf_script_ltime(void);

/* The bytes that the allocator has handed out, and those that it has from the system. */
long vf_script_storage_used(void);
long vf_script_storage_total(void);

/* Returns the status as system() does. */
long vf_script_exec(const vf_string *command);

vf_string *vf_script_getenv(const vf_string *name);
vf_string *vf_script_getcwd(void);
vf_string *vf_script_basename(const vf_string *path);
vf_string *vf_script_dirname(const vf_string *path);

/* 1 for a folder, 0 for another file and -1 for none. */
long vf_script_isdir(const vf_string *path);

/* These return 0, or -1 if they could not do it. */
long vf_script_setenv(const vf_string *name, const vf_string *value);
long vf_script_unsetenv(const vf_string *name);
long vf_script_stat(const vf_string *path);
long vf_script_mkdir(const vf_string *path);
long vf_script_mkdir_as(const vf_string *path, long mode);
long vf_script_rmdir(const vf_string *path);
long vf_script_chdir(const vf_string *path);
long vf_script_chmod(const vf_string *path, long mode);
long vf_script_unlink(const vf_string *path);
long vf_script_cpfile(const vf_string *source, const vf_string *target);

/* An open folder. An object. Its names end with the empty string. */
typedef struct vf_directory vf_directory;
vf_directory *vf_directory_open(const vf_string *path);
vf_string *vf_directory_next(vf_directory *directory);

#endif
