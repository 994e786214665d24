#include "render/history.h"

#include <errno.h>

int history_begin(struct history *history, uint64_t subject, struct rect picture)
{
    const struct rect tiles = rect_in_cells(picture, TILE_SIDE);
    if (subject == history->subject && tiles.x1 == history->columns && tiles.y1 == history->rows)
        return 0;
    const size_t count = (size_t)tiles.x1 * (size_t)tiles.y1;
    if (!ARRAY_RESERVE(&history->tiles, count))
        return -ENOMEM;
    const struct tile_history unknown = { .found = { [0 ... PATCHES_ACROSS - 1] = UINT16_MAX },
                                          .outlines = { UINT16_MAX } };
    for (size_t i = 0; i < count; i++)
        history->tiles.items[i] = unknown;
    history->tiles.count = count;
    history->columns = tiles.x1;
    history->rows = tiles.y1;
    history->subject = subject;
    return 0;
}

/* One row of a tile, widened by a patch either way. */
static patch_bits found_beside(const struct history *history, int32_t column, int32_t patch_row)
{
    if (patch_row < 0 || patch_row >= history->rows * PATCHES_ACROSS)
        return 0;
    const struct tile_history *tile =
        &history->tiles.items[patch_row / PATCHES_ACROSS * history->columns + column];
    const int32_t y = patch_row % PATCHES_ACROSS;
    const uint32_t own = tile->found[y], left = column > 0 ? tile[-1].found[y] : 0;
    const uint32_t right = column + 1 < history->columns ? tile[1].found[y] : 0;
    return (patch_bits)(own | own << 1 | own >> 1 | left >> (PATCHES_ACROSS - 1) |
                        right << (PATCHES_ACROSS - 1));
}

static void expect_detail(struct history *history, int32_t index)
{
    const int32_t column = index % history->columns;
    const int32_t top = index / history->columns * PATCHES_ACROSS;
    patch_bits rows[PATCHES_ACROSS + 2];
    for (int32_t y = 0; y < PATCHES_ACROSS + 2; y++)
        rows[y] = found_beside(history, column, top + y - 1);
    struct tile_history *tile = &history->tiles.items[index];
    tile->expects_outline = false;
    for (int32_t y = 0; y < PATCHES_ACROSS; y++) {
        tile->expected[y] = rows[y] | rows[y + 1] | rows[y + 2];
        tile->expects_outline |= tile->outlines[y];
        tile->outlines[y] = 0;
    }
}

void history_advance(struct history *history, const uint8_t *changed)
{
    for (size_t i = 0; i < history->tiles.count; i++)
        if (changed[i])
            expect_detail(history, (int32_t)i);
    for (size_t i = 0; i < history->tiles.count; i++)
        if (changed[i])
            memset(history->tiles.items[i].found, 0, sizeof history->tiles.items[i].found);
}

void history_forget(struct history *history)
{
    history->subject = 0;
}

void history_finish(struct history *history)
{
    ARRAY_FINISH(&history->tiles);
}
