#include "render/bins.h"

#include <assert.h>
#include <errno.h>

enum { CHUNKS_PER_CLAIM = 32 };

int bins_begin(struct bins *bins, uint32_t tile_count, uint32_t writer_count)
{
    if (!bins->writers)
        bins->writers = allocate_aligned(writer_count, sizeof *bins->writers);
    /* How the workers shared the last round must not decide whether this one allocates. */
    const size_t slack = (size_t)(tile_count + CHUNKS_PER_CLAIM) * writer_count + 1;
    const size_t taken = bins->chunks_taken;
    const size_t wanted = taken + slack > bins->chunks.capacity ? 4 * (taken + slack) : 0;
    const size_t stride = ROUND_UP(tile_count, CACHE_LINE_BYTES);
    if (!bins->writers || wanted > UINT32_MAX || !ARRAY_RESERVE(&bins->chunks, wanted) ||
        !ARRAY_RESERVE(&bins->heads, stride * writer_count))
        return -ENOMEM;
    for (uint32_t i = 0; i < writer_count; i++)
        bins->writers[i].heads = bins->heads.items + i * stride;
    bins->writer_count = writer_count;
    bins->tile_count = tile_count;
    bins->chunks_taken = 1;
    bins->round++;
    return 0;
}

void bins_finish(struct bins *bins)
{
    ARRAY_FINISH(&bins->chunks);
    ARRAY_FINISH(&bins->heads);
    free(bins->writers);
}

bool bins_overflowed(const struct bins *bins)
{
    return bins->chunks_taken > bins->chunks.capacity;
}

struct bin_writer *bins_writer(struct bins *bins, uint32_t worker)
{
    struct bin_writer *writer = &bins->writers[worker];
    if (writer->round != bins->round) {
        memset(writer->heads, 0, bins->tile_count * sizeof *writer->heads);
        writer->round = bins->round;
        writer->next_chunk = writer->end_chunk = 0;
        writer->key_count = 0;
    }
    return writer;
}

bool bins_extend(struct bins *bins, struct bin_writer *writer, struct bin_head *head)
{
    if (writer->next_chunk == writer->end_chunk) {
        if (bins_overflowed(bins))
            return false;
        const size_t first = atomic_fetch_add(&bins->chunks_taken, CHUNKS_PER_CLAIM);
        if (first + CHUNKS_PER_CLAIM > bins->chunks.capacity)
            return false;
        writer->next_chunk = (uint32_t)first;
        writer->end_chunk = (uint32_t)first + CHUNKS_PER_CLAIM;
    }
    bins->chunks.items[writer->next_chunk].previous = head->chunk;
    head->chunk = writer->next_chunk++;
    return true;
}

uint32_t bins_count(const struct bins *bins, uint32_t tile)
{
    uint32_t count = 0;
    for (uint32_t i = 0; i < bins->writer_count; i++)
        if (bins->writers[i].round == bins->round)
            count += bins->writers[i].heads[tile].count;
    return count;
}

uint64_t bins_total(const struct bins *bins)
{
    uint64_t count = 0;
    for (uint32_t i = 0; i < bins->writer_count; i++)
        if (bins->writers[i].round == bins->round)
            count += bins->writers[i].key_count;
    return count;
}

uint32_t bins_collect(const struct bins *bins, uint32_t tile, uint64_t *keys)
{
    assert(tile < bins->tile_count);
    uint32_t count = 0;
    for (uint32_t i = 0; i < bins->writer_count; i++) {
        if (bins->writers[i].round != bins->round)
            continue;
        for (struct bin_head head = bins->writers[i].heads[tile]; head.count;) {
            const struct bin_chunk *chunk = &bins->chunks.items[head.chunk];
            const uint32_t held = (head.count - 1) % CHUNK_KEYS + 1;
            memcpy(keys + count, chunk->keys, held * sizeof *keys);
            count += held;
            head = (struct bin_head){ chunk->previous, head.count - held };
        }
    }
    return count;
}
