#include "kiosk/paint/screen_painter.h"

#include <errno.h>

#include "base/clock.h"
#include "kiosk/paint/mirror.h"

_Static_assert((int)RENDER_MAX_DAMAGE <= (int)DISPLAY_MAX_DAMAGE,
               "a frame's damage fits its buffer");

/* A screen changes its target when its twin comes or goes, so the number that a buffer keeps says
 * which target's frame it is. */
enum { TARGET_SHIFT = 56 };

static int request_pattern(struct screen_painter *painter, const struct paint_job *job,
                           int32_t screen, struct frame_request *request)
{
    struct pattern_label labels[MAX_SCREENS];
    for (size_t i = 0; i < job->screen_count; i++)
        labels[i] = job->screens[i].label;
    const int count =
        ARRAY_RESERVE(&painter->pattern_sprites, TEST_PATTERN_MAX_SPRITES)
            ? test_pattern_build(&painter->pattern, &job->layout, labels, job->screen_count, screen,
                                 painter->pattern_sprites.items)
            : -ENOMEM;
    *request = (struct frame_request){ .sprites = painter->pattern_sprites.items,
                                       .sprite_count = (size_t)MAX(count, 0) };
    return MIN(count, 0);
}

static bool is_scaled(const struct screen_place *place)
{
    return place->width != rect_width(place->area) || place->height != rect_height(place->area);
}

/* What a screen shows, upright; or with NONE, the whole picture. */
static int make_request(struct screen_painter *painter, const struct paint_job *job, int32_t screen,
                        bool with_pointer, struct frame_request *request)
{
    const struct layout *layout = &job->layout;
    const bool shows_pointer = with_pointer && !rect_is_empty(job->pointer.area);
    *request = (struct frame_request){ job->scene, job->scene ? job->views : NULL, painter->sprites,
                                       painter->overlay_count + shows_pointer };
    if (job->shows_pattern && request_pattern(painter, job, screen, request))
        return -ENOMEM;
    if (screen == NONE) {
        request->place = (struct canvas_place){ layout->width, layout->height, layout->picture.x0,
                                                layout->picture.y0 };
        return 0;
    }
    const struct screen_place *place = &job->screens[screen].label.place;
    const struct screen_fit fit = layout_fit(layout, place);
    request->place = fit.place;
    return is_scaled(place) ? scaled_sprites_apply(&painter->scaled[screen], &fit, place, request)
                            : 0;
}

/* The first screen that shows the same pixels as this one; it may be that one itself. */
static size_t find_eldest_twin(const struct paint_job *job, size_t index)
{
    const struct screen_job *screen = &job->screens[index];
    for (size_t i = 0; i < index && !job->shows_pattern; i++) {
        const struct screen_job *other = &job->screens[i];
        if (other->rotation == screen->rotation &&
            !memcmp(&other->label.place, &screen->label.place, sizeof screen->label.place) &&
            !memcmp(&other->format, &screen->format, sizeof screen->format))
            return i;
    }
    return index;
}

static int draw_twins(struct screen_painter *painter, const struct paint_job *job, size_t eldest,
                      struct display_buffer *const *buffers, size_t count)
{
    struct render_target **target = &painter->targets[eldest];
    struct frame_request request;
    *target = *target ?: render_target_create();
    if (!*target || make_request(painter, job, (int32_t)eldest, true, &request))
        return -ENOMEM;
    const uint64_t mark = (uint64_t)eldest << TARGET_SHIFT;
    struct framebuffer memories[MAX_SCREENS];
    request.held_frame = UINT64_MAX;
    for (size_t i = 0; i < count; i++) {
        const uint64_t frame = buffers[i]->frame;
        request.held_frame =
            MIN(request.held_frame, frame >> TARGET_SHIFT == eldest ? frame - mark : 0);
        memories[i] = buffers[i]->framebuffer;
    }
    request.rotation = job->screens[eldest].rotation;
    request.quality = job->quality;
    request.twins = memories + 1;
    request.twin_count = count - 1;
    struct frame_report report;
    const int status = renderer_draw(painter->renderer, *target, &request, memories, &report);
    for (size_t i = 0; !status && i < count; i++) {
        buffers[i]->frame = mark + report.frame;
        buffers[i]->damage_count = report.damage_count;
        memcpy(buffers[i]->damage, report.damage, report.damage_count * sizeof *report.damage);
    }
    return status;
}

bool screen_painter_draw(struct screen_painter *painter, struct paint_job *job)
{
    if (!job->shows_pattern)
        test_pattern_finish(&painter->pattern);
    bool has_buffers = false;
    for (size_t eldest = 0; eldest < job->screen_count; eldest++) {
        struct display_buffer *buffers[MAX_SCREENS];
        size_t count = 0;
        for (size_t i = eldest; i < job->screen_count; i++)
            if (job->screens[i].buffer && find_eldest_twin(job, i) == eldest)
                buffers[count++] = job->screens[i].buffer;
        if (count && !job->status)
            job->status = draw_twins(painter, job, eldest, buffers, count);
        for (size_t i = 0; job->status && i < count; i++)
            buffers[i]->frame = 0;
        has_buffers |= count > 0;
    }
    return has_buffers;
}

void screen_painter_capture(struct screen_painter *painter, struct paint_job *job)
{
    const int32_t screen = job->captured_screen;
    const struct screen_place *place = screen == NONE ? NULL : &job->screens[screen].label.place;
    const int32_t width = place ? place->width : rect_width(job->layout.picture);
    const int32_t height = place ? place->height : rect_height(job->layout.picture);
    const size_t pitch = (size_t)width * sizeof(uint32_t);
    struct frame_request request;
    job->capture = (struct framebuffer){ allocate_aligned((size_t)height, pitch), width, height,
                                         pitch, PIXEL_FORMAT_XRGB8888 };
    if (job->capture.pixels &&
        (make_request(painter, job, screen, false, &request) ||
         renderer_draw(painter->renderer, NULL, &request, &job->capture, NULL))) {
        free(job->capture.pixels);
        job->capture.pixels = NULL;
    }
}

/* A buffer that holds the whole picture just as the mirror wants it, or NULL. */
static const struct framebuffer *find_copy(const struct paint_job *job)
{
    const struct screen_job *screen = job->screens;
    const struct screen_place *place = &screen->label.place;
    const struct framebuffer *copy = screen->buffer ? &screen->buffer->framebuffer : NULL;
    return copy && screen->is_readable && screen->rotation == ROTATE_0 && !is_scaled(place) &&
                   rect_equal(place->area, job->layout.picture) &&
                   !memcmp(&copy->format, &PIXEL_FORMAT_XRGB8888, sizeof copy->format)
               ? copy
               : NULL;
}

void screen_painter_reflect(struct screen_painter *painter, const struct paint_job *job)
{
    const struct rect picture = job->layout.picture;
    struct frame_request request;
    if (make_request(painter, job, NONE, true, &request))
        return;
    request.quality = job->quality;
    mirror_offer(job->mirror, &(struct mirror_source){ painter->renderer, &request, find_copy(job),
                                                       rect_width(picture), rect_height(picture),
                                                       job->deadline - clock_seconds() });
}

void screen_painter_finish(struct screen_painter *painter)
{
    for (size_t i = 0; i < MAX_SCREENS; i++) {
        render_target_destroy(painter->targets[i]);
        scaled_sprites_finish(&painter->scaled[i]);
    }
    test_pattern_finish(&painter->pattern);
    ARRAY_FINISH(&painter->pattern_sprites);
}
