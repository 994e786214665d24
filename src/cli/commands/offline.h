/* What `render` and `bench` draw with: a scene, a renderer and pictures in ordinary memory. */
#pragma once

#include "cli/options/drawing.h"
#include "cli/options/values.h"
#include "kiosk/offscreen.h"

#define DEFAULT_PICTURE_SIZE ((struct picture_size){ 1920, 1080 })
#define PICTURE_SIZE_OPTION(offset)                                            \
    {                                                                          \
        "size", "WxH", "in pixels (default: 1920x1080)", parse_size, offset, 0 \
    }

#define MOTION_OPTION(offset)                                                                     \
    {                                                                                             \
        "motion", "STEP", "lower the quality as a slow display does in motion: 0 (default) to 4", \
            parse_motion, offset, 0                                                               \
    }

/* Fills an enum render_quality. */
int parse_motion(void *field, const char *text, struct error *error);

/* A zeroed one can be finished. */
struct offline_renderer {
    struct offscreen offscreen;
    struct renderer *renderer;
    struct render_target *target;
    ARRAY(struct framebuffer) pictures;
};

/* A NULL path gives the demo. */
int offline_init(struct offline_renderer *offline, const char *path,
                 const struct drawing_options *options, struct error *error);
void offline_finish(struct offline_renderer *offline);

int offline_add_pictures(struct offline_renderer *offline, uint32_t count, struct picture_size size,
                         struct pixel_format format, struct error *error);

struct offline_frame {
    double seconds;
    uint32_t picture;
    /* As in frame_request. */
    enum render_quality quality;
    uint64_t held_frame;
    struct canvas_place place;
    /* Set by offline_draw. */
    double compose_seconds;
    struct frame_report report;
};

int offline_draw(struct offline_renderer *offline, struct offline_frame *frame,
                 struct error *error);
