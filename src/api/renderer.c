#include <vitrine/renderer.h>

#include "api/handle.h"

struct vitrine_renderer {
    struct renderer *renderer;
};

struct vitrine_renderer *vitrine_renderer_create(int threads)
{
    if (!IN_RANGE("threads", 0, POOL_MAX_WORKERS, threads))
        return NULL;
    struct vitrine_renderer *handle = calloc(1, sizeof *handle);
    if (!handle) {
        error_no_memory(last_error());
        return NULL;
    }
    const struct renderer_options options = { .threads = (uint32_t)threads };
    handle->renderer = renderer_create(&options, last_error());
    if (handle->renderer)
        return handle;
    free(handle);
    return NULL;
}

void vitrine_renderer_destroy(struct vitrine_renderer *renderer)
{
    if (renderer)
        renderer_destroy(renderer->renderer);
    free(renderer);
}

int vitrine_renderer_draw(struct vitrine_renderer *renderer, struct vitrine_scene *scene,
                          double seconds, void *pixels, int width, int height, size_t pitch,
                          enum vitrine_format format)
{
    const struct pixel_format formats[] = {
        [VITRINE_FORMAT_XRGB8888] = PIXEL_FORMAT_XRGB8888,
        [VITRINE_FORMAT_ARGB8888] = PIXEL_FORMAT_ARGB8888,
        [VITRINE_FORMAT_ABGR8888] = { 4, { 0, 8 }, { 8, 8 }, { 16, 8 }, { 24, 8 } },
        [VITRINE_FORMAT_BGR888] = PIXEL_FORMAT_BGR888,
        [VITRINE_FORMAT_RGB565] = PIXEL_FORMAT_RGB565,
    };
    if ((size_t)format >= COUNT_OF(formats))
        return REFUSE("unknown format");
    if (!IN_RANGE("size", 1, MAX_PICTURE_SIDE, width, height) || !IS_VECTOR("time", seconds))
        return -EINVAL;
    if (!pixels || pitch < (size_t)width * formats[format].bytes)
        return REFUSE("there are no pixels, or the pitch is less than a row");

    /* Posing is a change: a display must not be drawing meanwhile. */
    if (scene->kiosk)
        kiosk_settle(scene->kiosk);
    struct pool *pool = renderer_pool(renderer->renderer);
    int result = handle_prepare(scene, pool);
    if (result < 0)
        return result;
    const struct framebuffer target = { pixels, width, height, pitch, formats[format] };
    struct frame_request request = { 0 };
    result = offscreen_compose(&scene->offscreen, seconds, width, height, pool, &request);
    if (result == 0)
        result = renderer_draw(renderer->renderer, NULL, &request, &target, NULL);
    return result < 0 ? FAIL(result, "cannot draw: %s", strerror(-result)) : 0;
}
