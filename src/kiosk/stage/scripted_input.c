#include "kiosk/stage/scripted_input.h"

#include <errno.h>

#include "input/gestures.h"

struct scripted_act {
    uint64_t ticket;
    enum request_kind kind;
    double from[2], to[2];
    struct input_event key;
    int32_t hotspot;
    bool is_fed;
};

void scripted_input_finish(struct scripted_input *input)
{
    ARRAY_FINISH(&input->acts);
}

int scripted_input_add(struct scripted_input *input, struct guide *guide,
                       const struct control_request *request, uint64_t ticket, struct error *error)
{
    const struct kiosk_status status = kiosk_status(guide->kiosk);
    const double *from = request->numbers, *to = request->kind == REQUEST_DRAG ? from + 2 : from;
    const bool touches = request->kind == REQUEST_TAP || request->kind == REQUEST_DRAG;
    if (touches &&
        (from[0] >= rect_width(status.picture) || from[1] >= rect_height(status.picture)))
        return error_set(error, -ERANGE, "%g, %g is outside the picture, which is %dx%d", from[0],
                         from[1], rect_width(status.picture), rect_height(status.picture));
    struct scripted_act *act = ARRAY_APPEND(&input->acts);
    if (!act)
        return error_no_memory(error);
    *act = (struct scripted_act){ ticket,           request->kind, { from[0], from[1] },
                                  { to[0], to[1] }, request->key,  request->index };
    kiosk_request_frame(guide->kiosk);
    return 0;
}

static void feed(void *kiosk, const struct input_event *event)
{
    kiosk_feed_input(kiosk, event);
}

/* The times are those of a finger that rests before it lifts, so nothing is flung. */
static void touch(struct kiosk *kiosk, const struct scripted_act *act)
{
    const struct kiosk_status status = kiosk_status(kiosk);
    struct gestures gestures = { feed, kiosk, rect_width(status.picture),
                                 rect_height(status.picture) };
    gestures_down(&gestures, MOUSE_SLOT, act->from[0], act->from[1], 0, false);
    gestures_move(&gestures, MOUSE_SLOT, act->to[0], act->to[1], 0.25);
    gestures_up(&gestures, MOUSE_SLOT, 0.5);
}

static void type(struct kiosk *kiosk, struct input_event key)
{
    kiosk_feed_input(kiosk, &key);
    key.pressed = false;
    kiosk_feed_input(kiosk, &key);
}

/* Gives NULL, or why it cannot be done. */
static const char *open_hotspot(struct guide *guide, int32_t hotspot)
{
    if (hotspot != NONE && !guide->scene->exhibit->hotspots.items[hotspot].visible)
        return "that hotspot is hidden";
    kiosk_set_blanked(guide->kiosk, false); /* which counts as a visitor's coming */
    if (hotspot == NONE)
        guide_close(guide);
    else
        guide_open_hotspot(guide, hotspot);
    return NULL;
}

/* False while it has yet to be answered. */
static bool advance(struct guide *guide, struct scripted_act *act)
{
    if (act->is_fed || act->kind == REQUEST_HOTSPOT) {
        control_complete(guide->control, act->ticket,
                         act->is_fed ? NULL : open_hotspot(guide, act->hotspot));
        return true;
    }
    if (act->kind == REQUEST_KEY)
        type(guide->kiosk, act->key);
    else
        touch(guide->kiosk, act);
    act->is_fed = true;
    kiosk_request_frame(guide->kiosk);
    return false;
}

void scripted_input_update(struct scripted_input *input, struct guide *guide)
{
    size_t kept = 0;
    for (size_t i = 0; i < input->acts.count; i++)
        if (!advance(guide, &input->acts.items[i]))
            input->acts.items[kept++] = input->acts.items[i];
    input->acts.count = kept;
}
