#include "web/picture/tiles.h"

#include <errno.h>

/* About 10 ms of PNG, after which motion has its turn again. */
enum { MAX_EXACT_PIXELS = 512 * 512 };

static size_t count_tiles(const struct tile_map *map)
{
    return (size_t)map->columns * (size_t)map->rows;
}

static struct rect tile_area(const struct tile_map *map, size_t index)
{
    const int32_t x = (int32_t)index % map->columns * STREAM_TILE_SIDE;
    const int32_t y = (int32_t)index / map->columns * STREAM_TILE_SIDE;
    return (struct rect){ x, y, MIN(x + STREAM_TILE_SIDE, map->picture.width),
                          MIN(y + STREAM_TILE_SIDE, map->picture.height) };
}

static struct framebuffer crop(const struct framebuffer *picture, struct rect area)
{
    char *corner = (char *)picture->pixels + (size_t)area.y0 * picture->pitch +
                   (size_t)area.x0 * sizeof(uint32_t);
    return (struct framebuffer){ corner, area.x1 - area.x0, area.y1 - area.y0, picture->pitch,
                                 picture->format };
}

static struct rect relative_to(struct rect area, struct rect bounds)
{
    return (struct rect){ area.x0 - bounds.x0, area.y0 - bounds.y0, area.x1 - bounds.x0,
                          area.y1 - bounds.y0 };
}

static void fill(struct framebuffer picture, uint32_t pixel)
{
    for (size_t y = 0; y < (size_t)picture.height; y++)
        for (size_t x = 0; x < (size_t)picture.width; x++)
            ((uint32_t *)picture.pixels)[y * picture.pitch / sizeof pixel + x] = pixel;
}

void tile_map_finish(struct tile_map *map)
{
    free(map->picture.pixels);
    free(map->changed_at);
    *map = (struct tile_map){ 0 };
}

static int resize(struct tile_map *map, const struct framebuffer *picture)
{
    tile_map_finish(map);
    map->picture = *picture;
    map->picture.pixels = calloc((size_t)picture->height, picture->pitch);
    map->columns = DIVIDE_UP(picture->width, STREAM_TILE_SIDE);
    map->rows = DIVIDE_UP(picture->height, STREAM_TILE_SIDE);
    map->changed_at = calloc(count_tiles(map), sizeof *map->changed_at);
    if (map->picture.pixels && map->changed_at)
        return 0;
    tile_map_finish(map);
    return -ENOMEM;
}

/* True if they differed. */
static bool copy_tile(struct framebuffer to, struct framebuffer from)
{
    const size_t size = (size_t)to.width * sizeof(uint32_t);
    bool differs = false;
    for (size_t y = 0; y < (size_t)to.height; y++) {
        char *row = (char *)to.pixels + y * to.pitch;
        const char *fresh = (const char *)from.pixels + y * from.pitch;
        differs = differs || memcmp(row, fresh, size) != 0;
        if (differs)
            memcpy(row, fresh, size);
    }
    return differs;
}

/* A flat tile takes a colour of its own, since JPEG lets colours bleed a pixel into its neighbours.
 */
struct framebuffer tile_map_compose(const struct tile_map *map, const struct tile_choice *choice)
{
    const struct rect bounds = choice->bounds;
    struct framebuffer sheet = crop(&map->picture, bounds);
    sheet.pitch = (size_t)sheet.width * sizeof(uint32_t);
    sheet.pixels = calloc((size_t)sheet.height, sheet.pitch);
    for (size_t i = 0; sheet.pixels && i < count_tiles(map); i++) {
        const struct rect area = tile_area(map, i);
        if (rect_contains(bounds, area.x0, area.y0))
            fill(crop(&sheet, relative_to(area, bounds)),
                 *(uint32_t *)crop(&map->picture, area).pixels);
    }
    for (size_t i = 0; sheet.pixels && i < choice->areas.count; i++) {
        const struct rect area = choice->areas.items[i];
        copy_tile(crop(&sheet, relative_to(area, bounds)), crop(&map->picture, area));
    }
    return sheet;
}

int tile_map_update(struct tile_map *map, const struct framebuffer *picture, double now)
{
    const bool is_new =
        picture->width != map->picture.width || picture->height != map->picture.height;
    if (is_new && resize(map, picture) < 0)
        return -ENOMEM;
    for (size_t i = 0; i < count_tiles(map); i++) {
        const struct rect area = tile_area(map, i);
        if (copy_tile(crop(&map->picture, area), crop(picture, area)) || is_new)
            map->changed_at[i] = now;
    }
    return 0;
}

static void join_last_run(struct tile_choice *choice)
{
    struct rect *areas = choice->areas.items, *run = &areas[choice->areas.count - 1];
    for (struct rect *above = areas; above < run; above++) {
        if (above->x0 == run->x0 && above->x1 == run->x1 && above->y1 == run->y0) {
            above->y1 = run->y1;
            choice->areas.count--;
            return;
        }
    }
}

static bool is_due(const struct held_tile *held, double version, bool is_exact, double still_since)
{
    return is_exact ? version <= still_since && (!held->is_exact || held->version != version)
                    : held->version != version;
}

/* A new size gives every tile a new version, so what the ledger held before cannot mislead. */
static int choose(struct tile_ledger *ledger, const struct tile_map *map, double still_since,
                  struct tile_choice *choice)
{
    const size_t count = count_tiles(map);
    if (!ARRAY_RESERVE(&ledger->tiles, count) || !ARRAY_RESERVE(&choice->areas, count))
        return -ENOMEM;
    while (ledger->tiles.count < count)
        ledger->tiles.items[ledger->tiles.count++] = (struct held_tile){ 0 };
    choice->areas.count = 0;
    choice->bounds = (struct rect){ 0 };
    struct rect run = { 0 };
    for (size_t i = 0; i < count; i++) {
        struct held_tile *held = &ledger->tiles.items[i];
        const struct rect area = tile_area(map, i), bounds = rect_unite(choice->bounds, area);
        const bool fits = !choice->is_exact ||
                          (bounds.x1 - bounds.x0) * (bounds.y1 - bounds.y0) <= MAX_EXACT_PIXELS;
        const bool takes = fits && is_due(held, map->changed_at[i], choice->is_exact, still_since);
        if (takes) {
            *held = (struct held_tile){ map->changed_at[i], choice->is_exact };
            run = rect_unite(run, area);
            choice->bounds = bounds;
        }
        if (!rect_is_empty(run) && (!takes || run.x1 == map->picture.width)) {
            choice->areas.items[choice->areas.count++] = run;
            join_last_run(choice);
            run = (struct rect){ 0 };
        }
    }
    return 0;
}

int tile_ledger_choose_changed(struct tile_ledger *ledger, const struct tile_map *map,
                               struct tile_choice *choice)
{
    choice->is_exact = false;
    return choose(ledger, map, 0, choice);
}

int tile_ledger_choose_still(struct tile_ledger *ledger, const struct tile_map *map,
                             double still_since, struct tile_choice *choice)
{
    choice->is_exact = true;
    return choose(ledger, map, still_since, choice);
}

bool tile_ledger_is_exact(const struct tile_ledger *ledger, const struct tile_map *map)
{
    for (size_t i = 0; i < count_tiles(map); i++)
        if (i >= ledger->tiles.count || !ledger->tiles.items[i].is_exact ||
            ledger->tiles.items[i].version != map->changed_at[i])
            return false;
    return true;
}
