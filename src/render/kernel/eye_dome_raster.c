/* A cluster of a cloud with eye-dome lighting, onto the dome's pixels. The light is found for whole
 * pixels, so the squares are whole pixels too. Each is one word with the depth on top, and
 * drawing into it takes a maximum: a fraction of what samples cost, on any instruction set. */
#include "render/kernel/points.h"

enum {
    CAPACITY = CLUSTER_POINTS + 2 * LANES,
    SMALL_SIDE = 3, /* such squares are not clipped; the apron has room for the rest of them */
};

_Static_assert(EYE_DOME_MOST_RADIUS + 1 + SMALL_SIDE - 1 <= EYE_DOME_APRON,
               "the apron is too thin");

struct pixel_squares {
    _Alignas(CACHE_LINE_BYTES) int32_t values[2 * CAPACITY]; /* as the words hold them */
    int32_t corners[CAPACITY]; /* the first pixel's x | y << 16, each plus BIAS */
    int32_t places[CAPACITY];  /* the same, in words from the tile's corner */
    int32_t sides[CAPACITY];
    uint32_t count;
};

enum { BIAS = 512 }; /* more than any square starts outside its tile */

INLINE uint64_t *word_at(struct eye_dome *dome, ptrdiff_t x, ptrdiff_t y)
{
    return &dome->words[eye_dome_place(x, y)];
}

static void open_dome(struct tile *tile)
{
    struct eye_dome *dome = &tile->eye_dome;
    dome->is_open = true;
    dome->closed_cells = 0;
    dome->area = rect_widen(tile->covered, pass_eye_dome_radius(tile->pass) + 1);
    memset(word_at(dome, -EYE_DOME_APRON, dome->area.y0), 0,
           (size_t)(dome->area.y1 - dome->area.y0) * EYE_DOME_SIDE * sizeof *dome->words);
}

/* The lanes that hold depths, and not ids, have a bit if those are nearer. */
INLINE uint32_t words_nearer(const uint64_t *words, float nearest)
{
    return mask_bits(vless(splat(nearest), (vf)iload(words)));
}

/* Pinholes count as they will be once they are filled. */
INLINE bool pixels_hide(struct eye_dome *dome, struct rect area, float nearest)
{
    for (int32_t x = area.x0; x < area.x1; x += LANES / 2) {
        const uint32_t wanted = first_lanes(2 * (uint32_t)(area.x1 - x)) & 0xaaaa;
        const uint64_t *words = word_at(dome, x, area.y0);
        for (int32_t y = area.y0; y < area.y1; y++, words += EYE_DOME_SIDE) {
            const uint32_t open = wanted & ~words_nearer(words, nearest);
            if (open && open &
                            ~(words_nearer(words - 1, nearest) & words_nearer(words + 1, nearest)) &
                            ~(words_nearer(words - EYE_DOME_SIDE, nearest) &
                              words_nearer(words + EYE_DOME_SIDE, nearest)))
                return false;
        }
    }
    return true;
}

/* Clusters come near to far, so a cell that hides one hides all the rest. */
static bool dome_hides(struct eye_dome *dome, struct rect area, float nearest)
{
    for (uint64_t open = cells_of(area) & ~dome->closed_cells; open; open &= open - 1) {
        const int index = __builtin_ctzll(open);
        const int32_t x = index % CELLS_ACROSS * CELL_SIDE, y = index / CELLS_ACROSS * CELL_SIDE;
        const struct rect cell = { x, y, x + CELL_SIDE, y + CELL_SIDE };
        if (pixels_hide(dome, cell, nearest))
            dome->closed_cells |= (uint64_t)1 << index;
        else if (!pixels_hide(dome, rect_intersect(cell, area), nearest))
            return false;
    }
    return true;
}

/* These clouds have no normals, and so are never lit. */
static bool has_finished_colors(const struct scene *scene, const struct material *material)
{
    return material->bundle_count == 0 && material->pattern.kind == PATTERN_NONE &&
           color_is_black(material->emissive) && !scene->fog.enabled &&
           scene->settings.debug_view == DEBUG_VIEW_NONE;
}

INLINE vi finish_colors(const struct point_words *colors, uint32_t first, const float tint[3])
{
    const vi own = colors ? iload(colors->words + first) : isplat(-1);
    vi finished = isplat(INT32_MIN);
    UNROLLED
    for (int channel = 0; channel < 3; channel++) {
        const vf root = to_float(own >> 8 * channel & 255) * tint[channel];
        finished |= round_to_int(at_most(root, EYE_DOME_WHITE)) << EYE_DOME_BITS * channel;
    }
    return finished;
}

