/* Draws one tile from start to finish; the entry points of this build of the kernels. */
#include "render/kernel/tile.h"

#include "render/kernels.h"
#include "render/stopwatch.h"

static void clear_covered(struct tile *tile)
{
    const struct sample_grid *grid = &tile->pass->grid;
    const struct rect blocks = rect_in_blocks(tile->covered, grid->block_shift);
    const struct rect patches = summed_patches(tile);
    for (int32_t y = blocks.y0; y < blocks.y1; y++)
        memset(&tile->blocks[y * grid->pitch + blocks.x0], 0,
               (size_t)(blocks.x1 - blocks.x0) * sizeof *tile->blocks);
    for (int32_t y = patches.y0; y < patches.y1; y++)
        memset(&tile->sums[(ptrdiff_t)(y * PATCHES_ACROSS + patches.x0) * PARTS], 0,
               (size_t)(patches.x1 - patches.x0) * PARTS * sizeof *tile->sums);
    memset(tile->farthest, 0, sizeof tile->farthest);
}

/* False if the pass's viewport misses the tile. */
static bool begin_tile(struct tile *tile, const struct pass *pass, uint32_t index)
{
    const int32_t side = pass->tile_side;
    tile->pass = tile->shader.pass = pass;
    tile->x = tile->shader.x = (int32_t)index % pass->columns * side;
    tile->y = tile->shader.y = (int32_t)index / pass->columns * side;
    tile->area = rect_intersect(rect_shift(pass->lens.viewport, -tile->x, -tile->y),
                                (struct rect){ 0, 0, side, side });
    if (rect_is_empty(tile->area))
        return false;

    struct worklist *list = &tile->worker->worklist;
    worklist_build(list, pass, index);
    tile->covered = (struct rect){ 0 };
    if (list->keys.count) {
        const struct rect cells = rect_in_cells(
            rect_intersect(rect_shift(list->area, -tile->x, -tile->y), tile->area), CELL_SIDE);
        tile->covered = rect_scale(cells, CELL_SIDE);
        clear_covered(tile);
    }
    return true;
}

/* Out of line, GCC would take it for a function without effects, and drop it. */
INLINE void prefetch_cluster(const struct pass *pass, const struct item *item)
{
    __builtin_prefetch(pass->placements.items[item->draw].to_clip);
    UNROLLED
    for (size_t at = 0; at < CLUSTER_VERTICES * sizeof *item->vertices; at += CACHE_LINE_BYTES)
        __builtin_prefetch((const char *)item->vertices + at);
    UNROLLED
    for (size_t at = 0; at < sizeof *item->cluster + CACHE_LINE_BYTES; at += CACHE_LINE_BYTES)
        __builtin_prefetch((const char *)item->cluster + at);
}

static void raster_items(struct tile *tile, size_t first, size_t end, enum sink sink)
{
    const struct pass *pass = tile->pass;
    struct worker *worker = tile->worker;
    const bool culling = pass->scene->settings.occlusion_culling && sink != SINK_OVERDRAW;
    tile->sink = sink;
    for (size_t i = first; i < end; i++) {
        const struct item *item = &pass->items.items[(uint32_t)worker->worklist.keys.items[i]];
        const struct rect area =
            rect_intersect(rect_shift(item_area(item), -tile->x, -tile->y), tile->area);
        if (i + 1 < end)
            prefetch_cluster(pass,
                             &pass->items.items[(uint32_t)worker->worklist.keys.items[i + 1]]);
        if (!culling || i == 0 || !occlusion_hides(tile, area, item->nearest)) {
            worker->clusters_drawn++;
            setup_cluster(tile, item, area);
        } else if (occlusion_cells_hide(tile, tile->covered, item->nearest)) {
            /* Every node and cluster that is left lies behind this one. */
            worker->clusters_occluded += end - i;
            return;
        } else {
            worker->clusters_occluded++;
        }
    }
}

static void draw_layers(struct tile *tile)
{
    struct worklist *list = &tile->worker->worklist;
    layers_begin(tile);
    raster_items(tile, list->opaque_count, list->keys.count, SINK_SORTED_LAYERS);
    const bool overflowed = tile->layers.overflowed;
    if (overflowed)
        layers_keep_limits(tile);
    layers_shade(tile);
    if (overflowed) {
        worklist_renumber(list);
        raster_items(tile, list->opaque_count, list->keys.count, SINK_PAINTED_LAYERS);
        layers_shade(tile);
    }
}

static void draw_scene(struct tile *tile, struct stopwatch *watch)
{
    const struct worklist *list = &tile->worker->worklist;
    if (tile->pass->scene->settings.debug_view == DEBUG_VIEW_OVERDRAW) {
        raster_items(tile, 0, list->keys.count, SINK_OVERDRAW);
        debug_paint_overdraw(tile);
        return;
    }
    const bool layered = list->opaque_count < list->keys.count;
    raster_items(tile, 0, list->opaque_count, SINK_OPAQUE);
    stopwatch_lap(watch, STAGE_RASTER);
    if (layered)
        draw_layers(tile);
    if (list->opaque_count)
        fragments_shade_opaque(tile, layered);
    stopwatch_lap(watch, STAGE_SHADE);
}

static void fill_pixels(uint32_t *pixels, uint32_t value)
{
    for (int i = 0; i < STRIPS; i++)
        ((vi *)pixels)[i] = isplat((int32_t)value);
}

