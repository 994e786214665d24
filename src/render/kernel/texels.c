/* Filters a texture for a batch. Each stage's chain of arithmetic is short enough for the
 * CPU to overlap several vectors, and every address is known well before its texel is needed. */
#include "render/kernel/shade.h"

struct batch_taps {
    struct taps taps[BATCH][2];
    uint32_t count, level_count;
};

static void find_batch_taps(struct batch_taps *restrict batch, const struct footprint *footprints,
                            const struct texture *texture)
{
    for (uint32_t i = 0; i < batch->count; i++) {
        batch->taps[i][0] = find_taps(texture, footprints[i], 0);
        if (batch->level_count == 2)
            batch->taps[i][1] = find_taps(texture, footprints[i], 1);
    }
}

/* Texels come from far down the caches. Where they are small, half the lanes are enough to
 * touch nearly every line. */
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

INLINE void add_taps(vh *sums, const uint32_t *words, const struct taps *taps, uint32_t pairs,
                     uint32_t root_pairs)
{
    if (pairs <= 2) {
        add_single(sums, words, taps, root_pairs);
        return;
    }
    /* Unrolled, the corners would share their addresses through the stack. */
#pragma GCC unroll 1
    for (size_t corner = 0; corner < 4; corner++) {
        const size_t step = corner / 2 + corner % 2 * TEXTURE_COLUMN_PITCH;
        const struct quad texel = gather_words(words + step * texel_stride(pairs), &taps->offsets);
        const vf parts[] = { texel.x, texel.y, texel.z, texel.w };
        UNROLLED
        for (uint32_t pair = 0; pair < TEXTURE_MAX_PAIRS; pair++)
            if (pair < pairs)
                sums[pair] +=
                    weigh_pair(parts[pair / 2], pair, taps->weights[corner], pair < root_pairs);
    }
}

INLINE void filter_batch(struct texels *restrict texels, const struct batch_taps *batch,
                         const uint32_t *words, uint32_t pairs, uint32_t root_pairs)
{
    enum { AHEAD = 32 / LANES };
    const uint32_t count = batch->count, levels = batch->level_count;
    for (uint32_t i = 0; i < MIN(AHEAD, count); i++)
        for (uint32_t level = 0; level < levels; level++)
            prefetch_taps(words, &batch->taps[i][level], pairs);
    for (uint32_t i = 0; i < count; i++) {
        vh sums[TEXTURE_MAX_PAIRS] = { 0 };
        for (uint32_t level = 0; level < levels; level++) {
            if (i + AHEAD < count)
                prefetch_taps(words, &batch->taps[i + AHEAD][level], pairs);
            add_taps(sums, words, &batch->taps[i][level], pairs, root_pairs);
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
    vi details = { 0 };
    for (uint32_t i = 0; i < count; i++)
        details |= footprints[i].detail;
    struct batch_taps batch;
    batch.count = count;
    batch.level_count = is_between_levels(details) ? 2 : 1;
    find_batch_taps(&batch, footprints, texture);

    /* The usual layouts get loops of their own: a colour; with normal, metal, roughness and
     * occlusion; and with emission too. */
    const uint32_t pairs = texture->pair_count, roots = texture->root_pairs;
    if (pairs == 2 && roots == 2)
        filter_batch(texels, &batch, texture->words, 2, 2);
    else if (pairs == 5 && roots == 2)
        filter_batch(texels, &batch, texture->words, 5, 2);
    else if (pairs == 6 && roots == 3)
        filter_batch(texels, &batch, texture->words, 6, 3);
    else
        filter_batch(texels, &batch, texture->words, pairs, roots);
}
