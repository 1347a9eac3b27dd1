/* The script's streams. Functions that take a stream return it, so that calls chain. */
#ifndef VF_SCRIPT_STREAMS_H
#define VF_SCRIPT_STREAMS_H

#include "runtime/script/system.h"
#include "runtime/script/value.h"

/* Objects. A file is closed with its last reference. */
typedef struct vf_ostream vf_ostream;
typedef struct vf_istream vf_istream;

/* Writes out all that the streams hold. It cannot fail: a failure is kept for later. */
void vf_streams_flush(void);

/* The same, and then raises any failed write that has not been reported, as of a closed file. */
void vf_streams_check(void);

/* The same, before a file is used: processes that are in step also wait for one another. */
void vf_streams_finish(void);

/* Calls that, as the streams may have written to this file, and returns the path's text. */
const char *vf_flushed_path(const vf_string *path);

/* `append`, `binary` and setw(n) are handles that hold a number in `index`. */
enum { VF_MODE_APPEND = 1, VF_MODE_BINARY = 2 };
vf_handle vf_stream_setting(long number);
vf_handle vf_stream_modes(vf_handle a, vf_handle b);

/* Output. The standard streams and endl are never destroyed. */
vf_ostream *vf_cout(void);
vf_ostream *vf_cerr(void);
vf_string *vf_endl(void);
vf_ostream *vf_ostream_open(const vf_string *path);
vf_ostream *vf_ostream_open_as(const vf_string *path, vf_handle mode);
vf_ostream *vf_ostream_of_file(vf_ostream *file);

vf_ostream *vf_print_text(vf_ostream *out, const char *text);
vf_ostream *vf_print_string(vf_ostream *out, const vf_string *string);
vf_ostream *vf_print_int(vf_ostream *out, long value);
vf_ostream *vf_print_real(vf_ostream *out, double value);
vf_ostream *vf_print_complex(vf_ostream *out, vf_complex value);
vf_ostream *vf_print_width(vf_ostream *out, vf_handle width);

/* An array of numbers or strings; an array of such arrays of numbers. */
vf_ostream *vf_print_array(vf_ostream *out, const vf_array *array);
vf_ostream *vf_print_arrays(vf_ostream *out, const vf_array *arrays);

/* Both return the precision before the call. */
long vf_ostream_precision(vf_ostream *out);
long vf_ostream_set_precision(vf_ostream *out, long precision);

vf_ostream *vf_ostream_scientific(vf_ostream *out);
vf_ostream *vf_ostream_fixed(vf_ostream *out);
vf_ostream *vf_ostream_default(vf_ostream *out);
vf_ostream *vf_ostream_showpos(vf_ostream *out);
vf_ostream *vf_ostream_noshowpos(vf_ostream *out);
vf_ostream *vf_ostream_set_width(vf_ostream *out, long width);
vf_ostream *vf_ostream_flush(vf_ostream *out);
long vf_ostream_tell(vf_ostream *out);
long vf_ostream_seek(vf_ostream *out, long position);

/* Raw bytes; an array's size comes first. */
vf_ostream *vf_write_int(vf_ostream *out, long value);
vf_ostream *vf_write_real(vf_ostream *out, double value);
vf_ostream *vf_write_complex(vf_ostream *out, vf_complex value);
vf_ostream *vf_write_array(vf_ostream *out, const vf_array *array);

/* Input. A value that cannot be read is an error. */
vf_istream *vf_cin(void);
vf_istream *vf_istream_open(const vf_string *path);
vf_istream *vf_istream_open_as(const vf_string *path, vf_handle mode);
vf_istream *vf_istream_of_file(vf_istream *file);

/* For whatever has a format of its own: runtime/io/reader.h. Borrowed. */
struct vf_reader *vf_istream_reader(vf_istream *in);

vf_istream *vf_scan_bool(vf_istream *in, long *value);
vf_istream *vf_scan_int(vf_istream *in, long *value);
vf_istream *vf_scan_real(vf_istream *in, double *value);
vf_istream *vf_scan_complex(vf_istream *in, vf_complex *value);
vf_istream *vf_scan_string(vf_istream *in, vf_string **word);
vf_istream *vf_scan_array(vf_istream *in, vf_array *array);
vf_istream *vf_scan_line(vf_istream *in, vf_string **line);

vf_istream *vf_read_int(vf_istream *in, long *value);
vf_istream *vf_read_real(vf_istream *in, double *value);
vf_istream *vf_read_complex(vf_istream *in, vf_complex *value);
vf_istream *vf_read_array(vf_istream *in, vf_array *array);

/* Skips blanks; returns whether anything follows. */
long vf_istream_eatspace(vf_istream *in);

long vf_istream_eof(vf_istream *in);
long vf_istream_good(vf_istream *in);
long vf_istream_succeeded(vf_istream *in);
long vf_istream_tell(vf_istream *in);
long vf_istream_seek(vf_istream *in, long position);
long vf_istream_length(vf_istream *in);

#endif
