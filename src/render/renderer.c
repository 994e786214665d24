#include "render/renderer.h"

#include <assert.h>
#include <errno.h>

#include "render/pages.h"
#include "render/stages.h"

struct renderer {
    struct scene_state shared;
    struct render_target spare_target; /* for pictures that stand alone */
    bool profile, borrows_workers;
};

struct renderer *renderer_create(const struct renderer_options *options, struct error *error)
{
    const struct kernels *kernels = kernels_choose(options->simd, error);
    if (!kernels)
        return NULL;
    /* Most of it is passes that a scene never uses. */
    struct renderer *renderer = map_pages(sizeof *renderer);
    if (!renderer || workers_init(&renderer->shared.workers, kernels, options->threads)) {
        renderer_destroy(renderer);
        error_set(error, -ENOMEM, "cannot start the renderer: out of memory or threads");
        return NULL;
    }
    renderer->profile = options->profile;
    return renderer;
}

struct renderer *renderer_create_beside(const struct renderer *first)
{
    struct renderer *renderer = map_pages(sizeof *renderer);
    if (!renderer)
        return NULL;
    renderer->shared.workers = first->shared.workers;
    renderer->borrows_workers = true;
    return renderer;
}

void renderer_destroy(struct renderer *renderer)
{
    if (!renderer)
        return;
    struct scene_state *shared = &renderer->shared;
    if (!renderer->borrows_workers)
        workers_finish(&shared->workers);
    for (size_t i = 0; i < COUNT_OF(shared->passes); i++) {
        splat_pass_finish(&shared->passes[i].splats);
        pass_finish(&shared->passes[i]);
    }
    shadows_finish(&shared->shadows);
    catalog_finish(&shared->catalog);
    render_target_finish(&renderer->spare_target);
    unmap_pages(renderer, sizeof *renderer);
}

const char *renderer_simd(const struct renderer *renderer)
{
    return renderer->shared.workers.kernels->name;
}

struct pool *renderer_pool(const struct renderer *renderer)
{
    return renderer->shared.workers.pool;
}

uint64_t renderer_heartbeat(const struct renderer *renderer)
{
    const struct render_workers *workers = &renderer->shared.workers;
    uint64_t beats = 0;
    for (uint32_t i = 0; i < pool_size(workers->pool); i++)
        beats += workers->each[i].heartbeat;
    return beats;
}

const char *render_stage_name(enum render_stage stage)
{
    static const char *const names[STAGE_COUNT] = { "serial", "shadows", "cull",
                                                    "raster", "shade",   "output" };
    assert(stage < STAGE_COUNT);
    return names[stage];
}

static bool can_draw_to(const struct framebuffer *buffer)
{
    return buffer->pixels && buffer->width > 0 && buffer->height > 0 &&
           MAX(buffer->width, buffer->height) <= MAX_PICTURE_SIDE && buffer->format.bytes >= 1 &&
           buffer->format.bytes <= 4 &&
           buffer->pitch >= (size_t)buffer->width * buffer->format.bytes;
}

/* Tiles are counted from the canvas's corner and not from the buffer's, so each part of a canvas
 * does the very arithmetic that the whole would. */
static void place_frame(struct frame *frame)
{
    const struct framebuffer *buffer = frame->buffer;
    const struct canvas_place place = frame->request->place;
    const enum rotation rotation = frame->request->rotation;
    const bool sideways = rotation == ROTATE_90 || rotation == ROTATE_270;
    const struct rect own = { 0, 0, sideways ? buffer->height : buffer->width,
                              sideways ? buffer->width : buffer->height };
    const struct rect whole = place.width ? (struct rect){ 0, 0, place.width, place.height } : own;
    assert(MAX(whole.x1, whole.y1) <= MAX_PICTURE_SIDE);
    assert(place.x < whole.x1 && place.y < whole.y1);
    frame->screen = rect_shift(own, MAX(place.x, 0), MAX(place.y, 0));
    frame->canvas = rect_shift(whole, MAX(-place.x, 0), MAX(-place.y, 0));
    frame->picture = (struct rect){ 0, 0, MAX(frame->screen.x1, frame->canvas.x1),
                                    MAX(frame->screen.y1, frame->canvas.y1) };
}

int renderer_draw(struct renderer *renderer, struct render_target *target,
                  const struct frame_request *request, const struct framebuffer *buffer,
                  struct frame_report *report)
{
    assert(request->quality < QUALITY_COUNT);
    assert(target || !request->held_frame);
    assert(!request->scene || request->scene->viewports.count); /* it has been prepared */
    if (!can_draw_to(buffer))
        return -EINVAL;
    if (!target) {
        target = &renderer->spare_target;
        damage_forget(&target->damage);
        history_forget(&target->history);
    }
    struct frame frame = {
        .request = request,
        .buffer = buffer,
        .scale = request->scene ? quality_step(request->quality).scale : 1,
        .profile = renderer->profile,
    };
    place_frame(&frame);
    struct frame_report outcome = { 0 };
    const int result = stages_run(&renderer->shared, target, &frame, &outcome);
    if (result)
        damage_forget(&target->damage);
    if (report)
        *report = outcome;
    return result;
}
