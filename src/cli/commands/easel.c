#include "cli/commands/easel.h"

#include <errno.h>

#include "base/clock.h"
#include "scene/exhibit.h"

int easel_init(struct easel *easel, const char *path, const struct drawing_options *options,
               struct error *error)
{
    *easel = (struct easel){ .renderer = renderer_create(&options->renderer, error) };
    struct scene *scene = easel->renderer ? drawing_load_scene(path, options, error) : NULL;
    if (!scene)
        return -EINVAL;
    if (offscreen_init(&easel->offscreen, scene) < 0)
        return error_no_memory(error);
    if (scene->exhibit && scene->exhibit->playlist.entries.count)
        return error_set(error, -EINVAL, "%s: this is a playlist; name one of its scenes", path);
    return 0;
}

void easel_finish(struct easel *easel)
{
    for (size_t i = 0; i < easel->pictures.count; i++)
        free(easel->pictures.items[i].pixels);
    ARRAY_FINISH(&easel->pictures);
    renderer_destroy(easel->renderer);
    offscreen_finish(&easel->offscreen);
}

int easel_add_pictures(struct easel *easel, uint32_t count, struct picture_size size,
                       struct pixel_format format, struct error *error)
{
    const size_t pitch = ROUND_UP((size_t)size.width * format.bytes, CACHE_LINE_BYTES);
    while (count--) {
        struct framebuffer *picture = ARRAY_APPEND(&easel->pictures);
        if (!picture)
            return error_no_memory(error);
        *picture = (struct framebuffer){ allocate_aligned((size_t)size.height, pitch), size.width,
                                         size.height, pitch, format };
        if (!picture->pixels)
            return error_no_memory(error);
    }
    return 0;
}

int easel_draw(struct easel *easel, struct easel_frame *frame, struct error *error)
{
    const struct framebuffer *picture = &easel->pictures.items[frame->picture];
    struct frame_request request = { .held_frame = frame->held_frame };
    const double start = clock_seconds();
    int result = offscreen_compose(&easel->offscreen, frame->seconds, picture->width,
                                   picture->height, renderer_pool(easel->renderer), &request);
    frame->compose_seconds = clock_seconds() - start;
    if (result == 0)
        result = renderer_draw(easel->renderer, &request, picture, &frame->report);
    return result < 0 ? error_set(error, result, "cannot draw: %s", strerror(-result)) : 0;
}
