/* A short, repeatable run of what the fuzzers do at length. */
#include <glob.h>
#include <stdio.h>

#include "fuzz/exercise.h"
#include "import/fixture.h"

enum { ROUNDS = 300 };

static const struct {
    const char *seeds;
    exercise *run;
    bool mutates_reply;
} targets[] = {
    { "3mf/*", exercise_3mf },
    { "archive/*", exercise_archive },
    { "draco/*", exercise_draco },
    { "fbx/*", exercise_fbx },
    { "gltf/*", exercise_gltf },
    { "gltf/*", exercise_gltf, true },
    { "las/*", exercise_las },
    { "mtl/*", exercise_mtl },
    { "obj/*", exercise_obj },
    { "off/*", exercise_off },
    { "pcd/*", exercise_pcd },
    { "ply/*", exercise_ply },
    { "ply/splats.ply", exercise_ply, true },
    { "sog/*", exercise_archive },
    { "splat/*", exercise_splat },
    { "spz/*", exercise_spz },
    { "stl/*", exercise_stl },
    { "sundry/*.conf", exercise_configuration },
    { "sundry/*.dae", exercise_collada },
    { "sundry/*.uri", exercise_uri },
    { "sundry/*.hours", exercise_hours },
    { "sundry/*.template", exercise_template },
    { "sundry/picture*", exercise_picture },
    { "xyz/*", exercise_xyz },
};

static size_t random_below(uint64_t *state, size_t limit)
{
    return (size_t)(random_share(state) * (double)limit);
}

/* Digits for digits keep text well formed, so that the mutant gets past the first checks. */
static void mutate(struct bytes *bytes, uint64_t *state)
{
    static const char *const splices[] = { "-1", "4294967295",       "1e39",    "nan",
                                           "\n", "\xff\xff\xff\x7f", "\xff\xff" };
    char *at = bytes->data + random_below(state, bytes->size);
    const size_t room = (size_t)(bytes->data + bytes->size - at);
    const char *splice = splices[random_below(state, COUNT_OF(splices))];
    const size_t kind = random_below(state, 8);
    if (kind == 0)
        bytes->size -= room - 1;
    else if (kind == 1)
        memcpy(at, splice, strnlen(splice, room));
    else if (kind == 2)
        memmove(bytes->data + random_below(state, bytes->size - MIN(room, 12) + 1), at,
                MIN(room, 12));
    else if (kind <= 4 || !(at = strpbrk(at, "0123456789")))
        bytes->data[bytes->size - room] ^= (char)(1 << random_below(state, 8));
    else
        *at = (char)('0' + random_below(state, 10));
}

static int count_survivors(exercise *run, const struct bytes *seed)
{
    uint64_t state = seed->size;
    int survivors = 0;
    for (int round = 0; round < ROUNDS; round++) {
        struct bytes mutant;
        ck_assert_int_eq(bytes_init_copy(&mutant, seed->data, seed->size), 0);
        for (int i = 0; i <= round % 3; i++)
            mutate(&mutant, &state);
        survivors += run(mutant.data, mutant.size, NULL);
        bytes_finish(&mutant);
    }
    return survivors;
}

LOOP_TEST(mutants_are_read_or_refused_and_break_no_rule, COUNT_OF(targets))
{
    char pattern[4096];
    snprintf(pattern, sizeof pattern, SOURCE_DIR "/tests/fuzz/seeds/%s", targets[_i].seeds);
    glob_t seeds;
    ck_assert_int_eq(glob(pattern, 0, NULL, &seeds), 0);
    for (size_t i = 0; i < seeds.gl_pathc; i++) {
        struct bytes seed, reply = { 0 };
        ck_assert_int_eq(file_read(&seed, seeds.gl_pathv[i], SIZE_MAX, NULL), 0);
        ck_assert_msg(targets[_i].run(seed.data, seed.size, &reply), "%s is refused",
                      seeds.gl_pathv[i]);
        const int survivors = targets[_i].mutates_reply ? count_survivors(exercise_reply, &reply)
                                                        : count_survivors(targets[_i].run, &seed);
        ck_assert_msg(survivors > 0, "no mutant of %s was accepted", seeds.gl_pathv[i]);
        ck_assert_msg(survivors < ROUNDS, "no mutant of %s was refused", seeds.gl_pathv[i]);
        bytes_finish(&seed);
        bytes_finish(&reply);
    }
    globfree(&seeds);
}
