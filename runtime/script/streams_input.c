/* The script's input streams. */
#include "runtime/core/error.h"
#include "runtime/core/processes.h"
#include "runtime/io/reader.h"
#include "runtime/script/streams.h"

#include <complex.h>

struct vf_istream {
  vf_object object;
  vf_reader *reader;
  bool line_was_missing;
};

static void destroy_stream(void *object) { vf_release(((vf_istream *)object)->reader); }

static vf_istream *stream_of(const vf_reader *reader) {
  vf_istream *self = vf_object_new(sizeof *self, destroy_stream);
  self->reader = vf_retain(reader);
  return self;
}

vf_istream *vf_cin(void) {
  static vf_istream *in;
  if (vf_processes_in_step())
    vf_fail("cin cannot be read when several processes run one script: pass arguments or a file");
  if (!in)
    in = vf_retain(stream_of(vf_reader_standard_input()));
  return in;
}

vf_istream *vf_istream_open(const vf_string *path) {
  return stream_of(vf_reader_open(vf_flushed_path(path)));
}

vf_istream *vf_istream_open_as(const vf_string *path, vf_handle mode) {
  (void)mode; /* text and bytes are told apart by the first read */
  return vf_istream_open(path);
}

vf_istream *vf_istream_of_file(vf_istream *file) {
  if (!file)
    vf_fail("this ifstream has no file");
  return file;
}

vf_reader *vf_istream_reader(vf_istream *in) {
  /* What is left to load may be a prompt's answer, or lines that this script has just written. */
  enum { NEAR_THE_END = 4096 };
  if (in->reader->length - in->reader->at < NEAR_THE_END)
    vf_streams_check();
  return in->reader;
}

vf_istream *vf_scan_int(vf_istream *in, long *value) {
  *value = vf_reader_leading_int(vf_istream_reader(in));
  return in;
}

vf_istream *vf_scan_bool(vf_istream *in, long *value) {
  *value = vf_reader_leading_int(vf_istream_reader(in)) != 0;
  return in;
}

vf_istream *vf_scan_real(vf_istream *in, double *value) {
  *value = vf_reader_leading_real(vf_istream_reader(in));
  return in;
}

static bool take_mark(vf_reader *reader, char mark) {
  bool found = vf_reader_peek(reader) == mark;
  reader->at += found;
  return found;
}

/* 1, (1) or (1,2). */
vf_istream *vf_scan_complex(vf_istream *in, vf_complex *value) {
  vf_reader *reader = vf_istream_reader(in);
  bool bracketed = take_mark(reader, '(');
  double real = vf_reader_leading_real(reader);
  double imaginary = bracketed && take_mark(reader, ',') ? vf_reader_leading_real(reader) : 0;
  if (bracketed && !take_mark(reader, ')'))
    vf_reader_expected(reader, "the \")\" of a complex number");
  *value = __builtin_complex(real, imaginary);
  return in;
}

vf_istream *vf_scan_string(vf_istream *in, vf_string **word) {
  long mark = vf_mark();
  vf_store(word, vf_reader_word(vf_istream_reader(in), "a word"));
  vf_unwind(mark);
  return in;
}

vf_istream *vf_scan_line(vf_istream *in, vf_string **line) {
  long mark = vf_mark();
  vf_store(line, vf_reader_line(vf_istream_reader(in)));
  in->line_was_missing = !*line;
  vf_unwind(mark);
  return in;
}

static void scan_item(vf_istream *in, vf_array *array, long at) {
  switch (array->item) {
  case VF_ITEM_INT: vf_scan_int(in, (long *)array->data + at); break;
  case VF_ITEM_REAL: vf_scan_real(in, (double *)array->data + at); break;
  case VF_ITEM_COMPLEX: vf_scan_complex(in, (vf_complex *)array->data + at); break;
  case VF_ITEM_OBJECT: vf_scan_string(in, (vf_string **)array->data + at); break;
  }
}

/* An empty array takes the size in the file; any other must have it already. */
static void conform(vf_reader *reader, vf_array *array, long n, long m) {
  if (n == array->n && m == array->m)
    return;
  if (array->n * array->m == 0 && !array->is_view) {
    vf_reader_check_count(reader, m, 1, "columns");
    vf_array_resize(array, vf_reader_check_count(reader, n, m > 0 ? m : 1, "items"), m);
  } else if (array->rank == 1) {
    vf_reader_fail(reader, "the array there has the size %ld, and this one %ld", n, array->n);
  } else {
    vf_reader_fail(reader, "the array there has the size %ld by %ld, and this one %ld by %ld", n, m,
                   array->n, array->m);
  }
}

vf_istream *vf_scan_array(vf_istream *in, vf_array *array) {
  vf_reader *reader = vf_istream_reader(in);
  long n = vf_reader_int(reader, "the size of an array");
  long m = array->rank == 2 ? vf_reader_int(reader, "the number of columns") : 1;
  conform(reader, array, n, m);
  vf_reader_skip_line(reader);
  for (long i = 0; i < n && m > 0; i++)
    for (long j = 0; j < m; j++)
      scan_item(in, array, i * array->step + j * array->column_step);
  return in;
}

static vf_istream *read_bytes(vf_istream *in, void *bytes, long size) {
  vf_reader_bytes(vf_istream_reader(in), bytes, (size_t)size);
  return in;
}

vf_istream *vf_read_int(vf_istream *in, long *value) {
  return read_bytes(in, value, sizeof *value);
}

vf_istream *vf_read_real(vf_istream *in, double *value) {
  return read_bytes(in, value, sizeof *value);
}

vf_istream *vf_read_complex(vf_istream *in, vf_complex *value) {
  return read_bytes(in, value, sizeof *value);
}

vf_istream *vf_read_array(vf_istream *in, vf_array *array) {
  long n, size = vf_item_size(array->item);
  vf_read_int(in, &n);
  if (n != array->n)
    vf_array_resize(array, vf_reader_check_count(in->reader, n, size, "items"), 1);
  for (long i = 0; i < n; i++)
    read_bytes(in, (char *)array->data + i * array->step * size, size);
  return in;
}

long vf_istream_eatspace(vf_istream *in) { return vf_reader_peek(vf_istream_reader(in)) >= 0; }

long vf_istream_eof(vf_istream *in) { return in->reader->met_end; }

long vf_istream_good(vf_istream *in) { return !in->reader->met_end; }

long vf_istream_succeeded(vf_istream *in) { return !in->line_was_missing; }

long vf_istream_tell(vf_istream *in) { return (long)in->reader->at; }

long vf_istream_seek(vf_istream *in, long position) {
  vf_reader_seek(vf_istream_reader(in), position);
  in->line_was_missing = false;
  return position;
}

long vf_istream_length(vf_istream *in) {
  vf_streams_finish();
  return vf_reader_size(in->reader);
}
