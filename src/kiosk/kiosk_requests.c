/* What a kiosk's owner can ask of it while it runs. */
#include <assert.h>

#include "base/clock.h"
#include "kiosk/kiosk_private.h"

static void redraw(struct kiosk *kiosk)
{
    frame_scheduler_request(&kiosk->frames, DEMAND_REDRAW);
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
    frame_scheduler_request_capture(&kiosk->frames, NONE);
}

void kiosk_request_screen_capture(struct kiosk *kiosk, int32_t screen)
{
    frame_scheduler_request_capture(&kiosk->frames, screen);
}

int32_t kiosk_find_screen(const struct kiosk *kiosk, const char *name)
{
    return screen_set_find(&kiosk->screens, name);
}

struct screen_status kiosk_screen_status(const struct kiosk *kiosk, int32_t screen)
{
    assert((size_t)screen < kiosk->screens.count);
    return screen_status(&kiosk->screens.items[screen]);
}

void kiosk_map_to_picture(const struct kiosk *kiosk, int32_t screen, double point[2])
{
    layout_to_picture(&kiosk->screens.layout, &kiosk->screens.items[screen].place, point,
                      point + 1);
}

void kiosk_switch_screen_off(struct kiosk *kiosk, int32_t screen, bool off)
{
    screen_switch_off(&kiosk->screens.items[screen], off);
    redraw(kiosk);
}

int kiosk_resize(struct kiosk *kiosk, int32_t screen, int32_t width, int32_t height)
{
    return display_resize(kiosk->screens.items[screen].display, width, height);
}

void kiosk_set_test_pattern(struct kiosk *kiosk, bool shown)
{
    kiosk->options.test_pattern = shown;
    redraw(kiosk);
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
    on_canvas.x += kiosk->screens.layout.picture.x0;
    on_canvas.y += kiosk->screens.layout.picture.y0;
    controls_feed(&kiosk->controls, &on_canvas);
}

void kiosk_set_input_filter(struct kiosk *kiosk, input_filter *filter, void *data)
{
    kiosk->controls.filter = filter;
    kiosk->controls.filter_data = data;
}

struct scene_view *kiosk_scene_view(struct kiosk *kiosk)
{
    return &kiosk->view;
}

struct kiosk_status kiosk_status(const struct kiosk *kiosk)
{
    const struct screen_set *screens = &kiosk->screens;
    const struct screen_status main = screen_status(&screens->items[screens->main]);
    const struct meter_reading reading = meter_read(&kiosk->frames.meter, clock_seconds());
    const struct controls *controls = &kiosk->controls;
    return (struct kiosk_status){
        .screen_count = screens->count,
        .state = main.state,
        .backend = main.backend,
        .device = main.device,
        .connector = main.connector,
        .width = kiosk->view.width,
        .height = kiosk->view.height,
        .picture = screens->layout.picture,
        .hz = main.hz,
        .rotation = main.rotation,
        .frames = screen_set_frame_count(screens),
        .fps = reading.fps,
        .frame_ms = reading.mean_seconds * 1e3,
        .frame_ms_max = reading.max_seconds * 1e3,
        .quality = kiosk->frames.job.quality,
        .paused = scene_clock_is_paused(&kiosk->view.clock),
        .blanked = controls->presence.state == PRESENCE_ASLEEP,
        .locked = controls->mode.locked,
        .shows_pattern = kiosk->options.test_pattern,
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