/* `tint` takes a point's bytes to a finished colour; without it, the words get ids. */
INLINE void list_squares(struct pixel_squares *restrict list, const struct point_setup *setup,
                         struct rect area, const float *tint)
{
    uint32_t count = 0;
    for (uint32_t first = 0; first < setup->count; first += LANES) {
        const struct screen_points points = points_project(setup, first);
        const vi side = (round_to_int(points.half_side) + SUBPIXELS / 4) >> (SUBPIXEL_BITS - 1);
        const vi back = (side << (SUBPIXEL_BITS - 1)) - (SUBPIXELS / 2 - 1);
        const vi x = (points.x - back) >> SUBPIXEL_BITS, y = (points.y - back) >> SUBPIXEL_BITS;
        const uint32_t lanes =
            points.lanes & mask_bits(not_negative((area.x1 - 1 - x) | (x + side - (area.x0 + 1)) |
                                                  (area.y1 - 1 - y) | (y + side - (area.y0 + 1))));
        if (!lanes)
            continue;
        const vi id = tint ? finish_colors(setup->binned->colors, first, tint)
                           : (vi)(lane_numbers() + (setup->first_id + (int32_t)first));
        store_alternating(list->values + (size_t)2 * count, compress(lanes, id),
                          compress(lanes, (vi)points.depth));
        istore(list->corners + count, compress(lanes, (x + BIAS) | (y + BIAS) << 16));
        istore(list->places + count, compress(lanes, y * EYE_DOME_SIDE + x));
        istore(list->sides + count, compress(lanes, side));
        count += (uint32_t)__builtin_popcount(lanes);
    }
    list->count = count;
}

/* The empty statement keeps the compiler from joining neighbours in a vector: a load that overlaps
 * half of a recent store has to wait for it. */
INLINE void keep_greater(uint64_t *word, uint64_t value)
{
    uint64_t held = *word;
    __asm__("" : "+r"(held));
    *word = MAX(held, value);
}

INLINE void fill_small(uint64_t *words, uint64_t value, int side)
{
    UNROLLED
    for (int i = 0; i < side * side; i++)
        keep_greater(&words[i / side * EYE_DOME_SIDE + i % side], value);
}

static void fill_large(struct eye_dome *dome, struct rect square, uint64_t value)
{
    square = rect_intersect(square, dome->area);
    for (int32_t y = square.y0; y < square.y1; y++)
        for (int32_t x = square.x0; x < square.x1; x++)
            keep_greater(word_at(dome, x, y), value);
}

static void fill_squares(struct eye_dome *dome, const struct pixel_squares *restrict list)
{
    uint64_t *const origin = word_at(dome, 0, 0);
    for (size_t i = 0, count = list->count; i < count; i++) {
        const int32_t side = list->sides[i];
        uint64_t value;
        memcpy(&value, &list->values[2 * i], sizeof value);
        if (__builtin_expect(side == 2, 1)) {
            fill_small(origin + list->places[i], value, 2);
        } else if (side == SMALL_SIDE) {
            fill_small(origin + list->places[i], value, SMALL_SIDE);
        } else if (side == 1) {
            fill_small(origin + list->places[i], value, 1);
        } else {
            const int32_t x = (list->corners[i] & 0xffff) - BIAS,
                          y = (list->corners[i] >> 16) - BIAS;
            fill_large(dome, (struct rect){ x, y, x + side, y + side }, value);
        }
    }
}

void eye_dome_raster(struct tile *tile, const struct binned_cluster *binned, struct rect area)
{
    const struct scene *scene = tile->pass->scene;
    struct eye_dome *dome = &tile->eye_dome;
    if (!dome->is_open) {
        open_dome(tile);
    } else if (scene->settings.occlusion_culling &&
               dome_hides(dome, rect_intersect(area, tile->area), binned->nearest)) {
        tile->worker->clusters_drawn--;
        tile->worker->clusters_occluded++;
        return;
    }
    const struct material *material = &scene->materials.items[binned->program / PROGRAM_VARIANTS];
    const float unit = EYE_DOME_WHITE / 255.0f;
    const float tint[] = { unit * sqrtf(material->color.r), unit * sqrtf(material->color.g),
                           unit * sqrtf(material->color.b) };
    const bool is_finished = has_finished_colors(scene, material);
    const struct point_setup setup = points_begin(tile, binned);
    struct pixel_squares list;
    dome->has_colors |= is_finished;
    list_squares(&list, &setup, dome->area, is_finished ? tint : NULL);
    points_prefetch_next(tile);
    fill_squares(dome, &list);
}
