/* Gathers of sixteen bytes a lane, from plain loads and a transposition. Gather instructions are
 * microcoded on AMD and absent on NEON, and would bring a quarter as much. */
#pragma once

#include "render/simd/simd.h"

struct quad {
    vf x, y, z, w;
};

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

/* Lane i from `base + i * stride` bytes. */
INLINE struct quad gather_strided(const void *base, size_t stride)
{
    const void *from[LANES];
    EACH_LANE (i)
        from[i] = (const char *)base + (size_t)i * stride;
    return gather(from);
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

/* The reverse of gather_strided with a stride of 16. */
INLINE void store_interleaved(float (*to)[4], struct quad columns)
{
    const struct quad rows = transpose(columns);
    store_quarters(to[0], 16, rows.x);
    store_quarters(to[1], 16, rows.y);
    store_quarters(to[2], 16, rows.z);
    store_quarters(to[3], 16, rows.w);
}
