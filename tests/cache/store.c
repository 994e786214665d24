#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "cache/fixture.h"
#include "load/cache/folder.h"
#include "load/cache/mapping.h"

/* With its trailer, an entry of SLOT_CONTENT takes one slot of the bound. */
enum { SLOT_BYTES = 16384, SLOT_CONTENT = SLOT_BYTES - STORE_ALIGNMENT };
enum { LARGE_CONTENT = 4 * DIGEST_BLOCK_BYTES + STORE_ALIGNMENT };

static struct store store = { CACHE_FOLDER, 1 << 30 };

static struct store_key key_of(uint64_t name)
{
    return (struct store_key){ .name = { { 0, name } } };
}

static const char *path_of(uint64_t name)
{
    static char path[PATH_MAX];
    snprintf(path, sizeof path, CACHE_FOLDER "/%032llx.entry", (unsigned long long)name);
    return path;
}

static const uint8_t *content(void)
{
    static uint8_t bytes[LARGE_CONTENT];
    for (size_t i = 0; i < sizeof bytes; i++)
        bytes[i] = (uint8_t)(i % 251 + 1);
    return bytes;
}

static int put(uint64_t name, size_t size)
{
    scratch_enter();
    return store_write(&store, key_of(name), &(struct iovec){ (void *)content(), size }, 1, NULL);
}

static int try_entry(uint64_t name, size_t mapping_threshold)
{
    struct store_entry entry;
    const int result = store_entry_init(&entry, &store, key_of(name), mapping_threshold, NULL);
    store_entry_finish(&entry);
    return result;
}

static bool holds(uint64_t name)
{
    return access(path_of(name), F_OK) == 0;
}

static void set_last_use(uint64_t name, time_t seconds)
{
    const struct timespec times[] = { { seconds, 0 }, { seconds, 0 } };
    ck_assert_int_eq(utimensat(AT_FDCWD, path_of(name), times, 0), 0);
}

LOOP_TEST(pieces_come_back_aligned_whether_mapped_or_read, 2)
{
    scratch_enter();
    const struct iovec pieces[] = { { (char[]){ "abc" }, 3 },
                                    { (void *)content(), LARGE_CONTENT } };
    ck_assert_int_eq(store_write(&store, key_of(1), pieces, COUNT_OF(pieces), NULL), 0);
    struct store_entry entry;
    ck_assert_int_eq(store_entry_init(&entry, &store, key_of(1), _i ? 1 : SIZE_MAX, NULL), 0);
    ck_assert_uint_eq(entry.size, STORE_ALIGNMENT + LARGE_CONTENT);
    ck_assert_uint_eq((uintptr_t)entry.bytes % STORE_ALIGNMENT, 0);
    ck_assert_str_eq(entry.bytes, "abc");
    ck_assert_mem_eq((const char *)entry.bytes + STORE_ALIGNMENT, content(), LARGE_CONTENT);
    store_entry_finish(&entry);
}

TEST(a_new_version_replaces_the_old)
{
    ck_assert_int_eq(try_entry(1, 1), -ENOENT);
    ck_assert_int_eq(put(1, 100), 0);
    struct store_key newer = key_of(1);
    newer.version.words[1]++;
    struct store_entry entry;
    ck_assert_int_eq(store_entry_init(&entry, &store, newer, 1, NULL), -ESTALE);
    ck_assert_int_eq(store_write(&store, newer, NULL, 0, NULL), 0);
    ck_assert_int_eq(try_entry(1, 1), -ESTALE);
    ck_assert_uint_eq(list_cache()->gl_pathc, 1);
}

LOOP_TEST(every_flipped_byte_and_every_cut_is_found, 2)
{
    const size_t threshold = _i ? 1 : SIZE_MAX;
    ck_assert_int_eq(put(1, 100), 0);
    const size_t size = size_of(path_of(1));
    for (size_t i = 0; i < size; i++) {
        flip_byte(path_of(1), i);
        ck_assert_int_lt(try_entry(1, threshold), 0);
        flip_byte(path_of(1), i);
    }
    ck_assert_int_eq(try_entry(1, threshold), 0);
    for (size_t i = size; i-- > 0;) {
        ck_assert_int_eq(truncate(path_of(1), (off_t)i), 0);
        ck_assert_int_eq(try_entry(1, threshold), -EBADMSG);
    }
}

