/* Filters a texture for a batch. Each stage's chain of arithmetic is short enough for the
 * CPU to overlap several vectors, and every address is known well before its texel is needed. */
#include "render/kernel/shade.h"

/* Memory takes as long as so many lanes of taps do. Smaller textures than the second stay in the
 * cache. */
enum { TAPS_AHEAD = 64, CACHED_TEXELS = 128 * 128 };

/* The taps of every vector at its finer level, and at the coarser one where that counts. */
struct batch_taps {
    struct taps taps[2 * BATCH];
    bool blends[BATCH];
    uint32_t count, tap_count;
    uint32_t ahead; /* taps from a prefetch to its use; 0: none is needed */
};

/* Texels come from far down the caches. Where they are small, half the lanes are enough to touch
 * nearly every line. */
INLINE void prefetch_taps(const uint32_t *words, const struct taps *taps, uint32_t pairs)
{
    const uint32_t *offsets = offsets_in_memory(&taps->offsets);
    UNROLLED
    for (int lane = 0; lane < LANES; lane++) {
        const uint32_t *texel = words + offsets[lane];
        if (pairs > 2 || (lane ^ lane >> 2) & 1)
            __builtin_prefetch(texel);
        if (pairs > 2)
            __builtin_prefetch(texel + (size_t)texel_stride(pairs) * (TEXTURE_COLUMN_PITCH + 1));
    }
}

/* The first texels are asked for here, so that they are in by the time that they are filtered. */
static void find_batch_taps(struct batch_taps *restrict batch, const struct footprint *footprints,
                            const struct texture *texture)
{
    uint32_t count = 0, fetched = 0;
    for (uint32_t i = 0; i < batch->count; i++) {
        batch->taps[count++] = find_taps(texture, footprints[i], 0);
        batch->blends[i] = is_between_levels(footprints[i].detail);
        if (batch->blends[i])
            batch->taps[count++] = find_taps(texture, footprints[i], 1);
        while (fetched < MIN(count, batch->ahead))
            prefetch_taps(texture->words, &batch->taps[fetched++], texture->pair_count);
    }
    batch->tap_count = count;
}

INLINE void add_corner(weighted_sum *sums, const uint32_t *words, const struct taps *taps,
                       size_t corner, uint32_t pairs, uint32_t root_pairs)
{
    const size_t step = corner / 2 + corner % 2 * TEXTURE_COLUMN_PITCH;
    const struct quad texel = gather_words(words + step * texel_stride(pairs), &taps->offsets);
    const vf parts[] = { texel.x, texel.y, texel.z, texel.w };
    UNROLLED
    for (uint32_t pair = 0; pair < TEXTURE_MAX_PAIRS; pair++)
        if (pair < pairs)
            sums[pair] =
                weighted_add(sums[pair], decode_pair(parts[pair / 2], pair, pair < root_pairs),
                             taps->weights[corner]);
}

/* Texels of two words: one load brings a corner and the one to its right. */
INLINE void add_row(weighted_sum *sums, const uint32_t *words, const struct taps *taps, size_t row,
                    uint32_t pairs, uint32_t root_pairs)
{
    const struct quad both =
        gather_words(words + row * TEXTURE_COLUMN_PITCH * texel_stride(pairs), &taps->offsets);
    const vf parts[2][2] = { { both.x, both.y }, { both.z, both.w } };
    UNROLLED
    for (uint32_t i = 0; i < 8; i++) {
        const uint32_t column = i / 4, pair = i % 4;
        if (pair < pairs)
            sums[pair] = weighted_add(sums[pair],
                                      decode_pair(parts[column][pair / 2], pair, pair < root_pairs),
                                      taps->weights[2 * column + row]);
    }
}

INLINE void add_corners(weighted_sum *sums, const uint32_t *words, const struct taps *taps,
                        uint32_t pairs, uint32_t root_pairs)
{
    /* Unrolled, the corners share their addresses, and sixteen of those do not fit the registers.
     */
#if LANES == 16
#pragma GCC unroll 1
#else
    UNROLLED
#endif
    for (size_t corner = 0; corner < 4; corner++)
        add_corner(sums, words, taps, corner, pairs, root_pairs);
}

INLINE void add_taps(vh *sums, const uint32_t *words, const struct taps *taps, uint32_t pairs,
                     uint32_t root_pairs)
{
    if (pairs <= 2) {
        add_single(sums, words, taps, root_pairs);
        return;
    }
    weighted_sum partial[TEXTURE_MAX_PAIRS];
    UNROLLED
    for (uint32_t pair = 0; pair < TEXTURE_MAX_PAIRS; pair++)
        partial[pair] = weighted_begin(sums[pair]);
    if (pairs <= 4) {
        add_row(partial, words, taps, 0, pairs, root_pairs);
        add_row(partial, words, taps, 1, pairs, root_pairs);
    } else {
        add_corners(partial, words, taps, pairs, root_pairs);
    }
    UNROLLED
    for (uint32_t pair = 0; pair < TEXTURE_MAX_PAIRS; pair++)
        sums[pair] = weighted_end(partial[pair]);
}

INLINE void filter_batch(struct texels *restrict texels, const struct batch_taps *batch,
                         const uint32_t *words, uint32_t pairs, uint32_t root_pairs)
{
    const uint32_t ahead = batch->ahead, fetch_end = ahead ? batch->tap_count : 0;
    for (uint32_t i = 0, tap = 0; i < batch->count; i++) {
        vh sums[TEXTURE_MAX_PAIRS] = { 0 };
        for (const uint32_t last = tap + batch->blends[i]; tap <= last; tap++) {
            if (tap + ahead < fetch_end)
                prefetch_taps(words, &batch->taps[tap + ahead], pairs);
            add_taps(sums, words, &batch->taps[tap], pairs, root_pairs);
        }
        UNROLLED
        for (uint32_t pair = 0; pair < TEXTURE_MAX_PAIRS; pair++)
            if (pair < pairs)
                texels->sums[pair][i] = sums[pair];
    }
}

void texels_filter(struct texels *texels, const struct texture *texture,
                   const struct footprint *footprints, uint32_t count)
{
    struct batch_taps batch;
    batch.count = count;
    batch.ahead = texture->width * texture->height > CACHED_TEXELS ? TAPS_AHEAD / LANES : 0;
    find_batch_taps(&batch, footprints, texture);

    /* The usual layouts get loops of their own: a colour; with metal, roughness and occlusion; with
     * a normal too; and with emission too. */
    const uint32_t pairs = texture->pair_count, roots = texture->root_pairs;
    if (pairs == 2 && roots == 2)
        filter_batch(texels, &batch, texture->words, 2, 2);
    else if (pairs == 4 && roots == 2)
        filter_batch(texels, &batch, texture->words, 4, 2);
    else if (pairs == 5 && roots == 2)
        filter_batch(texels, &batch, texture->words, 5, 2);
    else if (pairs == 6 && roots == 3)
        filter_batch(texels, &batch, texture->words, 6, 3);
    else
        filter_batch(texels, &batch, texture->words, pairs, roots);
}
