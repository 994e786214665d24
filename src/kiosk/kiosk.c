/* The kiosk joins these parts, none of which knows it:
 *
 *     scene_view       the scene's time and cameras
 *     controls         the visitor: presence, the pointer, and where events go
 *     frame_scheduler  when to draw, for what time, and how well
 *     console          the seat, the VT and the input devices
 *     display          the screen
 */
#include "kiosk/kiosk.h"

#include <assert.h>
#include <errno.h>

#include "base/clock.h"
#include "display/seat/vt.h"
#include "kiosk/console.h"
#include "kiosk/paint/scheduler.h"
#include "kiosk/paint/watchdog.h"
#include "kiosk/visitor/controls.h"

struct kiosk {
    struct kiosk_options options;
    struct kiosk_hooks hooks;
    struct mirror *mirror;
    struct loop *loop;
    struct scene_view view;
    struct controls controls;
    struct frame_scheduler frames;
    struct frame_watchdog watchdog;
    struct console console;
    struct display_context displays;
    struct display *display;
    struct rect picture; /* on the canvas; the last known while there is no screen */
    int outcome;         /* of kiosk_dispatch */
    struct error failure;
};

static void redraw(void *data)
{
    frame_scheduler_request(&((struct kiosk *)data)->frames, DEMAND_REDRAW);
}

static void request_update(void *kiosk)
{
    kiosk_request_frame(kiosk);
}

static void blank(void *data, bool blanked)
{
    struct kiosk *kiosk = data;
    display_set_blanked(kiosk->display, blanked);
    if (!blanked)
        kiosk_request_frame(kiosk);
}

static void switch_console(void *data, int32_t vt)
{
    console_switch(&((struct kiosk *)data)->console, vt);
}

static bool offer_event(void *data, const struct input_event *event)
{
    const struct kiosk_hooks *hooks = &((struct kiosk *)data)->hooks;
    return hooks->event && hooks->event(hooks->data, event);
}

static bool offer_stroke(void *data, const struct input_event *event)
{
    const struct kiosk_hooks *hooks = &((struct kiosk *)data)->hooks;
    return hooks->stroke && hooks->stroke(hooks->data, event);
}

static void quit(void *data)
{
    struct kiosk *kiosk = data;
    if (!kiosk->outcome)
        kiosk->outcome = KIOSK_QUIT;
}

static bool take_input(void *data, double time)
{
    struct kiosk *kiosk = data;
    scene_view_refresh(&kiosk->view);
    return controls_apply(&kiosk->controls, time);
}

static bool update(void *data, double time)
{
    struct kiosk *kiosk = data;
    if (kiosk->hooks.update)
        kiosk->hooks.update(kiosk->hooks.data, time);
    scene_view_refresh(&kiosk->view);
    return scene_view_is_moving(&kiosk->view, time);
}

static void describe_job(void *data, struct paint_job *job)
{
    struct kiosk *kiosk = data;
    struct scene_view *view = &kiosk->view;
    job->scene = view->scene;
    job->restyled = view->restyled;
    job->scene_time = scene_clock_read(&view->clock, job->now);
    job->width = view->width;
    job->height = view->height;
    job->picture = kiosk->picture;
    job->hooks = kiosk->hooks;
    job->mirror = kiosk->mirror;
    job->pointer = pointer_sprite(&kiosk->controls.pointer,
                                  MIN(rect_width(kiosk->picture), rect_height(kiosk->picture)));
    memcpy(job->rigs, view->rigs, sizeof job->rigs);
    view->restyled = false;
}

static void collect_job(void *data, const struct paint_job *job)
{
    struct kiosk *kiosk = data;
    memcpy(kiosk->view.views, job->views, sizeof job->views);
    if (job->captures && kiosk->hooks.captured)
        kiosk->hooks.captured(kiosk->hooks.data, job->capture.pixels ? &job->capture : NULL);
    else
        free(job->capture.pixels);
}

static void place_picture(struct kiosk *kiosk, int32_t width, int32_t height)
{
    const struct canvas_place *place = &kiosk->options.place;
    kiosk->picture = (struct rect){ place->x, place->y, place->x + width, place->y + height };
    kiosk->view.width = place->width ?: width;
    kiosk->view.height = place->height ?: height;
}

static void follow_display(void *data)
{
    struct kiosk *kiosk = data;
    const struct display_info *info = display_info(kiosk->display);
    if (info && (info->rotation == ROTATE_90 || info->rotation == ROTATE_270))
        place_picture(kiosk, info->mode.height, info->mode.width);
    else if (info)
        place_picture(kiosk, info->mode.width, info->mode.height);
    console_follow_display(&kiosk->console, kiosk->display, rect_width(kiosk->picture),
                           rect_height(kiosk->picture));
    redraw(kiosk);
}