TEST(a_flip_in_any_block_is_found)
{
    ck_assert_int_eq(put(1, LARGE_CONTENT), 0);
    for (size_t i = 0; i < LARGE_CONTENT; i += DIGEST_BLOCK_BYTES) {
        flip_byte(path_of(1), i);
        ck_assert_int_eq(try_entry(1, 1), -EBADMSG);
        flip_byte(path_of(1), i);
    }
}

TEST(other_things_under_an_entrys_name_are_refused_without_waiting)
{
    ck_assert_int_eq(put(1, 100), 0);
    ck_assert_int_eq(rename(list_cache()->gl_pathv[0], path_of(2)), 0);
    ck_assert_int_eq(try_entry(2, 1), -EBADMSG);
    ck_assert_int_eq(mkfifo(path_of(3), 0600), 0);
    ck_assert_int_eq(try_entry(3, 1), -EBADMSG);
    scratch_write_text("precious", "text");
    ck_assert_int_eq(symlink("../../precious", path_of(4)), 0);
    ck_assert_int_eq(try_entry(4, 1), -ELOOP);
    ck_assert_int_eq(put(4, 100), 0);
    ck_assert_uint_eq(size_of("precious"), 4);
}

enum disturbance { BY_TRUNCATING, BY_OVERWRITING, BY_REPLACING, DISTURBANCE_COUNT };

LOOP_TEST(a_mapped_entry_outlasts_whatever_is_done_to_its_file, DISTURBANCE_COUNT)
{
    ck_assert_int_eq(put(1, LARGE_CONTENT), 0);
    struct store_entry entry;
    ck_assert_int_eq(store_entry_init(&entry, &store, key_of(1), 1, NULL), 0);
    if (_i == BY_TRUNCATING)
        ck_assert_int_eq(truncate(path_of(1), 0), 0);
    else if (_i == BY_OVERWRITING)
        flip_byte(path_of(1), 5000);
    else
        ck_assert_int_eq(put(1, 10), 0);
    /* Where there are no leases, the entry was read instead. */
    if (entry.mapping)
        mapping_drop_pages(entry.mapping);
    ck_assert_mem_eq(entry.bytes, content(), LARGE_CONTENT);
    store_entry_finish(&entry);
}

TEST(an_entry_that_is_open_for_writing_is_not_mapped)
{
    ck_assert_int_eq(put(1, LARGE_CONTENT), 0);
    const int fd = open(path_of(1), O_WRONLY | O_CLOEXEC);
    struct store_entry entry;
    ck_assert_int_eq(store_entry_init(&entry, &store, key_of(1), 1, NULL), 0);
    ck_assert_int_eq(ftruncate(fd, 0), 0);
    ck_assert_mem_eq(entry.bytes, content(), LARGE_CONTENT);
    store_entry_finish(&entry);
    close(fd);
}

TEST(the_least_recently_used_goes_first)
{
    store.max_bytes = (uint64_t)3 * SLOT_BYTES;
    for (uint64_t name = 1; name <= 3; name++) {
        ck_assert_int_eq(put(name, SLOT_CONTENT), 0);
        set_last_use(name, (time_t)name);
    }
    ck_assert_int_eq(try_entry(1, 1), 0);
    ck_assert_int_eq(put(4, SLOT_CONTENT), 0);
    ck_assert(!holds(2));
    ck_assert_uint_eq(list_cache()->gl_pathc, 3);
}

TEST(nothing_is_evicted_for_what_cannot_fit)
{
    store.max_bytes = SLOT_BYTES;
    ck_assert_int_eq(put(1, SLOT_CONTENT), 0);
    ck_assert_int_eq(put(2, SLOT_BYTES), -ENOSPC);
    ck_assert(holds(1));
    ck_assert_uint_eq(list_cache()->gl_pathc, 1);
}

