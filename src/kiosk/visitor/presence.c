#include "kiosk/visitor/presence.h"

#include "base/clock.h"

/* Whatever is held still for longer is a jammed key or a drop of water, not a visitor. */
static const double LONGEST_HOLD_SECONDS = 120;

double presence_last_seen(const struct presence *presence)
{
    const bool held =
        presence->state == PRESENCE_GRIPPING || steering_is_active(presence->steering);
    return fmin(clock_seconds(), presence->last_input + (held ? LONGEST_HOLD_SECONDS : 0));
}

bool presence_is_jammed(const struct presence *presence)
{
    return clock_seconds() > presence->last_input + LONGEST_HOLD_SECONDS;
}

/* The timer is not moved for each event, but looks again when it is due. */
static void note_activity(struct presence *presence)
{
    presence->last_input = clock_seconds();
    if (presence->sleep_seconds > 0 && !presence->sleep.armed)
        loop_timer_set(&presence->sleep, presence->last_input + presence->sleep_seconds);
}

void presence_set_asleep(struct presence *presence, bool asleep)
{
    if (asleep)
        presence->state = PRESENCE_ASLEEP;
    else if (presence->state == PRESENCE_ASLEEP)
        presence->state = PRESENCE_AWAKE;
    if (!asleep)
        note_activity(presence);
    presence->handler(presence->data, asleep);
}

static void sleep_if_idle(void *data)
{
    struct presence *presence = data;
    const double deadline = presence_last_seen(presence) + presence->sleep_seconds;
    if (clock_seconds() < deadline)
        loop_timer_set(&presence->sleep, deadline);
    else
        presence_set_asleep(presence, true);
}

void presence_init(struct presence *presence, struct loop *loop, const struct steering *steering,
                   double sleep_seconds, presence_handler *handler, void *data)
{
    *presence = (struct presence){
        .steering = steering, .sleep_seconds = sleep_seconds, .handler = handler, .data = data
    };
    loop_timer_init(&presence->sleep, loop, sleep_if_idle, presence);
    note_activity(presence);
}

void presence_finish(struct presence *presence)
{
    loop_timer_cancel(&presence->sleep);
}

/* A visitor cannot see what a dark screen's first touch would hit. Letting go wakes nothing. */
bool presence_admit(struct presence *presence, const struct input_event *event)
{
    const bool grabs = event->kind == INPUT_GRAB, releases = event->kind == INPUT_RELEASE;
    note_activity(presence);
    switch (presence->state) {
    case PRESENCE_ASLEEP:
        if (releases || (event->kind == INPUT_KEY && !event->pressed))
            return true;
        presence_set_asleep(presence, false);
        presence->state = grabs ? PRESENCE_WAKING : PRESENCE_AWAKE;
        return false;
    case PRESENCE_WAKING:
        if (releases)
            presence->state = PRESENCE_AWAKE;
        return event->kind == INPUT_KEY;
    default:
        if (grabs || releases)
            presence->state = grabs ? PRESENCE_GRIPPING : PRESENCE_AWAKE;
        return true;
    }
}
