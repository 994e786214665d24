/* Whether anyone is there, and so whether the screen is on. */
#pragma once

#include "base/loop.h"
#include "kiosk/camera/steering.h"

enum presence_state {
    PRESENCE_AWAKE,
    PRESENCE_GRIPPING, /* a finger or a button is down */
    PRESENCE_ASLEEP,   /* the screen is off */
    PRESENCE_WAKING,   /* the stroke that woke the screen goes on, and does nothing else */
};

/* Called when the screen should go off or on, and also when it should stay so. */
typedef void presence_handler(void *data, bool asleep);

struct presence {
    enum presence_state state;
    double last_input;
    const struct steering *steering; /* a key that it holds is a visitor too */
    double sleep_seconds;            /* without a visitor, until the screen goes off; 0: never */
    struct loop_timer sleep;
    presence_handler *handler;
    void *data;
};

void presence_init(struct presence *presence, struct loop *loop, const struct steering *steering,
                   double sleep_seconds, presence_handler *handler, void *data);
void presence_finish(struct presence *presence);

/* False if the event has done its part by waking the screen. */
bool presence_admit(struct presence *presence, const struct input_event *event);
void presence_set_asleep(struct presence *presence, bool asleep);

/* When a visitor was last there; holding something down counts, for a while. */
double presence_last_seen(const struct presence *presence);
/* Whether that while is over, so that whatever is held should be let go. */
bool presence_is_jammed(const struct presence *presence);
