/* A short, repeatable run of what fuzz-cache does at length: entries whose checksums are right. */
#include "fuzz/records.h"
#include "harness.h"

enum { ROUNDS = 150 };

LOOP_TEST(forged_records_are_drawn_or_refused, RECORD_SEED_COUNT)
{
    static const uint32_t extremes[] = { 0, 1, 0xffff, INT32_MAX, UINT32_MAX, 0x7f7fffff };
    struct bytes seed = records_make_seed(_i);
    ck_assert(records_exercise(seed.data, seed.size));
    uint32_t *words = (uint32_t *)seed.data;
    const size_t word_count = seed.size / sizeof *words;
    uint64_t state = 0;
    int survivors = 0;
    for (int round = 0; round < ROUNDS; round++) {
        /* Mostly near the start, where the counts and the tree lie. */
        uint32_t *word = &words[(size_t)(pow(random_share(&state), 3) * (double)word_count)];
        const uint32_t original = *word;
        const size_t choice = (size_t)(random_share(&state) * 32);
        *word = round % 2 ? original ^ 1U << choice : extremes[choice % COUNT_OF(extremes)];
        survivors += records_exercise(seed.data, seed.size);
        *word = original;
    }
    ck_assert_int_gt(survivors, 0);
    ck_assert_int_lt(survivors, ROUNDS);
    bytes_finish(&seed);
}
