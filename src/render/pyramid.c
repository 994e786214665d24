#include "render/pyramid.h"

#include <assert.h>
#include <errno.h>

#include "render/grid.h"

int pyramid_reserve(struct pyramid *pyramid, struct rect area, uint32_t levels, bool with_depth)
{
    assert(levels >= 1 && levels <= PYRAMID_LEVELS);
    assert(area.x0 % TILE_SIDE == 0 && area.y0 % TILE_SIDE == 0);
    pyramid->level_count = levels;
    for (uint32_t i = 0; i < levels; i++)
        if (film_reserve(&pyramid->levels[i], rect_in_cells(area, 1 << i), with_depth && i == 0))
            return -ENOMEM;
    return 0;
}

void pyramid_finish(struct pyramid *pyramid)
{
    for (size_t i = 0; i < PYRAMID_LEVELS; i++)
        film_finish(&pyramid->levels[i]);
}
