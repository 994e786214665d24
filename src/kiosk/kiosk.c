/* The kiosk joins these parts, none of which knows it:
 *
 *     scene_view       the scene's time and cameras
 *     controls         the visitor: presence, the pointer, and where events go
 *     frame_scheduler  when to draw, for what time, and how well
 *     screen_set       the screens, and where each lies on the canvas
 *     console          the seat, the VT and the input devices; the first kiosk's serves all
 */
#include "kiosk/kiosk.h"

#include <assert.h>
#include <errno.h>

#include "base/clock.h"
#include "display/seat/vt.h"
#include "kiosk/kiosk_private.h"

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
    screen_set_set_blanked(&kiosk->screens, blanked);
    if (!blanked)
        kiosk_request_frame(kiosk);
}

static void switch_console(void *data, int32_t vt)
{
    console_switch(&((struct kiosk *)data)->first->console, vt);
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
    struct kiosk *first = ((struct kiosk *)data)->first;
    if (!first->outcome)
        first->outcome = KIOSK_QUIT;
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
    const struct rect first_area = kiosk->screens.items->place.area;
    job->scene = view->scene;
    job->restyled = view->restyled;
    job->scene_time =
        view->shown ? view->shown->scene_time : scene_clock_read(&view->clock, job->now);
    job->shows_pattern = kiosk->options.test_pattern;
    job->hooks = kiosk->hooks;
    job->mirror = kiosk->mirror;
    job->pointer = pointer_sprite(&kiosk->controls.pointer,
                                  MIN(rect_width(first_area), rect_height(first_area)));
    memcpy(job->rigs, view->shown ? view->shown->rigs : view->rigs, sizeof job->rigs);
    view->restyled = false;
}

static void collect_job(void *data, const struct paint_job *job)
{
    struct kiosk *kiosk = data;
    memcpy(kiosk->view.views, job->views, sizeof job->views);
    void (*const hook)(void *, const struct framebuffer *) =
        job->captured_screen == NONE ? kiosk->hooks.captured : kiosk->hooks.screen_captured;
    if (job->captures && hook)
        hook(kiosk->hooks.data, job->capture.pixels ? &job->capture : NULL);
    else
        free(job->capture.pixels);
}

static void follow_screens(void *data)
{
    struct kiosk *kiosk = data;
    kiosk->view.width = kiosk->screens.layout.width;
    kiosk->view.height = kiosk->screens.layout.height;
    console_follow_screens(&kiosk->first->console, &kiosk->screens);
    redraw(kiosk);
}

static void advance(void *data)
{
    frame_scheduler_advance(&((struct kiosk *)data)->frames);
}

static void note_failure(void *data, int status, const struct error *error)
{
    struct kiosk *first = ((struct kiosk *)data)->first;
    first->outcome = status;
    first->failure = *error;
}

static void feed_input(void *data, const struct input_event *event)
{
    struct kiosk *kiosk = data;
    if (!kiosk->options.no_input || event->kind == INPUT_CLOSE)
        kiosk_feed_input(kiosk, event);
}

static void route_input(void *data, uint32_t content, const struct input_event *event)
{
    struct kiosk *kiosk = ((struct kiosk *)data)->kiosks[content];
    if (kiosk)
        feed_input(kiosk, event);
}

static void follow_seat(void *data, bool active)
{
    struct kiosk **kiosks = ((struct kiosk *)data)->kiosks;
    for (size_t i = 0; i < MAX_SCREENS; i++) {
        if (kiosks[i])
            screen_set_set_active(&kiosks[i]->screens, active);
        if (kiosks[i] && active)
            kiosk_set_blanked(kiosks[i], false);
    }
}

static int open_console(struct kiosk *kiosk, struct error *error)
{
    const struct console_listener listener = { follow_seat, route_input, kiosk };
    struct kiosk_options *options = &kiosk->options;
    if (options->screen_count == 0) {
        kiosk->only_screen.display = options->display;
        options->screens = &kiosk->only_screen;
        options->screen_count = 1;
    }
    return console_init(&kiosk->console, kiosk->loop, options, &listener, error);
}