TEST(the_disk_is_a_bound_too)
{
    store.max_bytes = UINT64_MAX;
    ck_assert_int_eq(put(1, 100), 0);
    struct store_draft draft;
    ck_assert_int_eq(draft_init(&draft, &store, key_of(2).name, (uint64_t)1 << 60), -ENOSPC);
    draft_finish(&draft);
    ck_assert(holds(1));
}

TEST(a_round_that_is_larger_than_the_store_stops_writing)
{
    store.max_bytes = (uint64_t)2 * SLOT_BYTES;
    int writes = 0;
    for (uint64_t turn = 0; turn < 12; turn++)
        if (try_entry(turn % 3, 1) < 0)
            writes += put(turn % 3, SLOT_CONTENT) == 0;
    ck_assert_int_eq(writes, 3);
}

TEST(other_files_in_the_folder_are_left_alone)
{
    store.max_bytes = SLOT_BYTES;
    ck_assert_int_eq(put(1, SLOT_CONTENT), 0);
    scratch_write(CACHE_FOLDER "/thesis.entry", content(), SLOT_BYTES);
    scratch_write(CACHE_FOLDER "/letter.draft", content(), SLOT_BYTES);
    ck_assert_int_eq(put(2, SLOT_CONTENT), 0);
    ck_assert(!holds(1));
    ck_assert_uint_eq(list_cache()->gl_pathc, 3);
}

TEST(a_draft_counts_while_its_writer_lives_and_is_removed_after)
{
    scratch_enter();
    store.max_bytes = (uint64_t)2 * SLOT_BYTES;
    struct store_draft draft;
    ck_assert_int_eq(draft_init(&draft, &store, key_of(1).name, SLOT_BYTES), 0);
    ck_assert_int_eq(try_entry(1, 1), -ENOENT);
    ck_assert_int_eq(put(1, 100), -EEXIST);
    ck_assert_int_eq(put(2, SLOT_BYTES), -ENOSPC);
    /* As its death would. */
    close(draft.fd);
    close(draft.folder);
    ck_assert_int_eq(put(2, SLOT_BYTES), 0);
    ck_assert_uint_eq(list_cache()->gl_pathc, 1);
}

TEST(a_write_that_is_cancelled_or_too_large_leaves_nothing)
{
    scratch_enter();
    const atomic_bool cancelled = true;
    const struct iovec piece = { (void *)content(), LARGE_CONTENT };
    ck_assert_int_eq(store_write(&store, key_of(1), &piece, 1, &cancelled), -ECANCELED);
    struct rlimit limit;
    ck_assert_int_eq(getrlimit(RLIMIT_FSIZE, &limit), 0);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){ LARGE_CONTENT, limit.rlim_max });
    const int result = put(1, LARGE_CONTENT);
    setrlimit(RLIMIT_FSIZE, &limit);
    ck_assert_int_eq(result, -EFBIG);
    ck_assert_uint_eq(list_cache()->gl_pathc, 0);
}

/* Whether it never saw an entry that was not whole. */
static bool share_store(uint64_t seed)
{
    bool is_sound = true;
    for (int i = 0; i < 60; i++) {
        const uint64_t name = (uint64_t)(random_share(&seed) * 5);
        const int result = try_entry(name, SIZE_MAX);
        is_sound &= result == 0 || result == -ENOENT;
        put(name, SLOT_CONTENT);
    }
    return is_sound;
}

TEST(processes_share_a_store_within_its_bound)
{
    enum { PROCESSES = 3 };
    scratch_enter();
    store.max_bytes = (uint64_t)3 * SLOT_BYTES;
    for (uint64_t i = 0; i < PROCESSES; i++)
        if (fork() == 0)
            _exit(!share_store(i << 32));
    for (int i = 0; i < PROCESSES; i++) {
        int status = -1;
        wait(&status);
        ck_assert_int_eq(status, 0);
    }
    ck_assert_uint_ge(list_cache()->gl_pathc, 1);
    ck_assert_uint_le(list_cache()->gl_pathc, 3);
}
