/* Doubles a film's size with the Catmull-Rom spline, first down and then across. Each result is
 * held between its two nearest pixels, which keeps edges sharp without the spline's ringing. */
#include "render/kernel/rows.h"

enum {
    HALF_SIDE = TILE_SIDE / 2,
    FILM_LANES = LANES / 2, /* film pixels to a vector */
};

_Static_assert(ROUND_UP(HALF_SIDE + 2 * FILM_FILTER_REACH, FILM_LANES) <= HALF_SIDE + FILM_BORDER,
               "the last vector of a row stays within the film");

INLINE vh times(vh value, int32_t weight_in_128ths)
{
    return multiply_high(value, both_halves(isplat(weight_in_128ths << 9)));
}

/* A quarter of the way from `near` to `far`, where the spline's weights are -9, 111, 29 and -3. */
INLINE vh quarter_way(vh behind, vh near, vh far, vh beyond)
{
    const vh value = add_saturated(
        subtract_saturated(times(near, 111) + times(far, 17), times(behind, 9) + times(beyond, 3)),
        times(far, 12));
    return hmin(hmax(value, hmin(near, far)), hmax(near, far));
}

/* Row y of the result starts FILM_FILTER_REACH pixels to the left of the tile. */
static void double_rows(struct tile *tile, const struct film *film, struct rect area)
{
    const ptrdiff_t pitch = film->pitch;
    for (int32_t y = 0; y < ROUND_UP(area.y1 - area.y0, PATCH_SIDE); y += 2) {
        const struct film_pixel *from =
            film_pixel_at(film, area.x0 / 2 - FILM_FILTER_REACH, (area.y0 + y) / 2);
        for (int32_t x = 0; x < HALF_SIDE + 2 * FILM_FILTER_REACH; x += FILM_LANES) {
            vh column[5];
            UNROLLED
            for (ptrdiff_t i = 0; i < 5; i++)
                column[i] = (vh)iload(from + (i - 2) * pitch + x);
            istore(&tile->film_rows[y][x],
                   (vi)quarter_way(column[3], column[2], column[1], column[0]));
            istore(&tile->film_rows[y + 1][x],
                   (vi)quarter_way(column[1], column[2], column[3], column[4]));
        }
    }
}

/* Two pixels of each of a strip's lines. */
INLINE vh load_pairs(const struct film_pixel *first)
{
    const void *from[LANES];
    EACH_LANE (i)
        from[i] = first + (ptrdiff_t)(i / PATCH_SIDE) * TILE_SIDE;
    return (vh)load_quarters(from);
}

INLINE struct sums double_across(const struct film_pixel *from)
{
    vh row[5];
    UNROLLED
    for (int i = 0; i < 5; i++)
        row[i] = load_pairs(from + i);
    const vf even = (vf)quarter_way(row[3], row[2], row[1], row[0]);
    const vf odd = (vf)quarter_way(row[1], row[2], row[3], row[4]);
    const vf left = zip_low(even, odd), right = zip_high(even, odd);
    return (struct sums){ (vh)join_low(left, right), (vh)join_high(left, right) };
}

void upscale_tile(struct tile *tile, const struct film *film, struct rect area)
{
    double_rows(tile, film, area);
    for (int32_t line = 0; line < DIVIDE_UP(area.y1 - area.y0, PATCH_SIDE) * PARTS; line++)
        for (uint32_t x = 0; x < PATCHES_ACROSS; x++)
            tile->sums[first_strip_of(line) + x * PARTS] =
                double_across(&tile->film_rows[line * STRIP_LINES][x * PATCH_SIDE / 2]);
}
