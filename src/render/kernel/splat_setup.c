/* From footprints to the 16-bit terms that splat_blend.c works with.
 *
 * With t = 1 - (u * u + v * v) / SPLAT_RIM, the curve 0.2 t^2 + 0.8 t^6 stays within 0.007 of the
 * Gaussian. Scaling t by k, where k^6 is 0.8 of the opacity, makes alpha t^2 * (k^4 / 4 + t^4):
 * three products.
 *
 * u and v wrap around, which does no harm as long as they fit wherever the splat is blended. So
 * each splat gets the finest unit in which they do, and a whole `gain` that leads from there to t.
 */
#include "render/kernel/splats.h"

/* Rounding the slopes moves u by less than the rest, within a tile. */
static const float LARGEST_TERM = INT16_MAX - 256;

struct splat_footprints {
    vf x, y, per_width, per_height, slant, opacity;
};

INLINE void store_term(struct splat_batch *batch, enum splat_term term, uint32_t at, vi value)
{
    istore(batch->terms[term] + at, (vi)both_halves(value));
}

INLINE vf nearest_whole(vf v)
{
    return to_float(round_to_int(v));
}

INLINE vf within_tile(vf v)
{
    return at_most(at_least(v, 0), TILE_SIDE - 1);
}

/* Gives the unit of u and v. */
INLINE vf set_up_curve(struct splat_batch *batch, uint32_t at,
                       const struct splat_footprints *splats, vf reach)
{
    const vf k = vexp2(vlog2(0.8f * splats->opacity) * (1.0f / 6)), kk = k * k;
    const vf across = (float)SPLAT_BLOCK_WIDTH + vabs(splats->slant) * (float)PATCH_SIDE;
    const vf range =
        1.01f * reach + vmax(across * splats->per_width, (float)PATCH_SIDE * splats->per_height);
    const vf range_squared = at_least(range * range, SPLAT_RIM);
    const float peak_per_rim = INT16_MAX * 32768.0f / (LARGEST_TERM * LARGEST_TERM * SPLAT_RIM);
    const vf gain = vfloor(k * range_squared * peak_per_rim) + 1;
    const vi rim = round_to_int(k * INT16_MAX / gain);
    store_term(batch, TERM_RIM, at, rim);
    store_term(batch, TERM_GAIN, at, round_to_int(gain));
    store_term(batch, TERM_TAIL, at, round_to_int(kk * kk * (INT16_MAX / 4.0f)));
    const vf unit_squared = to_float(rim) * (32768 / SPLAT_RIM);
    return unit_squared * rough_rsqrt(unit_squared);
}

/* They are exact at the pixel that is nearest to the centre. */
INLINE void set_up_planes(struct splat_batch *batch, uint32_t at,
                          const struct splat_footprints *splats, vf unit)
{
    const vf x = nearest_whole(within_tile(splats->x)), dx = x + 0.5f - splats->x;
    const vf y = nearest_whole(within_tile(splats->y)), dy = y + 0.5f - splats->y;
    const vf u_by_x = unit * splats->per_width, v_by_y = unit * splats->per_height;
    const vi slopes[] = { round_to_int(u_by_x), round_to_int(-splats->slant * u_by_x),
                          round_to_int(v_by_y) };
    const vf u =
        (dx - splats->slant * dy) * u_by_x - to_float(slopes[0]) * x - to_float(slopes[1]) * y;
    store_term(batch, TERM_U, at, round_to_int(u));
    store_term(batch, TERM_U_BY_X, at, slopes[0]);
    store_term(batch, TERM_U_BY_Y, at, slopes[1]);
    store_term(batch, TERM_V, at, round_to_int(dy * v_by_y - to_float(slopes[2]) * y));
    store_term(batch, TERM_V_BY_Y, at, slopes[2]);
}

/* 1 << n, for n from 0 to 30, by way of a float: not every instruction set shifts lane by lane. */
INLINE vi power_of_two(vf n)
{
    return round_to_int((vf)((round_to_int(n) + 127) << 23));
}

/* Heights are those of the middles of rows of blocks, counted in rows. */
INLINE void set_up_outline(struct splat_batch *batch, uint32_t at,
                           const struct splat_footprints *splats, vf reach, mask valid)
{
    const float inset = (PATCH_SIDE - 1) / (2.0f * PATCH_SIDE);
    const vf row = splats->y * (1.0f / PATCH_SIDE) - 0.5f;
    const vf per_row = splats->per_height * (float)PATCH_SIDE * rough_reciprocal(reach);
    const vf rows = rough_reciprocal(per_row) + inset;
    const vf first = at_most(at_least(vfloor(row - rows) + 1, 0), SPLAT_ROWS);
    const vf end = at_most(at_least(vfloor(row + rows) + 1, 0), SPLAT_ROWS);
    istore(batch->rows + at, iselect(valid, power_of_two(end) - power_of_two(first), isplat(0)));

    const vf half_width = reach * rough_reciprocal(splats->per_width) * (1.0f / SPLAT_BLOCK_WIDTH);
    istore(batch->entries + at, ((vi)half_width & ~0xffff) | (lane_numbers() + (int32_t)at));
    const vf slant = splats->slant * ((float)PATCH_SIDE / SPLAT_BLOCK_WIDTH);
    const vf column = splats->x * (1.0f / SPLAT_BLOCK_WIDTH) - 0.5f;
    store_interleaved(batch->outlines + at,
                      (struct quad){ column - slant * row, slant, -row * per_row, per_row });
}

void splat_set_up(struct splat_batch *batch, const struct splat_footprint *footprints,
                  const uint64_t *keys, uint32_t count)
{
    batch->count = count;
    for (uint32_t at = 0; at < count; at += LANES) {
        const void *places[LANES], *looks[LANES];
        EACH_LANE (i) {
            /* Past the end lie stale keys, or anything that a vector left. */
            const struct splat_footprint *footprint = &footprints[(uint16_t)keys[at + i]];
            places[i] = &footprint->x;
            looks[i] = &footprint->slant;
        }
        const struct quad place = gather(places), look = gather(looks);
        const struct splat_footprints splats = {
            place.x, place.y, place.z, place.w, look.x, look.y
        };
        const vf rim = splat_visible_rim(splats.opacity), reach = rim * rough_rsqrt(rim);
        set_up_planes(batch, at, &splats, set_up_curve(batch, at, &splats, reach));
        set_up_outline(batch, at, &splats, reach, mask_from_bits(first_lanes(count - at)));
        store_term(batch, TERM_COLOR, at, (vi)look.z);
        store_term(batch, TERM_COLOR + 1, at, (vi)look.z >> 16);
        store_term(batch, TERM_COLOR + 2, at, (vi)look.w);
    }
    batch->keys = keys;
}
