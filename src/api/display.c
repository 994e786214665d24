#include <vitrine/display.h>

#include "api/handle.h"
#include "base/clock.h"
#include "display/window/desktop.h"

struct vitrine_display {
    struct kiosk_options options;
    char *device, *connector; /* that the options point to */
    struct kiosk *kiosk;      /* NULL until it is open */
    struct vitrine_scene *scene;
    struct loop_timer live_timer;
    int failure; /* inside a hook, for vitrine_display_dispatch to return */

    vitrine_frame_handler *on_frame;
    vitrine_tap_handler *on_tap;
    vitrine_key_handler *on_key;
    void *frame_data, *tap_data, *key_data;
};

struct vitrine_display *vitrine_display_create(void)
{
    struct vitrine_display *display = calloc(1, sizeof *display);
    if (!display)
        error_no_memory(last_error());
    return display;
}

void vitrine_display_destroy(struct vitrine_display *display)
{
    if (!display)
        return;
    handle_hide(display->scene);
    loop_timer_cancel(&display->live_timer);
    kiosk_destroy(display->kiosk);
    free(display->device);
    free(display->connector);
    free(display);
}

static bool is_closed(const struct vitrine_display *display)
{
    if (display->kiosk)
        FAIL(-EBUSY, "the display is open already");
    return !display->kiosk;
}

static bool is_open(const struct vitrine_display *display)
{
    if (!display->kiosk)
        FAIL(-EINVAL, "the display is not open");
    return display->kiosk;
}

int vitrine_display_set_backend(struct vitrine_display *display, const char *name)
{
    if (!is_closed(display))
        return -EBUSY;
    for (int backend = 0; backend < DISPLAY_BACKEND_COUNT; backend++) {
        if (!strcmp(name, display_backend_names[backend])) {
            display->options.display.backend = backend;
            return 0;
        }
    }
    return FAIL(-EINVAL, "no display back end is named '%s'", name);
}

static int replace_text(char **owned, const char *text)
{
    char *copy = text ? strdup(text) : NULL;
    if (text && !copy)
        return error_no_memory(last_error());
    free(*owned);
    *owned = copy;
    return 0;
}

int vitrine_display_set_device(struct vitrine_display *display, const char *path)
{
    return is_closed(display) ? replace_text(&display->device, path) : -EBUSY;
}

int vitrine_display_set_connector(struct vitrine_display *display, const char *name)
{
    return is_closed(display) ? replace_text(&display->connector, name) : -EBUSY;
}

int vitrine_display_set_mode(struct vitrine_display *display, int width, int height, double hz)
{
    if (!is_closed(display))
        return -EBUSY;
    if (!IN_RANGE("size", 1, MAX_PICTURE_SIDE, width, height) || !IN_RANGE("rate", 0, 1000, hz))
        return -EINVAL;
    display->options.display.mode = (struct display_mode){ width, height, hz };
    return 0;
}

int vitrine_display_set_rotation(struct vitrine_display *display, int degrees)
{
    if (!is_closed(display))
        return -EBUSY;
    if (degrees < 0 || degrees > 270 || degrees % 90)
        return REFUSE("expected 0, 90, 180 or 270");
    display->options.display.rotation = degrees / 90;
    display->options.display.rotation_given = true;
    return 0;
}

int vitrine_display_set_threads(struct vitrine_display *display, int threads)
{
    if (!is_closed(display))
        return -EBUSY;
    if (!IN_RANGE("threads", 0, POOL_MAX_WORKERS, threads))
        return -EINVAL;
    display->options.renderer.threads = (uint32_t)threads;
    return 0;
}

int vitrine_display_set_locked(struct vitrine_display *display, bool locked)
{
    if (!is_closed(display))
        return -EBUSY;
    display->options.locked = locked;
    return 0;
}

/* The kiosk must never see a scene that has grown since it was prepared. */
static void prepare_scene(struct vitrine_display *display)
{
    const int result = display->scene ? handle_prepare(display->scene, NULL) : 0;
    if (result < 0) {
        display->failure = result;
        handle_hide(display->scene);
    }
}

static void report_tap(struct vitrine_display *display, const struct input_event *event)
{
    const struct kiosk_status status = kiosk_status(display->kiosk);
    double position[3];
    const int node = display->scene
                         ? vitrine_scene_pick(display->scene, status.width, status.height, event->x,
                                              event->y, position)
                         : VITRINE_NONE;
    display->on_tap(display->tap_data, MAX(node, VITRINE_NONE), node < 0 ? NULL : position);
}

