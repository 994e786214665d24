/* Levels are plain means of four, which a tile can take without its neighbours. They are read
 * through the quadratic B-spline, which hides their squares; level 0 is read bilinearly. */
#include "render/kernel/blur.h"

enum { FILM_LANES = LANES / 2, WORDS_PER_PIXEL = sizeof(struct film_pixel) / sizeof(uint32_t) };

/* Two pixels out of every four. */
INLINE vh load_alternate_pairs(const struct film_pixel *first)
{
    const void *from[LANES];
    EACH_LANE (i)
        from[i] = first + i;
    return (vh)load_quarters(from);
}

INLINE vh mean_of_fours(const struct film_pixel *from, ptrdiff_t pitch)
{
    const vf left =
        (vf)mean_of_halves(load_alternate_pairs(from), load_alternate_pairs(from + pitch));
    const vf right =
        (vf)mean_of_halves(load_alternate_pairs(from + 2), load_alternate_pairs(from + 2 + pitch));
    return mean_of_halves((vh)join_low(left, right), (vh)join_high(left, right));
}

void blur_halve(const struct pyramid *pyramid, struct rect area, uint32_t first, uint32_t end)
{
    for (uint32_t level = first; level < MIN(end, pyramid->level_count); level++) {
        const struct film *to = &pyramid->levels[level], *from = to - 1;
        const struct rect part = rect_in_cells(area, 1 << level);
        for (int32_t y = part.y0; y < part.y1; y++)
            for (int32_t x = part.x0; x < part.x1; x += FILM_LANES)
                istore(film_pixel_at(to, x, y),
                       (vi)mean_of_fours(film_pixel_at(from, 2 * x, 2 * y), from->pitch));
        film_extend_edges(to, part);
    }
}

/* A pixel along one axis, counted from the film's border, and how far past its centre a place is.
 */
struct film_axis {
    vf pixel, past;
};

INLINE struct film_axis find_pixel(vf place, int32_t low, int32_t high, float rounding)
{
    const vf inside = at_most(at_least(place - (float)low, 0), (float)(high - low - 1));
    const vf pixel = vfloor(inside + rounding);
    return (struct film_axis){ pixel + (float)FILM_BORDER, inside - pixel };
}

INLINE vi words_to(const struct film *film, vf column, vf row)
{
    return (round_to_int(row) * (int32_t)film->pitch + round_to_int(column)) * WORDS_PER_PIXEL;
}

INLINE void add_pixel(struct quad *sum, vf red_green, vf blue_alpha, vf weight)
{
    sum->x += to_float((vi)red_green & 0xffff) * weight;
    sum->y += to_float((vi)((vu)red_green >> 16)) * weight;
    sum->z += to_float((vi)blue_alpha & 0xffff) * weight;
    sum->w += to_float((vi)((vu)blue_alpha >> 16)) * weight;
}

INLINE void add_bilinear(struct quad *sum, const struct film *film, struct film_place place,
                         vf weight)
{
    const struct film_axis x = find_pixel(place.x, film->area.x0, film->area.x1, 0);
    const struct film_axis y = find_pixel(place.y, film->area.y0, film->area.y1, 0);
    const vi words = words_to(film, x.pixel, y.pixel);
    const vf rows[] = { weight - weight * y.past, weight * y.past };
    UNROLLED
    for (int row = 0; row < 2; row++) {
        const struct quad pair = gather_words(film->colors.items + row * film->pitch, &words);
        add_pixel(sum, pair.x, pair.y, rows[row] - rows[row] * x.past);
        add_pixel(sum, pair.z, pair.w, rows[row] * x.past);
    }
}

INLINE void spline_weights(vf weights[3], vf past)
{
    weights[0] = 0.5f * (0.5f - past) * (0.5f - past);
    weights[2] = weights[0] + past;
    weights[1] = 1 - weights[0] - weights[2];
}

INLINE void add_spline(struct quad *sum, const struct film *film, struct film_place place,
                       vf weight)
{
    const struct film_axis x = find_pixel(place.x, film->area.x0, film->area.x1, 0.5f);
    const struct film_axis y = find_pixel(place.y, film->area.y0, film->area.y1, 0.5f);
    const vi words = words_to(film, x.pixel - 1, y.pixel - 1);
    vf across[3], down[3];
    spline_weights(across, x.past);
    spline_weights(down, y.past);
    for (int row = 0; row < 3; row++) {
        const struct film_pixel *first = film->colors.items + row * film->pitch;
        const struct quad pair = gather_words(first, &words);
        const struct quad third = gather_words(first + 2, &words);
        const vf share = down[row] * weight;
        add_pixel(sum, pair.x, pair.y, share * across[0]);
        add_pixel(sum, pair.z, pair.w, share * across[1]);
        add_pixel(sum, third.x, third.y, share * across[2]);
    }
}

void blur_add_level(struct quad *sum, const struct pyramid *pyramid, uint32_t level,
                    const struct film_place *place, const vf *weight)
{
    const float scale = 1 / (float)(1 << level), shift = (scale - 1) / 2;
    struct quad total = *sum;
    if (level == 0)
        add_bilinear(&total, pyramid->levels, *place, *weight);
    else
        add_spline(&total, &pyramid->levels[level],
                   (struct film_place){ place->x * scale + shift, place->y * scale + shift },
                   *weight);
    *sum = total;
}