static void advance(void *data)
{
    frame_scheduler_advance(&((struct kiosk *)data)->frames);
}

static void note_failure(void *data, int status, const struct error *error)
{
    struct kiosk *kiosk = data;
    kiosk->outcome = status;
    kiosk->failure = *error;
}

static void feed_input(void *data, const struct input_event *event)
{
    struct kiosk *kiosk = data;
    if (!kiosk->options.no_input || event->kind == INPUT_CLOSE)
        kiosk_feed_input(kiosk, event);
}

static void follow_seat(void *data, bool active)
{
    struct kiosk *kiosk = data;
    display_set_active(kiosk->display, active);
    if (active)
        kiosk_set_blanked(kiosk, false);
}

static int open_screen(struct kiosk *kiosk, struct error *error)
{
    const struct console_listener console = { follow_seat, feed_input, kiosk };
    const struct display_listener display = { follow_display, advance, note_failure, feed_input,
                                              kiosk };
    const int status = console_init(&kiosk->console, kiosk->loop, &kiosk->options, &console, error);
    if (status)
        return status;
    kiosk->displays = (struct display_context){ kiosk->loop, kiosk->console.seat };
    kiosk->display = display_create(&kiosk->displays, &kiosk->options.display, &display, error);
    if (!kiosk->display)
        return -ENODEV;
    kiosk->frames.display = kiosk->display;
    follow_display(kiosk);
    return 0;
}

static int start(struct kiosk *kiosk, struct error *error)
{
    const struct controls_listener controls = { redraw,         request_update, blank,
                                                switch_console, offer_event,    quit,
                                                offer_stroke,   kiosk };
    const struct frame_listener frames = { take_input, update, describe_job, collect_job, kiosk };
    kiosk->loop = loop_create();
    if (!kiosk->loop)
        return error_set(error, -EMFILE, "cannot make an event loop: %s", strerror(errno));
    scene_view_init(&kiosk->view, clock_seconds());
    place_picture(kiosk, kiosk->view.width, kiosk->view.height);
    controls_init(&kiosk->controls, kiosk->loop, &kiosk->view, &kiosk->options, &controls);
    return frame_scheduler_init(&kiosk->frames, kiosk->loop, &kiosk->options, &frames, error)
               ?: open_screen(kiosk, error);
}

struct kiosk *kiosk_create(const struct kiosk_options *options, struct error *error)
{
    struct kiosk *kiosk = calloc(1, sizeof *kiosk);
    if (!kiosk) {
        error_no_memory(error);
        return NULL;
    }
    kiosk->options = *options;
    if (start(kiosk, error)) {
        kiosk_destroy(kiosk);
        return NULL;
    }
    return kiosk;
}

void kiosk_destroy(struct kiosk *kiosk)
{
    if (!kiosk)
        return;
    frame_scheduler_finish(&kiosk->frames);
    display_destroy(kiosk->display);
    console_finish(&kiosk->console);
    controls_finish(&kiosk->controls);
    loop_destroy(kiosk->loop);
    free(kiosk);
}

void kiosk_guard_console(void)
{
    vt_guard();
}

void kiosk_rescue_console(void)
{
    vt_restore();
}

void kiosk_reclaim_console(struct kiosk *kiosk)
{
    if (seat_reclaim_console(kiosk->console.seat))
        display_reclaim(kiosk->display);
}

int kiosk_fd(const struct kiosk *kiosk)
{
    return loop_fd(kiosk->loop);
}

int kiosk_dispatch(struct kiosk *kiosk, struct error *error)
{
    frame_scheduler_dispatch(&kiosk->frames);
    if (seat_is_lost(kiosk->console.seat))
        return error_set(error, -ENOTCONN, "the seat manager (seatd or logind) has gone");
    const int outcome = kiosk->outcome;
    if (outcome < 0)
        return error_set(error, outcome, "%s", kiosk->failure.message);
    kiosk->outcome = 0;
    return outcome;
}

struct loop *kiosk_loop(struct kiosk *kiosk)
{
    return kiosk->loop;
}

void kiosk_settle(struct kiosk *kiosk)
{
    frame_scheduler_settle(&kiosk->frames);
}

bool kiosk_check_progress(struct kiosk *kiosk)
{
    return frame_watchdog_check(&kiosk->watchdog, kiosk->frames.painter);
}

void kiosk_set_hooks(struct kiosk *kiosk, const struct kiosk_hooks *hooks)
{
    assert(kiosk->frames.phase != FRAME_PAINTING);
    kiosk->hooks = hooks ? *hooks : (struct kiosk_hooks){ 0 };
    kiosk->controls.offers_strokes = kiosk->hooks.stroke;
    kiosk_request_frame(kiosk);
}

