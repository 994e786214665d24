/* Damaged scenes and playlists either load, or are refused with a place. The sanitizers do the
 * rest. */
#include <stdio.h>

#include "base/file.h"
#include "base/hash.h"
#include "fixture.h"
#include "load/playlist.h"

enum { ROUNDS = 4, MUTANTS = 400, ROOM = 4096 };

static size_t below(uint64_t *state, size_t bound)
{
    return (size_t)(hash_word(hash_word(0, ++*state), 0) >> 16) % bound;
}

/* Replaces a word or a stretch of bytes by an awkward value, or by another word of the text. */
static void mutate(char *text, uint64_t *state)
{
    static const char *const awkward[] = {
        "0", "-1", "1e15", "1e-320", "7", "[]", "{}", "~", "*row", "''", "\n", "\xff", "", "none",
    };
    static const char delimiters[] = " ,[]{}:\n";
    char *at = text + below(state, strlen(text));
    const char *other = text + below(state, strlen(text));
    const bool whole_word = below(state, 8) > 0;
    if (whole_word) {
        at = strpbrk(at, "0123456789") ?: at;
        at += below(state, 4) ? 0 : strcspn(at, delimiters);
    }
    other += strcspn(other, delimiters);
    other += strspn(other, delimiters);
    const size_t dropped = whole_word ? strcspn(at, delimiters) : strnlen(at, below(state, 40));
    size_t length = strcspn(other, delimiters);
    if (below(state, 4)) {
        other = awkward[below(state, COUNT_OF(awkward))];
        length = strlen(other);
    }
    char result[ROOM];
    snprintf(result, sizeof result, "%.*s%.*s%s", (int)(at - text), text, (int)length, other,
             at + dropped);
    memcpy(text, result, strlen(result) + 1);
}

typedef bool trial(char *text, struct error *error);

static bool try_scene(char *text, struct error *error)
{
    struct scene *scene = try_text(text, strlen(text), NULL, error);
    if (!scene)
        return false;
    scene_pose(scene, 1.5, NULL);
    scene_destroy(scene);
    return true;
}

static bool try_playlist(char *text, struct error *error)
{
    struct scene holder = { 0 };
    struct document document;
    document_init(&document, "/nonexistent/t.yaml", error);
    const bool is_read = document_parse(&document, text, strlen(text)) == 0 &&
                         playlist_read(&holder, &document) == 0;
    exhibit_destroy(holder.exhibit);
    document_finish(&document);
    return is_read;
}

static void try_mutants(const char *path, trial *load, uint64_t state)
{
    struct bytes seed;
    struct error error;
    ck_assert_int_eq(file_read(&seed, path, ROOM - 1, NULL), 0);
    ck_assert_msg(load(seed.data, &error), "%s", error.message);
    int loaded = 0;
    for (int i = 0; i < MUTANTS; i++) {
        char text[ROOM];
        memcpy(text, seed.data, seed.size + 1);
        for (size_t edits = 1 + below(&state, 2); edits > 0; edits--)
            mutate(text, &state);
        if (load(text, &error))
            loaded++;
        else
            ASSERT_HOLDS(error.message, "t.yaml:");
    }
    ck_assert_int_gt(loaded, MUTANTS / 20);
    ck_assert_int_lt(loaded, MUTANTS);
    bytes_finish(&seed);
}

LOOP_TEST(a_damaged_scene_loads_or_is_refused_with_a_place, ROUNDS)
{
    try_mutants(SOURCE_DIR "/tests/fuzz/seeds/scene/everything.yaml", try_scene,
                (uint64_t)_i << 32);
}

TEST(a_damaged_playlist_is_read_or_refused_with_a_place)
{
    try_mutants(SOURCE_DIR "/tests/fuzz/seeds/scene/playlist.yaml", try_playlist, 0);
}
