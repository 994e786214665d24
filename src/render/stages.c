#include "render/stages.h"

#include <errno.h>

#include "render/lod.h"
#include "render/stopwatch.h"

static struct rect place_viewport(const struct viewport *viewport, struct rect canvas)
{
    const int32_t width = canvas.x1 - canvas.x0, height = canvas.y1 - canvas.y0;
    const struct rect area = { (int32_t)lrint(viewport->x * width),
                               (int32_t)lrint(viewport->y * height),
                               (int32_t)lrint((viewport->x + viewport->width) * width),
                               (int32_t)lrint((viewport->y + viewport->height) * height) };
    return rect_intersect(rect_shift(area, canvas.x0, canvas.y0), canvas);
}

static struct view find_view(const struct frame *frame, size_t index)
{
    const struct scene *scene = frame->request->scene;
    const struct viewport *viewport = &scene->viewports.items[index];
    if (frame->request->views)
        return frame->request->views[index];
    return camera_view(scene, &scene->cameras.items[viewport->camera], scene->time,
                       rect_aspect(place_viewport(viewport, frame->canvas)));
}

static int aim_passes(struct scene_state *shared, struct frame *frame)
{
    const struct frame_request *request = frame->request;
    const struct scene *scene = request->scene;
    struct pass_options options = {
        .scene = scene,
        .catalog = &shared->catalog,
        .picture = rect_in_cells(frame->picture, frame->scale),
        .canvas = rect_in_cells(frame->canvas, frame->scale),
        .samples = MIN(scene->settings.samples, quality_step(request->quality).most_samples),
    };
    int result = catalog_update(&shared->catalog, scene);
    for (size_t i = 0; !result && i < MIN(scene->viewports.count, SCENE_MAX_VIEWPORTS); i++) {
        const struct view view = find_view(frame, i);
        if (i == 0)
            result = shadows_plan(&shared->shadows, scene, &view, &shared->catalog);
        options.viewport = place_viewport(&scene->viewports.items[i], options.canvas);
        if (!result && !rect_is_empty(rect_intersect(options.viewport, options.picture)))
            result = pass_aim(&frame->passes[frame->pass_count++], &options, &view);
    }
    return result;
}

/* The tiles that the passes draw. */
static struct schedule *scene_tiles(struct render_target *target, const struct frame *frame)
{
    return frame->film ? &target->film_tiles : &target->screen_tiles;
}

static void want_changed(struct schedule *screen, const struct damage *damage, uint64_t since)
{
    const struct rect tiles = rect_in_cells(screen->window, TILE_SIDE);
    for (int32_t y = tiles.y0; y < tiles.y1; y++)
        for (int32_t i = y * screen->columns + tiles.x0; i < y * screen->columns + tiles.x1; i++)
            screen->wanted.items[i] = damage->changed.items[i] > since;
}

/* The pixels of the passes that the screen is made from. A film's filter reads past its edges. */
static struct rect seen_area(const struct frame *frame)
{
    const int32_t reach = frame->scale > 1 ? FILM_FILTER_REACH : 0;
    return rect_intersect(rect_widen(rect_in_cells(frame->screen, frame->scale), reach),
                          rect_in_cells(frame->picture, frame->scale));
}

/* No other tile would ask for what lies past the screen's edge. */
static struct rect reach_past_edges(struct rect area, struct rect screen)
{
    const struct rect wide = rect_widen(area, FILM_FILTER_REACH);
    return (struct rect){ wide.x0 < screen.x0 ? wide.x0 : area.x0,
                          wide.y0 < screen.y0 ? wide.y0 : area.y0,
                          wide.x1 > screen.x1 ? wide.x1 : area.x1,
                          wide.y1 > screen.y1 ? wide.y1 : area.y1 };
}

/* The film still holds all that this frame has not changed. */
static int begin_film(struct render_target *target, struct frame *frame)
{
    const struct rect picture = rect_in_cells(frame->picture, frame->scale);
    const struct rect inner = rect_in_cells(frame->screen, frame->scale);
    const struct rect seen = seen_area(frame), corner = tile_around(seen);
    const struct rect area = { corner.x0, corner.y0, ROUND_UP(seen.x1, CELL_SIDE),
                               ROUND_UP(seen.y1, CELL_SIDE) };
    const struct schedule *screen = &target->screen_tiles;
    if (schedule_begin(&target->film_tiles, picture, area) ||
        film_reserve(&target->film, target->film_tiles.window, false))
        return -ENOMEM;
    for (size_t i = 0; i < screen->wanted.count; i++)
        if (screen->wanted.items[i])
            schedule_want(
                &target->film_tiles,
                reach_past_edges(rect_in_cells(schedule_tile(screen, i), frame->scale), inner));
    frame->film = &target->film;
    return 0;
}

