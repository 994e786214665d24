/* Whatever would change a load without the cache must change one with it. */
#include <fcntl.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/file.h"
#include "cache/fixture.h"
#include "load/cache/inputs.h"

/* In place, and with its size and times as they were. */
static void edit_quietly(const char *path, const char *old, const char *new)
{
    struct stat status;
    struct bytes file;
    ck_assert_int_eq(stat(path, &status), 0);
    ck_assert_int_eq(file_read(&file, path, SIZE_MAX, NULL), 0);
    char *place = memmem(file.data, file.size, old, strlen(old));
    ck_assert_ptr_nonnull(place);
    memcpy(place, new, strlen(old));
    scratch_write(path, file.data, file.size);
    bytes_finish(&file);
    const struct timespec times[] = { status.st_atim, status.st_mtim };
    ck_assert_int_eq(utimensat(AT_FDCWD, path, times, 0), 0);
}

static const char *const edits[][3] = {
    { "hill.obj", "v 12 12 0", "v 12 12 9" },
    { "hill.mtl", "map_Kd", "# none" },
    { "skin.png", "16 16", "16 08" },
};

LOOP_TEST(an_edit_that_keeps_the_size_and_the_time_is_seen, COUNT_OF(edits))
{
    write_hill();
    const uint64_t before = load_cached("hill.obj").picture;
    edit_quietly(edits[_i][0], edits[_i][1], edits[_i][2]);
    ck_assert_uint_ne(load_cached("hill.obj").picture, before);
    ASSERT_HIT("hill.obj");
    ck_assert_uint_le(list_cache()->gl_pathc, 3);
}

TEST(an_edit_to_either_picture_of_a_shared_texture_is_seen)
{
    write_hill();
    write_picture("a.png", 10);
    write_picture("b.png", 20);
    scratch_write_text("a.yaml", "nodes: [{model: hill.obj, material: {texture: a.png, "
                                 "emissive_map: b.png, emissive: '#808080'}}]");
    const uint64_t first = load_cached("a.yaml").picture;
    write_picture("b.png", 250);
    const uint64_t second = load_cached("a.yaml").picture;
    ck_assert_uint_ne(second, first);
    write_picture("a.png", 250);
    ck_assert_uint_ne(load_cached("a.yaml").picture, second);
}

TEST(copying_the_same_files_again_keeps_the_entries)
{
    write_hill();
    load_cached("hill.obj");
    ck_assert_int_eq(unlink("hill.obj"), 0);
    write_hill();
    ASSERT_HIT("hill.obj");
}

static const char *const arrivals[] = { "skin.png", "SKIN.PNG", "textures/skin.png" };

LOOP_TEST(a_missing_texture_is_seen_wherever_it_arrives, COUNT_OF(arrivals))
{
    /* The reader lists the model's folder and the one above, so nothing else may appear there. */
    scratch_enter();
    ck_assert_int_eq(mkdir("model", 0700), 0);
    ck_assert_int_eq(chdir("model"), 0);
    ck_assert_int_eq(mkdir("deep", 0700), 0);
    write_hill();
    ck_assert_int_eq(unlink("skin.png"), 0);
    ck_assert_uint_eq(load_cached("hill.obj").warning_count, 1);
    ASSERT_HIT("hill.obj");
    ck_assert_int_eq(mkdir("textures", 0700), 0);
    write_picture(arrivals[_i], 200);
    ck_assert_uint_eq(load_cached("hill.obj").warning_count, 0);
    ck_assert_int_eq(unlink(arrivals[_i]), 0);
    ck_assert_uint_eq(load_cached("hill.obj").warning_count, 1);
}

TEST(a_better_match_for_a_texture_is_seen)
{
    write_hill();
    ck_assert_int_eq(rename("skin.png", "SKIN.png"), 0);
    const uint64_t before = load_cached("hill.obj").picture;
    write_picture("skin.png", 0);
    ck_assert_uint_ne(load_cached("hill.obj").picture, before);
}

static void pack_hill(void)
{
    scratch_write_text("a.yaml", "nodes: [{model: hill.obj, material: {texture: skin.png}}]");
    /* NOLINTNEXTLINE(cert-env33-c): the command is a literal. */
    ck_assert_int_eq(system("tar cf model.tar hill.* skin.png && "
                            "tar cf scene.tar a.yaml hill.* skin.png && rm hill.* skin.png"),
                     0);
}

static const char *const packed[] = { "model.tar", "model.tar/hill.obj", "scene.tar" };

LOOP_TEST(a_change_inside_an_archive_is_seen, COUNT_OF(packed))
{
    write_hill();
    pack_hill();
    const uint64_t before = load_cached(packed[_i]).picture;
    ASSERT_HIT(packed[_i]);
    write_hill();
    write_picture("skin.png", 0);
    pack_hill();
    ck_assert_uint_ne(load_cached(packed[_i]).picture, before);
}

enum change_time { CHANGE_NEVER, CHANGE_BEFORE_NOTICE, CHANGE_AFTER_NOTICE, CHANGE_TIME_COUNT };

/* The helper may have read the old bytes either way. */
LOOP_TEST(a_file_that_changes_during_the_load_is_not_vouched_for, CHANGE_TIME_COUNT)
{
    scratch_write_text("a.obj", "old");
    struct known_files known = { 0 };
    struct inputs inputs = { .monitor = &(struct load_monitor){ 0 }, .known = &known };
    const struct load_monitor monitor = inputs_watch(&inputs, "a.obj");
    if (_i == CHANGE_BEFORE_NOTICE)
        scratch_write_text("a.obj", "new");
    monitor.file(monitor.data, "a.obj");
    if (_i == CHANGE_AFTER_NOTICE)
        scratch_write_text("a.obj", "new");
    ck_assert_int_eq(inputs_capture(&inputs), _i == CHANGE_NEVER);
    inputs_finish(&inputs);
    ARRAY_FINISH(&known.list);
}

TEST(a_new_name_in_a_listed_folder_is_seen)
{
    scratch_write_text("a.obj", "");
    struct known_files known = { 0 };
    struct inputs inputs = { .monitor = &(struct load_monitor){ 0 }, .known = &known };
    const struct load_monitor monitor = inputs_watch(&inputs, "a.obj");
    monitor.search(monitor.data, "", NULL);
    ck_assert(inputs_capture(&inputs));
    ck_assert(inputs_are_current(&inputs));
    scratch_write_text("a.mtl", "");
    ck_assert(!inputs_are_current(&inputs));
    inputs_finish(&inputs);
}
