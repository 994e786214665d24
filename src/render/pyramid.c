#include "render/pyramid.h"

#include <assert.h>
#include <errno.h>

int pyramid_reserve(struct pyramid *pyramid, struct rect area, uint32_t levels, bool with_depth)
{
    assert(levels >= 1 && levels <= PYRAMID_LEVELS);
    assert(area.x0 % TILE_SIDE == 0 && area.y0 % TILE_SIDE == 0);
    const struct rect tiles = rect_in_cells(area, TILE_SIDE);
    const size_t count = (size_t)(tiles.x1 - tiles.x0) * (size_t)(tiles.y1 - tiles.y0);
    if (!ARRAY_RESERVE(&pyramid->cleared, count))
        return -ENOMEM;
    if (!rect_equal(area, pyramid->levels->area) || levels != pyramid->level_count)
        memset(pyramid->cleared.items, false, count);
    pyramid->level_count = 0; /* so that a failure keeps nothing */
    for (uint32_t i = 0; i < levels; i++)
        if (film_reserve(&pyramid->levels[i], rect_in_cells(area, 1 << i), with_depth && i == 0))
            return -ENOMEM;
    pyramid->level_count = levels;
    return 0;
}

void pyramid_finish(struct pyramid *pyramid)
{
    for (size_t i = 0; i < PYRAMID_LEVELS; i++)
        film_finish(&pyramid->levels[i]);
    ARRAY_FINISH(&pyramid->cleared);
}
