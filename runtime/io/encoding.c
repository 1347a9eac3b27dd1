/* UTF-16 and Latin-1 to UTF-8. */
#include "runtime/io/encoding.h"

#include "runtime/core/memory.h"

#include <stdbool.h>
#include <string.h>

static bool is_plain_text(char c) { return (c >= ' ' && c <= '~') || (c >= '\t' && c <= '\r'); }

vf_encoding vf_detect_encoding(const char *bytes, size_t length, size_t *mark) {
  *mark = 2;
  if (length >= 2 && memcmp(bytes, "\xff\xfe", 2) == 0)
    return VF_UTF16_LITTLE;
  if (length >= 2 && memcmp(bytes, "\xfe\xff", 2) == 0)
    return VF_UTF16_BIG;
  *mark = length >= 3 && memcmp(bytes, "\xef\xbb\xbf", 3) == 0 ? 3 : 0;
  for (int low = 0; length >= 4 && low < 2; low++)
    if (is_plain_text(bytes[low]) && is_plain_text(bytes[low + 2]) && !bytes[1 - low] &&
        !bytes[3 - low])
      return low ? VF_UTF16_BIG : VF_UTF16_LITTLE;
  return VF_BYTES;
}

static size_t encode(char *text, unsigned code) {
  static const unsigned char leads[] = {0, 0xc0, 0xe0, 0xf0};
  size_t following = (size_t)(code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
  for (size_t i = following; i > 0; i--, code >>= 6)
    text[i] = (char)(0x80 | (code & 0x3f));
  text[0] = (char)(leads[following] | code);
  return following + 1;
}

static unsigned unit_at(const char *bytes, size_t unit, vf_encoding encoding) {
  const unsigned char *pair = (const unsigned char *)bytes + 2 * unit;
  return (unsigned)(encoding == VF_UTF16_BIG ? pair[0] << 8 | pair[1] : pair[1] << 8 | pair[0]);
}

char *vf_decode_utf16(const char *bytes, size_t *length, vf_encoding encoding) {
  size_t units = *length / 2, size = 0;
  char *text = vf_allocate(units + 1, 3);
  for (size_t i = 0; i < units; i++) {
    unsigned code = unit_at(bytes, i, encoding);
    if (code >> 10 == 0x36 && i + 1 < units && unit_at(bytes, i + 1, encoding) >> 10 == 0x37)
      code = 0x10000 + ((code & 0x3ff) << 10) + (unit_at(bytes, ++i, encoding) & 0x3ff);
    size += encode(text + size, code);
  }
  text[size] = 0;
  *length = size;
  return text;
}

static bool is_utf8(const unsigned char *bytes, size_t length) {
  for (size_t i = 0; i < length;) {
    unsigned lead = bytes[i++];
    if (lead >= 0x80 && (lead < 0xc2 || lead > 0xf4))
      return false;
    for (int left = (lead >= 0xc2) + (lead >= 0xe0) + (lead >= 0xf0); left > 0; left--)
      if (i == length || bytes[i++] >> 6 != 2)
        return false;
  }
  return true;
}

vf_string *vf_decode_string(const char *bytes, size_t length) {
  const unsigned char *codes = (const unsigned char *)bytes;
  if (is_utf8(codes, length))
    return vf_string_new(bytes, (long)length);
  vf_string *string = vf_string_new(NULL, 2 * (long)length);
  string->length = 0;
  for (size_t i = 0; i < length; i++)
    string->length += (long)encode(string->text + string->length, codes[i]);
  return string;
}
