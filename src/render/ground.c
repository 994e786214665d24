/* The contact shadow: dark and crisp where things touch the ground, faint and wide below those
 * that are higher up. Sums are integers, so a change in one place leaves the rest as it was. */
#include <errno.h>

#include "render/shadows.h"

enum { ONE = 4096, BORDERED = GROUND_SIDE + 2 };

typedef uint16_t shade_map[GROUND_SIDE][GROUND_SIDE];

/* Averages down the columns, which vectorises, and transposes. */
static inline void blur_columns(shade_map map, const int reach)
{
    uint16_t sums[GROUND_SIDE] = { 0 };
    shade_map blurred = { { 0 } };
    for (int y = -reach; y < GROUND_SIDE; y++) {
        if (y + reach < GROUND_SIDE)
            for (int x = 0; x < GROUND_SIDE; x++)
                sums[x] += map[y + reach][x];
        if (y > reach)
            for (int x = 0; x < GROUND_SIDE; x++)
                sums[x] -= map[y - reach - 1][x];
        if (y >= 0)
            for (int x = 0; x < GROUND_SIDE; x++)
                blurred[y][x] = (uint16_t)(sums[x] / (2 * reach + 1));
    }
    for (int y = 0; y < GROUND_SIDE; y++)
        for (int x = 0; x < GROUND_SIDE; x++)
            map[x][y] = blurred[y][x];
}

int ground_map_blur(struct ground_map *ground)
{
    if (!ground->texture)
        ground->texture = texture_create_blank(GROUND_SIDE, GROUND_SIDE, 1);
    if (!ground->texture)
        return -ENOMEM;

    shade_map wide, crisp;
    for (int y = 0; y < GROUND_SIDE; y++)
        for (int x = 0; x < GROUND_SIDE; x++) {
            const float nearness =
                ground->from_below.depths.items[y * shadow_pitch(GROUND_SIDE) + x];
            const float touching = MAX(nearness * 8 - 7, 0);
            wide[y][x] = (uint16_t)(MIN(nearness, 1) * ONE);
            crisp[y][x] = (uint16_t)(MIN(touching * touching, 1) * ONE);
        }
    for (int i = 0; i < 6; i++)
        blur_columns(wide, GROUND_BLUR);
    for (int i = 0; i < 4; i++)
        blur_columns(crisp, 2);

    uint32_t texels[BORDERED][BORDERED] = { { 0 } };
    struct rect dark = { GROUND_SIDE, GROUND_SIDE, 0, 0 };
    for (int y = 1; y < GROUND_SIDE - 1; y++)
        for (int x = 1; x < GROUND_SIDE - 1; x++) {
            const float lit =
                (1 - (float)wide[y][x] * (0.75f / ONE)) * (1 - (float)crisp[y][x] * (0.85f / ONE));
            texels[y + 1][x + 1] = (uint32_t)(255 * sqrtf(1 - lit));
            if (texels[y + 1][x + 1])
                dark =
                    (struct rect){ MIN(dark.x0, x), MIN(dark.y0, y), MAX(dark.x1, x + 1), y + 1 };
        }
    ground->dark = dark;
    texture_store_level(ground->texture, 0, texels[0]);
    return 0;
}
