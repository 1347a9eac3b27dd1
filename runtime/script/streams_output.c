/* The script's output streams, with the formats of C++.
 *
 * A system call for each line would cost far more than formatting it. So the end of a line flushes
 * only while lines come slowly, and everything is flushed before anyone could look at a file. */
#include "runtime/core/error.h"
#include "runtime/core/processes.h"
#include "runtime/core/profile.h"
#include "runtime/io/number.h"
#include "runtime/io/writer.h"
#include "runtime/script/streams.h"

#include <complex.h>
#include <errno.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

enum {
  DEFAULT_PRECISION = 6,
  ARRAY_PRECISION = 10,
  ITEM_WIDTH = 3,
  ITEMS_ON_A_LINE = 5,
  MOST_WIDTH = 1 << 20,
  FLUSHES_IN_A_BURST = 200,
  FLUSHES_IN_A_SECOND = 2000,
  FILE_BUFFER = 1 << 15
};

struct vf_ostream {
  vf_object object;
  FILE *file;
  vf_string *path; /* NULL for a standard stream */
  struct stat status;
  vf_ostream *next; /* among the open files */
  bool shared;      /* with another stream, so that the order of lines matters */
  double flush_due; /* when the flushes so far would have been spread out enough */
  vf_notation notation;
  int precision, width;
  bool shows_plus;
  char buffer[];
};

static vf_ostream *open_files;
static char unreported_failure[1024];

static void note_failure(const vf_ostream *out) {
  if (!unreported_failure[0])
    snprintf(unreported_failure, sizeof unreported_failure, "cannot write to \"%s\": %s",
             out->path             ? out->path->text
             : out->file == stdout ? "cout"
                                   : "cerr",
             strerror(errno));
}

static void raise_failure(void) {
  if (!unreported_failure[0])
    return;
  char message[sizeof unreported_failure];
  memcpy(message, unreported_failure, sizeof message);
  unreported_failure[0] = 0;
  vf_fail("%s", message);
}

static void check(const vf_ostream *out, bool succeeded) {
  if (!succeeded)
    note_failure(out);
  raise_failure();
}

static vf_ostream *standard_stream(vf_ostream *out, FILE *file) {
  if (!out->file && vf_process_is_silent() && !(file = fopen(vf_output_path(NULL), "we")))
    vf_fail("cannot open the null device: %s", strerror(errno));
  if (!out->file)
    *out = (vf_ostream){.object.references = 1, .file = file, .precision = DEFAULT_PRECISION};
  return out;
}

vf_ostream *vf_cout(void) {
  static vf_ostream out;
  return standard_stream(&out, stdout);
}

vf_ostream *vf_cerr(void) {
  static vf_ostream out;
  return standard_stream(&out, stderr);
}

vf_string *vf_endl(void) {
  static vf_string *endl;
  if (!endl)
    endl = vf_retain(vf_string_from("\n"));
  return endl;
}

void vf_streams_flush(void) {
  if (fflush(stdout) != 0)
    note_failure(vf_cout());
  for (vf_ostream *out = open_files; out; out = out->next)
    if (fflush(out->file) != 0)
      note_failure(out);
}

void vf_streams_check(void) {
  vf_streams_flush();
  raise_failure();
}

void vf_streams_finish(void) {
  vf_streams_check();
  if (vf_processes_in_step())
    vf_processes_wait();
}

const char *vf_flushed_path(const vf_string *path) {
  vf_streams_finish();
  return vf_string_text(path);
}

vf_handle vf_stream_setting(long number) { return (vf_handle){.index = number}; }

vf_handle vf_stream_modes(vf_handle a, vf_handle b) { return vf_stream_setting(a.index | b.index); }

static void close_file(void *object) {
  vf_ostream *self = object;
  for (vf_ostream **link = &open_files; *link; link = &(*link)->next)
    if (*link == self) {
      *link = self->next;
      break;
    }
  if (self->file && fclose(self->file) != 0)
    note_failure(self);
  vf_release(self->path);
}

