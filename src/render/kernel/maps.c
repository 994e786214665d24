/* Samples a material's maps, and applies each to what it stands for. */
#include "render/kernel/sampler.h"
#include "render/kernel/shade.h"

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

/* Texels come from far down the caches. Half the lanes are enough to touch nearly every line. */
INLINE void prefetch_taps(const struct texture *texture, const struct taps *taps)
{
    for (int level = 0; level < taps->level_count; level++) {
        const uint32_t *offsets = offsets_in_memory(&taps->offsets[level]);
        UNROLLED
        for (int lane = 0; lane < LANES; lane++) {
            const uint32_t *texel = texture->words + offsets[lane];
            if ((lane ^ lane >> 2) & 1)
                __builtin_prefetch(texel);
            else if (texture->word_count > 1)
                __builtin_prefetch(texel +
                                   (size_t)texture->word_count * (TEXTURE_COLUMN_PITCH + 1));
        }
    }
}

INLINE void aim_map(struct taps *taps, const struct texture *texture, const struct map *transformed,
                    const struct varying uv[2])
{
    struct varying u = uv[0], v = uv[1];
    if (transformed) {
        u = transform_coordinate(transformed->transform[0], uv);
        v = transform_coordinate(transformed->transform[1], uv);
    }
    const float width = (float)texture->width, height = (float)texture->height;
    const vf ux = u.dx * width, uy = u.dy * width, vx = v.dx * height, vy = v.dy * height;
    aim(taps, texture, u.value, v.value,
        level_of_detail(vmax(ux * ux + vx * vx, uy * uy + vy * vy)));
}

INLINE void read_words(const struct texture *texture, const struct taps *taps,
                       struct quad (*out)[BATCH], uint32_t at)
{
    const uint32_t count = texture->word_count;
    if (count == 1) {
        out[0][at] = read_single(texture, taps, texture->color_words);
        return;
    }
    struct texel_sums sums[TEXTURE_MAX_WORDS] = { 0 };
    for (int level = 0; level < taps->level_count; level++) {
        UNROLLED
        for (size_t corner = 0; corner < 4; corner++) {
            const size_t step = corner / 2 + corner % 2 * TEXTURE_COLUMN_PITCH;
            const struct quad texel =
                gather_words(texture->words + step * count, &taps->offsets[level]);
            const vf words[] = { texel.x, texel.y, texel.z, texel.w };
            UNROLLED
            for (uint32_t i = 0; i < TEXTURE_MAX_WORDS; i++)
                if (i < count)
                    add_texel(&sums[i], words[i], taps->weights[level][corner],
                              i < texture->color_words);
        }
    }
    UNROLLED
    for (uint32_t i = 0; i < TEXTURE_MAX_WORDS; i++)
        if (i < count)
            out[i][at] = sums_to_floats(sums[i], i < texture->color_words);
}

/* Addresses are worked out some vectors ahead, so that texels arrive while others are filtered.
 * The texture is a copy, which stays in registers across the stores. */
INLINE void sample_batch(const struct shader *shader, const struct texture texture,
                         const struct map *map, struct quad (*out)[BATCH])
{
    enum { AHEAD = 48 / LANES };
    const struct map *transformed = is_transformed(map) ? map : NULL;
    const uint32_t count = shader->count, set = map->uv_set != 0;
    struct taps taps[BATCH];
    for (uint32_t i = 0; i < count + AHEAD; i++) {
        if (i < count)
            aim_map(&taps[i], &texture, transformed, shader->coordinates[i].uv[set]);
        if (i - 1 < count)
            prefetch_taps(&texture, &taps[i - 1]);
        if (i >= AHEAD)
            read_words(&texture, &taps[i - AHEAD], out, i - AHEAD);
    }
}

INLINE struct texture with_words(const struct texture *texture, uint32_t words, uint32_t colors)
{
    struct texture copy = *texture;
    copy.word_count = words;
    copy.color_words = colors;
    return copy;
}