static bool handle_event(void *data, const struct input_event *event)
{
    struct vitrine_display *display = data;
    bool taken = false;
    if (event->kind == INPUT_TAP && display->on_tap)
        report_tap(display, event);
    else if (event->kind == INPUT_KEY && event->pressed && display->on_key)
        taken = display->on_key(display->key_data, event->key);
    prepare_scene(display);
    return taken;
}

static void request_frame(void *kiosk)
{
    kiosk_request_frame(kiosk);
}

static void apply_values(struct vitrine_display *display)
{
    struct offscreen *shown = &display->scene->offscreen;
    const double seconds = kiosk_scene_time(display->kiosk);
    offscreen_apply_values(shown, seconds);
    const double wait = live_is_busy(&shown->live) ? 0 : live_next_change(&shown->live) - seconds;
    if (isfinite(wait) && !kiosk_status(display->kiosk).paused)
        loop_timer_set(&display->live_timer, clock_seconds() + wait);
}

static void update(void *data, double now)
{
    (void)now;
    struct vitrine_display *display = data;
    if (display->on_frame) {
        kiosk_request_frame(display->kiosk);
        display->on_frame(display->frame_data, kiosk_scene_time(display->kiosk));
    }
    prepare_scene(display);
    if (display->scene) {
        apply_values(display);
        const struct offscreen *shown = &display->scene->offscreen;
        const struct kiosk_status status = kiosk_status(display->kiosk);
        overlay_make_clearing(
            shown->overlay,
            &(struct overlay_frame){ shown->scene, NULL, status.width, status.height });
    }
}

static size_t build_overlay(void *data, const struct kiosk_frame *frame,
                            const struct sprite **sprites)
{
    const struct vitrine_display *display = data;
    const struct overlay_frame picture = { frame->scene, frame->views, frame->width, frame->height,
                                           0 };
    struct overlay_sprites built;
    if (!display->scene || overlay_build(display->scene->offscreen.overlay, &picture, &built) < 0)
        return 0;
    *sprites = built.items;
    return built.count;
}

int vitrine_display_open(struct vitrine_display *display)
{
    if (!is_closed(display))
        return -EBUSY;
    display->options.display.device = display->device;
    display->options.display.connector = display->connector;
    struct kiosk_options options = display->options;
    desktop_choose_backend(&options.display, &options.seat);
    display->kiosk = kiosk_create(&options, last_error());
    if (!display->kiosk)
        return -ENODEV;
    const struct kiosk_hooks hooks = {
        .event = handle_event, .update = update, .overlay = build_overlay, .data = display
    };
    loop_timer_init(&display->live_timer, kiosk_loop(display->kiosk), request_frame,
                    display->kiosk);
    kiosk_set_hooks(display->kiosk, &hooks);
    return 0;
}

int vitrine_display_show(struct vitrine_display *display, struct vitrine_scene *scene)
{
    if (!is_open(display))
        return -EINVAL;
    if (scene && scene->kiosk && scene->kiosk != display->kiosk)
        return FAIL(-EBUSY, "another display shows the scene");
    kiosk_settle(display->kiosk);
    const int result = scene ? handle_prepare(scene, NULL) : 0;
    if (result < 0)
        return result;
    handle_hide(display->scene);
    display->scene = scene;
    if (scene) {
        scene->shown = &display->scene;
        scene->kiosk = display->kiosk;
    }
    kiosk_set_scene(display->kiosk, scene ? scene->offscreen.scene : NULL, false);
    return 0;
}

int vitrine_display_fd(const struct vitrine_display *display)
{
    return is_open(display) ? kiosk_fd(display->kiosk) : -EINVAL;
}

int vitrine_display_dispatch(struct vitrine_display *display)
{
    if (!is_open(display))
        return -EINVAL;
    display->failure = 0;
    prepare_scene(display);
    const int result = kiosk_dispatch(display->kiosk, last_error());
    if (display->failure)
        return display->failure;
    return result == KIOSK_QUIT ? VITRINE_QUIT : result;
}

void vitrine_display_on_frame(struct vitrine_display *display, vitrine_frame_handler *handler,
                              void *data)
{
    display->on_frame = handler;
    display->frame_data = data;
    if (display->kiosk)
        kiosk_request_frame(display->kiosk);
}

void vitrine_display_on_tap(struct vitrine_display *display, vitrine_tap_handler *handler,
                            void *data)
{
    display->on_tap = handler;
    display->tap_data = data;
}

void vitrine_display_on_key(struct vitrine_display *display, vitrine_key_handler *handler,
                            void *data)
{
    display->on_key = handler;
    display->key_data = data;
}

void vitrine_rescue_console(void)
{
    kiosk_rescue_console();
}
