#include "cli/repeats.h"

#include <stdio.h>

#include "harness.h"

static struct repeats repeats;
static char note[REPEAT_NOTE_SIZE];

TEST(a_flood_is_cut_short_and_counted_later)
{
    int admitted = 0;
    for (int i = 0; i < 100; i++)
        admitted += repeats_admit(&repeats, "flip timed out", 1 + i, note);
    ck_assert_int_eq(admitted, REPEAT_BURST);
    ck_assert(repeats_admit(&repeats, "flip timed out", 1 + REPEAT_WINDOW_SECONDS, note));
    ck_assert_str_eq(note, " (repeats left out before this: 95)");
}

TEST(other_messages_neither_suffer_from_a_flood_nor_free_it)
{
    int admitted = 0;
    for (int i = 0; i < 1000; i++) {
        char other[32];
        snprintf(other, sizeof other, "message %d", i);
        ck_assert(repeats_admit(&repeats, other, 1 + i * 0.01, note));
        ck_assert_str_eq(note, "");
        admitted += repeats_admit(&repeats, "flood", 1 + i * 0.01, note);
    }
    ck_assert_int_eq(admitted, REPEAT_BURST);
}
