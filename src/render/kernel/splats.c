/* Takes a tile's groups near to far, and blends their splats as these fall due. */
#include "render/kernel/splats.h"

#include "render/sort.h"

enum { LOOK_AHEAD = 4, ROUND_GROUPS = MOST_FOOTPRINTS / GROUP_SPLATS, LEAST_DUE = SPLAT_BATCH };

/* A bit for each block that an area of the tile touches: a byte for each row, in two words. */
struct block_set {
    uint64_t words[2];
};

INLINE uint64_t bytes_below(int32_t count)
{
    return count <= 0 ? 0 : count >= 8 ? UINT64_MAX : ((uint64_t)1 << 8 * count) - 1;
}

INLINE struct block_set blocks_in(struct rect area)
{
    const uint32_t columns = (1U << DIVIDE_UP((uint32_t)area.x1, SPLAT_BLOCK_WIDTH)) -
                             (1U << (uint32_t)area.x0 / SPLAT_BLOCK_WIDTH);
    const uint64_t all = columns * 0x0101010101010101U;
    const int32_t first = area.y0 / PATCH_SIDE, end = DIVIDE_UP(area.y1, PATCH_SIDE);
    return (struct block_set){ { all & bytes_below(end) & ~bytes_below(first),
                                 all & bytes_below(end - 8) & ~bytes_below(first - 8) } };
}

static bool reaches_live_block(const struct splat_canvas *canvas, const struct tile *tile,
                               const struct binned_group *binned)
{
    const struct rect area = { binned->x0, binned->y0, binned->x1, binned->y1 };
    const struct block_set reached = blocks_in(rect_intersect(
        rect_shift(area, -tile->x, -tile->y), (struct rect){ 0, 0, TILE_SIDE, TILE_SIDE }));
    struct block_set live;
    memcpy(&live, canvas->live, sizeof live);
    return (reached.words[0] & live.words[0]) | (reached.words[1] & live.words[1]);
}

/* Retires the blocks that meshes hide from a depth on, and gives the area around the others. */
static struct rect find_live_area(struct splat_canvas *canvas, int32_t depth)
{
    uint32_t rows = 0, columns = 0;
    for (uint32_t row = 0; row < SPLAT_ROWS; row++) {
        EACH_BIT (column, canvas->has_obstacles ? canvas->live[row] : 0)
            canvas->live[row] ^= (uint8_t)((depth <= canvas->farthest[row][column]) << column);
        rows |= (uint32_t)(canvas->live[row] != 0) << row;
        columns |= canvas->live[row];
    }
    if (!rows)
        return (struct rect){ 0 };
    return (struct rect){ __builtin_ctz(columns) * SPLAT_BLOCK_WIDTH,
                          __builtin_ctz(rows) * PATCH_SIDE,
                          (32 - __builtin_clz(columns)) * SPLAT_BLOCK_WIDTH,
                          (32 - __builtin_clz(rows)) * PATCH_SIDE };
}

static void blend_nearer(struct splat_workspace *space, int32_t depth)
{
    uint32_t count;
    const uint64_t *keys = splat_sort(space, depth, &count);
    const uint32_t batches = DIVIDE_UP(count, SPLAT_BATCH);
    for (uint32_t i = 0; i < batches; i++) {
        const uint32_t first = count * i / batches, end = count * (i + 1) / batches;
        splat_set_up(&space->batch, space->queue.footprints, keys + first, end - first);
        splat_blend(&space->canvas, &space->batch);
    }
}

INLINE void prefetch_group(const struct binned_group *binned)
{
    const size_t size = sizeof *binned->group + splat_harmonic_count(binned->harmonic_degree) *
                                                    sizeof *binned->group->harmonics;
    for (size_t at = 0; at < size + CACHE_LINE_BYTES; at += CACHE_LINE_BYTES)
        __builtin_prefetch((const char *)binned->group + at);
}

/* Drops hidden groups from a list a little ahead of their turn, and has the others fetched. */
struct group_feed {
    uint64_t *keys;
    uint32_t count, tested, kept, next;
};

/* False when no group is left. */
INLINE bool feed_refill(struct group_feed *feed, const struct splat_canvas *canvas,
                        const struct tile *tile)
{
    while (feed->tested < feed->count && feed->kept < feed->next + LOOK_AHEAD) {
        const uint64_t key = feed->keys[feed->tested++];
        const struct binned_group *binned = &tile->pass->splats.binned.items[(uint32_t)key];
        if (reaches_live_block(canvas, tile, binned)) {
            prefetch_group(binned);
            feed->keys[feed->kept++] = key;
        }
    }
    return feed->next < feed->kept;
}

/* The queue has room for this many groups. Only a tile with more than sixteen splats a pixel needs
 * a second round, and the splats that straddle the two are then not sorted among one another. */
static void draw_round(struct splat_workspace *space, const struct tile *tile, uint64_t *keys,
                       uint32_t count)
{
    const struct binned_group *binned = tile->pass->splats.binned.items;
    struct splat_queue *queue = &space->queue;
    struct group_feed feed = { keys, count };
    queue->count = queue->footprint_count = 0;
    for (int32_t depth = key_depth(keys[0]); depth > 0;) {
        const struct rect area = find_live_area(&space->canvas, depth);
        if (rect_is_empty(area))
            return;
        const uint32_t enough = queue->count + MAX(queue->count / 2, LEAST_DUE);
        while (feed_refill(&feed, &space->canvas, tile) && queue->count < enough)
            splat_project(queue, tile, &binned[(uint32_t)keys[feed.next++]], area);
        depth = feed.next < feed.kept ? key_depth(keys[feed.next]) : 0;
        blend_nearer(space, depth);
    }
}

void splats_keep_layers(struct tile *tile)
{
    struct splat_workspace *space = tile->worker->splat_workspace;
    memcpy(space->canvas.near_sums, tile->sums, sizeof space->canvas.near_sums);
}

void splats_draw(struct tile *tile, bool transparent)
{
    const struct splat_pass *splats = &tile->pass->splats;
    struct splat_workspace *space = tile->worker->splat_workspace;
    struct splat_canvas *canvas = &space->canvas;
    uint64_t *keys = tile->worker->splat_keys.items;
    const uint32_t count = bins_collect(
        &splats->bins, pass_tile(tile->pass, rect_shift(tile->area, tile->x, tile->y)), keys);
    for (uint32_t i = 0; i < count; i++)
        __builtin_prefetch(&splats->binned.items[(uint32_t)keys[i]]);
    sort_keys(keys, keys + count, count);

    const struct block_set all = blocks_in(tile->area);
    memcpy(canvas->live, &all, sizeof canvas->live);
    memset(canvas->begun, 0, sizeof canvas->begun);
    memset(canvas->opaque, 0, sizeof canvas->opaque);
    canvas->has_obstacles = tile->worker->worklist.keys.count > 0;
    if (canvas->has_obstacles)
        splat_find_obstacles(canvas, tile);
    for (uint32_t first = 0; first < count; first += ROUND_GROUPS)
        draw_round(space, tile, keys + first, MIN(count - first, ROUND_GROUPS));
    splat_compose(tile, canvas, transparent);
}
