/* A frame, from the top:
 *
 *     shadows (if stale) -> damage -> cull and bin clusters -> draw tiles
 *
 * Only clusters are binned. Each tile transforms and sets up its own, near to far, so triangles
 * never leave the cache, and a cluster that is hidden by then costs one test. */
#include "render/renderer.h"

#include <errno.h>
#include <sys/mman.h>

#include "render/damage.h"
#include "render/stopwatch.h"

struct renderer {
    struct crew crew;
    bool profile;
    struct catalog catalog;
    struct shadows *shadows;
    struct pass *passes; /* SCENE_MAX_VIEWPORTS of them */
    struct damage damage;
    ARRAY(uint32_t) tiles;
    ARRAY(uint8_t) wanted_tiles;
};

/* Zeroed and aligned, and resident only where it gets used. */
static void *map_pages(size_t size)
{
    void *pages = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    return pages == MAP_FAILED ? NULL : pages;
}

static void unmap_pages(void *pages, size_t size)
{
    if (pages)
        munmap(pages, size);
}

static bool equip(struct renderer *renderer, uint32_t threads)
{
    struct crew *crew = &renderer->crew;
    crew->pool = pool_create(threads ? threads : pool_default_size());
    crew->workers = allocate_aligned(pool_size(crew->pool), sizeof *crew->workers);
    renderer->shadows = allocate_aligned(1, sizeof *renderer->shadows);
    renderer->passes = map_pages(SCENE_MAX_VIEWPORTS * sizeof *renderer->passes);
    if (!crew->pool || !crew->workers || !renderer->shadows || !renderer->passes)
        return false;
    for (uint32_t i = 0; i < pool_size(crew->pool); i++) {
        crew->workers[i].workspace = map_pages(crew->kernels->workspace_size);
        if (!crew->workers[i].workspace)
            return false;
    }
    return true;
}

struct renderer *renderer_create(const struct renderer_options *options, struct error *error)
{
    const struct kernels *kernels = kernels_choose(options->simd, error);
    if (!kernels)
        return NULL;
    struct renderer *renderer = calloc(1, sizeof *renderer);
    if (renderer) {
        renderer->crew.kernels = kernels;
        renderer->profile = options->profile;
        if (equip(renderer, options->threads))
            return renderer;
    }
    renderer_destroy(renderer);
    error_set(error, -ENOMEM, "cannot start the renderer: out of memory or threads");
    return NULL;
}

void renderer_destroy(struct renderer *renderer)
{
    if (!renderer)
        return;
    struct crew *crew = &renderer->crew;
    for (uint32_t i = 0; crew->workers && i < pool_size(crew->pool); i++) {
        unmap_pages(crew->workers[i].workspace, crew->kernels->workspace_size);
        worklist_finish(&crew->workers[i].worklist);
    }
    free(crew->workers);
    pool_destroy(crew->pool);
    for (int i = 0; renderer->passes && i < SCENE_MAX_VIEWPORTS; i++)
        pass_finish(&renderer->passes[i]);
    unmap_pages(renderer->passes, SCENE_MAX_VIEWPORTS * sizeof *renderer->passes);
    if (renderer->shadows)
        shadows_finish(renderer->shadows);
    free(renderer->shadows);
    catalog_finish(&renderer->catalog);
    damage_finish(&renderer->damage);
    ARRAY_FINISH(&renderer->tiles);
    ARRAY_FINISH(&renderer->wanted_tiles);
    free(renderer);
}

const char *renderer_simd(const struct renderer *renderer)
{
    return renderer->crew.kernels->name;
}

struct pool *renderer_pool(const struct renderer *renderer)
{
    return renderer->crew.pool;
}

uint64_t renderer_heartbeat(const struct renderer *renderer)
{
    uint64_t beats = 0;
    for (uint32_t i = 0; i < pool_size(renderer->crew.pool); i++)
        beats += renderer->crew.workers[i].heartbeat;
    return beats;
}

const char *render_stage_name(enum render_stage stage)
{
    static const char *const names[STAGE_COUNT] = { "serial", "shadows", "cull",
                                                    "raster", "shade",   "output" };
    return names[stage];
}