vf_ostream *vf_ostream_open_as(const vf_string *path, vf_handle mode) {
  vf_streams_finish();
  vf_ostream *self = vf_object_new(sizeof *self + FILE_BUFFER, close_file);
  self->path = vf_retain(path);
  self->precision = DEFAULT_PRECISION;
  self->file =
      fopen(vf_output_path(vf_string_text(path)), mode.index & VF_MODE_APPEND ? "ae" : "we");
  if (!self->file || fstat(fileno(self->file), &self->status) != 0)
    vf_fail("cannot open \"%s\" for writing: %s", vf_string_text(path), strerror(errno));
  setvbuf(self->file, self->buffer, _IOFBF, FILE_BUFFER);
  self->shared = !S_ISREG(self->status.st_mode);
  for (vf_ostream *other = open_files; other; other = other->next)
    if (other->status.st_dev == self->status.st_dev && other->status.st_ino == self->status.st_ino)
      other->shared = self->shared = true;
  self->next = open_files;
  open_files = self;
  return self;
}

vf_ostream *vf_ostream_open(const vf_string *path) {
  return vf_ostream_open_as(path, vf_stream_setting(0));
}

vf_ostream *vf_ostream_of_file(vf_ostream *file) {
  if (!file)
    vf_fail("this ofstream has no file");
  return file;
}

vf_ostream *vf_ostream_flush(vf_ostream *out) {
  check(out, fflush(out->file) == 0);
  return out;
}

static void end_line(vf_ostream *out) {
  double now = vf_seconds();
  if (out->shared || out->flush_due < now + (double)FLUSHES_IN_A_BURST / FLUSHES_IN_A_SECOND) {
    out->flush_due = fmax(out->flush_due, now) + 1.0 / FLUSHES_IN_A_SECOND;
    vf_ostream_flush(out);
  }
}

static vf_ostream *put_bytes(vf_ostream *out, const void *bytes, size_t size) {
  if (out->file == stderr)
    vf_ostream_flush(vf_cout());
  if (fwrite_unlocked(bytes, 1, size, out->file) != size)
    check(out, false);
  return out;
}

/* One value, padded to the width, which holds for that value only. */
static vf_ostream *put_value(vf_ostream *out, const char *text, long length) {
  for (; out->width > length; out->width--)
    put_bytes(out, " ", 1);
  out->width = 0;
  return put_bytes(out, text, (size_t)length);
}

static vf_ostream *put_text(vf_ostream *out, const char *text, long length) {
  put_value(out, text, length);
  if (length > 0 && text[length - 1] == '\n')
    end_line(out);
  return out;
}

vf_ostream *vf_print_text(vf_ostream *out, const char *text) {
  return put_text(out, text, (long)strlen(text));
}

vf_ostream *vf_print_string(vf_ostream *out, const vf_string *string) {
  return put_text(out, vf_string_text(string), vf_string_length(string));
}

vf_ostream *vf_print_int(vf_ostream *out, long value) {
  char text[VF_NUMBER_SIZE];
  int plus = out->shows_plus && value >= 0;
  text[0] = '+';
  return put_value(out, text, plus + vf_format_int(text + plus, value));
}

static int format_real(const vf_ostream *out, char *text, double value) {
  int plus = out->shows_plus && !signbit(value);
  text[0] = '+';
  return plus + vf_format_real(text + plus, value, out->notation, out->precision);
}

vf_ostream *vf_print_real(vf_ostream *out, double value) {
  char text[VF_NUMBER_SIZE + 1];
  return put_value(out, text, format_real(out, text, value));
}

vf_ostream *vf_print_complex(vf_ostream *out, vf_complex value) {
  char text[2 * VF_NUMBER_SIZE + 5];
  text[0] = '(';
  int length = 1 + format_real(out, text + 1, creal(value));
  text[length++] = ',';
  length += format_real(out, text + length, cimag(value));
  text[length++] = ')';
  return put_value(out, text, length);
}

vf_ostream *vf_ostream_set_width(vf_ostream *out, long width) {
  if (width > MOST_WIDTH)
    vf_fail("the width %ld is above the limit of %d", width, MOST_WIDTH);
  out->width = width > 0 ? (int)width : 0;
  return out;
}

vf_ostream *vf_print_width(vf_ostream *out, vf_handle width) {
  return vf_ostream_set_width(out, width.index);
}

