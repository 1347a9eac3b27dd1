/* The one way that the runtime reads a file: words, lines, numbers and raw bytes.
 *
 * Text may be UTF-8, Latin-1 or UTF-16, with a byte-order mark, any line ends and no last newline;
 * strings come out as UTF-8. A failure names the file, its line and the cause. */
#ifndef VF_IO_READER_H
#define VF_IO_READER_H

#include "runtime/core/string.h"

#include <stdbool.h>
#include <stddef.h>

typedef struct vf_reader {
  vf_object object;
  vf_string *name;
  char *bytes; /* all that has been loaded, and then a NUL */
  size_t at, length, capacity;
  int descriptor;     /* -1 once nothing more can come */
  bool decoded;       /* the encoding is settled, by the first read */
  bool binary;        /* raw bytes have been read, so lines mean nothing */
  bool swapped;       /* raw numbers have the other byte order */
  bool hash_comments; /* `#` starts a comment between words */
  bool met_end;       /* a read has looked past the last byte */
} vf_reader;

/* Loads the file as it is read, so it may be a pipe, or still grow. */
vf_reader *vf_reader_open(const char *path);
vf_reader *vf_reader_standard_input(void);

/* Loads the whole file at once. */
vf_reader *vf_reader_load(const char *path);

/* Reads a copy of bytes that came from the file `name`. */
vf_reader *vf_reader_from_bytes(const char *name, const void *bytes, size_t length);

VF_NORETURN void vf_reader_fail(const vf_reader *reader, const char *format, ...) VF_PRINTF(2);

/* Fails, saying that `what` was expected and what is there. */
VF_NORETURN void vf_reader_expected(vf_reader *reader, const char *what);

/* Skips blanks and returns the next byte, or -1 at the end. */
int vf_reader_peek(vf_reader *reader);

/* Takes the next word if it is `word`, in any case. */
bool vf_reader_accept(vf_reader *reader, const char *word);
void vf_reader_expect(vf_reader *reader, const char *word);

/* `what` is for the error: "a vertex's label". These take a whole word; a real must be finite. */
vf_string *vf_reader_word(vf_reader *reader, const char *what);
long vf_reader_int(vf_reader *reader, const char *what);
double vf_reader_real(vf_reader *reader, const char *what);

/* These take the number that starts the next word, as C++ does. */
long vf_reader_leading_int(vf_reader *reader);
double vf_reader_leading_real(vf_reader *reader);

/* Refuses a count of things, each of `least_bytes`, that the rest of the file cannot hold. */
long vf_reader_check_count(vf_reader *reader, long count, long least_bytes, const char *things);

/* The rest of the line, without its end; NULL at the end of the file. */
vf_string *vf_reader_line(vf_reader *reader);
void vf_reader_skip_line(vf_reader *reader);

/* Whether only blanks are left on the line. */
bool vf_reader_at_line_end(vf_reader *reader);

/* Moves past the next occurrence of `text` in a loaded file, if there is one. */
bool vf_reader_find(vf_reader *reader, const char *text);

void vf_reader_bytes(vf_reader *reader, void *bytes, size_t size);

/* Raw signed integers of 1, 2, 4 or 8 bytes, and reals of 4 or 8. */
long vf_reader_raw_int(vf_reader *reader, int size);
double vf_reader_raw_real(vf_reader *reader, int size);

/* For formats that come both ways: a number of `size` raw bytes, or a word if `size` is 0. */
long vf_reader_any_int(vf_reader *reader, int size, const char *what);
double vf_reader_any_real(vf_reader *reader, int size, const char *what);

void vf_reader_seek(vf_reader *reader, long position);
long vf_reader_size(vf_reader *reader);

#endif