static int advance_history(struct render_target *target, const struct frame *frame)
{
    const struct shading_rate rate = quality_step(frame->request->quality).rate;
    const struct schedule *changed = scene_tiles(target, frame);
    if (rate.tolerance == 0 || frame->pass_count == 0) {
        history_forget(&target->history);
        return 0;
    }
    if (history_begin(&target->history, frame->passes->scene->identity, changed->picture))
        return -ENOMEM;
    history_advance(&target->history, changed->wanted.items);
    for (uint32_t i = 0; i < frame->pass_count; i++) {
        frame->passes[i].rate = rate;
        frame->passes[i].history = target->history.tiles.items;
    }
    return 0;
}

/* On a larger canvas, a plate may need more of the scene than the screen shows. */
static int plan_plates_and_select(const struct scene_state *shared, struct frame *frame)
{
    const struct rect seen = seen_area(frame);
    struct rect needed = seen;
    for (enum plate plate = 0; plate < PLATE_COUNT; plate++) {
        frame->plate_plans[plate] = plate_plan(plate, frame->passes, frame->pass_count,
                                               rect_in_cells(frame->canvas, frame->scale), seen);
        needed = rect_unite(needed, frame->plate_plans[plate].area);
    }
    int result = 0;
    for (uint32_t i = 0; !result && i < frame->pass_count; i++) {
        pass_narrow(&frame->passes[i], NULL, rect_in_whole_cells(needed, CELL_SIDE));
        result = lod_select(&frame->passes[i], &shared->catalog,
                            quality_step(frame->request->quality).coarseness);
    }
    return result;
}

/* A plate is drawn whole if any tile may read it, and the passes must then cover it too. */
static int choose_plates(struct render_target *target, struct frame *frame,
                         const struct schedule *drawn, struct rect *bounds)
{
    for (enum plate plate = 0; plate < PLATE_COUNT; plate++) {
        const struct plate_plan *plan = &frame->plate_plans[plate];
        if (!schedule_wants_any(drawn, plan->area))
            continue;
        if (pyramid_reserve(&target->plates[plate], plan->area, plan->levels,
                            plate == PLATE_BEHIND_GLASS))
            return -ENOMEM;
        target->plates[plate].omits_background = plate == PLATE_BEHIND_GLASS &&
                                                 !frame->buffer->format.alpha.bits &&
                                                 background_is_even(frame->request->scene);
        frame->plates[plate] = &target->plates[plate];
        *bounds = rect_unite(*bounds, plan->area);
    }
    return 0;
}

/* What is drawn for the screen: rows may start at any cell, unless they are enlarged. */
static struct rect screen_window(const struct frame *frame)
{
    struct rect window = rect_in_whole_cells(frame->screen, CELL_SIDE);
    window.x0 = tile_around(window).x0;
    window.y0 = frame->scale > 1 ? tile_around(window).y0 : window.y0;
    return window;
}

/* Marks the tiles that the buffer lacks, and narrows the passes to them. */
static int choose_tiles(struct render_target *target, struct frame *frame)
{
    const struct damage *damage = &target->damage;
    struct schedule *screen = &target->screen_tiles;
    const uint64_t held =
        frame->request->held_frame < damage->frame ? frame->request->held_frame : 0;
    if (schedule_begin(screen, frame->picture, screen_window(frame)))
        return -ENOMEM;
    want_changed(screen, damage, held ? damage->frame - 1 : 0);
    if ((frame->scale > 1 && begin_film(target, frame)) || advance_history(target, frame))
        return -ENOMEM;
    want_changed(screen, damage, held);
    if (frame->film && schedule_plan(screen, NULL, 0, 1))
        return -ENOMEM;

    const struct schedule *drawn = scene_tiles(target, frame);
    struct rect bounds = schedule_bounds(drawn);
    if (choose_plates(target, frame, drawn, &bounds))
        return -ENOMEM;
    const bool has_plates = frame->plates[PLATE_BEHIND_GLASS] || frame->plates[PLATE_GLOW];
    for (uint32_t i = 0; i < frame->pass_count; i++)
        pass_narrow(&frame->passes[i], has_plates ? NULL : drawn->wanted.items, bounds);
    return 0;
}

/* The first half of visibility, for the viewports and the stale shadow maps in one loop. */
static int cull(struct scene_state *shared, const struct frame *frame)
{
    struct pass *passes[SCENE_MAX_VIEWPORTS + MAX_SHADOW_PASSES];
    uint32_t count = frame->request->scene ? shadows_list_passes(&shared->shadows, passes) : 0;
    for (uint32_t i = 0; i < frame->pass_count; i++)
        passes[count++] = &frame->passes[i];
    for (uint32_t i = 0; i < count; i++)
        if (workers_reserve(&shared->workers, passes[i]))
            return -ENOMEM;
    return passes_cull(passes, count, shared->workers.kernels, shared->workers.pool);
}

