#include "cli/commands/offline.h"

#include <errno.h>

#include "base/clock.h"
#include "scene/exhibit.h"

int parse_motion(void *field, const char *text, struct error *error)
{
    uint32_t step;
    const int result = text_to_integer(text, QUALITY_FULL, QUALITY_COUNT - 1, &step, error);
    if (result == 0)
        *(enum render_quality *)field = step;
    return result;
}

int offline_init(struct offline_renderer *offline, const char *path,
                 const struct drawing_options *options, struct error *error)
{
    *offline = (struct offline_renderer){ .renderer = renderer_create(&options->renderer, error) };
    struct scene *scene = offline->renderer ? drawing_load_scene(path, options, error) : NULL;
    if (!scene)
        return -EINVAL;
    offline->target = render_target_create();
    if (offscreen_init(&offline->offscreen, scene) < 0 || !offline->target)
        return error_no_memory(error);
    if (scene->exhibit && scene->exhibit->playlist.entries.count)
        return error_set(error, -EINVAL, "%s: this is a playlist; name one of its scenes", path);
    return 0;
}

void offline_finish(struct offline_renderer *offline)
{
    for (size_t i = 0; i < offline->pictures.count; i++)
        free(offline->pictures.items[i].pixels);
    ARRAY_FINISH(&offline->pictures);
    render_target_destroy(offline->target);
    renderer_destroy(offline->renderer);
    offscreen_finish(&offline->offscreen);
}

int offline_add_pictures(struct offline_renderer *offline, uint32_t count, struct picture_size size,
                         struct pixel_format format, struct error *error)
{
    const size_t pitch = ROUND_UP((size_t)size.width * format.bytes, CACHE_LINE_BYTES);
    while (count--) {
        struct framebuffer *picture = ARRAY_APPEND(&offline->pictures);
        if (!picture)
            return error_no_memory(error);
        *picture = (struct framebuffer){ allocate_aligned((size_t)size.height, pitch), size.width,
                                         size.height, pitch, format };
        if (!picture->pixels)
            return error_no_memory(error);
    }
    return 0;
}

int offline_draw(struct offline_renderer *offline, struct offline_frame *frame, struct error *error)
{
    const struct framebuffer *picture = &offline->pictures.items[frame->picture];
    struct frame_request request = { .quality = frame->quality,
                                     .held_frame = frame->held_frame,
                                     .place = frame->place };
    const double start = clock_seconds();
    int result = offscreen_compose(
        &offline->offscreen, frame->seconds, frame->place.width ?: picture->width,
        frame->place.height ?: picture->height, renderer_pool(offline->renderer), &request);
    frame->compose_seconds = clock_seconds() - start;
    if (result == 0)
        result =
            renderer_draw(offline->renderer, offline->target, &request, picture, &frame->report);
    return result < 0 ? error_set(error, result, "cannot draw: %s", strerror(-result)) : 0;
}
