/* Finds what each sample of a tile sees: its clusters go near to far through the occlusion test,
 * and then to the rasterizer of their kind of primitive. */
#include <assert.h>

#include "render/kernel/tile.h"

/* A new kind of primitive needs a kernel here that leaves depths and ids, and its planes. */
static cluster_rasterizer *const rasterizers[] = {
    [PRIMITIVE_POINTS] = points_raster,
    [PRIMITIVE_LINES] = lines_raster,
    [PRIMITIVE_TRIANGLES] = triangles_raster,
};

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

bool visibility_begin(struct tile *tile, const struct pass *pass, struct rect area)
{
    const struct rect square = tile_around(area);
    assert(area.x1 <= square.x1 && area.y1 <= square.y1);
    if (pass->one_sample && !pass->history[pass_tile(pass, area)].expects_outline)
        pass = pass->one_sample;
    tile->pass = tile->shader.pass = pass;
    tile->x = tile->shader.x = square.x0;
    tile->y = tile->shader.y = square.y0;
    tile->bounds = rect_shift(rect_intersect(pass->lens.viewport, square), -tile->x, -tile->y);
    tile->area = rect_intersect(rect_shift(area, -tile->x, -tile->y), tile->bounds);
    if (rect_is_empty(tile->area))
        return false;

    struct worklist *list = &tile->worker->worklist;
    worklist_build(list, pass, area);
    tile->covered = (struct rect){ 0 };
    tile->eye_dome.has_colors = false;
    tile->has_splats = tile->shader.plate != PLATE_GLOW &&
                       splat_pass_count(&pass->splats, pass_tile(pass, area)) > 0;
    if (tile->has_splats)
        list->area = area;
    if (list->keys.count || tile->has_splats) {
        const struct rect cells = rect_in_cells(
            rect_intersect(rect_shift(list->area, -tile->x, -tile->y), tile->area), CELL_SIDE);
        tile->covered = rect_scale(cells, CELL_SIDE);
        if (pass->history) { /* adaptive shading fills whole vectors of quads */
            tile->covered.x0 &= -2 * LANES;
            tile->covered.x1 = ROUND_UP(tile->covered.x1, 2 * LANES);
        }
        clear_covered(tile);
    }
    return true;
}

/* Out of line, GCC would take it for a function without effects, and drop it. */
INLINE void prefetch_cluster(const struct pass *pass, const struct binned_cluster *binned)
{
    __builtin_prefetch(pass->instances.items[binned->draw].to_clip);
    if (binned->program & PROGRAM_PACKED)
        return;
    UNROLLED
    for (size_t at = 0; at < CLUSTER_VERTICES * sizeof *binned->vertices; at += CACHE_LINE_BYTES)
        __builtin_prefetch((const char *)binned->vertices + at);
    UNROLLED
    for (size_t at = 0; at < sizeof *binned->cluster + CACHE_LINE_BYTES; at += CACHE_LINE_BYTES)
        __builtin_prefetch((const char *)binned->cluster + at);
}

void visibility_raster(struct tile *tile, size_t first, size_t end, enum sink sink)
{
    const struct pass *pass = tile->pass;
    struct tile_worker *worker = tile->worker;
    const uint64_t *keys = worker->worklist.keys.items;
    const bool culling = pass->scene->settings.occlusion_culling && sink != SINK_OVERDRAW;
    bool has_depths = first > 0; /* clouds with eye-dome lighting leave theirs only at the end */
    tile->sink = sink;
    for (size_t i = first; i < end; i++) {
        const struct binned_cluster *binned = &pass->binned.items[(uint32_t)keys[i]];
        const struct rect area = rect_shift(binned_area(binned), -tile->x, -tile->y);
        if (i + 1 < end)
            prefetch_cluster(pass, &pass->binned.items[(uint32_t)keys[i + 1]]);
        if (!culling || !has_depths ||
            !occlusion_hides(tile, rect_intersect(area, tile->area), binned->nearest)) {
            worker->clusters_drawn++;
            has_depths = has_depths || !pass_has_eye_dome(pass, binned->program);
            tile->next_cluster = &pass->binned.items[(uint32_t)keys[MIN(i + 1, end - 1)]];
            /* Even a band rasterizes across the tile, so that its depths round as the tile's do. */
            rasterizers[binned->program & PROGRAM_PRIMITIVE](tile, binned,
                                                             rect_intersect(area, tile->bounds));
        } else if (occlusion_cells_hide(tile, tile->covered, binned->nearest)) {
            /* Every node and cluster that is left lies behind this one. */
            worker->clusters_occluded += end - i;
            break;
        } else {
            worker->clusters_occluded++;
        }
    }
    if (tile->eye_dome.is_open)
        eye_dome_close(tile);
}