static int cull_splats(const struct scene_state *shared, const struct frame *frame)
{
    int result = 0;
    for (uint32_t i = 0; !result && shared->catalog.has_splats && i < frame->pass_count; i++)
        result = splat_pass_cull(
            &frame->passes[i], quality_step(frame->request->quality).splat_grain, &shared->workers);
    return result;
}

static int light(struct scene_state *shared, const struct frame *frame)
{
    if (frame->request->scene && shadows_draw(&shared->shadows, &shared->workers))
        return -ENOMEM;
    for (uint32_t i = 0; i < frame->pass_count; i++) {
        struct pass *pass = &frame->passes[i];
        lighting_init(&pass->lighting, pass->scene, &pass->lens, &shared->shadows);
    }
    return 0;
}

/* Once the passes are complete. What was culled for four samples holds for one. */
static void offer_one_sample(struct scene_state *shared, const struct frame *frame)
{
    for (uint32_t i = 0; i < frame->pass_count; i++) {
        struct pass *pass = &frame->passes[i], *copy = &shared->one_sample_passes[i];
        if (!pass->history || pass->rate.keeps_creases || pass->grid.samples == 1)
            continue;
        *copy = *pass;
        sample_grid_init(&copy->grid, 1);
        pass->one_sample = copy;
    }
}

static void run_tiles(const struct render_workers *workers, pool_task *kernel,
                      const struct frame *frame, struct schedule *schedule)
{
    struct tile_job job = { frame, schedule->tasks.items, workers->each, NO_PLATE };
    pool_run(workers->pool, kernel, &job, (uint32_t)schedule->tasks.count);
}

static int draw_plates(const struct render_workers *workers, struct schedule *tiles,
                       const struct frame *frame)
{
    for (enum plate plate = 0; plate < PLATE_COUNT; plate++) {
        if (!frame->plates[plate])
            continue;
        const struct rect area = frame->plate_plans[plate].area;
        if (schedule_begin(tiles, rect_in_cells(frame->picture, frame->scale), area))
            return -ENOMEM;
        schedule_want(tiles, area);
        /* As for one worker, which makes no bands. */
        if (schedule_plan(tiles, NULL, 0, 1))
            return -ENOMEM;
        struct tile_job job = { frame, tiles->tasks.items, workers->each, plate };
        pool_run(workers->pool, workers->kernels->draw_plate, &job, (uint32_t)tiles->tasks.count);
        workers->kernels->complete_plate(frame->plates[plate]);
    }
    return 0;
}

static void draw_tiles(const struct render_workers *workers, struct render_target *target,
                       const struct frame *frame)
{
    const struct kernels *kernels = workers->kernels;
    if (!frame->film) {
        run_tiles(workers, kernels->draw_to_buffer, frame, &target->screen_tiles);
        return;
    }
    run_tiles(workers, kernels->draw_to_film, frame, &target->film_tiles);
    run_tiles(workers, kernels->present_film, frame, &target->screen_tiles);
}

static void count_tiles(const struct schedule *screen, struct frame_report *report)
{
    const struct rect tiles = rect_in_cells(screen->window, TILE_SIDE);
    report->tile_count = (uint32_t)((tiles.x1 - tiles.x0) * (tiles.y1 - tiles.y0));
    for (size_t i = 0; i < screen->wanted.count; i++)
        report->tiles_drawn += screen->wanted.items[i];
}

int stages_run(struct scene_state *shared, struct render_target *target, struct frame *frame,
               struct frame_report *report)
{
    const struct render_workers *workers = &shared->workers;
    struct stopwatch watch = stopwatch_start(report->seconds);
    frame->passes = shared->passes;
    const int result = (frame->request->scene ? aim_passes(shared, frame) : 0)
                           ?: plan_plates_and_select(shared, frame);
    if (result)
        return result;
    if (damage_update(&target->damage, frame, &shared->shadows) || choose_tiles(target, frame))
        return -ENOMEM;
    stopwatch_lap(&watch, STAGE_SERIAL);

    if (cull(shared, frame) || cull_splats(shared, frame))
        return -ENOMEM;
    stopwatch_lap(&watch, STAGE_CULL);
    if (light(shared, frame))
        return -ENOMEM;
    stopwatch_lap(&watch, STAGE_SHADOWS);
    offer_one_sample(shared, frame);
    if (schedule_plan(scene_tiles(target, frame), frame->passes, frame->pass_count,
                      pool_size(workers->pool)))
        return -ENOMEM;
    stopwatch_lap(&watch, STAGE_SERIAL);
    if (draw_plates(workers, &target->plate_tiles, frame))
        return -ENOMEM;
    draw_tiles(workers, target, frame);
    stopwatch_lap(&watch, STAGE_OUTPUT);

    workers_report(workers, report);
    damage_report(&target->damage, frame, report);
    count_tiles(&target->screen_tiles, report);
    stopwatch_lap(&watch, STAGE_SERIAL);
    return 0;
}
