/* For each tile, the keys of the clusters that touch it. Each worker has lists of its own, in
 * chunks from a shared store, so that adding a key takes no lock. */
#pragma once

#include <stdatomic.h>
#include <stdint.h>

#include "base/array.h"
#include "base/macros.h"

enum { CHUNK_KEYS = 15 };

struct bin_chunk {
    uint64_t keys[CHUNK_KEYS];
    uint32_t previous; /* chunk 0 is never used */
};

struct bin_head {
    uint32_t chunk; /* the newest, which holds the keys past the last multiple of CHUNK_KEYS */
    uint32_t count;
};

struct bin_writer {
    _Alignas(CACHE_LINE_BYTES) struct bin_head *heads;
    uint64_t round; /* in which the heads were last emptied */
    uint32_t next_chunk, end_chunk;
    uint64_t key_count;
};

struct bins {
    ARRAY(struct bin_chunk) chunks;
    ARRAY(struct bin_head) heads;
    struct bin_writer *writers;
    uint32_t writer_count, tile_count;
    uint64_t round;
    _Alignas(CACHE_LINE_BYTES) atomic_size_t chunks_taken;
};

/* Empties the bins. If the last round ran out of chunks, or came close, there are now more. */
int bins_begin(struct bins *bins, uint32_t tile_count, uint32_t writer_count);
void bins_finish(struct bins *bins);

/* Whether keys were lost in this round, which must then be done again. */
bool bins_overflowed(const struct bins *bins);

struct bin_writer *bins_writer(struct bins *bins, uint32_t worker);
/* Gives a list a new chunk. False if there is none left. */
bool bins_extend(struct bins *bins, struct bin_writer *writer, struct bin_head *head);

static inline void bins_add(struct bins *bins, struct bin_writer *writer, uint32_t tile,
                            uint64_t key)
{
    struct bin_head *head = &writer->heads[tile];
    const uint32_t place = head->count % CHUNK_KEYS;
    if (place == 0 && !bins_extend(bins, writer, head))
        return;
    bins->chunks.items[head->chunk].keys[place] = key;
    head->count++;
    writer->key_count++;
}

/* The keys of one tile, and of them all. */
uint32_t bins_count(const struct bins *bins, uint32_t tile);
uint64_t bins_total(const struct bins *bins);
/* Copies a tile's keys, in no particular order, and returns their number. */
uint32_t bins_collect(const struct bins *bins, uint32_t tile, uint64_t *keys);
