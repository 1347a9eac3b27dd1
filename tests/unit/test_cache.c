/* The cache of compiled code: keys, damage, privacy and bounds. */
#include "compiler/driver/cache.h"

#include <fcntl.h>
#include <ftw.h>
#include <stdarg.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cmocka.h>

typedef struct fixture {
  vfl_context context;
  char *base;
  vfc_cache cache;
} fixture;

static int set_up(void **state) {
  static fixture f;
  vfl_context_open(&f.context, stderr);
  f.base = mkdtemp(vfl_format(&f.context, "/tmp/vfc-cache-XXXXXX"));
  if (!f.base)
    return -1;
  setenv("XDG_CACHE_HOME", f.base, 1);
  f.cache = vfc_cache_open(&f.context);
  *state = &f;
  return 0;
}

static int remove_file(const char *path, const struct stat *status, int kind, struct FTW *place) {
  (void)status, (void)kind, (void)place;
  return remove(path);
}

static int tear_down(void **state) {
  fixture *f = *state;
  int failure = nftw(f->base, remove_file, 4, FTW_DEPTH | FTW_PHYS);
  vfl_context_close(&f->context);
  return failure;
}

static vfc_hash key(int number) {
  vfc_hash hash = vfc_hash_start();
  vfc_hash_add(&hash, &number, sizeof number);
  return hash;
}

static void overwrite(const char *path, const char *text) {
  FILE *file = fopen(path, "r+");
  assert_non_null(file);
  fputs(text, file);
  fclose(file);
}

/* The entry looks as if it was last used `number` seconds after 1970 began. */
static void store(const vfc_cache *cache, int number) {
  const char *file = vfc_cache_new_file(cache);
  overwrite(file, "some code");
  vfc_cache_keep(cache, key(number), file);
  const struct timespec times[] = {{.tv_sec = number}, {.tv_sec = number}};
  const char *entry = vfc_cache_find(cache, key(number));
  assert_non_null(entry);
  utimensat(AT_FDCWD, entry, times, 0);
}

static void hash_matches_the_standard(void **state) {
  (void)state;
  vfc_hash hash = vfc_hash_start();
  vfc_hash_add(&hash, "a", 1);
  assert_int_equal(hash.high, 0xD228CB696F1A8CAFU);
  assert_int_equal(hash.low, 0x78912B704E4A8964U);
}

static void damage_is_noticed(void **state) {
  const vfc_cache *cache = &((fixture *)*state)->cache;
  for (int i = 1; i <= 4; i++)
    store(cache, i);
  overwrite(vfc_cache_find(cache, key(1)), "S");
  assert_int_equal(truncate(vfc_cache_find(cache, key(2)), 3), 0);
  assert_int_equal(rename(vfc_cache_find(cache, key(3)), vfc_cache_find(cache, key(4))), 0);
  for (int i = 1; i <= 4; i++)
    assert_null(vfc_cache_find(cache, key(i)));
}

static void least_used_entries_go(void **state) {
  vfc_cache *cache = &((fixture *)*state)->cache;
  cache->most_entries = 2;
  store(cache, 1);
  store(cache, 2);
  assert_non_null(vfc_cache_find(cache, key(1)));
  store(cache, 3);
  assert_null(vfc_cache_find(cache, key(2)));
  assert_non_null(vfc_cache_find(cache, key(1)));
}

static void size_is_bounded(void **state) {
  vfc_cache *cache = &((fixture *)*state)->cache;
  cache->most_bytes = 40;
  store(cache, 1);
  store(cache, 2);
  assert_null(vfc_cache_find(cache, key(1)));
}

static void shared_folder_is_not_trusted(void **state) {
  fixture *f = *state;
  store(&f->cache, 1);
  assert_int_equal(chmod(f->cache.folder, S_IRWXU | S_IRWXG), 0);
  vfc_cache shared = vfc_cache_open(&f->context);
  assert_null(vfc_cache_find(&shared, key(1)));
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(hash_matches_the_standard),
      cmocka_unit_test_setup_teardown(damage_is_noticed, set_up, tear_down),
      cmocka_unit_test_setup_teardown(least_used_entries_go, set_up, tear_down),
      cmocka_unit_test_setup_teardown(size_is_bounded, set_up, tear_down),
      cmocka_unit_test_setup_teardown(shared_folder_is_not_trusted, set_up, tear_down),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
