/* The script's random numbers, in FreeFEM's sequences: Matsumoto and Nishimura's MT19937, and the
 * C library's generator. */
#include "runtime/script/mathematics.h"

#include "runtime/core/processes.h"
#include <stdbool.h>

#include <stdint.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

enum { WORDS = 624, MIDDLE = 397 };

static struct {
  uint32_t words[WORDS];
  int next;
  bool seeded;
} twister;

static uint32_t folded(uint32_t word) { return word ^ word >> 30; }

long vf_randinit(long seed) {
  twister.words[0] = (uint32_t)seed;
  for (uint32_t i = 1; i < WORDS; i++)
    twister.words[i] = 1812433253U * folded(twister.words[i - 1]) + i;
  twister.next = 0;
  twister.seeded = true;
  return 0;
}

/* Without randinit, FreeFEM seeds by the key of the generator's published test. */
static void seed_by_default(void) {
  static const uint32_t key[] = {0x123, 0x234, 0x345, 0x456};
  uint32_t *words = twister.words;
  vf_randinit(19650218);
  for (uint32_t step = 0; step < 2 * WORDS - 1; step++) {
    uint32_t i = 1 + step % (WORDS - 1), before = folded(words[i - 1]);
    words[i] = step < WORDS ? (words[i] ^ before * 1664525U) + key[step % 4] + step % 4
                            : (words[i] ^ before * 1566083941U) - i;
    if (i == WORDS - 1)
      words[0] = words[i];
  }
  words[0] = 0x80000000U;
}

long vf_randint32(void) {
  if (!twister.seeded)
    seed_by_default();
  uint32_t *words = twister.words;
  int i = twister.next;
  twister.next = (i + 1) % WORDS;
  uint32_t joined = (words[i] & 0x80000000U) | (words[twister.next] & 0x7fffffffU);
  uint32_t word = words[(i + MIDDLE) % WORDS] ^ joined >> 1 ^ (joined & 1 ? 0x9908b0dfU : 0);
  words[i] = word;
  word ^= word >> 11;
  word ^= word << 7 & 0x9d2c5680U;
  word ^= word << 15 & 0xefc60000U;
  return word ^ word >> 18;
}

long vf_randint31(void) { return vf_randint32() >> 1; }

double vf_randreal1(void) { return (double)vf_randint32() * (1.0 / UINT32_MAX); }

double vf_randreal2(void) { return (double)vf_randint32() * 0x1p-32; }

double vf_randreal3(void) { return ((double)vf_randint32() + 0.5) * 0x1p-32; }

double vf_randres53(void) {
  long high = vf_randint32() >> 5, low = vf_randint32() >> 6;
  return (double)(high << 26 | low) * 0x1p-53;
}

static struct random_data library_generator;

long vf_srandom(long seed) {
  static int32_t state[32];
  initstate_r((unsigned)seed, (char *)state, sizeof state, &library_generator);
  return 0;
}

long vf_srandomdev(void) {
  long seed = time(NULL) ^ (long)getpid() << 16;
  vf_processes_agree(&seed, sizeof seed);
  return vf_srandom(seed);
}

long vf_random(void) {
  int32_t value;
  if (!library_generator.state)
    vf_srandom(1);
  random_r(&library_generator, &value);
  return value;
}
