#include "cli/repeats.h"

#include <inttypes.h>
#include <stdio.h>

#include "base/hash.h"
#include "base/macros.h"

static struct repeat_record *record_for(struct repeats *repeats, uint64_t hash, double now)
{
    struct repeat_record *oldest = &repeats->records[0];
    for (size_t i = 0; i < COUNT_OF(repeats->records); i++) {
        struct repeat_record *record = &repeats->records[i];
        if (record->count && record->hash == hash)
            return record;
        if (record->last_seen < oldest->last_seen)
            oldest = record;
    }
    *oldest = (struct repeat_record){ .hash = hash, .window_start = now };
    return oldest;
}

bool repeats_admit(struct repeats *repeats, const char *message, double now,
                   char note[REPEAT_NOTE_SIZE])
{
    struct repeat_record *record =
        record_for(repeats, hash_bytes(0, message, strlen(message)), now);
    record->last_seen = now;
    note[0] = '\0';
    if (now - record->window_start >= REPEAT_WINDOW_SECONDS) {
        if (record->count > REPEAT_BURST)
            snprintf(note, REPEAT_NOTE_SIZE, " (repeats left out before this: %" PRIu64 ")",
                     record->count - REPEAT_BURST);
        record->window_start = now;
        record->count = 0;
    }
    if (++record->count == REPEAT_BURST)
        snprintf(note, REPEAT_NOTE_SIZE, " (further repeats are left out for a while)");
    return record->count <= REPEAT_BURST;
}
