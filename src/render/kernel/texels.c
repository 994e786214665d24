/* Filters a bundle's texture for a batch. Each stage's chain of arithmetic is short enough for the
 * CPU to overlap several vectors, and every address is known well before its texel is needed. */
#include "render/kernel/sampler.h"
#include "render/kernel/shade.h"

struct batch_taps {
    struct taps taps[BATCH][2];
    uint32_t count, level_count;
};

INLINE struct varying transform_coordinate(const float row[3], const struct varying uv[2])
{
    return (struct varying){ row[0] * uv[0].value + (row[1] * uv[1].value + row[2]),
                             row[0] * uv[0].dx + row[1] * uv[1].dx,
                             row[0] * uv[0].dy + row[1] * uv[1].dy };
}

static bool is_transformed(const struct map *map)
{
    const float(*rows)[3] = map->transform;
    return rows[0][0] != 1 || rows[0][1] != 0 || rows[0][2] != 0 || rows[1][0] != 0 ||
           rows[1][1] != 1 || rows[1][2] != 0;
}

/* Returns whether any lies between two levels. */
static bool find_footprints(struct footprint *restrict footprints, const struct shader *shader,
                            const struct texture *texture, const struct map *map)
{
    const bool transformed = is_transformed(map);
    const float width = (float)texture->width, height = (float)texture->height;
    vi details = { 0 };
    for (uint32_t i = 0; i < shader->count; i++) {
        const struct varying *uv = shader->coordinates[i].uv[map->uv_set != 0];
        const struct varying u = transformed ? transform_coordinate(map->transform[0], uv) : uv[0];
        const struct varying v = transformed ? transform_coordinate(map->transform[1], uv) : uv[1];
        const vf ux = u.dx * width, uy = u.dy * width, vx = v.dx * height, vy = v.dy * height;
        footprints[i] = find_footprint(texture, u.value, v.value,
                                       level_of_detail(vmax(ux * ux + vx * vx, uy * uy + vy * vy)));
        details |= footprints[i].detail;
    }
    return is_between_levels(details);
}

static void aim_batch(struct batch_taps *restrict batch, const struct footprint *footprints,
                      const struct texture *texture)
{
    for (uint32_t i = 0; i < batch->count; i++) {
        batch->taps[i][0] = aim(texture, footprints[i], 0);
        if (batch->level_count == 2)
            batch->taps[i][1] = aim(texture, footprints[i], 1);
    }
}

/* Texels come from far down the caches. Half the lanes are enough to touch nearly every line. */
INLINE void prefetch_taps(const uint32_t *words, const struct taps *taps, uint32_t pairs)
{
    const uint32_t *offsets = offsets_in_memory(&taps->offsets);
    UNROLLED
    for (int lane = 0; lane < LANES; lane++) {
        const uint32_t *texel = words + offsets[lane];
        if ((lane ^ lane >> 2) & 1)
            __builtin_prefetch(texel);
        else if (pairs > 2)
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

void texels_filter(struct texels *texels, const struct shader *shader,
                   const struct texture *texture, const struct map *map)
{
    struct footprint footprints[BATCH];
    struct batch_taps batch;
    batch.count = shader->count;
    batch.level_count = find_footprints(footprints, shader, texture, map) ? 2 : 1;
    aim_batch(&batch, footprints, texture);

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
