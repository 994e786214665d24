/* Linked into a copy of the program, this plays a visitor who drags, taps, swipes and types at
 * random for a while, goes away for long enough to be missed, and comes back. */
#include <stdlib.h>

#include "base/clock.h"
#include "kiosk/kiosk.h"

enum { STAY_SECONDS = 8, ABSENCE_SECONDS = 14 };

struct kiosk *__real_kiosk_create(const struct kiosk_options *options, struct error *error);
struct kiosk *__wrap_kiosk_create(const struct kiosk_options *options, struct error *error);

static struct loop_timer timer;
static unsigned short seed[3] = { 1, 2, 3 };

static double between(double low, double high)
{
    return low + erand48(seed) * (high - low);
}

static void type(struct kiosk *kiosk)
{
    static const uint32_t keys[] = { KEY_LEFT, KEY_RIGHT, KEY_UP, KEY_ENTER, KEY_TAB, KEY_H, KEY_Z,
                                     KEY_N,    KEY_P,     KEY_R,  KEY_SPACE, KEY_W,   KEY_G, KEY_F,
                                     KEY_E,    KEY_V,     KEY_1,  KEY_5,     KEY_9 };
    struct input_event event = { INPUT_KEY, .key = keys[nrand48(seed) % COUNT_OF(keys)],
                                 .pressed = true };
    kiosk_feed_input(kiosk, &event);
    event.pressed = false;
    kiosk_feed_input(kiosk, &event);
}

static void touch(struct kiosk *kiosk)
{
    static const enum input_kind kinds[] = { INPUT_TAP,     INPUT_TAP,  INPUT_TAP, INPUT_DOUBLE_TAP,
                                             INPUT_DRAG,    INPUT_DRAG, INPUT_PAN, INPUT_ZOOM,
                                             INPUT_POINTER, INPUT_SWIPE };
    const struct kiosk_status status = kiosk_status(kiosk);
    const enum input_kind steps[] = { INPUT_GRAB, kinds[nrand48(seed) % COUNT_OF(kinds)],
                                      INPUT_RELEASE };
    struct input_event event = { .x = between(0, status.width),
                                 .y = between(0, status.height),
                                 .dx = between(-40, 40),
                                 .dy = between(-20, 20),
                                 .factor = between(0.8, 1.25) };
    for (size_t i = 0; i < COUNT_OF(steps); i++) {
        event.kind = steps[i];
        kiosk_feed_input(kiosk, &event);
    }
}

static void act(void *kiosk)
{
    if (between(0, 1) < 0.2)
        type(kiosk);
    else
        touch(kiosk);
    const double pause = between(0, 0.3), now = clock_seconds();
    loop_timer_set(&timer, now + (between(0, STAY_SECONDS) < pause ? ABSENCE_SECONDS : pause));
}

struct kiosk *__wrap_kiosk_create(const struct kiosk_options *options, struct error *error)
{
    struct kiosk *kiosk = __real_kiosk_create(options, error);
    if (kiosk) {
        loop_timer_init(&timer, kiosk_loop(kiosk), act, kiosk);
        loop_timer_set(&timer, clock_seconds() + 1);
    }
    return kiosk;
}
