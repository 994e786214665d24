/* Keeps a message that comes again and again from flooding the log. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum { REPEAT_BURST = 5, REPEAT_WINDOW_SECONDS = 300, REPEAT_NOTE_SIZE = 64 };

/* A zeroed one has seen nothing. */
struct repeats {
    struct repeat_record {
        uint64_t hash, count;
        double window_start, last_seen;
    } records[64];
};

/* Lets a message through REPEAT_BURST times in each window. `note` receives what to print after
 * it: nothing, or a word about the repeats that are left out. */
bool repeats_admit(struct repeats *repeats, const char *message, double now,
                   char note[REPEAT_NOTE_SIZE]);
