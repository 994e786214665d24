/* Boucheny's eye-dome lighting: a pixel of a cloud is as dark as its neighbours rise towards the
 * eye. That shades slopes and outlines steps, with no need of normals.
 *
 * Neighbours may lie in the next tile. So these clouds are drawn into pixels of their own, which
 * reach that far beyond the tile, and join its samples afterwards. Each tile finds the same depths
 * there, and none waits for another. A neighbour that is farther away changes nothing, so a cluster
 * that is hidden within the tile can be skipped, whatever it would leave outside.
 *
 * Most such points have one colour whatever the light. They leave that in place of an id, and go
 * to the sums without becoming fragments. */
#include "render/kernel/tile.h"

/* A neighbour's rise counts up to this many times its distance, or every step would be black. */
static const float STEEPEST_SLOPE = 4;
/* Halvings of the light, for a mean slope of 1 over all eight neighbours. */
static const float DARKENING = 1.25f;

struct dome_pixels {
    vf depth;
    vi id;
};

#define FOUR_FROM(lane) (lane), (lane) + 2, (lane) + 4, (lane) + 6
#if LANES == 4
#define EVERY_OTHER(lane) FOUR_FROM(lane)
#elif LANES == 8
#define EVERY_OTHER(lane) FOUR_FROM(lane), FOUR_FROM((lane) + 8)
#else
#define EVERY_OTHER(lane) \
    FOUR_FROM(lane), FOUR_FROM((lane) + 8), FOUR_FROM((lane) + 16), FOUR_FROM((lane) + 24)
#endif

INLINE struct dome_pixels load_words(const uint64_t *words)
{
    const vi low = iload(words), high = iload(words + LANES / 2);
    return (struct dome_pixels){ (vf)SHUFFLE(low, high, EVERY_OTHER(1)),
                                 SHUFFLE(low, high, EVERY_OTHER(0)) };
}

INLINE struct dome_pixels choose(mask first, struct dome_pixels a, struct dome_pixels b)
{
    return (struct dome_pixels){ vselect(first, a.depth, b.depth), iselect(first, a.id, b.id) };
}

/* A pixel between two nearer ones takes the farther of those. */
INLINE struct dome_pixels fill_between(struct dome_pixels own, const uint64_t *words,
                                       ptrdiff_t step)
{
    const struct dome_pixels a = load_words(words - step), b = load_words(words + step);
    const struct dome_pixels farther = choose(vless(a.depth, b.depth), a, b);
    return choose(vless(own.depth, farther.depth), farther, own);
}

/* What shows through a pinhole would be black. Filling them leaves outlines where they are, as
 * larger squares would not. */
static void fill_pinholes(struct eye_dome *dome)
{
    const struct rect area = rect_widen(dome->area, -1);
    for (int32_t y = area.y0; y < area.y1; y++)
        for (ptrdiff_t at = eye_dome_place(area.x0, y); at < eye_dome_place(area.x1, y);
             at += LANES) {
            const uint64_t *words = &dome->words[at];
            const struct dome_pixels filled =
                fill_between(fill_between(load_words(words), words, 1), words, EYE_DOME_SIDE);
            istore(dome->depths + at, (vi)filled.depth);
            istore(dome->ids + at, filled.id);
        }
}

/* The pixels of the strip that starts at this one. */
INLINE vf load_strip(const void *first, ptrdiff_t pitch)
{
    const void *from[LANES];
    EACH_LANE (lane)
        from[lane] = (const float *)first + lane / PATCH_SIDE * pitch;
    return load_quarters(from);
}

/* For each sample of a part of a block, its pixel's value. */
INLINE vi spread_pixels(const void *first, int part, int samples)
{
    const int32_t *pixels = first;
    if (samples == 1)
        return (vi)load_strip(pixels + (ptrdiff_t)part * STRIP_LINES * EYE_DOME_SIDE,
                              EYE_DOME_SIDE);
    if (samples == MAX_SAMPLES)
        return isplat(*pixels);
    const vi pixel = (lane_numbers() + part * LANES) >> 2;
    return iselect(iless(pixel, isplat(2)), permute(iload(pixels), pixel & 1),
                   permute(iload(pixels + EYE_DOME_SIDE), pixel & 1));
}

/* A sample with a finished colour gets the id of the background, which makes no fragment. */
INLINE void join_samples(struct tile *tile, int samples)
{
    const struct eye_dome *dome = &tile->eye_dome;
    const int32_t shift = tile->pass->grid.block_shift;
    const struct rect blocks = rect_in_blocks(tile->covered, shift);
    for (int32_t y = blocks.y0; y < blocks.y1; y++)
        for (int32_t x = blocks.x0; x < blocks.x1; x++) {
            const ptrdiff_t at = eye_dome_place(x << shift, y << shift);
            UNROLLED
            for (int part = 0; part < PARTS; part++)
                block_keep_nearer(&tile->blocks[y * tile_pitch(samples) + x], part,
                                  (vf)spread_pixels(dome->depths + at, part, samples),
                                  imax(spread_pixels(dome->ids + at, part, samples), isplat(0)));
        }
}

