/* Replacing a file in one step. */
#include "runtime/io/writer.h"

#include "runtime/core/error.h"
#include "runtime/core/processes.h"
#include "runtime/core/string.h"
#include "runtime/io/number.h"

#include <errno.h>
#include <limits.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { BUFFER_SIZE = 1 << 16, SINGLE_DIGITS = 9, MOST_DRAFT_NAMES = 100 };

struct vf_writer {
  vf_object object;
  vf_string *name;   /* as the script gave it */
  vf_string *target; /* with its links followed */
  vf_string *draft;  /* NULL when writing in place, and after the commit */
  FILE *file;
  long position;
  vf_number_format format;
  bool inside_record;
  char buffer[BUFFER_SIZE];
};

static void destroy_writer(void *object) {
  vf_writer *self = object;
  if (self->file)
    fclose(self->file);
  if (self->draft)
    unlink(self->draft->text);
  vf_release(self->name);
  vf_release(self->target);
  vf_release(self->draft);
}

static void check(const vf_writer *self, bool succeeded) {
  if (!succeeded)
    vf_fail("cannot write \"%s\": %s", self->name->text, strerror(errno));
}

static void open_draft(vf_writer *self) {
  const char *target = self->target->text, *slash = strrchr(target, '/');
  for (int attempt = 0; attempt < MOST_DRAFT_NAMES; attempt++) {
    vf_string *draft = vf_string_format("%.*s.vfc-%ld-%d", slash ? (int)(slash + 1 - target) : 0,
                                        target, (long)getpid(), attempt);
    self->file = fopen(draft->text, "wxe");
    if (self->file)
      self->draft = vf_retain(draft);
    if (self->file || errno != EEXIST)
      return;
  }
}

const char *vf_output_path(const char *path) { return vf_process_is_silent() ? "/dev/null" : path; }

vf_writer *vf_writer_open(const char *path) {
  /* No process may still be reading the file. */
  if (vf_processes_in_step())
    vf_processes_wait();
  path = vf_output_path(path);
  vf_writer *self = vf_object_new(sizeof *self, destroy_writer);
  char resolved[PATH_MAX];
  struct stat status;
  bool exists = stat(path, &status) == 0;
  self->name = vf_retain(vf_string_from(path));
  self->target = vf_retain(vf_string_from(realpath(path, resolved) ? resolved : path));
  check(self, !exists || access(path, W_OK) == 0);
  if (exists && !S_ISREG(status.st_mode))
    self->file = fopen(path, "we"); /* a pipe or a device cannot be replaced */
  else
    open_draft(self);
  check(self, self->file != NULL);
  if (exists && self->draft)
    fchmod(fileno(self->file), status.st_mode & 0777);
  setvbuf(self->file, self->buffer, _IOFBF, sizeof self->buffer);
  return self;
}

void vf_writer_commit(vf_writer *writer) {
  FILE *file = writer->file;
  writer->file = NULL;
  check(writer, fclose(file) == 0);
  check(writer, !writer->draft || rename(writer->draft->text, writer->target->text) == 0);
  vf_store(&writer->draft, NULL);
}

void vf_writer_bytes(vf_writer *writer, const void *bytes, size_t size) {
  check(writer, fwrite_unlocked(bytes, 1, size, writer->file) == size);
  writer->position += (long)size;
}

void vf_writer_print(vf_writer *writer, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  int length = vfprintf(writer->file, format, arguments);
  va_end(arguments);
  check(writer, length >= 0);
  writer->position += length;
  writer->inside_record = false;
}

long vf_writer_position(const vf_writer *writer) { return writer->position; }

void vf_writer_set_format(vf_writer *writer, vf_number_format format) { writer->format = format; }

static void write_raw(vf_writer *self, uint64_t bits, size_t size) {
  unsigned char bytes[sizeof bits];
  for (size_t i = 0; i < size; i++)
    bytes[self->format.big_endian ? size - 1 - i : i] = (unsigned char)(bits >> 8 * i);
  vf_writer_bytes(self, bytes, size);
}

/* The number starts at text[1]. */
static void write_word(vf_writer *self, char *text, int length) {
  text[0] = ' ';
  vf_writer_bytes(self, text + !self->inside_record, (size_t)length + self->inside_record);
  self->inside_record = true;
}

void vf_writer_int(vf_writer *writer, long value) {
  char text[1 + VF_NUMBER_SIZE];
  if (writer->format.raw)
    write_raw(writer, (uint64_t)value, sizeof(int32_t));
  else
    write_word(writer, text, vf_format_int(text + 1, value));
}

void vf_writer_real(vf_writer *writer, double value) {
  char text[1 + VF_NUMBER_SIZE];
  union {
    float value;
    uint32_t bits;
  } narrow = {(float)value};
  union {
    double value;
    uint64_t bits;
  } full = {value};
  if (writer->format.raw && writer->format.single)
    write_raw(writer, narrow.bits, sizeof narrow);
  else if (writer->format.raw)
    write_raw(writer, full.bits, sizeof full);
  else if (writer->format.single)
    write_word(writer, text, vf_format_real(text + 1, narrow.value, VF_GENERAL, SINGLE_DIGITS));
  else
    write_word(writer, text, vf_format_exact(text + 1, value));
}

void vf_writer_reals(vf_writer *writer, const double *values, long count) {
  for (long i = 0; i < count; i++)
    vf_writer_real(writer, values[i]);
}

void vf_writer_end_record(vf_writer *writer) {
  if (!writer->format.raw)
    vf_writer_bytes(writer, "\n", 1);
  writer->inside_record = false;
}