static bool can_draw_to(const struct framebuffer *target)
{
    return target->pixels && target->width > 0 && target->height > 0 &&
           MAX(target->width, target->height) <= MAX_PICTURE_SIDE && target->format.bytes >= 1 &&
           target->format.bytes <= 4 &&
           target->pitch >= (size_t)target->width * target->format.bytes;
}

static int take_in_scene(struct renderer *renderer, const struct scene *scene)
{
    const int result = catalog_update(&renderer->catalog, scene);
    for (uint32_t i = 0; !result && i < pool_size(renderer->crew.pool); i++)
        if (worklist_reserve(&renderer->crew.workers[i].worklist, scene,
                             renderer->catalog.cluster_count))
            return -ENOMEM;
    return result;
}

static struct rect place_viewport(const struct viewport *viewport, struct rect screen)
{
    const struct rect area = { (int32_t)lrint(viewport->x * screen.x1),
                               (int32_t)lrint(viewport->y * screen.y1),
                               (int32_t)lrint((viewport->x + viewport->width) * screen.x1),
                               (int32_t)lrint((viewport->y + viewport->height) * screen.y1) };
    return rect_intersect(area, screen);
}

static void find_views(const struct frame *frame, struct view views[SCENE_MAX_VIEWPORTS])
{
    const struct frame_request *request = frame->request;
    const struct scene *scene = request->scene;
    for (size_t i = 0; i < MIN(scene->viewports.count, SCENE_MAX_VIEWPORTS); i++) {
        const struct viewport *viewport = &scene->viewports.items[i];
        const double aspect = rect_aspect(place_viewport(viewport, frame->screen));
        views[i] = request->views ? request->views[i]
                                  : camera_view(scene, &scene->cameras.items[viewport->camera],
                                                scene->time, aspect);
    }
}

static int begin_passes(struct renderer *renderer, struct frame *frame, const struct view *views)
{
    const struct frame_request *request = frame->request;
    const struct scene *scene = request->scene;
    const int32_t scale = request->quality == QUALITY_HALF_SIZE ? 2 : 1;
    const struct rect screen = rect_in_cells(frame->screen, scale);
    for (size_t i = 0; i < MIN(scene->viewports.count, SCENE_MAX_VIEWPORTS); i++) {
        const struct rect area = place_viewport(&scene->viewports.items[i], screen);
        if (rect_is_empty(area))
            continue;
        struct pass *pass = &renderer->passes[frame->pass_count++];
        pass->scene = scene;
        pass->catalog = &renderer->catalog;
        sample_grid_init(&pass->grid,
                         request->quality == QUALITY_FULL ? scene->settings.samples : 1);
        if (pass_begin(pass, &views[i], area, screen, TILE_SIDE / scale))
            return -ENOMEM;
        lighting_init(&pass->lighting, scene, &pass->lens, renderer->shadows);
    }
    return 0;
}

/* Lists the tiles that the target lacks, and narrows the passes to them. */
static int choose_tiles(struct renderer *renderer, struct frame *frame)
{
    const struct damage *damage = &renderer->damage;
    const size_t count = damage->changed.count;
    if (!ARRAY_RESERVE(&renderer->tiles, count) || !ARRAY_RESERVE(&renderer->wanted_tiles, count))
        return -ENOMEM;
    const uint64_t held =
        frame->request->held_frame < damage->frame ? frame->request->held_frame : 0;
    size_t chosen = 0;
    for (uint32_t i = 0; i < count; i++) {
        renderer->wanted_tiles.items[i] = damage->changed.items[i] > held;
        renderer->tiles.items[chosen] = i;
        chosen += damage->changed.items[i] > held;
    }
    renderer->tiles.count = chosen;
    frame->tiles = renderer->tiles.items;
    if (chosen == count || frame->pass_count == 0)
        return 0;

    const int32_t side = renderer->passes[0].tile_side;
    struct rect around = { 0 };
    for (size_t i = 0; i < chosen; i++) {
        const int32_t x = (int32_t)frame->tiles[i] % frame->columns * side;
        const int32_t y = (int32_t)frame->tiles[i] / frame->columns * side;
        around = rect_unite(around, (struct rect){ x, y, x + side, y + side });
    }
    for (uint32_t i = 0; i < frame->pass_count; i++) {
        struct pass *pass = &renderer->passes[i];
        pass->wanted_tiles = renderer->wanted_tiles.items;
        pass->wanted_area = rect_intersect(pass->wanted_area, around);
    }
    return 0;
}