void kiosk_set_mirror(struct kiosk *kiosk, struct mirror *mirror)
{
    assert(kiosk->frames.phase != FRAME_PAINTING);
    kiosk->mirror = mirror;
}

void kiosk_set_scene(struct kiosk *kiosk, struct scene *scene, bool keep_view)
{
    assert(kiosk->frames.phase != FRAME_PAINTING);
    if (!keep_view || !kiosk->view.scene)
        frame_scheduler_reset_quality(&kiosk->frames);
    scene_view_set_scene(&kiosk->view, scene, keep_view, frame_scheduler_time(&kiosk->frames));
    redraw(kiosk);
}

const struct view *kiosk_views(const struct kiosk *kiosk)
{
    return kiosk->view.scene ? kiosk->view.views : NULL;
}

void kiosk_request_frame(struct kiosk *kiosk)
{
    frame_scheduler_request(&kiosk->frames, DEMAND_UPDATE);
}

void kiosk_request_capture(struct kiosk *kiosk)
{
    frame_scheduler_request_capture(&kiosk->frames);
}

int kiosk_resize(struct kiosk *kiosk, int32_t width, int32_t height)
{
    return display_resize(kiosk->display, width, height);
}

void kiosk_fly_to(struct kiosk *kiosk, int32_t camera, double seconds)
{
    assert(seconds >= 0);
    scene_view_fly_to(&kiosk->view, camera, seconds, frame_scheduler_time(&kiosk->frames));
    redraw(kiosk);
}

void kiosk_set_paused(struct kiosk *kiosk, bool paused)
{
    if (scene_clock_is_paused(&kiosk->view.clock) == paused)
        return;
    scene_clock_set_paused(&kiosk->view.clock, paused, frame_scheduler_time(&kiosk->frames));
    redraw(kiosk);
}

double kiosk_scene_time(const struct kiosk *kiosk)
{
    return scene_clock_read(&kiosk->view.clock, frame_scheduler_time(&kiosk->frames));
}

void kiosk_set_blanked(struct kiosk *kiosk, bool blanked)
{
    presence_set_asleep(&kiosk->controls.presence, blanked);
}

void kiosk_set_paging(struct kiosk *kiosk, bool paging)
{
    kiosk->controls.mode.paging = paging;
}

void kiosk_set_keypad(struct kiosk *kiosk, bool keypad)
{
    kiosk->controls.mode.keypad = keypad;
}

void kiosk_feed_input(struct kiosk *kiosk, const struct input_event *event)
{
    struct input_event on_canvas = *event;
    on_canvas.x += kiosk->picture.x0;
    on_canvas.y += kiosk->picture.y0;
    controls_feed(&kiosk->controls, &on_canvas);
}

struct kiosk_status kiosk_status(const struct kiosk *kiosk)
{
    static const char *const states[] = {
        [DISPLAY_ON] = "showing",         [DISPLAY_BLANKED] = "blanked",
        [DISPLAY_AWAY] = "away",          [DISPLAY_NO_DEVICE] = "waiting",
        [DISPLAY_NO_MONITOR] = "waiting", [DISPLAY_TAKEN] = "waiting",
    };
    static const struct display_info nothing;
    const struct display_info *screen = display_info(kiosk->display),
                              *info = screen ? screen : &nothing;
    const struct meter_reading reading = meter_read(&kiosk->frames.meter, clock_seconds());
    const struct controls *controls = &kiosk->controls;
    return (struct kiosk_status){
        .state = states[display_state(kiosk->display)],
        .backend = screen ? display_backend_names[info->backend] : "",
        .device = info->device,
        .connector = info->connector,
        .width = kiosk->view.width,
        .height = kiosk->view.height,
        .picture = kiosk->picture,
        .hz = info->mode.hz,
        .rotation = info->rotation,
        .frames = display_frame_count(kiosk->display),
        .fps = reading.fps,
        .frame_ms = reading.mean_seconds * 1e3,
        .frame_ms_max = reading.max_seconds * 1e3,
        .quality = kiosk->frames.job.quality,
        .paused = scene_clock_is_paused(&kiosk->view.clock),
        .blanked = controls->presence.state == PRESENCE_ASLEEP,
        .locked = controls->mode.locked,
        .walking = kiosk->view.walking,
        .camera_moved = scene_view_is_held(&kiosk->view),
        .last_input = presence_last_seen(&controls->presence),
        .pointer = { controls->pointer.position[0], controls->pointer.position[1] },
    };
}

size_t kiosk_list_bindings(const struct kiosk *kiosk, struct kiosk_binding *bindings,
                           size_t capacity)
{
    return keys_list(&kiosk->view, kiosk->controls.mode, bindings, capacity);
}