static void copy_area(uint32_t *to, const uint32_t *from, struct rect area)
{
    for (ptrdiff_t y = area.y0; y < area.y1; y++)
        memcpy(to + y * TILE_SIDE + area.x0, from + y * TILE_SIDE + area.x0,
               (size_t)(area.x1 - area.x0) * sizeof *to);
}

/* Doubles the top-left quarter in place, from the bottom up. */
static void enlarge(uint32_t *pixels)
{
    for (ptrdiff_t y = TILE_SIDE - 1; y >= 0; y--)
        for (ptrdiff_t x = TILE_SIDE - LANES; x >= 0; x -= LANES)
            istore(pixels + y * TILE_SIDE + x,
                   permute(iload(pixels + y / 2 * TILE_SIDE + x / 2), lane_numbers() >> 1));
}

static bool has_one_full_viewport(const struct frame *frame)
{
    return frame->pass_count == 1 &&
           !memcmp(&frame->passes->lens.viewport, &frame->screen, sizeof frame->screen);
}

static void draw_viewports(struct tile *tile, const struct frame *frame, uint32_t index,
                           struct stopwatch *watch)
{
    const struct scene *scene = frame->request->scene;
    const bool transparent = frame->target->format.alpha.bits;
    const bool alone = has_one_full_viewport(frame);
    if (!alone)
        fill_pixels(tile->pixels,
                    transparent ? 0
                                : encode_color(scene ? scene->background.color : color_grey(0)));
    for (uint32_t i = 0; i < frame->pass_count; i++) {
        if (!begin_tile(tile, &frame->passes[i], index))
            continue;
        draw_scene(tile, watch);
        uint32_t *pixels = alone ? tile->pixels : tile->spare_pixels;
        encode_tile(tile, transparent, (struct canvas){ pixels, TILE_SIDE, false });
        if (tile->pass->scene->settings.debug_view == DEBUG_VIEW_TILES)
            debug_outline_tile(pixels, tile->worker->worklist.keys.count);
        if (!alone)
            copy_area(tile->pixels, pixels, tile->area);
    }
    if (frame->pass_count && frame->passes->tile_side < TILE_SIDE)
        enlarge(tile->pixels);
}

/* Most tiles need nothing after encoding. They go to memory as they are encoded, which hides the
 * time that memory takes. False for the others. */
static bool draw_directly(struct tile *tile, const struct frame *frame, uint32_t index,
                          struct rect area, struct stopwatch *watch)
{
    const struct canvas canvas = present_directly(frame, area);
    if (!canvas.pixels || !has_one_full_viewport(frame) || sprites_touch(area, frame->request) ||
        frame->passes->scene->settings.debug_view == DEBUG_VIEW_TILES)
        return false;
    begin_tile(tile, frame->passes, index);
    draw_scene(tile, watch);
    encode_tile(tile, false, canvas);
    return true;
}

static struct tile *claim_workspace(struct worker *worker)
{
    struct tile *tile = worker->workspace;
    tile->worker = worker;
    /* Nobody else writes it, so it needs no locked addition. */
    atomic_store_explicit(&worker->heartbeat, worker->heartbeat + 1, memory_order_relaxed);
    return tile;
}

static void draw_tile(void *data, uint32_t task, uint32_t worker)
{
    const struct frame *frame = data;
    const uint32_t index = frame->tiles[task];
    const int32_t x = (int32_t)index % frame->columns * TILE_SIDE;
    const int32_t y = (int32_t)index / frame->columns * TILE_SIDE;
    const struct rect area =
        rect_intersect((struct rect){ x, y, x + TILE_SIDE, y + TILE_SIDE }, frame->screen);
    struct tile *tile = claim_workspace(&frame->workers[worker]);
    struct stopwatch watch = stopwatch_start(frame->profile ? tile->worker->seconds : NULL);

    if (!draw_directly(tile, frame, index, area, &watch)) {
        draw_viewports(tile, frame, index, &watch);
        sprites_blend(tile->pixels, area, frame->request);
        present_tile(tile, frame, area);
    }
    finish_streaming();
    stopwatch_lap(&watch, STAGE_OUTPUT);
}

static void draw_depth_tile(void *data, uint32_t index, uint32_t worker)
{
    const struct depth_job *job = data;
    struct tile *tile = claim_workspace(&job->workers[worker]);
    const struct worklist *list = &tile->worker->worklist;
    begin_tile(tile, job->pass, index);
    raster_items(tile, 0, list->opaque_count, SINK_OPAQUE);
    if (list->opaque_count < list->keys.count)
        draw_layers(tile);

    float *depths = job->depths + (size_t)tile->y * job->pitch + (size_t)tile->x;
    const struct rect covered = rect_in_cells(tile->covered, PATCH_SIDE);
    for (uint32_t strip = 0; strip < STRIPS; strip++) {
        const int32_t x = (int32_t)(strip / PARTS % PATCHES_ACROSS);
        const int32_t y = (int32_t)(strip / PARTS / PATCHES_ACROSS);
        const struct block *block = &tile->blocks[patch_block(&job->pass->grid, x, y)];
        const vf depth = rect_contains(covered, x, y) ? block->depth[strip % PARTS] : splat(0);
        store_quarters(strip_address(depths, job->pitch, strip), job->pitch, depth);
    }
}

const struct kernels SIMD_NAME(kernels) = {
    .name = SIMD_LABEL,
    .workspace_size = sizeof(struct tile),
    .cull = cull_task,
    .draw_tile = draw_tile,
    .draw_depth_tile = draw_depth_tile,
};
