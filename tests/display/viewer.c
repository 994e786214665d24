#include "display/viewer.h"

#include <string.h>

const enum display_backend kms_backends[2] = { DISPLAY_KMS, DISPLAY_KMS_LEGACY };

/* Frame n changes row n modulo the height. */
static uint8_t byte_at(uint64_t frame, int32_t height, size_t x, int32_t y)
{
    return (uint8_t)((frame + (uint64_t)(height - y)) / (uint64_t)height + x * 7 + (size_t)y * 13);
}

static void start_frame(void *data)
{
    struct viewer *viewer = data;
    if (viewer->buffer || !(viewer->wanted || viewer->animating))
        return;
    viewer->buffer = display_acquire(viewer->display, viewer->frame_seconds > 0.8 / 60);
    if (!viewer->buffer)
        return;
    viewer->wanted = false;
    viewer->seen_at = display_presentation_time(viewer->display, mock.now + viewer->frame_seconds);
    loop_timer_set(&viewer->drawn, mock.now + viewer->frame_seconds);
    *(volatile uint8_t *)viewer->buffer->framebuffer.pixels =
        0; /* it must be ours from the start */
}

static void end_frame(void *data)
{
    struct viewer *viewer = data;
    struct display_buffer *buffer = viewer->buffer;
    const struct framebuffer *target = &buffer->framebuffer;
    buffer->frame = ++viewer->frame;
    for (int32_t y = 0; y < target->height; y++)
        for (size_t x = 0; x < (size_t)target->width * target->format.bytes; x++)
            ((uint8_t *)target->pixels)[(size_t)y * target->pitch + x] =
                byte_at(viewer->frame, target->height, x, y);
    const int32_t row = (int32_t)(viewer->frame % (uint64_t)target->height);
    buffer->damage[0] = (struct rect){ 0, row, target->width, row + 1 };
    buffer->damage_count = 1;
    display_flush(viewer->display, buffer);
    viewer->buffer = NULL;
    display_submit(viewer->display);
    start_frame(viewer);
}

static void redraw(void *data)
{
    ((struct viewer *)data)->wanted = true;
    start_frame(data);
}

static void note_failure(void *data, int status, const struct error *error)
{
    struct viewer *viewer = data;
    viewer->failure = status;
    viewer->error = *error;
}

static void create_display(struct viewer *viewer, struct display_context *context,
                           const struct display_options *options)
{
    const struct display_listener listener = { redraw, start_frame, note_failure, NULL, viewer };
    viewer->frame_seconds = 0.002;
    viewer->wanted = true;
    loop_timer_init(&viewer->drawn, context->loop, end_frame, viewer);
    viewer->display = display_create(context, options, &listener, &viewer->error);
}

void viewer_join(struct viewer *viewer, struct viewer *first, struct display_options options)
{
    *viewer = (struct viewer){ 0 };
    create_display(viewer, &first->context, &options);
    ck_assert_msg(viewer->display, "%s", viewer->error.message);
    start_frame(viewer);
}

bool viewer_init(struct viewer *viewer, struct display_options options)
{
    *viewer = (struct viewer){ .context.loop = loop_create() };
    viewer->context.seat = seat_create(
        viewer->context.loop, &(struct seat_options){ SEAT_DIRECT, NONE }, false, NULL, NULL, NULL);
    create_display(viewer, &viewer->context, &options);
    if (!viewer->display)
        viewer_finish(viewer);
    return viewer->display;
}

void viewer_start(struct viewer *viewer, struct display_options options)
{
    ck_assert_msg(viewer_init(viewer, options), "%s", viewer->error.message);
    viewer_run(viewer, 0.5);
}

void viewer_finish(struct viewer *viewer)
{
    display_destroy(viewer->display);
    seat_destroy(viewer->context.seat);
    loop_destroy(viewer->context.loop);
    mock_finish();
}

static void dispatch(void *loop)
{
    loop_dispatch(loop);
}

void viewer_run(struct viewer *viewer, double seconds)
{
    start_frame(viewer);
    mock_run(seconds, loop_fd(viewer->context.loop), dispatch, viewer->context.loop);
}

bool viewer_frame_is_in(const struct viewer *viewer, const uint8_t *pixels, size_t pitch)
{
    const struct display_info *info = display_info(viewer->display);
    for (int32_t y = 0; info && y < info->mode.height; y++)
        for (size_t x = 0; x < (size_t)info->mode.width * info->format.bytes; x++)
            if (pixels[(size_t)y * pitch + x] != byte_at(viewer->frame, info->mode.height, x, y))
                return false;
    return info && viewer->frame;
}

bool viewer_is_seen_on_screen(const struct viewer *viewer, const struct mock_screen *screen)
{
    return screen->lit && viewer_frame_is_in(viewer, screen->pixels,
                                             (size_t)screen->mode.hdisplay * screen->pixel_bytes);
}

bool viewer_is_seen_on(const struct viewer *viewer, const struct mock_card *card)
{
    return !card->shows_console && viewer_is_seen_on_screen(viewer, card->screen);
}

uint64_t viewer_find_frame(const struct viewer *viewer, const struct mock_screen *screen)
{
    struct viewer earlier = *viewer;
    while (earlier.frame && !viewer_is_seen_on_screen(&earlier, screen))
        earlier.frame--;
    return earlier.frame;
}