/* `flat` is the change of depth that a slope of 1 gives over the distance to the neighbours. */
INLINE vf sum_slopes(const float *depths, const ptrdiff_t neighbours[2], vf flat)
{
    const vf own = vload(depths), steepest = STEEPEST_SLOPE * flat;
    vf rises = splat(0);
    UNROLLED
    for (int i = 0; i < 4; i++) {
        const vf neighbour = vload(i < 2 ? depths + neighbours[i] : depths - neighbours[i - 2]);
        rises += vmin(at_least(neighbour - own, 0), steepest);
    }
    return rises / flat;
}

static void find_shades(struct tile *tile)
{
    const struct pass *pass = tile->pass;
    const struct lens *lens = &pass->lens;
    const ptrdiff_t right = pass_eye_dome_radius(pass), down = right * EYE_DOME_SIDE;
    const ptrdiff_t straight[] = { right, down }, diagonal[] = { down + right, down - right };
    const float step = (float)right * lens->ray_step[0];
    const float darkening = -DARKENING / 8 * pass->scene->settings.eye_dome_lighting;
    for (int32_t y = tile->covered.y0; y < tile->covered.y1; y++)
        for (int32_t x = tile->covered.x0 & -LANES; x < tile->covered.x1; x += LANES) {
            const float *depths = &tile->eye_dome.depths[eye_dome_place(x, y)];
            const vf flat = step * (lens->perspective ? at_least(vload(depths), lens->far_depth)
                                                      : splat((float)lens->view_to_clip[2][2]));
            const vf slopes = sum_slopes(depths, straight, flat) +
                              sum_slopes(depths, diagonal, flat * (float)M_SQRT2);
            istore(&tile->shader.eye_dome_shades[y * TILE_SIDE + x],
                   (vi)vexp2(at_least(darkening * slopes, -16)));
        }
}

void eye_dome_close(struct tile *tile)
{
    fill_pinholes(&tile->eye_dome);
    find_shades(tile);
    if (tile->pass->grid.samples == 1)
        join_samples(tile, 1);
    else if (tile->pass->grid.samples == 4)
        join_samples(tile, 4);
    else
        join_samples(tile, MAX_SAMPLES);
    tile->eye_dome.is_open = false;
}

/* Of each pixel of a strip, the part that no fragment has taken and no layer holds back. */
INLINE vf find_weights(const struct tile *tile, const struct sample_block *patch, ptrdiff_t strip,
                       int samples, bool behind_layers)
{
    vi ids[MAX_SAMPLES];
    load_by_sample(patch->id, tile_pitch(samples), (int)(strip % PARTS), samples, ids);
    vf share = splat(0);
    UNROLLED
    for (int i = 0; i < samples; i++)
        share +=
            only_where(iequal(ids[i], isplat(0)),
                       behind_layers ? tile->layers.transmittance[strip * samples + i] : splat(1));
    return share * (FULL_WEIGHT / (float)samples);
}

INLINE vi weigh_channel(vi colors, int channel, vf weight)
{
    const vf root = to_float(colors >> EYE_DOME_BITS * channel & EYE_DOME_WHITE);
    return round_to_int(root * root * weight);
}

INLINE void shade_colors(struct tile *tile, int samples, bool behind_layers)
{
    const enum plate plate = tile->shader.plate;
    const int32_t white = EYE_DOME_WHITE * EYE_DOME_WHITE << plate_headroom_bits(plate);
    const float gain = plate == PLATE_GLOW ? 0 : 1 / (float)white;
    const struct rect patches = rect_in_cells(tile->covered, PATCH_SIDE);
    for (int32_t y = patches.y0; y < patches.y1; y++)
        for (int32_t x = patches.x0; x < patches.x1; x++) {
            const struct sample_block *patch = &tile->blocks[patch_block(&tile->pass->grid, x, y)];
            UNROLLED
            for (ptrdiff_t part = 0; part < PARTS; part++) {
                const ptrdiff_t strip = (ptrdiff_t)(y * PATCHES_ACROSS + x) * PARTS + part;
                const ptrdiff_t left = (ptrdiff_t)x * PATCH_SIDE;
                const ptrdiff_t top = (ptrdiff_t)y * PATCH_SIDE + part * STRIP_LINES;
                const vi colors =
                    (vi)load_strip(tile->eye_dome.ids + eye_dome_place(left, top), EYE_DOME_SIDE);
                const vf weight =
                    only_where(iless(colors, isplat(0)),
                               find_weights(tile, patch, strip, samples, behind_layers));
                const vf lit =
                    gain * weight *
                    load_strip(tile->shader.eye_dome_shades + top * TILE_SIDE + left, TILE_SIDE);
                sums_add(&tile->sums[strip],
                         weigh_channel(colors, 0, lit) | weigh_channel(colors, 1, lit) << 16,
                         weigh_channel(colors, 2, lit) | round_to_int(weight) << 16);
            }
        }
}

void eye_dome_shade(struct tile *tile, bool behind_layers)
{
    if (tile->pass->grid.samples == 1)
        shade_colors(tile, 1, behind_layers);
    else if (tile->pass->grid.samples == 4)
        shade_colors(tile, 4, behind_layers);
    else
        shade_colors(tile, MAX_SAMPLES, behind_layers);
}
