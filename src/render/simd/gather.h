/* Gathers of sixteen bytes a lane, from plain loads and a transposition. Gather instructions are
 * microcoded on AMD and absent on NEON, and would bring a quarter as much. */
#pragma once

#include "render/simd/vmath.h"

struct quad {
    vf x, y, z, w;
};

INLINE v3 xyz(struct quad quad)
{
    return (v3){ quad.x, quad.y, quad.z };
}

INLINE struct quad transpose(struct quad rows)
{
    const vf a = zip_low(rows.x, rows.y), b = zip_low(rows.z, rows.w);
    const vf c = zip_high(rows.x, rows.y), d = zip_high(rows.z, rows.w);
    return (struct quad){ join_low(a, b), join_high(a, b), join_low(c, d), join_high(c, d) };
}

INLINE struct quad gather(const void *const from[LANES])
{
    return transpose((struct quad){ load_quarters(from), load_quarters(from + 1),
                                    load_quarters(from + 2), load_quarters(from + 3) });
}

/* Lane i from `from[i]`. */
INLINE struct quad load_interleaved(const float (*from)[4])
{
#ifdef even_lanes
    const vf rows[] = { vload(from[0]), vload(from[4]), vload(from[8]), vload(from[12]) };
    const vf xz[] = { even_lanes(rows[0], rows[1]), even_lanes(rows[2], rows[3]) };
    const vf yw[] = { odd_lanes(rows[0], rows[1]), odd_lanes(rows[2], rows[3]) };
    return (struct quad){ even_lanes(xz[0], xz[1]), even_lanes(yw[0], yw[1]),
                          odd_lanes(xz[0], xz[1]), odd_lanes(yw[0], yw[1]) };
#else
    const void *rows[LANES];
    EACH_LANE (i)
        rows[i] = from[i];
    return gather(rows);
#endif
}

/* Makes the compiler load a stored vector's lanes, which is cheaper than extracting them. */
INLINE const uint32_t *offsets_in_memory(const vi *offsets)
{
    __asm__("" : "+r"(offsets) : "m"(*offsets));
    return (const uint32_t *)offsets;
}

/* Lane i from `base + offsets[i]` four-byte words. */
INLINE struct quad gather_words(const void *base, const vi *offsets)
{
    const uint32_t *words = offsets_in_memory(offsets);
    const void *from[LANES];
    EACH_LANE (i)
        from[i] = (const uint32_t *)base + words[i];
    return gather(from);
}

/* Lane i to `base[offsets[i]]`. */
INLINE void scatter(int32_t *base, const vi *offsets, const vi *values)
{
    const uint32_t *to = offsets_in_memory(offsets), *from = offsets_in_memory(values);
    EACH_LANE (i)
        base[to[i]] = (int32_t)from[i];
}

/* The reverse of load_interleaved. */
INLINE void store_interleaved(float (*to)[4], struct quad columns)
{
    const struct quad rows = transpose(columns);
    store_quarters(to[0], 16, rows.x);
    store_quarters(to[1], 16, rows.y);
    store_quarters(to[2], 16, rows.z);
    store_quarters(to[3], 16, rows.w);
}
