/* FNV-1a with 128 bits. */
#include "compiler/driver/hash.h"

#include <string.h>

__extension__ typedef unsigned __int128 wide;

vfc_hash vfc_hash_start(void) { return (vfc_hash){0x6C62272E07BB0142U, 0x62B821756295C58DU}; }

void vfc_hash_add(vfc_hash *hash, const void *bytes, size_t length) {
  const wide prime = ((wide)1 << 88) + 0x13B;
  wide state = (wide)hash->high << 64 | hash->low;
  for (size_t i = 0; i < length; i++)
    state = (state ^ ((const unsigned char *)bytes)[i]) * prime;
  *hash = (vfc_hash){(uint64_t)(state >> 64), (uint64_t)state};
}

void vfc_hash_add_text(vfc_hash *hash, const char *text) {
  vfc_hash_add(hash, text, strlen(text) + 1);
}