typedef vf_ostream *object_printer(vf_ostream *out, const void *object);

static vf_ostream *print_inner_string(vf_ostream *out, const void *string) {
  return vf_print_string(out, string);
}

static vf_ostream *print_inner_array(vf_ostream *out, const void *array) {
  return vf_print_array(out, array ? array : vf_array_new(VF_ITEM_REAL, 0));
}

static void print_item(vf_ostream *out, const vf_array *array, long at, object_printer *print) {
  out->width = ITEM_WIDTH;
  switch (array->item) {
  case VF_ITEM_INT: vf_print_int(out, ((const long *)array->data)[at]); break;
  case VF_ITEM_REAL: vf_print_real(out, ((const double *)array->data)[at]); break;
  case VF_ITEM_COMPLEX: vf_print_complex(out, ((const vf_complex *)array->data)[at]); break;
  case VF_ITEM_OBJECT: print(out, ((void *const *)array->data)[at]); break;
  }
}

static vf_ostream *print_items(vf_ostream *out, const vf_array *array, object_printer *print) {
  int precision = out->precision;
  out->precision = precision > ARRAY_PRECISION ? precision : ARRAY_PRECISION;
  vf_print_int(out, array->n);
  if (array->rank == 2)
    vf_print_int(vf_print_text(out, " "), array->m);
  vf_print_text(out, "\t\n\t");
  for (long i = 0; i < array->n; i++) {
    for (long j = 0; j < array->m; j++) {
      if (array->rank == 2)
        vf_print_text(out, " ");
      print_item(out, array, i * array->step + j * array->column_step, print);
    }
    vf_print_text(out, array->rank == 2 || (i + 1) % ITEMS_ON_A_LINE == 0 ? "\n\t" : "\t");
  }
  out->precision = precision;
  return out;
}

vf_ostream *vf_print_array(vf_ostream *out, const vf_array *array) {
  return print_items(out, array, print_inner_string);
}

vf_ostream *vf_print_arrays(vf_ostream *out, const vf_array *arrays) {
  return print_items(out, arrays, print_inner_array);
}

long vf_ostream_precision(vf_ostream *out) { return out->precision; }

long vf_ostream_set_precision(vf_ostream *out, long precision) {
  long before = out->precision;
  if (precision > VF_MOST_PRECISION)
    vf_fail("the precision %ld is above the limit of %d", precision, VF_MOST_PRECISION);
  out->precision = precision < 0 ? DEFAULT_PRECISION : (int)precision;
  return before;
}

vf_ostream *vf_ostream_scientific(vf_ostream *out) {
  out->notation = VF_SCIENTIFIC;
  return out;
}

vf_ostream *vf_ostream_fixed(vf_ostream *out) {
  out->notation = VF_FIXED;
  return out;
}

vf_ostream *vf_ostream_default(vf_ostream *out) {
  out->notation = VF_GENERAL;
  return vf_ostream_noshowpos(out);
}

vf_ostream *vf_ostream_showpos(vf_ostream *out) {
  out->shows_plus = true;
  return out;
}

vf_ostream *vf_ostream_noshowpos(vf_ostream *out) {
  out->shows_plus = false;
  return out;
}

long vf_ostream_tell(vf_ostream *out) { return ftell(out->file); }

long vf_ostream_seek(vf_ostream *out, long position) {
  if (fseek(vf_ostream_flush(out)->file, position, SEEK_SET) != 0)
    vf_fail("cannot move to the position %ld of this stream: %s", position, strerror(errno));
  return position;
}

vf_ostream *vf_write_int(vf_ostream *out, long value) {
  return put_bytes(out, &value, sizeof value);
}

vf_ostream *vf_write_real(vf_ostream *out, double value) {
  return put_bytes(out, &value, sizeof value);
}

vf_ostream *vf_write_complex(vf_ostream *out, vf_complex value) {
  return put_bytes(out, &value, sizeof value);
}

vf_ostream *vf_write_array(vf_ostream *out, const vf_array *array) {
  return put_bytes(vf_write_int(out, array->n), vf_array_packed(array, array->item)->data,
                   (size_t)(array->n * vf_item_size(array->item)));
}
