/* Reading a file through one growing buffer. */
#include "runtime/io/reader.h"

#include "runtime/core/error.h"
#include "runtime/core/memory.h"
#include "runtime/io/encoding.h"
#include "runtime/io/number.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

enum { LEAST_READ = 1 << 16, MOST_QUOTED = 40 };

static void close_file(vf_reader *self) {
  if (self->descriptor > STDIN_FILENO)
    close(self->descriptor);
  self->descriptor = -1;
}

static void destroy_reader(void *object) {
  vf_reader *self = object;
  close_file(self);
  vf_release(self->name);
  vf_free(self->bytes);
}

vf_reader *vf_reader_from_bytes(const char *name, const void *bytes, size_t length) {
  vf_reader *self = vf_object_new(sizeof *self, destroy_reader);
  self->descriptor = -1;
  self->name = vf_retain(vf_string_from(name));
  self->bytes = vf_allocate(length + 1, 1);
  memcpy(self->bytes, bytes, length);
  self->bytes[length] = 0;
  self->length = self->capacity = length;
  return self;
}

vf_reader *vf_reader_open(const char *path) {
  vf_reader *self = vf_reader_from_bytes(path, "", 0);
  struct stat status;
  self->descriptor = open(path, O_RDONLY | O_CLOEXEC);
  if (self->descriptor < 0 || fstat(self->descriptor, &status) != 0)
    vf_fail("cannot open \"%s\": %s", path, strerror(errno));
  if (S_ISDIR(status.st_mode))
    vf_fail("cannot open \"%s\": it is a folder", path);
  return self;
}

vf_reader *vf_reader_standard_input(void) {
  vf_reader *self = vf_reader_from_bytes("cin", "", 0);
  self->descriptor = STDIN_FILENO;
  return self;
}

static bool load_more(vf_reader *self) {
  if (self->descriptor < 0)
    return false;
  vf_reserve(&self->bytes, &self->capacity, self->length + LEAST_READ, 1);
  ssize_t count;
  do
    count = read(self->descriptor, self->bytes + self->length, self->capacity - self->length - 1);
  while (count < 0 && errno == EINTR);
  if (count < 0)
    vf_fail("cannot read \"%s\": %s", self->name->text, strerror(errno));
  self->length += (size_t)count;
  self->bytes[self->length] = 0;
  return count > 0;
}

static void load_rest(vf_reader *self) {
  struct stat status;
  if (self->descriptor > STDIN_FILENO && fstat(self->descriptor, &status) == 0 &&
      S_ISCHR(status.st_mode))
    vf_fail("cannot read \"%s\": it is a device", self->name->text);
  while (load_more(self))
    continue;
}

vf_reader *vf_reader_load(const char *path) {
  vf_reader *self = vf_reader_open(path);
  load_rest(self);
  close_file(self);
  return self;
}

static void decode(vf_reader *self) {
  size_t mark;
  self->decoded = true;
  if (self->length == 0)
    load_more(self);
  vf_encoding encoding = vf_detect_encoding(self->bytes, self->length, &mark);
  if (encoding != VF_BYTES) {
    load_rest(self);
    close_file(self);
    size_t length = self->length - mark;
    char *text = vf_decode_utf16(self->bytes + mark, &length, encoding);
    vf_free(self->bytes);
    self->bytes = text;
    self->length = self->capacity = length;
  } else if (mark) {
    self->length -= mark;
    memmove(self->bytes, self->bytes + mark, self->length + 1);
  }
}

/* The byte of text `ahead` places on, or -1. */
static inline int look(vf_reader *self, size_t ahead) {
  if (!self->decoded)
    decode(self);
  while (self->at + ahead >= self->length)
    if (!load_more(self))
      return -1;
  return (unsigned char)self->bytes[self->at + ahead];
}

static bool is_blank(int c) { return c == ' ' || (c >= '\t' && c <= '\r'); }

static bool ends_line(int c) { return c < 0 || c == '\n' || c == '\r'; }