static int open_screens(struct kiosk *kiosk, struct error *error)
{
    struct kiosk *first = kiosk->first;
    struct screen_set *screens = &kiosk->screens;
    screens->listener =
        (struct display_listener){ follow_screens, advance, note_failure, feed_input, kiosk };
    if (kiosk == first) {
        screens->options = kiosk->options.layout;
        screens->start = kiosk->options.place;
    }
    const int status = screen_set_init(screens, &first->console.displays, first->options.screens,
                                       first->options.screen_count, kiosk->content, error);
    if (status)
        return status;
    first->kiosks[kiosk->content] = kiosk;
    follow_screens(kiosk);
    return 0;
}

static int start(struct kiosk *kiosk, struct error *error)
{
    const struct controls_listener controls = { redraw,         request_update, blank,
                                                switch_console, offer_event,    quit,
                                                offer_stroke,   kiosk };
    const struct frame_listener frames = { take_input, update, describe_job, collect_job, kiosk };
    const struct kiosk *first = kiosk->first;
    kiosk->loop = first->loop ?: loop_create();
    if (!kiosk->loop)
        return error_set(error, -EMFILE, "cannot make an event loop: %s", strerror(errno));
    scene_view_init(&kiosk->view, clock_seconds());
    controls_init(&kiosk->controls, kiosk->loop, &kiosk->view, &kiosk->options, &controls);
    kiosk->frames = (struct frame_scheduler){ frames, kiosk->loop, &kiosk->screens };
    return frame_scheduler_init(&kiosk->frames, &kiosk->options, first->frames.painter, error)
               ?: (kiosk == first ? open_console(kiosk, error) : 0) ?: open_screens(kiosk, error);
}

static struct kiosk *create(const struct kiosk_options *options, struct kiosk *first,
                            uint32_t content, struct error *error)
{
    struct kiosk *kiosk = calloc(1, sizeof *kiosk);
    if (!kiosk) {
        error_no_memory(error);
        return NULL;
    }
    kiosk->options = *options;
    kiosk->first = first ?: kiosk;
    kiosk->content = content;
    if (start(kiosk, error)) {
        kiosk_destroy(kiosk);
        return NULL;
    }
    return kiosk;
}

struct kiosk *kiosk_create(const struct kiosk_options *options, struct error *error)
{
    return create(options, NULL, 0, error);
}

struct kiosk *kiosk_create_beside(struct kiosk *first, uint32_t content, struct error *error)
{
    assert(content < MAX_SCREENS && !first->kiosks[content]);
    return create(&first->options, first, content, error);
}

void kiosk_destroy(struct kiosk *kiosk)
{
    if (!kiosk)
        return;
    kiosk->first->kiosks[kiosk->content] = NULL;
    frame_scheduler_finish(&kiosk->frames);
    screen_set_finish(&kiosk->screens);
    console_finish(&kiosk->console);
    controls_finish(&kiosk->controls);
    if (kiosk == kiosk->first)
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
    const struct kiosk *first = kiosk->first;
    if (!seat_reclaim_console(first->console.displays.seat))
        return;
    for (size_t i = 0; i < MAX_SCREENS; i++)
        if (first->kiosks[i])
            screen_set_reclaim(&first->kiosks[i]->screens);
}

int kiosk_fd(const struct kiosk *kiosk)
{
    return loop_fd(kiosk->loop);
}

int kiosk_dispatch(struct kiosk *kiosk, struct error *error)
{
    assert(kiosk == kiosk->first);
    frame_scheduler_dispatch(&kiosk->frames);
    if (seat_is_lost(kiosk->console.displays.seat))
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
    bool progresses = true;
    for (struct kiosk **each = kiosk->kiosks; each < kiosk->kiosks + MAX_SCREENS; each++)
        if (*each)
            progresses &= frame_watchdog_check(&(*each)->watchdog, (*each)->frames.painter);
    return progresses;
}
