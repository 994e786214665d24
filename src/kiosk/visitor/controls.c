#include "kiosk/visitor/controls.h"

#include "base/clock.h"

enum { MAX_STROKES = 4096 }; /* for while there is no screen, and so no frame to take them */

void controls_init(struct controls *controls, struct loop *loop, struct scene_view *view,
                   const struct kiosk_options *options, const struct controls_listener *listener)
{
    *controls =
        (struct controls){ .listener = *listener, .view = view, .mode.locked = options->locked };
    presence_init(&controls->presence, loop, &view->steering, options->blank_seconds,
                  listener->blank, listener->data);
    const bool has_pointer = display_backend_can(options->display.backend, DISPLAY_DRAWS_POINTER);
    pointer_init(&controls->pointer, loop, options->hide_pointer || has_pointer, listener->redraw,
                 listener->data);
}

void controls_finish(struct controls *controls)
{
    presence_finish(&controls->presence);
    pointer_finish(&controls->pointer);
    ARRAY_FINISH(&controls->waiting);
    ARRAY_FINISH(&controls->strokes);
    free(controls->dropped);
}

static void steer(struct controls *controls, const struct input_event *event, bool was_gripping)
{
    struct scene_view *view = controls->view;
    if (!was_gripping && (event->kind == INPUT_GRAB || event->kind == INPUT_ZOOM))
        scene_view_steer_at(view, event->x, event->y);
    if (!view->viewport_count)
        return;
    const double height = view->viewports[view->steered].height * view->height;
    steering_add(&view->steering, event, height, view->walking, clock_seconds());
    controls->listener.redraw(controls->listener.data);
    struct input_event *noted = controls->offers_strokes && controls->strokes.count < MAX_STROKES
                                    ? ARRAY_APPEND(&controls->strokes)
                                    : NULL;
    if (noted)
        *noted = *event;
}

static void postpone(struct controls *controls, const struct input_event *event)
{
    struct input_event *waiting = ARRAY_APPEND(&controls->waiting);
    if (waiting)
        *waiting = *event;
    controls->listener.update(controls->listener.data);
}

/* The desktop's own gestures work on a dark screen too. */
static void feed_desktop(struct controls *controls, const struct input_event *event)
{
    if (event->kind == INPUT_CLOSE) {
        controls->listener.quit(controls->listener.data);
    } else if (!controls->mode.locked) {
        free(controls->dropped);
        controls->dropped = strdup(event->path);
        presence_set_asleep(&controls->presence, false);
        controls->listener.update(controls->listener.data);
    }
}

static void feed_key(struct controls *controls, const struct input_event *event)
{
    const struct controls_listener *listener = &controls->listener;
    const int32_t vt = keys_console(event);
    if (vt)
        listener->switch_console(listener->data, vt);
    else if (!keys_steer(controls->view, controls->mode, event))
        postpone(controls, event);
    else if (event->pressed)
        listener->redraw(listener->data);
}

void controls_feed(struct controls *controls, const struct input_event *event)
{
    const bool was_gripping = controls->presence.state == PRESENCE_GRIPPING;
    if (controls->filter && controls->filter(controls->filter_data, event))
        return;
    if (event->kind == INPUT_DROP || event->kind == INPUT_CLOSE) {
        feed_desktop(controls, event);
        return;
    }
    if (!presence_admit(&controls->presence, event))
        return;
    if (event->kind == INPUT_POINTER || event->kind == INPUT_GRAB)
        pointer_move(&controls->pointer, event);
    switch (event->kind) {
    case INPUT_POINTER:
        break;
    case INPUT_KEY:
        feed_key(controls, event);
        break;
    case INPUT_SWIPE:
    case INPUT_TAP:
    case INPUT_DOUBLE_TAP:
        if (event->kind != INPUT_SWIPE || controls->mode.paging)
            postpone(controls, event);
        break;
    default:
        steer(controls, event, was_gripping);
    }
}

/* Whose a stroke is can only be told between frames, so its steering is taken back if need be. */
static void offer_strokes(struct controls *controls)
{
    bool is_taken = false;
    for (size_t i = 0; i < controls->strokes.count; i++)
        is_taken |= controls->listener.stroke(controls->listener.data, &controls->strokes.items[i]);
    controls->strokes.count = 0;
    if (!is_taken)
        return;
    struct steering *steering = &controls->view->steering;
    steering_halt(steering);
    steering->gathered = (struct camera_motion){ 0 };
    steering->has_news = false;
}

static bool move_camera(struct controls *controls, double time)
{
    struct steering *steering = &controls->view->steering;
    if (!steering_is_active(steering))
        return false;
    if (presence_is_jammed(&controls->presence))
        *steering = (struct steering){ 0 };
    const struct camera_motion motion = steering_take(steering, clock_seconds(), time);
    return scene_view_move(controls->view, &motion, time);
}

static void deliver(struct controls *controls, struct input_event event, double time)
{
    const struct controls_listener *listener = &controls->listener;
    if (listener->event(listener->data, &event))
        return;
    if (event.kind == INPUT_KEY && keys_quit(controls->mode, &event))
        listener->quit(listener->data);
    else if (event.kind == INPUT_KEY)
        keys_press(controls->view, controls->mode, &event, time);
    else if (event.kind == INPUT_DOUBLE_TAP)
        keys_reset_view(controls->view, time);
}

bool controls_apply(struct controls *controls, double time)
{
    offer_strokes(controls);
    const bool moved = move_camera(controls, time);
    for (size_t i = 0; i < controls->waiting.count; i++)
        deliver(controls, controls->waiting.items[i], time);
    controls->waiting.count = 0;
    if (controls->dropped)
        deliver(controls, (struct input_event){ INPUT_DROP, .path = controls->dropped }, time);
    free(controls->dropped);
    controls->dropped = NULL;
    return moved;
}