/* The usual layouts get loops of their own, in which the counts of words are constants. */
static void sample_bundle(const struct shader *shader, const struct texture *texture,
                          const struct map *map, struct quad (*out)[BATCH])
{
    const uint32_t words = texture->word_count, colors = texture->color_words;
    if (words == 1 && colors == 1)
        sample_batch(shader, with_words(texture, 1, 1), map, out);
    else if (words == 3 && colors == 1)
        sample_batch(shader, with_words(texture, 3, 1), map, out);
    else if (words == 4 && colors == 2)
        sample_batch(shader, with_words(texture, 4, 2), map, out);
    else
        sample_batch(shader, *texture, map, out);
}

INLINE v3 bend_normal(v3 smooth, const struct coordinates *at, struct quad texel, float scale)
{
    const v3 normal = v3_normalize(smooth);
    const v3 tangent = v3_scale(at->tangent, vrsqrt(v3_dot(at->tangent, at->tangent) + 1e-30f));
    const v3 bent =
        v3_add_scaled(v3_scale(normal, 2 * texel.z - 1), tangent, 2 * scale * texel.x - scale);
    return v3_add_scaled(bent, v3_cross(normal, tangent),
                         (2 * scale * texel.y - scale) * at->handedness);
}

INLINE v3 blend_layer(const struct material *material, v3 color, struct quad texel)
{
    const vf amount = texel.w * material->layer_amount;
    switch (material->layer_blend) {
    case LAYER_MULTIPLY:
        return v3_mix(color, v3_mul(color, xyz(texel)), amount);
    case LAYER_ADD:
        return v3_add_scaled(color, xyz(texel), amount);
    default:
        return v3_mix(color, xyz(texel), amount);
    }
}

INLINE void apply(struct shader *shader, enum map_slot slot, uint32_t i, struct quad texel)
{
    const struct material *material = shader->material;
    struct paint *paint = &shader->paints[i];
    struct finish *finish = &shader->finishes[i];
    switch (slot) {
    case MAP_COLOR:
        paint->color = v3_mul(paint->color, xyz(texel));
        paint->alpha *= texel.w;
        break;
    case MAP_LAYER:
        paint->color = blend_layer(material, paint->color, texel);
        break;
    case MAP_EMISSIVE:
        finish->emissive = v3_mul(finish->emissive, xyz(texel));
        break;
    case MAP_NORMAL:
        shader->points[i].normal = bend_normal(shader->points[i].normal, &shader->coordinates[i],
                                               texel, material->normal_scale);
        break;
    case MAP_CLEARCOAT_NORMAL:
        shader->extras[i].coat_normal =
            bend_normal(shader->extras[i].smooth_normal, &shader->coordinates[i], texel, 1);
        break;
    case MAP_METAL_ROUGH:
        finish->roughness *= texel.y;
        finish->metal *= texel.z;
        break;
    case MAP_OCCLUSION:
        finish->occlusion = 1 + material->occlusion_strength * (texel.x - 1);
        break;
    case MAP_CLEARCOAT:
        finish->coat *= texel.x;
        break;
    case MAP_CLEARCOAT_ROUGHNESS:
        finish->coat_roughness *= texel.y;
        break;
    case MAP_SHEEN:
        finish->sheen = v3_mul(finish->sheen, xyz(texel));
        break;
    case MAP_TRANSMISSION:
        finish->transmission *= texel.x;
        break;
    default:
        break;
    }
}

void maps_apply(struct shader *shader)
{
    const struct material *material = shader->material;
    struct quad texels[TEXTURE_MAX_WORDS][BATCH];
    for (uint32_t index = 0; index < material->bundle_count; index++) {
        const struct map_bundle *bundle = &material->bundles[index];
        const uint32_t wanted = bundle->slots & shader->maps;
        if (!wanted)
            continue;
        sample_bundle(shader, bundle->texture, &material->maps[__builtin_ctz(wanted)], texels);
        UNROLLED
        for (enum map_slot slot = 0; slot < MAP_SPHERE; slot++)
            for (uint32_t i = 0; wanted >> slot & 1 && i < shader->count; i++)
                apply(shader, slot, i, texels[map_bundle_word(bundle->slots, slot)][i]);
    }
}
