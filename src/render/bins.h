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
    uint32_t chunk, room;
};

struct bin_writer {
    _Alignas(CACHE_LINE_BYTES) struct bin_head *heads;
    uint64_t round; /* in which the heads were last emptied */
    uint32_t next_chunk, end_chunk;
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
void bins_extend(struct bins *bins, struct bin_writer *writer, struct bin_head *head);

static inline void bins_add(struct bins *bins, struct bin_writer *writer, uint32_t tile,
                            uint64_t key)
{
    struct bin_head *head = &writer->heads[tile];
    if (head->room == 0)
        bins_extend(bins, writer, head);
    if (head->room)
        bins->chunks.items[head->chunk].keys[--head->room] = key;
}

/* Copies a tile's keys, in no particular order, and returns their number. */
uint32_t bins_collect(const struct bins *bins, uint32_t tile, uint64_t *keys);
