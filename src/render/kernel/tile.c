/* Takes one tile through the stages of stages.h; the entry points of this build of the kernels. */
#include "render/kernel/tile.h"

#include "render/kernel/blur.h"
#include "render/kernel/splats.h"
#include "render/kernels.h"
#include "render/stopwatch.h"

static bool has_layers(const struct tile *tile)
{
    return tile->worker->worklist.opaque_count < tile->worker->worklist.keys.count;
}

/* False if some sample has more than fit. */
static bool raster_layers(struct tile *tile)
{
    const struct worklist *list = &tile->worker->worklist;
    tile->layers.overflowed = false;
    visibility_raster(tile, list->opaque_count, list->keys.count, SINK_SORTED_LAYERS);
    return !tile->layers.overflowed;
}

/* The transparent stage. It is shaded before the opaque one, which it dims or hides. */
static void shade_layers(struct tile *tile, bool all_fit)
{
    struct worklist *list = &tile->worker->worklist;
    layers_begin(tile);
    if (!all_fit)
        layers_keep_limits(tile);
    layers_shade(tile);
    if (!all_fit) {
        worklist_renumber(list);
        visibility_raster(tile, list->opaque_count, list->keys.count, SINK_PAINTED_LAYERS);
        layers_shade(tile);
    }
    if (tile->has_splats)
        splats_keep_layers(tile);
}

static void draw_surfaces(struct tile *tile, struct stopwatch *watch)
{
    const struct worklist *list = &tile->worker->worklist;
    if (list->keys.count == 0)
        return;
    if (tile->pass->scene->settings.debug_view == DEBUG_VIEW_OVERDRAW) {
        visibility_raster(tile, 0, list->keys.count, SINK_OVERDRAW);
        debug_show_overdraw(tile);
        return;
    }
    visibility_raster(tile, 0, list->opaque_count, SINK_OPAQUE);
    const bool all_fit = raster_layers(tile);
    if (tile->shader.plate == PLATE_BEHIND_GLASS && has_layers(tile))
        peel_layers(tile);
    stopwatch_lap(watch, STAGE_RASTER);
    if (tile->pass->history && all_fit && tile->shader.plate != PLATE_GLOW &&
        !tile->eye_dome.has_colors && !(tile->has_splats && has_layers(tile))) {
        adaptive_shade(tile);
        layers_empty(tile);
    } else {
        if (has_layers(tile))
            shade_layers(tile, all_fit);
        if (list->opaque_count)
            fragments_shade_opaque(tile, NULL, has_layers(tile));
        if (tile->eye_dome.has_colors)
            eye_dome_shade(tile, has_layers(tile));
    }
    stopwatch_lap(watch, STAGE_SHADE);
}

static bool has_alpha(const struct frame *frame)
{
    return frame->buffer->format.alpha.bits;
}

static void draw_with_splats(struct tile *tile, const struct frame *frame, struct stopwatch *watch)
{
    draw_surfaces(tile, watch);
    if (!tile->has_splats)
        return;
    splats_draw(tile, has_alpha(frame));
    stopwatch_lap(watch, STAGE_SHADE);
}