/* The time of the tiles arrives as that of their last stage, and is shared as the workers saw it.
 */
static void collect_counts(const struct crew *crew, struct frame_report *report)
{
    const double tile_seconds = report->seconds[STAGE_OUTPUT];
    double busy[STAGE_COUNT] = { 0 }, all = 0;
    for (uint32_t i = 0; i < pool_size(crew->pool); i++) {
        struct worker *worker = &crew->workers[i];
        report->clusters_drawn += worker->clusters_drawn;
        report->clusters_occluded += worker->clusters_occluded;
        for (int stage = STAGE_RASTER; stage < STAGE_COUNT; stage++) {
            busy[stage] += worker->seconds[stage];
            all += worker->seconds[stage];
            worker->seconds[stage] = 0;
        }
        worker->clusters_drawn = worker->clusters_occluded = 0;
    }
    for (int stage = STAGE_RASTER; stage < STAGE_COUNT; stage++)
        report->seconds[stage] = all > 0 ? tile_seconds * busy[stage] / all : 0;
}

static int draw_frame(struct renderer *renderer, struct frame *frame, struct frame_report *report)
{
    const struct crew *crew = &renderer->crew;
    const struct scene *scene = frame->request->scene;
    struct stopwatch watch = stopwatch_start(report->seconds);
    if (scene) {
        const int result = take_in_scene(renderer, scene);
        if (result)
            return result;
        stopwatch_lap(&watch, STAGE_SERIAL);
        struct view views[SCENE_MAX_VIEWPORTS];
        find_views(frame, views);
        if (shadows_update(renderer->shadows, scene, views, &renderer->catalog, crew))
            return -ENOMEM;
        stopwatch_lap(&watch, STAGE_SHADOWS);
        if (begin_passes(renderer, frame, views))
            return -ENOMEM;
    }
    if (damage_update(&renderer->damage, frame, renderer->shadows) || choose_tiles(renderer, frame))
        return -ENOMEM;
    stopwatch_lap(&watch, STAGE_SERIAL);

    for (uint32_t i = 0; i < frame->pass_count; i++)
        if (pass_cull(&renderer->passes[i], crew->kernels, crew->pool))
            return -ENOMEM;
    stopwatch_lap(&watch, STAGE_CULL);
    pool_run(crew->pool, crew->kernels->draw_tile, frame, (uint32_t)renderer->tiles.count);
    stopwatch_lap(&watch, STAGE_OUTPUT);

    collect_counts(crew, report);
    damage_report(&renderer->damage, frame, report);
    report->tiles_drawn = (uint32_t)renderer->tiles.count;
    report->tile_count = (uint32_t)renderer->damage.changed.count;
    stopwatch_lap(&watch, STAGE_SERIAL);
    return 0;
}

int renderer_draw(struct renderer *renderer, const struct frame_request *request,
                  const struct framebuffer *target, struct frame_report *report)
{
    if (!can_draw_to(target))
        return -EINVAL;
    const bool sideways = request->rotation == ROTATE_90 || request->rotation == ROTATE_270;
    struct frame frame = {
        .request = request,
        .target = target,
        .screen = { 0, 0, sideways ? target->height : target->width,
                    sideways ? target->width : target->height },
        .passes = renderer->passes,
        .profile = renderer->profile,
        .workers = renderer->crew.workers,
    };
    frame.columns = DIVIDE_UP(frame.screen.x1, TILE_SIDE);

    struct frame_report outcome = { 0 };
    const int result = draw_frame(renderer, &frame, &outcome);
    if (result)
        damage_forget(&renderer->damage);
    if (report)
        *report = outcome;
    return result;
}
