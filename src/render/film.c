#include "render/film.h"

#include <errno.h>

#include "render/grid.h"

/* A tile's rows lie far apart, so on small pages each would miss the TLB. */
static bool make_room(void *items_pointer, size_t *capacity, size_t wanted, size_t item_size)
{
    if (wanted <= *capacity)
        return true;
    void *items;
    memcpy(&items, items_pointer, sizeof items);
    free(items);
    wanted = MAX(wanted, *capacity + *capacity / 2);
    items = allocate_uncleared(wanted, item_size);
    memcpy(items_pointer, &items, sizeof items);
    *capacity = items ? wanted : 0;
    return items;
}

#define MAKE_ROOM(array, wanted) \
    make_room(&(array)->items, &(array)->capacity, wanted, sizeof *(array)->items)

int film_reserve(struct film *film, struct rect area, bool with_depth)
{
    film->area = area;
    film->pitch = ROUND_UP(area.x1 - area.x0, TILE_SIDE) + 2 * FILM_BORDER;
    const size_t count = (size_t)film->pitch * (size_t)(area.y1 - area.y0 + 2 * FILM_BORDER);
    film->depths.count = with_depth ? count : 0;
    if (!MAKE_ROOM(&film->colors, count) || !MAKE_ROOM(&film->depths, film->depths.count))
        return -ENOMEM;
    return 0;
}

void film_finish(struct film *film)
{
    ARRAY_FINISH(&film->colors);
    ARRAY_FINISH(&film->depths);
}

static void repeat_column(const struct film *film, int32_t x, int32_t step, struct rect rows)
{
    for (int32_t y = rows.y0; y < rows.y1; y++)
        for (int32_t i = 1; i <= FILM_FILTER_REACH; i++)
            *film_pixel_at(film, x + i * step, y) = *film_pixel_at(film, x, y);
}

static void repeat_row(const struct film *film, int32_t y, int32_t step, struct rect columns)
{
    for (int32_t i = 1; i <= FILM_FILTER_REACH; i++)
        memcpy(film_pixel_at(film, columns.x0, y + i * step), film_pixel_at(film, columns.x0, y),
               (size_t)(columns.x1 - columns.x0) * sizeof(struct film_pixel));
}

void film_extend_edges(const struct film *film, struct rect drawn)
{
    if (drawn.x0 == film->area.x0) {
        repeat_column(film, drawn.x0, -1, drawn);
        drawn.x0 -= FILM_FILTER_REACH;
    }
    if (drawn.x1 == film->area.x1) {
        repeat_column(film, drawn.x1 - 1, 1, drawn);
        drawn.x1 += FILM_FILTER_REACH;
    }
    if (drawn.y0 == film->area.y0)
        repeat_row(film, drawn.y0, -1, drawn);
    if (drawn.y1 == film->area.y1)
        repeat_row(film, drawn.y1 - 1, 1, drawn);
}
