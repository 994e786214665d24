/* A short, repeatable run of what fuzz-protocol does at length. */
#include "base/file.h"
#include "base/macros.h"
#include "fuzz/protocol.h"
#include "harness.h"

#include <stdio.h>
#include <stdlib.h>

enum { ROUNDS = 1000, LINE_BYTES = 2048 };

static const char *const seeds[] = {
    "blank", "load", "nodes", "overlay", "play", "status", "view"
};

/* Swapping whole words keeps much of the JSON well formed, so that mutants get past its parser. */
static void replace_word(char line[LINE_BYTES], unsigned short random[3])
{
    static const char *const words[] = {
        "",      "0",     "-1",   "1e15",  "1e999",   "0.5",    "true", "null",    "[]",
        "{}",    "[0]",   "\"",   "\\n",   "\\u0000", "\xff",   "a",    "t",       "h",
        "nodes", "color", "text", "scale", "rotate",  "values", "set",  "\\u202e", "&x *x",
    };
    static const char separators[] = " \",.:[]{}";
    char *word = line + (size_t)nrand48(random) % strlen(line);
    while (word > line && !strchr(separators, word[-1]))
        word--;
    char rest[LINE_BYTES];
    snprintf(rest, sizeof rest, "%s", word + strcspn(word, separators));
    if (snprintf(word, LINE_BYTES - (size_t)(word - line), "%s%s",
                 words[nrand48(random) % COUNT_OF(words)], rest) < 0)
        abort();
}

LOOP_TEST(mutant_requests_are_obeyed_or_refused, COUNT_OF(seeds))
{
    char path[4096], line[LINE_BYTES];
    snprintf(path, sizeof path, SOURCE_DIR "/tests/fuzz/seeds/protocol/%s.json", seeds[_i]);
    struct bytes seed;
    ck_assert_int_eq(file_read(&seed, path, LINE_BYTES / 2, NULL), 0);
    ck_assert(exercise_protocol(seed.data, seed.size));
    unsigned short random[3] = { 5, (unsigned short)_i, 8 };
    int accepted = 0;
    for (int round = 0; round < ROUNDS; round++) {
        memcpy(line, seed.data, seed.size + 1);
        for (int i = 0; i <= round % 3; i++)
            replace_word(line, random);
        accepted += exercise_protocol(line, strlen(line));
    }
    ck_assert_int_gt(accepted, 0);
    ck_assert_int_lt(accepted, ROUNDS);
    bytes_finish(&seed);
}