static void draw_scene(struct tile *tile, const struct frame *frame, struct stopwatch *watch)
{
    draw_with_splats(tile, frame, watch);
    if (frame->plates[PLATE_GLOW])
        bloom_add(tile, frame->plates[PLATE_GLOW]);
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

static bool has_one_full_viewport(const struct frame *frame)
{
    const struct rect picture = rect_in_cells(frame->picture, frame->scale);
    return frame->pass_count == 1 &&
           rect_equal(rect_intersect(frame->passes->lens.viewport, picture), picture);
}

/* What shows between viewports. */
static struct color gap_color(const struct frame *frame)
{
    return frame->request->scene ? frame->request->scene->background.color : color_grey(0);
}

static void encode_viewports(struct tile *tile, const struct frame *frame, struct rect area,
                             struct stopwatch *watch)
{
    const bool alone = has_one_full_viewport(frame);
    if (!alone)
        fill_pixels(tile->pixels, has_alpha(frame) ? 0 : encode_color(gap_color(frame)));
    for (uint32_t i = 0; i < frame->pass_count; i++) {
        if (!visibility_begin(tile, &frame->passes[i], area))
            continue;
        draw_scene(tile, frame, watch);
        uint32_t *pixels = alone ? tile->pixels : tile->spare_pixels;
        encode_tile(tile, has_alpha(frame), (struct pixel_rows){ pixels, TILE_SIDE, false });
        if (tile->pass->scene->settings.debug_view == DEBUG_VIEW_TILES)
            debug_outline_tile(pixels, bins_count(&tile->pass->bins, pass_tile(tile->pass, area)));
        if (!alone)
            copy_area(tile->pixels, pixels, tile->area);
    }
}

static struct tile *claim_workspace(struct tile_worker *worker)
{
    struct tile *tile = worker->workspace;
    tile->worker = worker;
    tile->shader.plate = NO_PLATE;
    tile->shader.behind_glass = NULL;
    /* Nobody else writes it, so it needs no locked addition. */
    atomic_store_explicit(&worker->heartbeat, worker->heartbeat + 1, memory_order_relaxed);
    return tile;
}

typedef void tile_stages(struct tile *tile, const struct frame *frame, struct rect area,
                         struct stopwatch *watch);

static void run_task(const struct tile_job *job, uint32_t index, uint32_t worker,
                     tile_stages *stages)
{
    struct tile_task *task = &job->tasks[index];
    struct tile *tile = claim_workspace(&job->workers[worker]);
    tile->shader.plate = job->plate;
    if (job->plate == NO_PLATE)
        tile->shader.behind_glass = job->frame->plates[PLATE_BEHIND_GLASS];
    const double start = clock_seconds();
    struct stopwatch watch = { job->frame->profile ? tile->worker->seconds : NULL, start };
    const uint32_t mode = begin_flushing_denormals();
    stages(tile, job->frame, task->area, &watch);
    end_flushing_denormals(mode);
    task->seconds = (float)(clock_seconds() - start);
    finish_streaming();
    stopwatch_lap(&watch, STAGE_OUTPUT);
}

/* Most tiles need nothing after encoding. They go to memory as they are encoded, which hides the
 * time that memory takes. */
static void run_fused(struct tile *tile, const struct frame *frame, struct rect area,
                      struct stopwatch *watch)
{
    const struct pixel_rows rows = present_directly(frame, area);
    if (rows.pixels && has_one_full_viewport(frame) &&
        frame->passes->scene->settings.debug_view != DEBUG_VIEW_TILES) {
        visibility_begin(tile, frame->passes, area);
        draw_scene(tile, frame, watch);
        encode_tile(tile, false, rows);
    } else {
        encode_viewports(tile, frame, area, watch);
        present_tile(tile, frame, area);
    }
}

static void run_up_to_film(struct tile *tile, const struct frame *frame, struct rect area,
                           struct stopwatch *watch)
{
    if (!has_one_full_viewport(frame))
        resolve_gap(frame->film, area, gap_color(frame), has_alpha(frame));
    for (uint32_t i = 0; i < frame->pass_count; i++)
        if (visibility_begin(tile, &frame->passes[i], area)) {
            draw_scene(tile, frame, watch);
            resolve_tile(tile, frame->film, has_alpha(frame));
        }
    film_extend_edges(frame->film, area);
}

/* Whether a tile that has been begun has anything to put on a plate that has no background. */
static bool shows_anything(const struct tile *tile, struct rect area)
{
    return tile->worker->worklist.keys.count || tile->has_splats ||
           !rect_is_empty(rect_intersect(area, tile->pass->lighting.ground.area));
}

static void run_plate(struct tile *tile, const struct frame *frame, struct rect area,
                      struct stopwatch *watch)
{
    const struct pyramid *plate = frame->plates[tile->shader.plate];
    const bool transparent =
        tile->shader.plate == PLATE_GLOW || has_alpha(frame) || plate->omits_background;
    const bool alone = has_one_full_viewport(frame);
    bool *is_cleared = pyramid_tile_is_cleared(plate, area.x0, area.y0), is_empty = false;
    if (!alone)
        resolve_gap(plate->levels, area, color_grey(0), transparent);
    for (uint32_t i = 0; i < frame->pass_count; i++)
        if (visibility_begin(tile, &frame->passes[i], area)) {
            peel_clusters(tile);
            is_empty = alone && transparent && !shows_anything(tile, area);
            if (is_empty && *is_cleared)
                return;
            draw_with_splats(tile, frame, watch);
            resolve_tile(tile, plate->levels, transparent);
        }
    *is_cleared = is_empty;
    film_extend_edges(plate->levels, area);
    blur_halve(plate, area, 1, PYRAMID_TILE_LEVELS);
}

static void run_from_film(struct tile *tile, const struct frame *frame, struct rect area,
                          struct stopwatch *watch)
{
    (void)watch;
    const struct pixel_rows rows = present_directly(frame, area);
    upscale_tile(tile, frame->film, area);
    encode_resolved(tile, frame, area.y1 - area.y0,
                    rows.pixels ? rows : (struct pixel_rows){ tile->pixels, TILE_SIDE, false });
    if (!rows.pixels)
        present_tile(tile, frame, area);
}

static void draw_to_buffer(void *job, uint32_t task, uint32_t worker)
{
    run_task(job, task, worker, run_fused);
}

static void draw_to_film(void *job, uint32_t task, uint32_t worker)
{
    run_task(job, task, worker, run_up_to_film);
}

static void present_film(void *job, uint32_t task, uint32_t worker)
{
    run_task(job, task, worker, run_from_film);
}

static void draw_plate(void *job, uint32_t task, uint32_t worker)
{
    run_task(job, task, worker, run_plate);
}

static void complete_plate(const struct pyramid *plate)
{
    blur_halve(plate, plate->levels->area, PYRAMID_TILE_LEVELS, PYRAMID_LEVELS);
}

static void draw_shadows(struct tile_worker *worker, const struct pass *pass, struct rect area,
                         float *depths, size_t pitch)
{
    struct tile *tile = claim_workspace(worker);
    const struct worklist *list = &worker->worklist;
    visibility_begin(tile, pass, area);
    visibility_raster(tile, 0, list->opaque_count, SINK_OPAQUE);
    if (has_layers(tile))
        shade_layers(tile, raster_layers(tile));
    depths += (size_t)tile->y * pitch + (size_t)tile->x;
    resolve_depths(tile, depths, pitch);
    shadow_find_ranges(depths + pass->lens.viewport.x1, depths, pitch);
}

const struct kernels SIMD_NAME(kernels) = {
    .name = SIMD_LABEL,
    .workspace_size = sizeof(struct tile),
    .splat_workspace_size = sizeof(struct splat_workspace),
    .cull = cull_task,
    .cull_splats = splat_cull_task,
    .draw_to_buffer = draw_to_buffer,
    .draw_to_film = draw_to_film,
    .present_film = present_film,
    .draw_plate = draw_plate,
    .complete_plate = complete_plate,
    .draw_shadows = draw_shadows,
};