void vf_reader_fail(const vf_reader *reader, const char *format, ...) {
  char cause[512];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(cause, sizeof cause, format, arguments);
  va_end(arguments);
  if (reader->binary)
    vf_fail("\"%s\", byte %zu: %s", reader->name->text, reader->at, cause);
  long line = 1;
  for (size_t i = 0; i < reader->at && i + 1 < reader->length; i++)
    line += reader->bytes[i] == '\n' || (reader->bytes[i] == '\r' && reader->bytes[i + 1] != '\n');
  vf_fail("\"%s\", line %ld: %s", reader->name->text, line, cause);
}

int vf_reader_peek(vf_reader *reader) {
  for (;;) {
    int c = look(reader, 0);
    if (is_blank(c)) {
      reader->at++;
    } else if (c == '#' && reader->hash_comments) {
      vf_reader_skip_line(reader);
    } else {
      reader->met_end |= c < 0;
      return c;
    }
  }
}

/* Moves to the next word, loads all of it and returns its length. */
static size_t next_word(vf_reader *self) {
  size_t length = 0;
  for (int c = vf_reader_peek(self); c >= 0 && !is_blank(c);)
    c = look(self, ++length);
  return length;
}

static void take(vf_reader *self, size_t length) {
  self->at += length;
  self->met_end |= self->at == self->length;
}

void vf_reader_expected(vf_reader *reader, const char *what) {
  size_t length = next_word(reader);
  if (length == 0)
    vf_reader_fail(reader, "expected %s, but the file ends", what);
  const char *word = reader->bytes + reader->at;
  length = length < MOST_QUOTED ? length : MOST_QUOTED;
  for (size_t i = 0; i < length; i++)
    if ((unsigned char)word[i] < ' ')
      vf_reader_fail(reader, "expected %s, but found binary data", what);
  vf_reader_fail(reader, "expected %s, but found \"%s\"", what,
                 vf_decode_string(word, length)->text);
}

bool vf_reader_accept(vf_reader *reader, const char *word) {
  size_t length = next_word(reader);
  if (length != strlen(word) || strncasecmp(reader->bytes + reader->at, word, length) != 0)
    return false;
  take(reader, length);
  return true;
}

void vf_reader_expect(vf_reader *reader, const char *word) {
  if (!vf_reader_accept(reader, word))
    vf_reader_expected(reader, word);
}

vf_string *vf_reader_word(vf_reader *reader, const char *what) {
  size_t length = next_word(reader);
  if (length == 0)
    vf_reader_expected(reader, what);
  take(reader, length);
  return vf_decode_string(reader->bytes + reader->at - length, length);
}

long vf_reader_int(vf_reader *reader, const char *what) {
  long value = 0, length = (long)next_word(reader);
  if (length == 0 || vf_parse_int(reader->bytes + reader->at, &value) != length) {
    /* Numerical programs write whole numbers as 3.0 or 3.000e+00. */
    double real = vf_reader_real(reader, what);
    if (real == floor(real) && fabs(real) < 0x1p53)
      return (long)real;
    reader->at -= (size_t)length;
    vf_reader_expected(reader, what);
  }
  take(reader, (size_t)length);
  return value;
}

double vf_reader_real(vf_reader *reader, const char *what) {
  double value = 0;
  long length = (long)next_word(reader);
  if (length == 0 || vf_parse_real(reader->bytes + reader->at, &value) != length ||
      !isfinite(value))
    vf_reader_expected(reader, what);
  take(reader, (size_t)length);
  return value;
}

long vf_reader_leading_int(vf_reader *reader) {
  long value = 0, length = next_word(reader) ? vf_parse_int(reader->bytes + reader->at, &value) : 0;
  if (length == 0)
    vf_reader_expected(reader, "an int");
  take(reader, (size_t)length);
  return value;
}

double vf_reader_leading_real(vf_reader *reader) {
  double value = 0;
  long length = next_word(reader) ? vf_parse_real(reader->bytes + reader->at, &value) : 0;
  if (length == 0)
    vf_reader_expected(reader, "a real");
  take(reader, (size_t)length);
  return value;
}

long vf_reader_check_count(vf_reader *reader, long count, long least_bytes, const char *things) {
  if (count < 0)
    vf_reader_fail(reader, "the number of %s is %ld", things, count);
  if (count > (vf_reader_size(reader) - (long)reader->at + 1) / least_bytes)
    vf_reader_fail(reader, "the file is too short for its %ld %s; it may be truncated", count,
                   things);
  return count;
}

/* Moves past the line and its end, and returns the length of the line alone. */
static size_t pass_line(vf_reader *self) {
  size_t length = 0;
  while (!ends_line(look(self, length)))
    length++;
  int end = look(self, length);
  self->met_end |= end < 0;
  self->at += length + (end >= 0) + (end == '\r' && look(self, length + 1) == '\n');
  return length;
}

vf_string *vf_reader_line(vf_reader *reader) {
  bool is_last = look(reader, 0) < 0;
  size_t start = reader->at, length = pass_line(reader);
  return is_last ? NULL : vf_decode_string(reader->bytes + start, length);
}

void vf_reader_skip_line(vf_reader *reader) { pass_line(reader); }

bool vf_reader_at_line_end(vf_reader *reader) {
  while (look(reader, 0) == ' ' || look(reader, 0) == '\t')
    reader->at++;
  return ends_line(look(reader, 0));
}

bool vf_reader_find(vf_reader *reader, const char *text) {
  look(reader, 0);
  const char *found =
      memmem(reader->bytes + reader->at, reader->length - reader->at, text, strlen(text));
  if (found)
    reader->at = (size_t)(found - reader->bytes) + strlen(text);
  return found != NULL;
}

void vf_reader_bytes(vf_reader *reader, void *bytes, size_t size) {
  reader->decoded = reader->binary = true;
  if (size > 0 && look(reader, size - 1) < 0) {
    reader->met_end = true;
    vf_reader_fail(reader, "the file ends too soon; it may be truncated");
  }
  memcpy(bytes, reader->bytes + reader->at, size);
  reader->at += size;
}

long vf_reader_raw_int(vf_reader *reader, int size) {
  unsigned char bytes[sizeof(uint64_t)];
  bool big_endian = reader->swapped != (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__);
  vf_reader_bytes(reader, bytes, (size_t)size);
  uint64_t bits = bytes[big_endian ? 0 : size - 1] >> 7 ? UINT64_MAX : 0;
  for (int i = 0; i < size; i++)
    bits = bits << 8 | bytes[big_endian ? i : size - 1 - i];
  return (long)bits;
}

double vf_reader_raw_real(vf_reader *reader, int size) {
  long bits = vf_reader_raw_int(reader, size);
  union {
    int32_t bits;
    float value;
  } narrow = {(int32_t)bits};
  union {
    int64_t bits;
    double value;
  } full = {bits};
  return size == sizeof(float) ? narrow.value : full.value;
}

long vf_reader_any_int(vf_reader *reader, int size, const char *what) {
  return size ? vf_reader_raw_int(reader, size) : vf_reader_int(reader, what);
}

double vf_reader_any_real(vf_reader *reader, int size, const char *what) {
  double value = size ? vf_reader_raw_real(reader, size) : vf_reader_real(reader, what);
  if (!isfinite(value))
    vf_reader_fail(reader, "%s is not a finite number", what);
  return value;
}

void vf_reader_seek(vf_reader *reader, long position) {
  while (position > (long)reader->length && load_more(reader))
    continue;
  if (position < 0 || position > (long)reader->length)
    vf_fail("\"%s\" has no position %ld", reader->name->text, position);
  reader->at = (size_t)position;
  reader->met_end = false;
}

long vf_reader_size(vf_reader *reader) {
  load_rest(reader);
  return (long)reader->length;
}
